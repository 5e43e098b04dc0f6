package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// How the state of call control is seen from outside.

var disconnection = layer3PDU[cmce.UDisconnect]()

// refusal leaves out the U-DISCONNECT that a timer draws sooner or later in any case.
var refusal = template{layer3, disconnection.name + ` for another cause than "expiry of timer"`, func(m cell.Uplink) bool {
	return disconnection.match(m) && m.L3.(cmce.UDisconnect).Cause != cmce.ExpiryOfTimer
}}

func disconnectionOf(id cmce.CallID) template {
	return template{layer3, disconnection.name, func(m cell.Uplink) bool {
		p, ok := m.L3.(cmce.UDisconnect)
		return ok && p.Call == id
	}}
}

// enquire sends a D-INFO that changes nothing, and returns when it has arrived. It
// tries the MCCH and the call's channel, since the handset may be on either.
func (t *tester) enquire(id cmce.CallID) {
	info := cmce.DInfo{Call: id}
	if t.call.cell != nil {
		if t.deliver(info) {
			return
		}
		t.link.Channel = mac.MCCH + t.call.slot - t.link.Channel
	}
	t.tell(info)
}

// refuses reports whether the handset calls the identifier invalid within the
// limit, as it must when asked about a call that it does not have (14.5.6.5.2).
func (t *tester) refuses(id cmce.CallID, limit time.Duration) bool {
	_, refused := t.await(template{layer3, disconnection.name, func(m cell.Uplink) bool {
		return disconnectionOf(id).match(m) && m.L3.(cmce.UDisconnect).Cause == cmce.InvalidCallIdentifier
	}}, limit)
	if !refused {
		t.TrustSilence()
	}
	return refused
}

// expectHeld checks that the handset has the call, and is not clearing it.
func (t *tester) expectHeld(when string) {
	t.enquire(t.call.id)
	if m, cleared := t.await(disconnectionOf(t.call.id), t.pixit.ResponseTime); cleared {
		t.failOnLastf("got U-DISCONNECT with cause %q, want the handset to have the call %s", m.L3.(cmce.UDisconnect).Cause, when)
	}
	t.TrustSilence()
}

// expectActive checks for CALL-ACTIVE, the only state in which PTT draws U-TX DEMAND.
// The user of a handset that sends none is asked.
func (t *tester) expectActive() {
	if !t.pics.Has(requestToTransmit) {
		if t.expectHeld("in CALL-ACTIVE"); !t.do(upper.ShowsCall{}) {
			t.Failf("the handset shows no connected call, want CALL-ACTIVE")
		}
		return
	}
	t.releasePTT()
	t.ptt = true
	t.ofCall(t.prompt(upper.PressPTT{}, template{layer3, "U-TX DEMAND (CALL-ACTIVE)", layer3PDU[cmce.UTxDemand]().match}).L3)
	t.answerDemand(cmce.NotGranted)
}

// expectIdle checks that the handset no longer has the call. After an individual
// call, it must take another with the same identifier.
func (t *tester) expectIdle(when string) {
	c := t.call
	t.link.Channel = mac.MCCH
	if c.group == 0 && (t.pics.Has(incomingHook) || t.pics.Has(incomingDirect)) {
		c.hook = !t.pics.Has(incomingDirect)
		t.forget()
		t.deliver(t.dSetup(cmce.NotGranted)) // a handset that is still on the channel misses it
		t.expect(template{layer3, answerToSetup.name + " to a new call with the same identifier " + when + ",", answerToSetup.match})
		return
	}
	t.enquire(c.id)
	if t.refuses(c.id, t.pixit.ResponseTime) {
		return
	}
	stray := t.stray()
	if t.enquire(stray); !t.refuses(stray, t.pixit.ResponseTime) {
		t.Inconclusivef("the handset refuses no call identifier at all, so its state cannot be told")
	}
	t.Failf("the handset still has the call %s: got no answer to D-INFO, want U-DISCONNECT with cause %q", when, cmce.InvalidCallIdentifier)
}

// trafficSince lists the handset's traffic bursts from an uplink slot on.
func (t *tester) trafficSince(from tdma.Time) []tdma.Time {
	first := len(t.traffic)
	for first > 0 && t.traffic[first-1] >= from {
		first--
	}
	return t.traffic[first:]
}

// expectTraffic checks that the handset transmits: in at least half of the frames
// of a multiframe, on the call's timeslot.
func (t *tester) expectTraffic() {
	const enough = 9
	limit, bursts := t.pixit.ResponseTime+tdma.Multiframe.Duration(), 0
	if !t.Until(limit, func() bool {
		bursts = 0
		for _, at := range t.trafficSince(t.cell.Heard().Add(-tdma.Multiframe)) {
			if at.TN() == t.call.slot {
				bursts++
			}
		}
		return bursts >= enough
	}) {
		t.Failf("traffic bursts in a multiframe on slot %d: got %d, want %d or more within %v", t.call.slot, bursts, enough, rounded(limit))
	}
	t.Log(tp.Handset, "traffic", "")
}

// expectNoTraffic checks that the handset does not transmit, or has stopped. The
// AACH meanwhile shows the uplink as the call's traffic: without that, its MAC
// would keep quiet whatever call control made of the PDU.
func (t *tester) expectNoTraffic(when string) {
	before := t.call.talker
	if before != theHandset {
		t.setTalker(localPeer)
	} else {
		t.Wait(t.pixit.StopTime)
	}
	from := t.cell.Heard()
	if t.Until(t.pixit.ResponseTime, func() bool { return len(t.trafficSince(from)) > 0 }) {
		t.FailAtf(t.trafficSince(from)[0].String(), "got a traffic burst, want none %s", when)
	}
	t.TrustSilence()
	t.Log(tp.Handset, "no traffic", "")
	if before == theHandset {
		before = nobody
	}
	t.setTalker(before)
	t.Assume("the handset does not answer a valid message either", func() { t.tell(t.filler) })
}

// expectHearing checks that the U-plane is on for reception, while the peer talks.
func (t *tester) expectHearing(when string) {
	t.setTalker(distantPeer)
	t.wait(tdma.Multiframe)
	if !t.do(upper.HearsSpeech{}) {
		t.Failf("got no speech from the loudspeaker, want the other user's %s", when)
	}
}

// timer is a timer of the handset that is running.
type timer struct {
	name          string
	start, length time.Duration // air time
	spread        time.Duration // how much later it may have started
}

// startedByLast is a timer that the message last expected has started.
func (t *tester) startedByLast(name string, length time.Duration) timer {
	return timer{name: name, start: t.bench.uplinkTime(t.last.At.Time), length: length}
}

// startTimer sends what starts a timer. Any copy of it may be the one that counts.
func (t *tester) startTimer(name string, length time.Duration, send func()) timer {
	start := t.bench.Now()
	send()
	return timer{name, start, length, t.bench.Now() - start}
}

// t310 is the timer that the call's through-connection has started.
func (t *tester) t310() timer {
	return timer{name: "T310", start: t.call.started, length: t.call.timeout.Duration()}
}

func (t *tester) earliest(tm timer) time.Duration { return tm.start + tm.length - t.pixit.TimerEarly }
func (t *tester) latest(tm timer) time.Duration {
	return tm.start + tm.spread + tm.length + t.pixit.TimerLate
}

// left is the air time until a moment.
func (t *tester) left(until time.Duration) time.Duration { return until - t.bench.Now() }

// expectOnExpiry checks that a message comes when the timer expires, and no sooner.
func (t *tester) expectOnExpiry(tm timer, want template) cell.Uplink {
	m, ok := t.await(want, t.left(t.latest(tm)))
	if !ok {
		t.Failf("%s: got no %s, want one after %v to %v", tm.name, want.name, t.earliest(tm)-tm.start, rounded(t.latest(tm)-tm.start))
	}
	t.checkExpiry(tm, want.name)
	return m
}

// checkExpiry checks that the message last expected came as the timer expired.
func (t *tester) checkExpiry(tm timer, name string) {
	least, most := t.earliest(tm)-tm.start, t.latest(tm)-tm.start
	if got := t.bench.uplinkTime(t.last.At.Time) - tm.start; got < least || got > most {
		t.Blind(lostAccess)
		t.failOnLastf("%s: got %s after %v, want it after %v to %v", tm.name, name, rounded(got), least, rounded(most))
	}
}

// expectTimeOut checks that the handset clears the call when the timer expires.
func (t *tester) expectTimeOut(tm timer) {
	got := t.expectOnExpiry(tm, disconnection).L3.(cmce.UDisconnect)
	equal(t, "disconnect cause", got.Cause, cmce.ExpiryOfTimer)
}

// expectIdleOnExpiry checks a timer that ends the call without a word: the handset
// must have the call shortly before, and be idle after.
func (t *tester) expectIdleOnExpiry(tm timer) {
	if wait := t.left(t.earliest(tm) - tdma.Multiframe.Duration()); wait > 0 {
		t.Wait(wait)
		t.forget()
		channel, asked := t.link.Channel, t.bench.Now()
		t.enquire(t.call.id)
		// Only an idle handset has left the channel; else the enquiry must have come in time.
		inTime := t.link.Channel != channel || t.bench.Now() < t.earliest(tm)
		switch refused := t.refuses(t.call.id, min(t.pixit.ResponseTime, t.left(t.latest(tm)))); {
		case !refused:
		case !inTime:
			t.Inconclusivef("D-INFO took too long to show whether %s was still running", tm.name)
		case t.link.Channel != channel, t.bench.uplinkTime(t.last.At.Time) < t.earliest(tm):
			// A later refusal may be that of a slow handset whose timer ran out as it thought.
			t.failOnLastf("%s: the handset was idle within %v, want the call kept for %v", tm.name, rounded(asked-tm.start), t.earliest(tm)-tm.start)
		}
	}
	t.Wait(t.left(t.latest(tm)))
	t.expectIdle("once " + tm.name + " has expired")
}
