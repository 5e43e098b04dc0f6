package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// dataPeer is the tester's end of the advanced link. A purpose plays it PDU by
// PDU; by itself it only repeats an answer that the handset seems to have missed.
type dataPeer struct {
	offered bool        // the cell offers the advanced link
	agreed  llc.ALSetup // the link, as it was last set up
	ns      uint8       // of the tester's next SDU
	taken   []alUplink  // the last window of the handset's SDUs that were acknowledged

	answer     llc.PDU
	answerTo   template // what calls for the answer again
	answeredAt tdma.Time

	// confirmed is when the handset's MAC learnt that a PDU had gone.
	confirmed map[mac.Opportunity]tdma.Time
}

func (d *dataPeer) takeSlot(t *tester, uplink []cell.Uplink) {
	for _, m := range uplink {
		switch {
		case m.From != t.issi:
		case !d.offered:
			t.alDecline(m.LLC)
		default:
			d.confirmed[m.At] = t.alConfirmation(m)
			if segment, ok := m.LLC.(llc.ALData); d.answer != nil && d.answerTo.match(m) && (!ok || segment.AckRequest) {
				t.alSend(d.answer)
			}
		}
	}
	// At twice the usual rate, one lost AL-RNR does not let T.271 run out.
	if ack, ok := d.answer.(llc.ALAck); ok && !ack.Ready && t.cell.Heard().Sub(d.answeredAt) >= frames(llc.T272/2) {
		t.alAnswer(d.answerTo, ack)
	}
}

// alDecline answers a handset that wants a link while no purpose does.
func (t *tester) alDecline(pdu llc.PDU) {
	switch p := pdu.(type) {
	case llc.ALSetup:
		t.alSend(alDisc(p.Link, llc.ServiceNotSupported))
	case llc.ALDisc:
		if p.Report == llc.Close {
			t.alSend(alDisc(p.Link, llc.DiscSuccess))
		}
	}
}

// alConfirmation is the slot of a message just heard or, for a random access, the
// slot in which the cell will confirm it. T.261 and T.263 start then.
func (t *tester) alConfirmation(m cell.Uplink) tdma.Time {
	at := m.At.Time
	for !m.Granted && at < t.cell.Next() {
		at = at.Add(tdma.Frame)
	}
	return at
}

// alSend queues a PDU, with a subslot for the answer if it calls for one.
func (t *tester) alSend(pdu llc.PDU) *mac.Request {
	request := &mac.Request{SDU: encoded(llc.Encode(pdu)), Route: t.link.Route()}
	switch p := pdu.(type) {
	case llc.ALSetup:
		request.Invite = p.Report != llc.SetupSuccess
	case llc.ALDisc:
		request.Invite = p.Report == llc.Close
	case llc.ALData:
		request.Invite = p.AckRequest
	}
	t.cell.MAC.Send(request)
	return request
}

// alAnswer sends an answer, and again whenever the handset repeats its question.
func (t *tester) alAnswer(question template, answer llc.PDU) {
	t.data.answer, t.data.answerTo, t.data.answeredAt = answer, question, t.cell.Heard()
	t.alSend(answer)
}

// alTries is how often the tester sends a PDU that goes unanswered. Like any peer
// it allows for a lost block.
const alTries = 3

// alAsk sends the PDUs, and expects the answer to the last.
func (t *tester) alAsk(want template, pdus ...llc.PDU) cell.Uplink {
	start := t.forget()
	for try := 1; ; try++ {
		var last *mac.Request
		for _, p := range pdus {
			last = t.alSend(p)
		}
		for last.Outcome == mac.Pending {
			t.Tick()
		}
		if try == alTries {
			t.cursors[want.layer] = start // so that a failure names all that came instead
			return t.expect(want)
		}
		if m, ok := t.await(want, t.pixit.ResponseTime); ok {
			return m
		}
	}
}

func alDisc(link uint8, report llc.DiscReport) llc.ALDisc {
	return llc.ALDisc{Acknowledged: true, Link: link, Report: report}
}

// alWhere is a template for the LLC PDUs of type P that meet a condition.
func alWhere[P llc.PDU](name string, meets func(P) bool) template {
	return template{layer: layerLLC, name: name, match: func(m cell.Uplink) bool {
		p, ok := m.LLC.(P)
		return ok && meets(p)
	}}
}

// alAgain is a template for the very same PDU.
func alAgain(first cell.Uplink) template {
	return template{layer: layerLLC, name: first.LLC.Name(), match: func(m cell.Uplink) bool { return slices.Equal(m.SDU, first.SDU) }}
}

// The templates of the advanced link.
var (
	alSetupPDU = llcPDU[llc.ALSetup]()
	alDiscPDU  = llcPDU[llc.ALDisc]()
	alSegment  = alWhere("AL-DATA or AL-FINAL", func(llc.ALData) bool { return true })
	alAck      = alWhere("AL-ACK or AL-RNR", func(llc.ALAck) bool { return true })
	// alSetupAnswer leaves out a handset's own proposal, which it may be repeating.
	alSetupAnswer = either(alWhere("an answering AL-SETUP", func(p llc.ALSetup) bool { return p.Report != llc.ServiceDefinition }), alDiscPDU)
)
