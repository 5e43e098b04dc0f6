package tetrapol

import (
	"context"
	"fmt"
	"reflect"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/polswitch"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// tester is what a purpose is written against.
type tester struct {
	*tp.T
	parties
	pixit   PIXIT
	pics    tp.PICS
	profile *polprofile.Profile

	bench   *bench
	network *polswitch.Switch
	line    *polswitch.Line

	// serving has the network answer everything by itself. Otherwise it answers
	// only what a terminal may send at any time, and not even that if attentive.
	serving, attentive bool
	aside              *pollink.Connection // in which it is doing so

	heard     []polswitch.Heard // and not yet expected
	last      polswitch.Heard   // that was expected
	lastSent  tsdu.TSDU
	lastAt    time.Duration // when the last TSDU of the purpose passed, either way
	startedAt time.Duration // of the timer under test
	voiceAt   time.Duration // when speech last came up the traffic channel
	pttDown   bool
}

// maxHeard bounds what a terminal can make the tester keep.
const maxHeard = 64

func newTester(ctx context.Context, c Config, env tp.Env) (*tester, error) {
	p, err := c.check()
	if err != nil {
		return nil, err
	}
	b, err := newBench(ctx, c, env, p.terminal)
	if err != nil {
		return nil, err
	}
	t := &tester{
		T: tp.NewT(b, env), parties: p, pixit: c.PIXIT, pics: env.PICS, profile: c.Profile,
		bench: b, network: b.network, line: b.network.Line(p.terminal),
	}
	r := &recorder{t: t.T, monitor: polmonitor.NewCell(c.Profile.Link, c.Profile.Codec)}
	b.onFrame, b.onHeard = r.add, t.take
	b.onSent = func(m tsdu.TSDU) {
		t.lastSent = m
		t.restOn(t.profile.InventedIn(m))
	}
	return t, nil
}

// restOn makes the verdict provisional if there is anything invented to note.
func (t *tester) restOn(invented []string) {
	for _, note := range invented {
		t.Provisional(note)
	}
}

func (t *tester) take(h polswitch.Heard) {
	switch {
	case h.Event.Event == polcell.Voice:
		t.voiceAt = h.At
	case h.Event.Event == polcell.Signal:
	case !t.attentive && unasked(h.TSDU), h.Connection != nil && h.Connection == t.aside:
		t.aside = h.Connection
		t.network.Serve(h)
	default:
		if t.serving {
			t.network.Serve(h)
		}
		if len(t.heard) < maxHeard {
			t.heard = append(t.heard, h)
		}
	}
}

// unasked reports whether a terminal may send m at any time.
func unasked(m tsdu.TSDU) bool {
	switch m.(type) {
	case tsdu.UAttach, tsdu.UDetach, tsdu.ULocationActivity, tsdu.UEventReport:
		return true
	}
	return false
}

// served runs steps while the network answers by itself.
func (t *tester) served(steps func()) {
	t.serving = true
	defer func() { t.serving = false }()
	steps()
}

// next takes the oldest of what the terminal has sent, and waits for it if need be.
func (t *tester) next(limit time.Duration) bool {
	if !t.Until(limit, func() bool { return len(t.heard) > 0 }) {
		return false
	}
	t.last, t.heard = t.heard[0], t.heard[1:]
	t.lastAt = t.last.At
	if t.last.TSDU != nil {
		t.restOn(t.profile.InventedIn(t.last.TSDU))
	}
	return true
}

func (t *tester) describe(h polswitch.Heard) string {
	switch {
	case h.Event.Event == polcell.Access:
		return "a request for a TTI"
	case h.Err != nil:
		return fmt.Sprintf("a TSDU that cannot be read (%v)", h.Err)
	}
	if cause, ok := tsdu.Field[tsdu.Cause](h.TSDU); ok {
		return fmt.Sprintf("%s with the cause %q", tsdu.Name(h.TSDU), cause)
	}
	return tsdu.Name(h.TSDU)
}

// expect wants the terminal's next TSDU to be of the same type as like.
func (t *tester) expect(like tsdu.TSDU, limit time.Duration) {
	t.restOn(t.profile.InventedIn(like))
	// A terminal repeats its request for a TTI until the assignment reaches it.
	for _, registers := like.(tsdu.URegistrationReq); ; {
		if !t.next(limit) {
			t.Failf("got nothing, want %s within %v", tsdu.Name(like), limit.Round(10*time.Millisecond))
		}
		if !registers || t.last.Event.Event != polcell.Access {
			break
		}
		if !t.serving {
			t.network.Serve(t.last)
		}
	}
	if reflect.TypeOf(t.last.TSDU) != reflect.TypeOf(like) {
		t.Failf("got %s, want %s", t.describe(t.last), tsdu.Name(like))
	}
}

// send returns once m has been delivered. The peer is the other party of whatever has one.
func (t *tester) send(m tsdu.TSDU) {
	if _, ok := tsdu.Field[tsdu.Address](m); ok {
		m = tsdu.With(m, tsdu.Terminal(t.peer))
	}
	t.deliver(tsdu.Name(m), t.line.Send(m))
}

func (t *tester) deliver(name string, r *pollink.Request) {
	if !t.Until(t.pixit.ResponseTime, func() bool { return r.Done }) {
		t.Failf("%s was not acknowledged within %v", name, t.pixit.ResponseTime)
	}
	switch {
	case r.Err == nil:
		t.lastAt = r.Sent
	case len(t.heard) > 0:
		t.Failf("got %s, and then %s could not be delivered: %v", t.describe(t.heard[0]), name, r.Err)
	case r.Sent > 0:
		t.Failf("%s was not acknowledged: %v", name, r.Err)
	default:
		t.Inconclusivef("%s could not be sent: %v", name, r.Err)
	}
}

// do has the upper tester carry out a request, and returns its answer.
func (t *tester) do(r upper.Request) (yes bool) { return t.Ask(t.bench.user, t.pixit.UserTime, r) }

func (t *tester) pressPTT() {
	if !t.pttDown {
		t.pttDown = true
		t.do(upper.PressPTT{})
	}
}

func (t *tester) releasePTT() {
	if t.pttDown {
		t.pttDown = false
		t.do(upper.ReleasePTT{})
	}
}

func (t *tester) waitUntil(at time.Duration) { t.Wait(at - t.bench.Now()) }

func (t *tester) announce(change func(*tsdu.DSystemInfo)) {
	info := t.network.Info()
	change(&info)
	if err := t.network.Announce(info); err != nil {
		t.Inconclusivef("D_SYSTEM_INFO: %v", err)
	}
}
