package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 7.2.1 and 7.2.2.
var llcValid = []purpose{{
	ID:      "TP/LLC/BV/BA-01",
	Ref:     "22.3.2.3",
	Title:   "Alternates its SDU number, and takes each acknowledgement",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.VSStuck, fault.IgnoresAckInADATA},
	Initial: registered,
	Body: func(t *tester) {
		start := t.forget()
		for range 3 {
			t.provokeData()
			t.finishRegistration()
		}
		// An acknowledgement that was not taken shows as a number sent twice.
		data := t.since(start, numberedData)
		want, _ := llc.Sent(data[0].LLC)
		for _, t.last = range data {
			ns, _ := llc.Sent(t.last.LLC)
			equal(t, "N(S)", ns, want)
			want = want.Next()
		}
	},
}, {
	ID:      "TP/LLC/BV/BA-02",
	Ref:     "22.3.2.3, A.2",
	Title:   "Sends the same BL-DATA again when it is not acknowledged",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.NoRetransmission, fault.ResendFlipsNS, fault.ResendsAsADATA},
	Initial: registered,
	Body: func(t *tester) {
		t.link.Mute = true
		data, _ := t.provokeData()
		t.expectRetransmission(data) // the least N.252 is 1
	},
}, {
	ID:      "TP/LLC/BV/BA-03",
	Ref:     "22.3.2.3",
	Title:   "Acknowledges each SDU number with the same number",
	Select:  receivesAcknowledged,
	Faults:  faults{fault.AckNextExpected, fault.AckAlways0},
	Initial: registered,
	Body: func(t *tester) {
		for range 2 {
			t.expectAck(t.probe(t.withGrant()).ns)
		}
	},
}, {
	ID:      "TP/LLC/BV/BU-01",
	Ref:     "22.3.2.4.1, A.2",
	Title:   "Repeats BL-UDATA N.253 times",
	Select:  sendsUDATA,
	Faults:  faults{fault.UDATANotRepeated, fault.UDATATooOften},
	Initial: registered,
	Body: func(t *tester) {
		// A text that fits one random access is rightly sent only once.
		t.do(upper.SendText{To: t.pixit.PeerISSI, Text: longText, Unacknowledged: true})
		first := t.stimulus(llcPDU[llc.BLUData]())
		repeats := t.count(repeatOf(first), t.pixit.ResponseTime, t.pixit.N253+1)
		equal(t, "repetitions of BL-UDATA", repeats, t.pixit.N253)
		t.stillAnswers()
	},
}}

// expectRetransmission checks that the same PDU comes again, and not just its SDU.
func (t *tester) expectRetransmission(data cell.Uplink) {
	m := t.expect(repeatOf(data))
	equal(t, "PDU of the retransmission", m.LLC.Name(), data.LLC.Name())
	ns, _ := llc.Sent(data.LLC)
	again, _ := llc.Sent(m.LLC)
	equal(t, "N(S) of the retransmission", again, ns)
}

// repeatOf matches the TL-SDU of m, in whichever basic link PDU.
func repeatOf(m cell.Uplink) template {
	first, _ := llc.PayloadOf(m.LLC)
	return template{layerLLC, "the same " + m.LLC.Name() + " again", func(other cell.Uplink) bool {
		p, _ := llc.PayloadOf(other.LLC)
		return slices.Equal(p.SDU, first.SDU)
	}}
}
