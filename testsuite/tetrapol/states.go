package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The initial states.

// notRegistered leaves a terminal that has asked for a TTI, and waits for it.
func notRegistered(t *tester) {
	t.do(upper.PowerOff{})
	t.heard = nil
	t.do(upper.PowerOn{})
	if !t.Until(t.pixit.StartupTime, func() bool { return len(t.heard) > 0 }) {
		t.send(tsdu.DForcedRegistration{}) // it may think that it is still registered here
	}
	asksForTTI(t)
}

func asksForTTI(t *tester) {
	if !t.next(t.pixit.StartupTime) {
		t.Failf("got nothing, want a request for a TTI within %v", t.pixit.StartupTime)
	}
	if t.last.Event.Event != polcell.Access {
		t.Failf("got %s, want a request for a TTI", t.describe(t.last))
	}
}

func idle(t *tester) {
	notRegistered(t)
	t.served(func() {
		t.network.Serve(t.last)
		seq(sends(tsdu.URegistrationReq{}), sendsEmpty)(t)
	})
}

// attentive shows the body what the network would otherwise answer by itself.
func attentive(t *tester) { t.attentive = true }

func inConversation(p tsdu.Priority) step { return seq(idle, connectsCall(p)) }

// connectsCall brings the terminal into a conversation, whichever way it can.
func connectsCall(p tsdu.Priority) step {
	return func(t *tester) {
		t.served(func() {
			if t.pics.Has(incomingCall) {
				seq(offered(tsdu.DCallSetup{Priority: p, Hook: tsdu.Automatic}), sends(tsdu.UCallAnswer{}))(t)
			} else {
				seq(dials(upper.PolCall{Priority: p.String()}), sends(tsdu.UCallSetup{}))(t)
			}
			sends(tsdu.UCallConnect{})(t)
			t.Until(t.pixit.ResponseTime+t.pixit.TuningTime, func() bool { _, ok := t.lastSent.(tsdu.DCallStart); return ok })
		})
		talks("CONVERSATION")(t)
	}
}

// The final states.

// entersIdle offers a call, which only an idle terminal takes, on the control channel.
func entersIdle(t *tester) {
	if !t.pics.Has(incomingCall) {
		showsIdle(t)
		return
	}
	tunes(t)
	if t.next(0) {
		t.Failf("got %s, want the IDLE state", t.describe(t.last))
	}
	t.line.Send(tsdu.DCallSetup{Priority: tsdu.Routine, Hook: tsdu.Ring, Calling: tsdu.Terminal(t.peer)})
	if !t.next(t.pixit.ResponseTime) {
		t.Failf("not in the IDLE state: a call that was offered drew nothing within %v", t.pixit.ResponseTime)
	}
	if _, ok := t.last.TSDU.(tsdu.UAck); !ok {
		t.Failf("not in the IDLE state: a call that was offered drew %s", t.describe(t.last))
	}
	t.Postamble(func() { seq(accepts(tsdu.DReject{Cause: tsdu.ClearedByUser}), sendsEmpty)(t) })
	if t.last.Channel.Traffic() {
		t.Failf("not in the IDLE state: it still answers on the traffic channel")
	}
}

// showsIdle is for where a terminal that is not idle would take a call too.
var showsIdle = shows(upper.PolShowsState{State: upper.PolIdle}, true, "not in the IDLE state")

var (
	entersNotRegistered = shows(upper.PolShowsState{State: upper.PolNotRegistered}, true, "not in the NOT REGISTERED state")
	leavesTraffic       = shows(upper.PolShowsState{State: upper.PolOnTraffic}, false, "still on the traffic channel")
	entersConversation  = talks("CONVERSATION")
)

// shows asks the user, and once more if the terminal may just have been slow.
func shows(question upper.Request, want bool, otherwise string) step {
	return func(t *tester) {
		if tunes(t); t.do(question) == want {
			return
		}
		if t.Wait(t.pixit.ResponseTime / 2); t.do(question) != want {
			t.Failf("%s, says the user", otherwise)
		}
	}
}

func showsText(t *tester) {
	shows(upper.PolShowsText{Text: t.pixit.Text}, true, "the message has not arrived")(t)
}

func staysOffTraffic(t *tester) {
	if tunes(t); t.do(upper.PolShowsState{State: upper.PolOnTraffic}) {
		t.Failf("on a traffic channel, says the user")
	}
	t.TrustSilence()
}

// talks probes the states in which PTT brings speech on the traffic channel.
func talks(state string) step {
	return func(t *tester) {
		tunes(t)
		since := t.bench.Now()
		t.pressPTT()
		if !t.Until(t.pixit.ResponseTime, func() bool { return t.voiceAt > since }) {
			t.Failf("not in the %s state: PTT brought no speech on the traffic channel within %v", state, t.pixit.ResponseTime)
		}
		t.releasePTT()
		t.Until(t.pixit.ResponseTime, func() bool { return t.bench.Now()-t.voiceAt > t.pixit.TuningTime/2 })
	}
}

// participates probes the states in which PTT brings a request for a traffic channel.
func participates(state string, request tsdu.TSDU, checks ...step) step {
	return func(t *tester) {
		tunes(t)
		t.pressPTT()
		if !t.Until(t.pixit.ResponseTime, func() bool { return len(t.heard) > 0 }) {
			t.Failf("not in the %s state: PTT brought no %s within %v", state, tsdu.Name(request), t.pixit.ResponseTime)
		}
		sends(request, checks...)(t)
	}
}
