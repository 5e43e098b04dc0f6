package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 8.3.
var macInvalid = []purpose{{
	ID:      "TP/MAC/BI/AD-01",
	Ref:     "23.4.1.2.3",
	Title:   "Forgets its event label after T.201, and no sooner",
	Faults:  faults{fault.T201NeverExpires, fault.T201Short},
	Initial: labelled,
	Body: func(t *tester) {
		t.Assume("the handset does not answer to a new label", func() { t.expectAck(t.probe(t.byLabel()).ns) })

		t.wait(mac.T201 - tdma.Multiframe)
		t.probe(t.byLabel())
		t.expect(template{layerLLC, "an answer to an event label younger than T.201", acknowledgement.match})

		t.wait(mac.T201 + tdma.Multiframe)
		t.probe(t.byLabel())
		t.expectNone(acknowledgement, t.pixit.ResponseTime, "to an event label older than T.201")
		t.stillAnswers()
	},
}, {
	ID:      "TP/MAC/BI/MI-01",
	Ref:     "23.3.3.6",
	Title:   "Makes no random access during a minimum mode that it does not support",
	Select:  tp.All(tp.Not(minimumMode), individualCall, outgoingHook),
	Faults:  faults{fault.AccessesInMinimumMode},
	Initial: inMinimumMode,
	Body: func(t *tester) {
		t.Postamble(func() {
			t.endMinimumMode()
			t.settle()
			t.send(cmce.DRelease{Call: cmce.DummyCall, Cause: cmce.SwMIRequested})
			t.settle()
			t.do(upper.HangUp{})
		})
		// Frame 18 is open to common access, or no handset at all would try.
		t.do(upper.Dial{To: t.pixit.PeerISSI})
		t.expectNone(anyMAC, t.pixit.ResponseTime+tdma.Multiframe.Duration(), "during minimum mode")

		t.endMinimumMode()
		t.settle()
		t.stillAnswers()
	},
}, {
	ID:      "TP/MAC/BI/RA-01",
	Ref:     "23.5.1.4.1, 23.5.1.4.3, 23.5.1.4.4",
	Title:   "Abandons a random access that no access code allows",
	Faults:  faults{fault.IgnoresAccessCode, fault.T205NeverExpires},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("The handset may wait as long as T.205 before it abandons the attempt.")
		t.policy().Code = mac.CodeB // which the cell has never defined
		t.probe(t.link.Route())
		t.expectNone(anyMAC, (t.pixit.t205() + tdma.Multiframe).Duration(), "under an access code that is not defined")

		t.policy().Code = mac.CodeA
		t.expectNone(acknowledgement, t.pixit.ResponseTime, "once T.205 has run out")
		t.Assume("the handset makes no random access under code A either", func() { t.insistOnAck(t.link.Route()) })
	},
}, {
	ID:      "TP/MAC/BI/RA-02",
	Ref:     "23.5.1.4.5, 23.5.1.4.9",
	Title:   "Gives up a random access after Nu transmissions",
	Faults:  faults{fault.NuCountsRetries, fault.GivesUpEarly},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("Nu counts every transmission, the first included, not only the retries.")
		const nu = 3
		t.defineAccess(mac.AccessRules{IMM: 15, WT: 5, Nu: nu})
		retry := t.ignoreRandomAccess()
		retries := t.count(retry, t.pixit.t205().Duration(), 2*nu)
		equal(t, "transmissions of MAC-ACCESS", 1+retries, nu)
		t.stillAnswers()
	},
}}

// ignoreRandomAccess draws a random access, leaves it unanswered, and returns what
// a retry looks like. The SDU is a BL-ACK, which no higher layer will send again.
func (t *tester) ignoreRandomAccess() (retry template) {
	t.policy().Deaf = true
	t.probe(t.link.Route())
	first := t.stimulus(macPDU[mac.Access]())
	return template{layerMAC, "the same MAC-ACCESS again", func(m cell.Uplink) bool {
		return slices.Equal(m.MAC.SDU, first.MAC.SDU)
	}}
}
