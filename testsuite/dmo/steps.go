package dmo

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func (t *tester) groupCall() upper.DMCall { return upper.DMCall{To: t.config.GSSI, Group: true} }

func (t *tester) individualCall() upper.DMCall { return upper.DMCall{To: t.config.peer()} }

func (t *tester) presenceCall() upper.DMCall {
	return upper.DMCall{To: t.config.peer(), PresenceCheck: true}
}

// ownCall is a call that the handset can make: an individual one if possible.
func (t *tester) ownCall() upper.DMCall {
	switch {
	case t.has(individualCall):
		return t.individualCall()
	case t.has(presenceCall):
		return t.presenceCall()
	}
	return t.groupCall()
}

// ownCallAt is ownCall with a priority.
func (t *tester) ownCallAt(p upper.DMPriority) upper.DMCall {
	call := t.ownCall()
	call.Priority = p
	return call
}

// pressPTT talks in the call that is going on, or asks to.
func pressPTT(p upper.DMPriority) upper.PressPTT { return upper.PressPTT{Priority: uint8(p)} }

// ownOpening is a call, or else short data.
func (t *tester) ownOpening() upper.Request {
	if t.has(initiatesCall) {
		return t.ownCall()
	}
	return t.ownData(service(t.has(sendsAcknowledged)), t.shortest())
}

// doInReservation is do for a request that counts only while the handset's
// reservation lasts, which a person may not manage.
func (t *tester) doInReservation(r upper.Request) {
	end := t.bench.Now() + t.station.Peer.Until.Sub(t.station.Slot()).Duration()
	if t.do(r); t.bench.Now() >= end {
		t.Inconclusivef("the handset's reservation ran out before its user had acted")
	}
}

// callWithPresence has the tester call the handset, which must answer DM-CONNECT.
func (t *tester) callWithPresence() {
	t.station.Call(dmstation.Call{To: t.config.ISSI, PresenceCheck: true})
	t.expect(a(dmmac.Connect))
}

// expectChangeoverRequest shows that the handset is in RX reservation, as the
// document does: when its user wants to talk, it asks.
func (t *tester) expectChangeoverRequest() {
	if t.pttDown {
		t.do(upper.ReleasePTT{})
	}
	t.do(upper.PressPTT{})
	t.expectNext(a(dmmac.TxRequest))
}

// expectFreeChannel shows that the handset is idle after a call.
func (t *tester) expectFreeChannel() {
	t.expectSilence(tdma.Multiframe.Duration(), "once the call is released")
}

// expectReservation shows that the handset is in TX reservation.
func (t *tester) expectReservation() {
	t.settle()
	t.forget()
	t.expect(a(dmmac.Reserved))
}

// preempt sends DM-PREEMPT: for the ongoing call from the handset's peer, and for
// a new one from a stranger. It returns when it goes on air.
func (t *tester) preempt(newCall bool, priority dmcc.Priority) time.Duration {
	from, p := t.config.peer(), dmcc.Preempt{Purpose: dmcc.Purpose{NewCall: newCall}, Priority: priority}
	if newCall {
		from = t.config.stranger()
	}
	if t.station.PeerState() == dmstation.Reserving {
		p.Perceived = dmcc.InReservation
	}
	return t.station.Request(from, p)
}

// expectTo is expect for a message to one party. A normal burst may leave the address out.
func (t *tester) expectTo(want template, to ident.SSI) {
	if e := t.expect(want).Message; e.ToType != dmmac.NoAddress {
		equal(t, "destination address of "+want.name, e.ToSSI, to)
	}
}

// What a pre-emption is for.
const (
	ongoingCall = false
	newCall     = true
)

// expectPreemption waits for DM-PREEMPT. One for the other kind of call is not
// wrong, but it is not the case that the purpose is about.
func (t *tester) expectPreemption(forNewCall bool) {
	p := pduOf[dmcc.Preempt](t, t.expectNext(a(dmmac.Preempt)))
	t.Assume("the handset did not pre-empt as asked", func() { equal(t, "new call pre-emption", p.NewCall, forNewCall) })
}

// slotsOf lists those slots of frames 6, 12 and 18 in a time that want picks.
func slotsOf(from, to tdma.Time, want func(tdma.Time) bool) (list []tdma.Time) {
	for at := from; at < to; at++ {
		if slices.Contains([]int{6, 12, 18}, at.FN()) && want(at) {
			list = append(list, at)
		}
	}
	return list
}

// expectInSlots fails unless each of the slots has a DSB with such a message.
func (t *tester) expectInSlots(kind dmmac.MessageType, list []tdma.Time) (found []message) {
	for _, at := range list {
		t.wait(at.Sub(t.station.Slot()) + 2*tdma.Slot)
		i := slices.IndexFunc(t.heard, func(m message) bool { return m.Time == at && inDSB(kind).matches(m) && m.PDU != nil })
		if i < 0 {
			t.failf("got no %v in slot %d of frame %d", kind, at.TN(), at.FN())
		}
		found = append(found, t.heard[i])
	}
	return found
}

// expectRepeats follows a message's frame countdown from its first copy, and returns all copies.
func (t *tester) expectRepeats(first message) (copies []message) {
	t.wait(first.End.Sub(t.station.Slot()) + tdma.Slot)
	for _, m := range t.heard {
		if begins(m) && m.Message.Type == first.Message.Type && m.Time >= first.Time && m.Time < first.End {
			t.last = m
			equal(t, "frame countdown", m.Countdown, first.End.Sub(dmmac.FrameOf(m.Time)).Frames()-1)
			copies = append(copies, m)
		}
	}
	for countdown := range first.Countdown {
		if !slices.ContainsFunc(copies, func(m message) bool { return m.Countdown == countdown }) {
			t.failf("got no %v with frame countdown %d after one with %d", first.Message.Type, countdown, first.Countdown)
		}
	}
	return copies
}
