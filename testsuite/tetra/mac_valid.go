package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 8.2.
var macValid = []purpose{{
	ID:      "TP/MAC/BV/MI-01",
	Ref:     "23.3.3.3, 23.3.3.6, 23.4.2.1.3",
	Title:   "Answers in frame 18 during minimum mode",
	Select:  minimumMode,
	Faults:  faults{fault.AccessOutsideFrame18},
	Initial: inMinimumMode,
	Body: func(t *tester) {
		// It can be reached in frame 18, and by stealing in frames 2 to 17 (23.3.3.2).
		for _, frame := range []int{tdma.ControlFrame, 5} {
			route := t.link.Route()
			route.NotBefore, route.Steal = t.nextFrame(frame), true
			m := t.expectAckWithin(t.probe(route).ns, t.pixit.ResponseTime+tdma.Multiframe.Duration())
			equal(t, "MAC PDU of the acknowledgement", m.MAC.Header.Name(), "MAC-ACCESS")
			equal(t, "frame of the MAC-ACCESS", m.At.Time.FN(), tdma.ControlFrame)
			t.wait(2 * tdma.Multiframe) // for the answer to that access
		}
	},
}, {
	ID:      "TP/MAC/BV/MI-02",
	Ref:     "23.3.3.5",
	Title:   "Uses a granted slot 1 once minimum mode has ended",
	Faults:  faults{fault.StaysInMinimumMode, fault.TakesSlotForSubslot},
	Initial: inMinimumMode,
	Body: func(t *tester) {
		t.endMinimumMode()
		t.wait(tdma.Frame)
		route := t.link.Route()
		route.NotBefore, route.Grant = t.nextFrame(5), &mac.Grant{Capacity: mac.OneSlot}
		p := t.probe(route)
		equal(t, "slot of the MAC-DATA", expectAckIn[mac.Data](t, p).At, p.Granted[0])
	},
}, {
	ID:      "TP/MAC/BV/AD-01",
	Ref:     "23.4.1.2.3",
	Title:   "Answers to its event label",
	Faults:  faults{fault.IgnoresEventLabel, fault.AnswersInFullSlot},
	Initial: labelled,
	Body: func(t *tester) {
		expectAckIn[mac.Access](t, t.probe(t.byLabel()))
	},
}, {
	ID:      "TP/MAC/BV/RA-01",
	Ref:     "23.4.2.1.1, 23.4.3.1.1",
	Title:   "Reassembles a fragmented SDU and acknowledges it in MAC-ACCESS",
	Faults:  faults{fault.LosesMiddleFragments, fault.AnswersInFullSlot},
	Initial: registered,
	Body: func(t *tester) {
		// With an FCS, the acknowledgement shows that every fragment was put in place.
		expectAckIn[mac.Access](t, t.sendData(payload(t.text(longText), llc.GoodFCS), t.link.Route()))
	},
}, {
	ID:      "TP/MAC/BV/RE-01",
	Ref:     "23.4.2.1.2, 23.5.2.1",
	Title:   "Starts a fragmented SDU in MAC-DATA when it holds a grant",
	Select:  sendsText,
	Faults:  faults{fault.StartsInSubslot, fault.AsksTooFewSlots, fault.NoMACEnd},
	Initial: registered,
	Body: func(t *tester) {
		t.grantEveryFrame()
		t.sendLongText()
		t.expectFragments(t.stimulus(firstFragment), "MAC-DATA")
	},
}, {
	ID:      "TP/MAC/BV/RE-02",
	Ref:     "23.5.2.2",
	Title:   "Waits out the granting delay",
	Faults:  faults{fault.IgnoresGrantingDelay},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("After a first fragment, the delayed PDU is MAC-FRAG or MAC-END, not MAC-DATA.")
		t.policy().ManualGrants = true
		asked, _ := t.provokeFirstFragment().MAC.Reservation()
		granted := t.grant(mac.Grant{Capacity: max(asked, mac.OneSlot), Delay: 6}, 0).Granted[0]
		equal(t, "slot of the reserved access", t.expect(anyMAC).At, granted)
	},
}, {
	ID:      "TP/MAC/BV/RE-03",
	Ref:     "23.4.2.1.2",
	Title:   "Starts a fragmented SDU in MAC-ACCESS when it holds no grant",
	Select:  sendsText,
	Faults:  faults{fault.StartsInFullSlot, fault.AsksTooFewSlots, fault.NoMACEnd},
	Initial: registered,
	Body: func(t *tester) {
		t.policy().ManualGrants = true
		t.doUntil(upper.SendText{To: t.pixit.PeerISSI, Text: longText}, firstFragment)
		first := t.stimulus(firstFragment)
		// With slots to spare, the whole SDU shows how many it should have asked for.
		asked, _ := first.MAC.Reservation()
		t.grant(mac.Grant{Capacity: max(asked, mac.CapacityFor(2*8*len(longText)))}, 0)
		t.expectFragments(first, "MAC-ACCESS")
	},
}}

// nextFrame is slot 1 of the next frame with this number that is still open.
func (t *tester) nextFrame(number int) tdma.Time {
	slot := t.cell.Next()
	for slot.FN() != number || slot.TN() != mac.MCCH {
		slot++
	}
	return slot
}

// grant sends a grant with no SDU, no earlier than the slot given.
func (t *tester) grant(g mac.Grant, notBefore tdma.Time) mac.Report {
	route := t.link.Route()
	route.Grant, route.NotBefore = &g, notBefore
	return t.sendMAC(nil, route)
}

// grantEveryFrame gives the handset a slot wherever one can be given, and no
// chance of random access, so that it holds a grant whenever its user acts.
func (t *tester) grantEveryFrame() {
	*t.policy() = mac.Policy{ManualGrants: true}
	t.everySlot = func() {
		if next := t.cell.Next(); next.TN() == mac.MCCH && !next.HasCLCH() {
			route := t.link.Route()
			route.Grant = &mac.Grant{Capacity: mac.OneSlot}
			t.cell.MAC.Send(&mac.Request{Route: route})
		}
	}
	t.wait(4 * tdma.Frame)
}

var firstFragment = template{layerMAC, "a first fragment", func(m cell.Uplink) bool {
	return m.MAC.Part() == mac.FirstFragment
}}

// continuation matches what follows a first fragment in a full slot.
var continuation = template{layerMAC, "MAC-FRAG or MAC-END", func(m cell.Uplink) bool {
	return macPDU[mac.Frag]().match(m) || macPDU[mac.EndUp]().match(m)
}}

// expectFragments follows a long SDU from its first PDU, which must have this name.
func (t *tester) expectFragments(first cell.Uplink, name string) {
	equal(t, "PDU of the first fragment", first.MAC.Header.Name(), name)
	asked, _ := first.MAC.Reservation()

	m := t.expectNext(macPDU[mac.Frag]())
	for m.MAC.Part() != mac.LastFragment {
		m = t.expectNext(continuation)
	}
	if m.LLC == nil || m.Err != nil {
		t.failOnLastf("the fragments do not make up a readable SDU")
	}
	t.last = first
	if needed := mac.CapacityFor(len(m.SDU) - len(first.MAC.SDU)); asked < needed {
		t.failOnLastf("slots in the reservation requirement: got %d, want %d", asked.Slots(), needed.Slots())
	}
}
