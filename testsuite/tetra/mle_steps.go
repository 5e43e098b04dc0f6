package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// The steps of an announced change of cell (18.3.4.7).

const t370 = 5 * time.Second

var (
	anyIndividualCall = individual(anySetup)
	anyCall           = tp.Any(anyIndividualCall, group(anyGroupSetup))
	// announcedCall can make a call in which a change of cell is announced.
	announcedCall = tp.Any(anyIndividualCall, group(anyGroupSetup, requestToTransmit))
	// onlyType3 builds a reference handset that knows no better.
	onlyType3 = tp.Not(tp.Any(reselectionType2, reselectionType1))
)

// inAnyCall is an active call in which nobody talks, and an individual one if it
// can be. A handset that listens may change cell unannounced.
func inAnyCall(t *tester) {
	if _, ok := t.pics.Satisfy(anyIndividualCall); ok {
		inCall(cmce.NotGranted)(t)
	} else {
		inGroupCall(cmce.NotGranted, cmce.CallInfinite)(t)
	}
}

// reselection is a type of announced cell reselection.
type reselection int

const (
	type1 reselection = iota + 1
	type2
	type3
)

func typeOf(p mle.UPrepare) reselection {
	switch {
	case p.SDU != nil:
		return type1
	case p.Cell != nil:
		return type2
	}
	return type3
}

var preparation = layer3PDU[mle.UPrepare]()

func isEnquiry(m cell.Uplink) bool {
	p, ok := m.L3.(mle.UPrepare)
	return ok && p.Cell != nil && *p.Cell == 0
}

// fadeInCall is fade, with the handset given cause to announce its change.
func (t *tester) fadeInCall() time.Duration {
	if t.call.group != 0 {
		t.Assume("the handset did not start to transmit", func() {
			t.demandFloor()
			t.answerDemand(cmce.Granted)
			t.expectTraffic()
		})
	}
	return t.fade()
}

// orArrival also matches the handset's first word on the second cell.
func (t *tester) orArrival(want template) template {
	return template{layer3, want.name, func(m cell.Uplink) bool { return m.Cell == t.second() || want.match(m) }}
}

// announcement fades the cell until the handset sends U-PREPARE. The choice of type
// is the handset's, so another one leaves the purpose without a verdict.
func (t *tester) announcement(want reselection) mle.UPrepare {
	limit := t.fadeInCall()
	m, ok := t.await(t.orArrival(template{layer3, preparation.name, func(m cell.Uplink) bool {
		return preparation.match(m) && !isEnquiry(m)
	}}), limit)
	p, _ := m.L3.(mle.UPrepare)
	switch {
	case !ok:
		t.Inconclusivef("the handset announced no change of cell within %v; check pixit.tetra.rx_level", limit)
	case m.Cell == t.second():
		t.Inconclusivef("the handset changed cell unannounced, and the purpose is about type %d", want)
	case typeOf(p) != want:
		t.Inconclusivef("the handset chose reselection of type %d, and the purpose is about type %d", typeOf(p), want)
	}
	return p
}

// newCell is the answer to U-PREPARE, which accepts a forward registration.
func newCell(p mle.UPrepare, command mle.ChannelCommand) mle.DNewCell {
	answer := mle.DNewCell{Command: command}
	if demand, ok := p.SDU.(mm.ULocationUpdateDemand); ok {
		answer.SDU = acceptOf(demand)
	}
	return answer
}

func (t *tester) arrival() template { return t.there(template{layerMAC, "access", anyMAC.match}) }

// dismiss tells the handset to change at once, and returns how long it may take.
func (t *tester) dismiss(p mle.UPrepare) time.Duration {
	t.forget()
	t.repeat(newCell(p, mle.ChangeChannelImmediately), t.link.Route())
	t.turnToSecond()
	return t.pixit.CellChangeTime + t.pixit.TimerLate
}

// sendAway is dismiss for a handset that has to register there.
func (t *tester) sendAway(p mle.UPrepare) {
	t.expectWithin(t.arrival(), t.dismiss(p))
	t.expect(t.there(registration))
}

// handOver gives the call a channel on the second cell, and sends the handset to it.
func (t *tester) handOver(p mle.UPrepare) {
	c, next := t.call, t.second()
	next.MAC.Assign(c.slot, c.use())
	route := t.allocating(t.link.Route())
	route.Allocation.CellChange, route.Allocation.Carrier = true, next.Network().Carrier.Number
	if band := next.Network().Carrier.Band; band != t.cell.Network().Carrier.Band {
		route.Allocation.Extension = &band
	}
	t.repeat(newCell(p, mle.FollowMACChannelChange), route)
	t.turnToSecond()
	t.setTalker(c.talker)
	t.link.Channel = c.slot
}

// expectCallGoesOn checks that the handset is in its call on the second cell, with
// no restoration.
func (t *tester) expectCallGoesOn() {
	t.expectNone(callRestoration, t.pixit.CellChangeTime+t.pixit.ResponseTime, "after \"follow MAC channel change\"")
	if t.call.talker == theHandset {
		t.expectTraffic()
		return
	}
	if t.expectActive(); t.pics.Has(requestToTransmit) {
		equal(t, "U-TX DEMAND on the new cell", t.last.Cell == t.second(), true)
		equal(t, "timeslot of U-TX DEMAND", t.last.At.Time.TN(), t.call.slot)
	}
}

// expectRestoration accepts the demand just expected, and checks that the handset
// then tries to restore its call.
func (t *tester) expectRestoration() {
	t.Adapted(restorationMoved)
	t.everySlot = t.admit
	t.expect(t.there(callRestoration))
}

// outwaitT370 leaves U-PREPARE unanswered, and checks when the handset moves on.
func outwaitT370(kind reselection) func(*tester) {
	return func(t *tester) {
		t.announcement(kind)
		running := t.startedByLast("T370", t370)
		running.spread = t.pixit.CellChangeTime
		t.expectOnExpiry(running, t.arrival())
		t.expect(t.there(registration))
	}
}

// restartT370 checks what "no channel change" does to T370. A second change of cell
// lets it run out, since a timer that was only stopped would pass the first.
func restartT370(kind reselection) func(*tester) {
	return func(t *tester) {
		t.holdBack(t.announcement(kind))

		t.Assume("the handset could not be brought back to the first cell", func() {
			t.returnToFirst()
			beside(inAnyCall)(t)
		})
		t.announcement(kind)
		restarted := t.deferChange()
		restarted.spread += t.pixit.CellChangeTime
		t.expectOnExpiry(restarted, t.arrival())
	}
}

func (t *tester) deferChange() timer {
	return t.startTimer("T370", t370, func() { t.repeat(mle.DNewCell{Command: mle.NoChannelChange}, t.link.Route()) })
}

// holdBack keeps the handset on its cell until after the T370 of the U-PREPARE just
// expected would have expired, and then sends it away.
func (t *tester) holdBack(p mle.UPrepare) {
	const margin = 600 * time.Millisecond
	first, gone := t.startedByLast("T370", t370), t.arrival()

	t.expectNone(gone, t.left(t.earliest(first)-margin), "while T370 runs")
	second := t.deferChange()
	t.expectNone(gone, t.left(first.start+t370+margin), "after \"no channel change\" has restarted T370")
	// A handset that has left may not have been heard yet.
	if asked := t.bench.Now(); !t.deliver(t.filler) {
		if asked+margin > t.earliest(second) {
			t.Inconclusivef("timer_early leaves no time to see whether T370 was restarted")
		}
		t.Failf("got no acknowledgement on the old cell, want the handset to stay until the restarted T370 expires")
	}
	t.sendAway(p)
}
