package tetrapol

import (
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// step is a part of a purpose. As in the document, its subject is the terminal.
type step func(*tester)

func seq(steps ...step) step {
	return func(t *tester) {
		for _, s := range steps {
			s(t)
		}
	}
}

// after is what a purpose needs to have happened, but does not test.
func after(steps ...step) step {
	return func(t *tester) { t.Assume("before the event under test", func() { seq(steps...)(t) }) }
}

// accepts has the tester send TSDUs.
func accepts(ms ...tsdu.TSDU) step {
	return func(t *tester) {
		for _, m := range ms {
			t.send(m)
		}
	}
}

// sends wants the terminal's next TSDU to be of the type of like, and to pass the checks.
func sends(like tsdu.TSDU, checks ...step) step {
	return func(t *tester) {
		t.expect(like, t.pixit.ResponseTime)
		seq(checks...)(t)
	}
}

// equal compares a field of the TSDU that was last expected.
func equal[F comparable](t *tester, field string, got, want F) {
	if got != want {
		t.Failf("%s of %s: got %q, want %q", field, tsdu.Name(t.last.TSDU), fmt.Sprint(got), fmt.Sprint(want))
	}
}

// need stops a purpose that checks a field which the profile's layout lacks.
func (t *tester) need(field string) {
	if !t.profile.Codec.Sends(t.last.TSDU, field) {
		t.Inconclusivef("the profile's layout of %s has no field %s", tsdu.Name(t.last.TSDU), field)
	}
}

func cause(want tsdu.Cause) step {
	return func(t *tester) {
		t.need("cause")
		got, _ := tsdu.Field[tsdu.Cause](t.last.TSDU)
		equal(t, "cause", got, want)
	}
}

// priority reads the TSDU's field, or that of its connection if the layout has none.
func priority(want tsdu.Priority) step {
	return func(t *tester) {
		got, _ := tsdu.Field[tsdu.Priority](t.last.TSDU)
		equal(t, "priority", got, want)
	}
}

// user has the user do something.
func user(r upper.Request) step { return func(t *tester) { t.do(r) } }

// meanwhile is user for when a timer of the terminal is running.
func meanwhile(r upper.Request) step {
	return func(t *tester) {
		start := t.bench.Now()
		t.do(r)
		if took := t.bench.Now() - start; took >= t.least(t.profile.Shortest())-t.pixit.AccessTime && took > time.Second {
			t.bench.slowUser = fmt.Sprintf("the user took %v, in which a timer may have run out", took)
		}
	}
}

func staysSilent(until string) step {
	return func(t *tester) {
		if t.next(t.pixit.ResponseTime / 2) {
			t.Failf("got %s, want nothing until %s", t.describe(t.last), until)
		}
		t.TrustSilence()
	}
}

func tunes(t *tester) { t.Wait(t.pixit.TuningTime) }

// The exchanges that most procedures share.
var (
	acknowledged  = accepts(tsdu.DAck{})
	authenticates = seq(accepts(tsdu.DAuthentication{ValidRT: challenge}), sends(tsdu.UAuthentication{}))
	authorised    = accepts(tsdu.DAuthorisation{})
	sendsEmpty    = sends(tsdu.UEmpty{})
	emptied       = accepts(tsdu.DEmpty{})
	cancels       = meanwhile(upper.PolCancel{})
)

// challenge is the same every time: the answer cannot be checked, as the algorithm is not public.
var challenge = []byte("pmrbench")

func aborts(why tsdu.Cause) step { return seq(sends(tsdu.UAbort{}, cause(why)), emptied) }

// The families of faults, by message.
func ignores(m tsdu.TSDU, in terminal.Procedure) polfault.Bug {
	return polfault.Ignores(tsdu.Name(m), in)
}
func omits(m tsdu.TSDU, in terminal.Procedure) polfault.Bug { return polfault.Omits(tsdu.Name(m), in) }
func wrongCause(m tsdu.TSDU) polfault.Bug                   { return polfault.WrongCause(tsdu.Name(m)) }
func wrongPriority(m tsdu.TSDU) polfault.Bug                { return polfault.WrongPriority(tsdu.Name(m)) }

func mistimed(timer polprofile.Timer, more ...polfault.Bug) faults {
	return slices.Concat(faults{polfault.Early(timer), polfault.Late(timer)}, more)
}
