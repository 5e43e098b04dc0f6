package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 7.1.3.
var advancedCapabilities = []purpose{{
	ID:      "TP/LLC/CA/AA/LE-01",
	Ref:     "22.2.2.1, 22.3.3.1.1",
	Title:   "Opens an advanced link with AL-SETUP for the acknowledged service",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.ALSetupUnacknowledged},
	Initial: alAttached,
	Body: func(t *tester) {
		t.doUntil(upper.LinkOpen{}, alSetupPDU)
		t.alExpectService(t.expect(alSetupPDU).LLC.(llc.ALSetup).Acknowledged)
	},
}, {
	ID:      "TP/LLC/CA/AA/LE-02",
	Ref:     "22.2.2.1, 22.3.3.1.1",
	Title:   "Is ready for data when its AL-SETUP is accepted",
	Select:  tp.All(advancedLink, alOpens, alUsable),
	Faults:  faults{fault.ALIgnoresSuccess, fault.ALSuccessLeavesIdle},
	Initial: alAttached,
	Body: func(t *tester) {
		setup := t.alOpened()
		t.alConclude(setup)
		t.alExpectTaken(alAgain(setup), t.pixit.N262)
		t.alExpectReady()
	},
}, {
	ID:      "TP/LLC/CA/AA/LE-03",
	Ref:     "22.2.2.1, 22.3.3.1.1",
	Title:   "Opens no link when its AL-SETUP is answered with AL-DISC",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.ALIgnoresRefusal, fault.ALRefusalConnects},
	Initial: alAttached,
	Body: func(t *tester) {
		t.alAnswer(alSetupPDU, alDisc(t.alOpened().LLC.(llc.ALSetup).Link, llc.Reject))
		t.alExpectTaken(alSetupPDU, t.pixit.N262)
		t.alExpectNoLink()
	},
}, {
	ID:      "TP/LLC/CA/AA/LE-04",
	Ref:     "22.2.2.1, 22.3.3.1.2",
	Title:   "Answers an agreeable AL-SETUP, and is ready for data",
	Select:  tp.All(advancedLink, alAccepts, alUsable),
	Faults:  faults{fault.ALRefusesSetup, fault.ALAcceptLeavesIdle},
	Initial: alAttached,
	Body: func(t *tester) {
		t.alConclude(t.alAsk(alSetupPDU, t.pixit.qos(t.pics).Setup(llc.ServiceDefinition)))
		t.alExpectReady()
	},
}, {
	ID:      "TP/LLC/CA/AA/LE-05",
	Ref:     "22.2.2.1, 22.3.3.1.2",
	Title:   "Does not open more links than it can have",
	Select:  tp.All(advancedLink, alAccepts, alReceives),
	Faults:  faults{fault.ALSecondLinkIgnored, fault.ALSecondLinkJoins, fault.ALSecondLinkTaken},
	Initial: alConnected,
	Body: func(t *tester) {
		// Data PDUs have no link number. A segment left with the first link tells
		// afterwards whether that is still the one.
		sdu, second := t.alSDU(t.alLong(), llc.GoodFCS), t.data.agreed
		holdsFirst := func(b llc.AckBlock) bool { return b.Missing() != nil && b.SR > 0 }
		t.Assume("the first link takes no data", func() { equal(t, "first segment held", holdsFirst(t.alPoll(sdu[0])), true) })

		second.Link, second.Report = (second.Link+1)%4, llc.ServiceDefinition
		answer := t.alAsk(alSetupAnswer, second)
		refused := alDiscPDU.match(answer)
		if !refused {
			t.Adapted("A second original link may now replace the first, in place of AL-DISC (22.3.3.1.4).")
			t.alConclude(answer)
		}
		equal(t, "first link still up after "+answer.LLC.Name()+" for the second", holdsFirst(t.alPoll(sdu[1])), refused)
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-01",
	Ref:     "22.2.2.3, 22.3.3.2.1",
	Title:   "Sends an unsegmented SDU in AL-FINAL",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALNoFinal},
	Initial: alConnected,
	Body: func(t *tester) {
		s := t.alProvoke(alShort, false)
		if slices.ContainsFunc(s.segments, func(h alHeard) bool { return h.SS > 0 }) {
			t.Inconclusivef("%s an unsegmented SDU: it cut up one of %d octets", noStimulus, alShort)
		}
		t.alExpectKinds(s)
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-02",
	Ref:     "22.2.2.3, 22.3.3.2.1",
	Title:   "Sends segments in AL-DATA, and the last in AL-FINAL",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALNoFinal, fault.ALAlwaysFinal},
	Initial: alConnected,
	Body: func(t *tester) {
		s := t.alProvoke(t.alLong(), false)
		t.alNeedSegments(s)
		t.alExpectKinds(s)
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-03",
	Ref:     "22.2.2.3, 22.3.3.2.3",
	Title:   "Takes AL-ACK as the acknowledgement of its SDU",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALIgnoresAck, fault.ALWindowStuck},
	Initial: alConnected,
	Body: func(t *tester) {
		t.alExpectAckTaken(t.alProvokeWhole(t.alLong()), true)
		// The last of these needs the first SDU's place in the window.
		for range t.data.agreed.QoS().Window {
			t.doUntil(upper.DataSend{Octets: alShort}, t.alNewSegment())
			t.alAcknowledge(t.alCollect(false), true)
		}
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-04",
	Ref:     "22.2.2.3, 22.2.2.7, 22.3.3.2.3",
	Title:   "Takes AL-RNR as an acknowledgement, and as a bar on new SDUs",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALIgnoresRNR, fault.ALSendsWhileNotReady, fault.ALNeverResumes},
	Initial: alConnected,
	Body: func(t *tester) {
		s := t.alProvokeWhole(t.alLong())
		t.alExpectAckTaken(s, false)

		t.doUntil(upper.DataSend{Octets: alShort}, t.alNewSegment())
		t.expectNone(t.alNewSegment(), t.pixit.ResponseTime, "while the receiver is not ready")

		t.alAcknowledge(s, true)
		t.expectWithin(t.alNewSegment(), frames(llc.T271).Duration()+t.pixit.ResponseTime)
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-05",
	Ref:     "22.3.3.2, 22.3.1.5, annex C",
	Title:   "Ends each advanced link SDU with the right FCS",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALNoFCS, fault.ALFCSNotInverted, fault.ALFCSOfOneSegment},
	Initial: alConnected,
	Body: func(t *tester) {
		for _, octets := range []int{alShort, t.alLong()} {
			s := t.alProvokeWhole(octets)
			if s.Check != llc.GoodFCS {
				t.failOnLastf("FCS of an SDU of about %d octets: got none or a wrong one", octets)
			}
			t.alAcknowledge(s, true)
		}
	},
}, {
	ID:      "TP/LLC/CA/AA/DT-06",
	Ref:     "22.2.2.3, 22.2.2.7, 22.3.3.2.3",
	Title:   "Acknowledges an unsegmented SDU in AL-FINAL-AR",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALFinalUnanswered, fault.ALAcksNextNumber},
	Initial: alConnected,
	Body:    func(t *tester) { t.alExpectAcknowledged(t.alSDU(alShort, llc.GoodFCS)) },
}, {
	ID:      "TP/LLC/CA/AA/DT-07",
	Ref:     "22.2.2.3, 22.2.2.7, 22.3.3.2.3",
	Title:   "Acknowledges a segment in AL-DATA-AR",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALDataUnanswered, fault.ALAcksLastReceived, fault.ALAcksUnfinished},
	Initial: alConnected,
	Body: func(t *tester) {
		block := t.alPoll(t.alSDU(t.alLong(), llc.GoodFCS)[0])
		if block.Missing() == nil || block.SR != 1 {
			t.failOnLastf("acknowledgement of segment 0: got %q, want segment 1 as the oldest missing", block.Meaning())
		}
	},
}, {
	ID:      "TP/LLC/CA/AA/LR-01",
	Ref:     "22.2.2.9, 22.3.3.3.1",
	Title:   "Closes the link with AL-DISC for the acknowledged service",
	Select:  alWith(alCloses),
	Faults:  faults{fault.ALDiscUnacknowledged},
	Initial: alConnected,
	Body: func(t *tester) {
		t.doUntil(upper.LinkClose{}, alDiscPDU)
		t.alExpectService(t.expect(alDiscPDU).LLC.(llc.ALDisc).Acknowledged)
	},
}, {
	ID:      "TP/LLC/CA/AA/LR-02",
	Ref:     "22.2.2.9, 22.3.3.3.2",
	Title:   "Closes the link when its AL-DISC is answered",
	Select:  alWith(alCloses),
	Faults:  faults{fault.ALIgnoresClosed, fault.ALOpenAfterOwnClose},
	Initial: alConnected,
	Body:    func(t *tester) { t.alConfirmClose(t.alClosed()) },
}, {
	ID:      "TP/LLC/CA/AA/LR-03",
	Ref:     "22.2.2.9, 22.3.3.3.2",
	Title:   "Answers AL-DISC, and closes the link",
	Select:  alWith(),
	Faults:  faults{fault.ALCloseUnanswered, fault.ALOpenAfterPeerClose},
	Initial: alConnected,
	Body: func(t *tester) {
		t.alExpectConfirmed()
		t.alExpectNoLink()
	},
}}

func (t *tester) alExpectService(acknowledged bool) {
	if !acknowledged {
		t.failOnLastf(`advanced link service: got "unacknowledged", want "acknowledged"`)
	}
}
