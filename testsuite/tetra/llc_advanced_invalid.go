package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 7.3.3.
var advancedInvalid = []purpose{{
	ID:      "TP/LLC/BI/AA-01",
	Ref:     "22.3.3.2",
	Title:   "Asks for a first segment that is missing",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALStartsAtFirstHeard, fault.ALAcksUnfinished, fault.ALFinalUnanswered},
	Initial: alConnected,
	Body: func(t *tester) {
		block := t.alPoll(t.alSDU(t.alLong(), llc.GoodFCS)[1:]...)
		if block.Missing() == nil || block.SR != 0 {
			t.failOnLastf("acknowledgement: got %q, want segment 0 as missing", block.Meaning())
		}
	},
}, {
	ID:      "TP/LLC/BI/AA-02",
	Ref:     "22.3.3.2, 22.3.1.5, annex C",
	Title:   "Asks for a whole SDU again when its FCS is wrong",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALFCSNotChecked, fault.ALFCSAlwaysWrong},
	Initial: alConnected,
	Body: func(t *tester) {
		t.alExpectBlock(t.alDeliver(t.alSDU(t.alLong(), llc.BadFCS)), llc.AckWrongFCS)

		// A check that is correct also lets the same SDU through when it is intact.
		// The first try may meet what is left of a repeat of the wrong one.
		t.data.ns = 0
		intact := t.alSDU(t.alLong(), llc.GoodFCS)
		if t.alDeliver(intact).Length != llc.AckWhole {
			t.alExpectAcknowledged(intact)
		}
	},
}, {
	ID:      "TP/LLC/BI/AA-03",
	Ref:     "22.3.3.3",
	Title:   "Confirms an AL-DISC that comes while it sends an SDU",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALBusyIgnoresClose, fault.ALEchoesClose, fault.ALOpenAfterPeerClose},
	Initial: alConnected,
	Body: func(t *tester) {
		t.doUntil(upper.DataSend{Octets: t.alLong()}, alSegment)
		t.stimulus(alSegment)

		// It goes again only in answer to a segment, while the transfer lasts.
		t.alAnswer(alSegment, alDisc(t.data.agreed.Link, llc.Close))
		equal(t, "report of AL-DISC", t.expect(alDiscPDU).LLC.(llc.ALDisc).Report, llc.DiscSuccess)

		t.data.answer = nil
		t.wait(frames(llc.T252)) // the MAC may still hold segments
		t.alExpectNoLink()
	},
}}
