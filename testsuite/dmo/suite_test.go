package dmo

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// runOn runs a purpose against a handset that is built for it, as far as pics allows.
func runOn(t *testing.T, c Config, p purpose, pics tp.PICS, seed uint64, f fault.Fault) tp.Outcome {
	pics, ok := pics.Satisfy(p.selection())
	if !ok {
		return tp.Outcome{Verdict: tp.Skipped}
	}
	return p.run(t.Context(), c, tp.Env{Seed: seed, PICS: pics.Complete(options), Fault: string(f)})
}

// forEachPurpose gives every purpose a seed of its own.
func forEachPurpose(t *testing.T, test func(t *testing.T, p purpose, seed uint64)) {
	for i, p := range purposes {
		t.Run(p.ID, func(t *testing.T) {
			t.Parallel()
			test(t, p, uint64(i)*1000)
		})
	}
}

func find(t *testing.T, id string) purpose {
	i := slices.IndexFunc(purposes, func(p purpose) bool { return p.ID == id })
	if i < 0 {
		t.Fatalf("no purpose is called %s", id)
	}
	return purposes[i]
}

func wantPass(t *testing.T, what any, got tp.Outcome) {
	t.Helper()
	fromPostamble := func(note string) bool { return strings.HasPrefix(note, "postamble") }
	if got.Verdict != tp.Pass || slices.ContainsFunc(got.Notes, fromPostamble) {
		t.Errorf("%v: %s: %s %q", what, got.Verdict, got.Reason, got.Notes)
	}
}

func withManners(manners string) Config {
	c := DefaultConfig()
	c.Channel.Manners = manners
	return c
}

func TestPassesOnTheSoundHandsetAndFailsOnItsFaults(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		for i, manners := range []string{"plain", "field", "mixed"} {
			wantPass(t, manners, runOn(t, withManners(manners), p, tp.PICS{}, seed+uint64(i), ""))
		}
		for _, f := range p.Faults {
			seed++
			got := runOn(t, withManners("mixed"), p, tp.PICS{}, seed, f)
			if t.Logf("%s: %s", f, got.Reason); got.Verdict != tp.Fail || got.Phase != tp.Body {
				t.Errorf("seed %d, %s: %s in the %s", seed, f, got.Verdict, got.Phase)
			}
		}
	})
}

func TestPassesOnHandsetsThatCanDoLess(t *testing.T) {
	handsets := map[string]tp.PICS{
		"presence check and long data alone": {
			"individual_call": false, "group_call": false, "status": false, "user_data_1": false, "user_data_2": false, "user_data_3": false,
			"acknowledges_data": false, "sends_data_in_ack": true, "sends_fcs": true, "emergency_priority": false,
		},
		"groups alone": {"individual_call": false, "presence_call": false, "individual_data": false, "acknowledged_data": false, "takes_data_in_ack": false},
		"data alone":   {"circuit_mode": false, "individual_call": false, "presence_call": false, "group_call": false, "accepts_presence_call": false},
	}
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		for name, pics := range handsets {
			if got := runOn(t, withManners("mixed"), p, pics, seed, ""); got.Verdict != tp.Skipped {
				wantPass(t, name, got)
			}
		}
	})
}

func TestPassesAtTheLimitsOfTheConfiguration(t *testing.T) {
	near, far := withManners("mixed"), withManners("mixed")
	near.Radio.SNR, near.Radio.Delay, near.Radio.FrequencyError, near.Radio.Lead = 100, 0, -3000, 1
	near.PIXIT.FrameSlack, near.PIXIT.DN303, near.PIXIT.DN314, near.PIXIT.DN316, near.PIXIT.DN213 = 0, 1, 1, 1, 2
	near.PIXIT.DT311, near.PIXIT.AnswerFrames, near.PIXIT.RequestFrame, near.PIXIT.TextLength = 10*time.Second, 1, 1, 250
	far.Radio.SNR, far.Radio.Delay, far.Radio.FrequencyError, far.Radio.Lead = 15, 100*time.Microsecond, 3000, 7
	far.ISSI, far.GSSI, far.Channel.MCC, far.Channel.MNC = 16777214, 1, 1023, 16383
	far.PIXIT.DN303, far.PIXIT.DN314, far.PIXIT.DN316, far.PIXIT.AnswerFrames = 6, 6, 6, 4
	far.PIXIT.DT303, far.PIXIT.DT316, far.PIXIT.DT311 = 200*time.Millisecond, 200*time.Millisecond, 10*time.Second
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		for _, c := range []Config{near, far} {
			wantPass(t, fmt.Sprint("lead ", c.Radio.Lead), runOn(t, c, p, tp.PICS{}, seed, ""))
		}
	})
}

func TestASlowRigIsRefusedBeforeAnythingIsSent(t *testing.T) {
	c := withManners("mixed")
	c.Radio.Lead, c.PIXIT.AnswerFrames, c.PIXIT.DT311 = 7, 1, 10*time.Second
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		got := runOn(t, c, p, tp.PICS{}, seed, "")
		if p.Loop&toFragments == 0 {
			wantPass(t, "lead 7", got)
		} else if got.Verdict != tp.Inconclusive || len(got.Log)+len(got.Trace) > 0 || !strings.Contains(got.Reason, "this rig takes 10 slots") {
			t.Errorf("%s: %s, with %d lines of log", got.Verdict, got.Reason, len(got.Log))
		}
	})
}

func TestNoiseIsNeverTheHandsetsFault(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		c := DefaultConfig()
		c.PIXIT.DT311 = 10 * time.Second
		for _, c.Radio.SNR = range []float64{-10, 5} {
			got := runOn(t, c, p, tp.PICS{}, seed, "")
			if got.Verdict != tp.Inconclusive && (got.Verdict != tp.Pass || c.Radio.SNR < 0) {
				t.Errorf("%v dB: %s: %s", c.Radio.SNR, got.Verdict, got.Reason)
			}
		}
	})
}

func TestEveryFaultIsCaughtBySomePurpose(t *testing.T) {
	for _, f := range dmfault.All() {
		if !slices.ContainsFunc(purposes, func(p purpose) bool { return slices.Contains(p.Faults, f.Fault) }) {
			t.Errorf("no purpose names %s", f.Fault)
		}
	}
}

// A handset with emergency priority would fail on the second count as well, which hides the first.
func TestRequestsAreCountedWithoutEmergencyPriority(t *testing.T) {
	for _, f := range (faults{dmfault.DN213TooFew, dmfault.DN213TooMany}) {
		got := runOn(t, DefaultConfig(), find(t, "MAC_BV_SM_08"), tp.PICS{"emergency_priority": false}, 1, f)
		if got.Verdict != tp.Fail || !strings.Contains(got.Reason, "attempts at pre-emptive priority") {
			t.Errorf("%s: %s: %s", f, got.Verdict, got.Reason)
		}
	}
}

func TestARunDependsOnlyOnItsSeed(t *testing.T) {
	run := func(seed uint64) tp.Outcome { return runOn(t, withManners("mixed"), macTimers[0], tp.PICS{}, seed, "") }
	if diff := cmp.Diff(run(7), run(7)); diff != "" {
		t.Errorf("equal seeds differ:\n%s", diff)
	}
	if cmp.Equal(run(7).Log, run(8).Log) {
		t.Error("the seed changes nothing")
	}
}

func TestAVerdictIsProvisionalUntilWhatItUsesIsDeclared(t *testing.T) {
	for id, declare := range map[string]func(*PIXIT){
		"DMCC_CM_TI_01":     func(p *PIXIT) { p.DT303, p.DN303 = 300*time.Millisecond, 3 },
		"DMCC_CM_BV_ID_01":  func(p *PIXIT) { p.AnswerFrames = 2 },
		"DMCC_CM_BV_TXO_05": func(p *PIXIT) { p.RequestFrame = 2 },
	} {
		c := DefaultConfig()
		before := runOn(t, c, find(t, id), tp.PICS{}, 1, "")
		declare(&c.PIXIT)
		after := runOn(t, c, find(t, id), tp.PICS{}, 1, "")
		if wantPass(t, id, after); before.Basis != tp.Provisional || after.Basis != tp.Standard {
			t.Errorf("%s: %s, and %s once declared", id, before.Basis, after.Basis)
		}
	}
}
