package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 7.1.1 and 7.1.2.
var llcCapabilities = []purpose{{
	ID:      "TP/LLC/CA/BA-01",
	Ref:     "22.3.2.1",
	Title:   "Numbers its first SDU after power-on 0",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.VSStartsAt1},
	Initial: poweredOff,
	Body: func(t *tester) {
		t.do(upper.PowerOn{})
		t.Assume(noStimulus, func() { t.expectWithin(numberedData, t.pixit.StartupTime) })
		ns, _ := llc.Sent(t.last.LLC)
		equal(t, "N(S)", ns, 0)
	},
}, {
	ID:      "TP/LLC/CA/BA-02",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Sends BL-DATA when it has nothing to acknowledge",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.AlwaysSendsADATA},
	Initial: registered,
	Body: func(t *tester) {
		equal(t, "LLC PDU", layerLLC.name(t.provoke(anyLLC)), "BL-DATA")
	},
}, {
	ID:      "TP/LLC/CA/BA-03",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Takes BL-ACK without data as an acknowledgement",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.IgnoresPlainAck},
	Initial: registered,
	Body: takesAsAck(func(_ *tester, nr llc.Number) llc.PDU {
		return llc.BLAck{NR: nr}
	}),
}, {
	ID:      "TP/LLC/CA/BA-04",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Takes BL-ACK with data as an acknowledgement",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.IgnoresAckWithData},
	Initial: registered,
	Body: takesAsAck(func(t *tester, nr llc.Number) llc.PDU {
		return llc.BLAck{NR: nr, Payload: payload(t.accept(), llc.NoFCS)}
	}),
}, {
	ID:      "TP/LLC/CA/BA-05",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Takes BL-ADATA as an acknowledgement",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.IgnoresAckInADATA},
	Initial: registered,
	Body:    takesAsAck(acceptInADATA),
}, {
	ID:      "TP/LLC/CA/BA-06",
	Ref:     "22.3.2.3, 22.3.1.5, annex C",
	Title:   "Calculates the FCS of acknowledged data",
	Select:  sendsFCS,
	Faults:  faults{fault.FCSNotInverted, fault.FCSWrongWhenShort},
	Initial: poweredOff,
	Body: func(t *tester) {
		start := t.forget()
		t.do(upper.PowerOn{})
		t.Assume(noStimulus, func() { t.expectWithin(numberedData, t.pixit.StartupTime) })
		t.finishRegistration()
		t.powerOff() // U-ITSI DETACH is shorter than the FCS, which annex C treats apart
		if t.checkFCS(start) == 0 {
			t.Inconclusivef("%s data with an FCS", noStimulus)
		}
	},
}, {
	ID:      "TP/LLC/CA/BA-07",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Acknowledges BL-DATA without an FCS",
	Select:  receivesAcknowledged,
	Faults:  faults{fault.DATANotAcked, fault.AckNextExpected},
	Initial: registered,
	Body:    acknowledges(llc.NoFCS),
}, {
	ID:      "TP/LLC/CA/BA-08",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Acknowledges BL-DATA with a correct FCS",
	Select:  receivesAcknowledged,
	Faults:  faults{fault.RejectsGoodFCS, fault.AckNextExpected},
	Initial: registered,
	Body:    acknowledges(llc.GoodFCS),
}, {
	ID:      "TP/LLC/CA/BA-09",
	Ref:     "22.2.1.1, 22.3.2.3",
	Title:   "Acknowledges BL-ADATA",
	Select:  receivesAcknowledged,
	Faults:  faults{fault.ADATANotAcked, fault.AckNextExpected},
	Initial: registered,
	Body: func(t *tester) {
		_, nr := t.provokeData()
		t.link.DropAck()
		adata := acceptInADATA(t, nr)
		t.sendLLC(adata, t.withGrant())
		ns, _ := llc.Sent(adata)
		t.expectAck(ns)
	},
}, {
	ID:      "TP/LLC/CA/BU-01",
	Ref:     "22.2.1.2, 22.3.2.4.1",
	Title:   "Sends unacknowledged data in BL-UDATA",
	Select:  sendsUDATA,
	Faults:  faults{fault.UDATASentAsDATA},
	Initial: registered,
	Body: func(t *tester) {
		t.do(upper.SendText{To: t.pixit.PeerISSI, Text: shortText, Unacknowledged: true})
		t.expect(llcPDU[llc.BLUData]())
	},
}, {
	ID:      "TP/LLC/CA/BU-02",
	Ref:     "22.3.2.4.1, 22.3.1.5, annex C",
	Title:   "Calculates the FCS of unacknowledged data",
	Select:  tp.All(sendsUDATA, sendsUDATAFCS),
	Faults:  faults{fault.FCSNotInverted},
	Initial: registered,
	Body: func(t *tester) {
		start := t.forget()
		t.do(upper.SendText{To: t.pixit.PeerISSI, Text: shortText, Unacknowledged: true})
		if t.stimulus(llcPDU[llc.BLUData]()).LLC.(llc.BLUData).Check == llc.NoFCS {
			t.Inconclusivef("%s BL-UDATA with an FCS", noStimulus)
		}
		t.checkFCS(start)
	},
}, {
	ID:      "TP/LLC/CA/BU-03",
	Ref:     "22.2.1.2, 22.3.2.4.2",
	Title:   "Takes BL-UDATA without an FCS",
	Select:  receivesUDATA,
	Faults:  faults{fault.UDATAOnlyForGroups},
	Initial: registered,
	Body:    obeysUDATA(llc.NoFCS),
}, {
	ID:      "TP/LLC/CA/BU-04",
	Ref:     "22.2.1.2, 22.3.2.4.2",
	Title:   "Takes BL-UDATA with a correct FCS",
	Select:  receivesUDATA,
	Faults:  faults{fault.RejectsGoodFCS},
	Initial: registered,
	Body:    obeysUDATA(llc.GoodFCS),
}}

// takesAsAck answers the handset's data with one form of acknowledgement. That it
// was taken shows in the data not being sent again.
func takesAsAck(ack func(*tester, llc.Number) llc.PDU) func(*tester) {
	return func(t *tester) {
		data, ns := t.provokeData()
		t.link.DropAck()
		pdu, route := ack(t, ns), t.link.Route()
		_, route.Invite = llc.Sent(pdu)
		t.sendLLC(pdu, route)
		t.expectNone(repeatOf(data), t.pixit.ResponseTime, "after its acknowledgement")
		t.stillAnswers()
	}
}

func acceptInADATA(t *tester, nr llc.Number) llc.PDU {
	return llc.BLAData{NR: nr, NS: t.link.TakeNumber(), Payload: payload(t.accept(), llc.NoFCS)}
}

func acknowledges(check llc.Check) func(*tester) {
	return func(t *tester) {
		t.expectAck(t.sendData(payload(harmless, check), t.withGrant()).ns)
	}
}

// obeysUDATA sees acceptance in the answer of layer 3, since the LLC gives none.
func obeysUDATA(check llc.Check) func(*tester) {
	return func(t *tester) {
		t.commandRegistration(check)
		t.expect(registration)
	}
}
