package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-2-1, 7.2.3.
var advancedValid = []purpose{{
	ID:      "TP/LLC/BV/AA/LE-01",
	Ref:     "22.3.3.1",
	Title:   "Answers a service change to its AL-SETUP",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.ALIgnoresChange, fault.ALChangeDrawsReset},
	Initial: alAttached,
	Body: func(t *tester) {
		answer := t.alAsk(alSetupAnswer, alLess(t.alOpened().LLC.(llc.ALSetup), llc.ServiceChange))
		if p, ok := answer.LLC.(llc.ALDisc); ok && p.Report == llc.ServiceNotSupported {
			t.Adapted(`A service change may now be refused as "service not supported", in place of "reject" (22.3.3.1.1).`)
			return
		}
		t.alExpectBargain(answer, llc.SetupSuccess, llc.ServiceChange)
	},
}, {
	ID:      "TP/LLC/BV/AA/LE-02",
	Ref:     "22.3.3.1",
	Title:   "Answers an AL-SETUP that crosses its own",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.ALIgnoresCollision, fault.ALCollisionCloses},
	Initial: alAttached,
	Body: func(t *tester) {
		own := t.alOpened()
		crossing, start := alLess(own.LLC.(llc.ALSetup), llc.ServiceDefinition), t.forget()
		t.alAnswer(alAgain(own), crossing)

		answer, ok := t.await(alSetupAnswer, t.pixit.ResponseTime)
		if !ok {
			if len(t.since(start, alAgain(own))) >= t.pixit.N262 {
				t.Failf("got only repeats of its own AL-SETUP, want an answer to the one that crossed it")
			}
			// It gave up its own set-up, so its answer may have been lost.
			answer = t.alAsk(alSetupAnswer, crossing)
		}
		t.alExpectBargain(answer, llc.SetupSuccess, llc.ServiceChange)
	},
}, {
	ID:      "TP/LLC/BV/AA/LE-03",
	Ref:     "22.3.3.1.1, A.2",
	Title:   "Repeats an unanswered AL-SETUP N.262 times",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.ALSetupTooSeldom, fault.ALSetupTooOften, fault.ALSetupRepeatDiffers},
	Initial: alAttached,
	Body:    func(t *tester) { t.alExpectRepeats(alSetupPDU, t.alOpened(), t.pixit.N262) },
}, {
	ID:      "TP/LLC/BV/AA/LE-04",
	Ref:     "22.3.3.1",
	Title:   "Offers less, or rejects, when AL-SETUP asks for too much",
	Select:  tp.All(advancedLink, alAccepts, alLimited),
	Faults:  faults{fault.ALTakesAnyQoS, fault.ALRefusesWithClose},
	Initial: alAttached,
	Body: func(t *tester) {
		most := llc.QoS{N271: 7, Window: 3, N273: 7, N274: 15}.Setup(llc.ServiceDefinition)
		most.Multislot, most.UplinkSlots = true, 3
		t.alExpectBargain(t.alAsk(alSetupAnswer, most), llc.ServiceChange)
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-01",
	Ref:     "22.3.3.2",
	Title:   "Numbers its SDUs from 0, modulo 8",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALNSStuck, fault.ALNSWrapsEarly},
	Initial: alConnected,
	Body: func(t *tester) {
		for n := range uint8(llc.SDUNumbers + 1) {
			octets := alShort
			if n == 1 {
				octets = t.alLong()
			}
			s := t.alProvokeWhole(octets)
			t.alExpectNumber(s, n%llc.SDUNumbers)
			t.alAcknowledge(s, true)
		}
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-02",
	Ref:     "22.3.3.2",
	Title:   "Numbers the segments of each SDU from 0",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALSSFrom1, fault.ALSSStuck, fault.ALSSRunsOn, fault.ALSegmentsBackwards},
	Initial: alConnected,
	Body: func(t *tester) {
		for range 2 {
			s := t.alProvoke(t.alLong(), false)
			t.alNeedSegments(s)
			t.alExpectSequence(s)
			t.alAcknowledge(s, true)
		}
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-03",
	Ref:     "22.3.3.2",
	Title:   "Sends a missing first segment again, unchanged",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALNoSegmentResend, fault.ALResendCutShort, fault.ALResendAsFinal},
	Initial: alConnected,
	Body: func(t *tester) {
		if t.data.agreed.N273+t.data.agreed.N274 == 0 {
			t.Inconclusivef("the link allows no retransmission: N.273 and N.274 are 0")
		}
		s := t.alProvoke(t.alLong(), true)
		copies := slices.DeleteFunc(slices.Clone(s.segments), func(h alHeard) bool { return h.SS > 0 })
		if len(copies) == 0 || copies[0].Final {
			t.Inconclusivef("%s a segmented SDU that starts with segment 0", noStimulus)
		}
		i := slices.IndexFunc(s.segments, func(h alHeard) bool { return h.SS == 0 && h.askedFor })
		if i < 0 || s.alRestarted(i) && t.data.agreed.N274 > 0 {
			t.failOnLastf("got no retransmission of segment 0 alone, want one after AL-ACK reported it missing")
		}
		first, again := copies[0], s.segments[i]
		alEqual(t, again, "PDU of the retransmission", again.kind(), first.kind())
		alEqual(t, again, "N(S) of the retransmission", again.NS, first.NS)
		if !slices.Equal(again.Segment, first.Segment) {
			t.FailAtf(again.where, "segment 0: got %d bits that differ, want the same %d again", len(again.Segment), len(first.Segment))
		}
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-04",
	Ref:     "22.3.3.2",
	Title:   "Sends a whole SDU again, under its number, after a wrong FCS",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALFCSFailureAsAck, fault.ALResendsLastOnly, fault.ALResendTakesNewNS, fault.ALResendCutShort},
	Initial: alConnected,
	Body: func(t *tester) {
		if t.data.agreed.N273 == 0 {
			t.Inconclusivef("the link allows no retransmission of an SDU: N.273 is 0")
		}
		first := t.alProvokeWhole(t.alLong())
		t.alReportWrongFCS(first)

		again := t.alCollect(false)
		t.alExpectNumber(again, first.ns())
		if !again.complete || !slices.Equal(again.SDU, first.SDU) || again.Check != first.Check {
			t.failOnLastf("retransmitted SDU: got other or fewer bits, want the same %d again", len(first.SDU))
		}
		t.alExpectKinds(again)
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-05",
	Ref:     "22.3.3.2",
	Title:   "Acknowledges an SDU of every number",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALReceiverDrops7, fault.ALAcksNextNumber},
	Initial: alConnected,
	Body: func(t *tester) {
		for range llc.SDUNumbers {
			t.alExpectAcknowledged(t.alSDU(alShort, llc.GoodFCS))
		}
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-06",
	Ref:     "22.3.3.2",
	Title:   "Acknowledges a segmented SDU",
	Select:  alWith(alReceives),
	Faults:  faults{fault.ALKeepsOneSegment, fault.ALFinalUnanswered},
	Initial: alConnected,
	Body:    func(t *tester) { t.alExpectAcknowledged(t.alSDU(t.alLong(), llc.GoodFCS)) },
}, {
	ID:      "TP/LLC/BV/AA/DT-07",
	Ref:     "22.3.3.2, A.2",
	Title:   "Acknowledges a whole window of SDUs when the last asks",
	Select:  alWith(alReceives, alWindow),
	Faults:  faults{fault.ALAcksOnlyPolled, fault.ALReceiveWindow1, fault.ALStaysNotReady},
	Initial: alConnected,
	Body: func(t *tester) {
		if t.data.agreed.QoS().Window < 2 {
			t.Inconclusivef("the link has a window of one SDU: see pixit.n272")
		}
		start := t.forget()
		t.alExpectWindowTaken()

		// It may say AL-RNR first, but the purpose wants an AL-ACK.
		t.cursors[layerLLC] = start
		t.expectWithin(alWhere("AL-ACK", func(p llc.ALAck) bool { return p.Ready }), frames(llc.T271).Duration()+t.pixit.ResponseTime)
	},
}, {
	ID:      "TP/LLC/BV/AA/DT-08",
	Ref:     "22.3.3.1",
	Title:   "Answers a reset, and numbers its SDUs from 0 again",
	Select:  alWith(alSends),
	Faults:  faults{fault.ALIgnoresReset, fault.ALEchoesReset, fault.ALResetKeepsNS},
	Initial: alConnected,
	Body: func(t *tester) {
		t.alAcknowledge(t.alProvokeWhole(alShort), true)

		reset := t.data.agreed
		reset.Report = llc.Reset
		if t.alExpectBargain(t.alAsk(alSetupAnswer, reset), llc.SetupSuccess, llc.ServiceChange) {
			t.alExpectNumber(t.alProvoke(alShort, false), 0)
		}
	},
}, {
	ID:      "TP/LLC/BV/AA/LR-01",
	Ref:     "22.3.3.3",
	Title:   `Disconnects with "close", and closes the link on "success"`,
	Select:  alWith(alCloses),
	Faults:  faults{fault.ALClosesWithReject, fault.ALIgnoresClosed, fault.ALOpenAfterOwnClose},
	Initial: alConnected,
	Body: func(t *tester) {
		m := t.alClosed()
		equal(t, "report of AL-DISC", m.LLC.(llc.ALDisc).Report, llc.Close)
		t.alConfirmClose(m)
	},
}, {
	ID:      "TP/LLC/BV/AA/LR-02",
	Ref:     "22.3.3.3.1, A.2",
	Title:   "Repeats an unanswered AL-DISC N.263 times",
	Select:  alWith(alCloses),
	Faults:  faults{fault.ALDiscTooSeldom, fault.ALDiscTooOften, fault.ALDiscRepeatDiffers},
	Initial: alConnected,
	Body:    func(t *tester) { t.alExpectRepeats(alDiscPDU, t.alClosed(), t.pixit.N263) },
}, {
	ID:      "TP/LLC/BV/AA/LR-03",
	Ref:     "22.3.3.3",
	Title:   `Answers "close" with "success", and closes the link`,
	Select:  alWith(),
	Faults:  faults{fault.ALCloseUnanswered, fault.ALEchoesClose, fault.ALOpenAfterPeerClose},
	Initial: alConnected,
	Body: func(t *tester) {
		equal(t, "report of AL-DISC", t.alExpectConfirmed().Report, llc.DiscSuccess)
		t.alExpectNoLink()
	},
}}

// alLess is a proposal of a little less than the handset's own.
func alLess(own llc.ALSetup, report llc.SetupReport) llc.ALSetup {
	q := own.QoS()
	q.Window, q.N271 = max(q.Window-1, 1), max(q.N271, 1)-1
	p := q.Setup(report)
	p.Link, p.Throughput = own.Link, own.Throughput
	return p
}
