package dmo

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// manualRig plays a rig with a real handset and a person at it, on air time. The
// person acts a while after each prompt, and confirms a while after that.
type manualRig struct {
	*virtual.Radio // the tester's
	handset        *Reference
	act, confirm   time.Duration

	now     time.Duration
	request upper.Request
	asked   time.Duration
}

func newManualRig(c Config, env tp.Env, act, confirm time.Duration) *manualRig {
	air := virtual.New(virtual.Config{Rate: modem.Rate, Start: 123_456_789})
	r := &manualRig{Radio: air.Open(virtual.Port{Name: "rig", Noise: -70}), act: act, confirm: confirm}
	r.handset = NewReference(c, env, air.Open(virtual.Port{Noise: -70, FrequencyError: 1000}))
	air.Leak("rig", 40)
	return r
}

func (r *manualRig) Open(_ context.Context, _ radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error) {
	return []radio.Device{r}, r.Tune(carriers[0].RX, carriers[0].TX)
}

func (r *manualRig) Read(buf []complex64) (radio.Index, int, error) {
	at, n, _ := r.Radio.Read(buf)
	r.now += time.Duration(n) * time.Second / modem.Rate
	if r.request != nil && r.now >= r.asked+r.act {
		r.handset.Begin(r.request)
		r.request = nil
	}
	return at, n, r.handset.Run(at + radio.Index(n))
}

func (r *manualRig) Begin(request upper.Request) { r.request, r.asked = request, r.now }

func (r *manualRig) Poll() upper.Reply {
	return upper.Reply{Done: r.now >= r.asked+r.act+r.confirm, Err: r.handset.Poll().Err}
}

func runByHand(t *testing.T, c Config, p purpose, act, confirm time.Duration) tp.Outcome {
	c.Channel.Frequency, c.Radio.Lead = 433_450_000, 4
	pics, _ := tp.PICS{}.Satisfy(p.selection())
	env := tp.Env{PICS: pics.Complete(options)}
	rig := newManualRig(c, env, act, confirm)
	env.Radio, env.User = rig, rig
	return p.run(t.Context(), c, env)
}

func TestPassesAtALeadOfFourWithAPersonAtTheHandset(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, _ uint64) {
		wantPass(t, "by hand", runByHand(t, withManners("field"), p, 1500*time.Millisecond, 2*time.Second))
	})
}

func TestAVerySlowPersonIsNotTheHandsetsFault(t *testing.T) {
	c := DefaultConfig()
	c.PIXIT.DT311 = 10 * time.Second
	for id, want := range map[string]string{
		"DMCC_CM_BV_TXO_01": "DT311 ended",
		"DMCC_CM_BV_RR_03":  "", // the tester prolongs its reservation
	} {
		got := runByHand(t, c, find(t, id), 25*time.Second, 0)
		if got.Verdict == tp.Fail || (got.Verdict == tp.Pass) != (want == "") || !strings.Contains(got.Reason, want) {
			t.Errorf("%s: %s: %s", id, got.Verdict, got.Reason)
		}
	}
	got := runByHand(t, DefaultConfig(), find(t, "DMCC_CM_BV_TR_05"), 8*time.Second, 0)
	if got.Verdict != tp.Inconclusive || !strings.Contains(got.Reason, "reservation ran out") {
		t.Errorf("after the reservation: %s: %s", got.Verdict, got.Reason)
	}
}

func TestHardwareHasNoDefaultFrequency(t *testing.T) {
	got := purposes[0].run(t.Context(), DefaultConfig(), tp.Env{Radio: &manualRig{}})
	if got.Verdict != tp.Inconclusive || got.Reason != "dmo.frequency is not set" {
		t.Errorf("%s: %s", got.Verdict, got.Reason)
	}
}
