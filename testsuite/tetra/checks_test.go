package tetra

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func purposeCalled(t *testing.T, id string) purpose {
	i := slices.IndexFunc(purposes, func(p purpose) bool { return p.ID == "TP/"+id })
	if i < 0 {
		t.Fatalf("no purpose %s", id)
	}
	return purposes[i]
}

func TestEveryTimerPurposeHasAnEarlyAndALateFault(t *testing.T) {
	timers := []fault.Timer{
		fault.T301, fault.T302, fault.T303, fault.T306, fault.T307, fault.T308, fault.T310, fault.T311, fault.T351, fault.T370,
		{Early: fault.T251Short, Late: fault.T251Long},
		{Early: fault.T261Short, Late: fault.T261Long},
		{Early: fault.T263Short, Late: fault.T263Long},
		{Early: fault.T202Short, Late: fault.T202NeverExpires},
		{Early: fault.WTFixed, Late: fault.WTDoubled},
	}
	seen := 0
	for _, p := range purposes {
		if !strings.Contains(p.ID, "/TI") {
			continue
		}
		seen++
		if !slices.ContainsFunc(timers, func(f fault.Timer) bool {
			return slices.Contains(p.Faults, f.Early) && slices.Contains(p.Faults, f.Late)
		}) {
			t.Errorf("%s names %v: want an early and a late expiry of one timer", p.ID, p.Faults)
		}
	}
	if seen != 30 {
		t.Errorf("got %d timer purposes, want the document's 30", seen)
	}
}

func TestAFaultFailsTheCheckThatItIsFor(t *testing.T) {
	for _, c := range []struct {
		id    string
		fault fault.Fault
		want  string
	}{
		{"MAC/BV/RE-03", fault.StartsInFullSlot, `PDU of the first fragment: got "MAC-DATA"`},
		{"MAC/BV/RE-03", fault.AsksTooFewSlots, "slots in the reservation requirement: got 1"},
		{"NWK/MLE/TI-02", fault.T370.Late, "T370: got no access on the new cell"},
	} {
		if got := runOn(t, DefaultConfig(), purposeCalled(t, c.id), 1, c.fault); got.Verdict != tp.Fail || !strings.HasPrefix(got.Reason, c.want) {
			t.Errorf("%s, %s: %s: %s", c.id, c.fault, got.Verdict, got.Reason)
		}
	}
}

func TestAnExpiryDoesNotPassForARefusal(t *testing.T) {
	c := DefaultConfig()
	c.PIXIT.T301, c.PIXIT.ResponseTime = 5*time.Second, 8*time.Second
	got := runOn(t, c, purposeCalled(t, "NWK/CMCE/IC/BI/SU-02"), 1, fault.InvalidIDUnanswered)
	if got.Verdict != tp.Fail || !strings.HasPrefix(got.Reason, "got U-DISCONNECT,") {
		t.Errorf("%s: %s", got.Verdict, got.Reason)
	}
}

func TestAFreshRegistrationIsNoLateT351(t *testing.T) {
	p := purposeCalled(t, "NWK/MM/TI-01")
	p.Initial = func(t *tester) {
		registered(t)
		// Nothing comes as T351 ends, and an ITSI attach comes later.
		due := t.bench.Now() + 2*t.pixit.T351
		t.everySlot = func() {
			if t.left(due) < 0 {
				t.everySlot = nil
				equal(t, "error of the user's registration", t.bench.handset.Register(), nil)
			}
		}
	}
	if got := runOn(t, DefaultConfig(), p, 1, fault.T351.Late); got.Verdict != tp.Inconclusive || !strings.Contains(got.Reason, "afresh") {
		t.Errorf("%s: %s", got.Verdict, got.Reason)
	}
}

// keyless is the user of a handset that cannot ask to transmit in a call.
type keyless struct {
	upper.Tester
	pressed bool
}

func (k *keyless) Begin(r upper.Request) {
	if _, k.pressed = r.(upper.PressPTT); !k.pressed {
		k.Tester.Begin(r)
	}
}

func (k *keyless) Poll() upper.Reply {
	if k.pressed {
		return upper.Reply{Done: true, Err: errors.New("there is no PTT")}
	}
	return k.Tester.Poll()
}

func TestCallsAreJudgedWithoutRequestToTransmit(t *testing.T) {
	for _, p := range callPurposes("") {
		pics, selected := tp.PICS{requestToTransmit.Name: false}.Satisfy(p.Select)
		if !selected || strings.Contains(p.ID, "/TI-") && p.ID != "TP/NWK/CMCE/GC/TI-07" {
			continue
		}
		initial, tried := p.Initial, faults{""}
		p.Initial = func(t *tester) {
			t.bench.user = &keyless{Tester: t.bench.user}
			initial(t)
		}
		if strings.Contains(p.ID, "/CA/") {
			tried = append(tried, p.Faults...)
		}
		for _, f := range tried {
			want := map[bool]tp.Verdict{true: tp.Pass, false: tp.Fail}[f == ""]
			if got := p.run(t.Context(), DefaultConfig(), tp.Env{PICS: pics.Complete(options), Fault: string(f)}); got.Verdict != want {
				t.Errorf("%s, fault %q: got %s, want %s: %s", p.ID, f, got.Verdict, want, got.Reason)
			}
		}
	}
}
