package dmo

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-4-1, 6.2.2.2 and 6.2.2.4. Where a selection expression and its words
// disagree on a new or an ongoing call, the words are followed.
var dataBusy = []purpose{
	preemption{"IB_01", "6.3.1.2", channelBusy, newCall, acknowledged}.accepted(),
	preemption{"IB_02", "6.3.1.2", channelBusy, newCall, unacknowledged}.accepted(),
	{
		ID:      "DMCC_SDS_BV_IB_03",
		Ref:     "6.3.1.2",
		Title:   "Is idle again when its pre-emption for acknowledged data is rejected",
		Select:  tp.All(dataForNew, sendsAcknowledged),
		Faults:  faults{dmfault.RejectTakenAsAccept, dmfault.IgnoresReject},
		Initial: channelBusy,
		Loop:    toRequest,
		Body: func(t *tester) {
			t.preemptForData(newCall, acknowledged)
			t.expectSilence(t.beyondDT316(), "after DM-REJECT")
		},
	},
	preemption{"IB_04", "6.3.1.2", channelBusy, newCall, unacknowledged}.rejected(),
	preemption{"RO_01", "6.3.1.4.1", rxOccupation, ongoingCall, acknowledged}.accepted(),
	preemption{"RO_02", "6.3.1.4.1", rxOccupation, ongoingCall, unacknowledged}.accepted(),
	preemption{"RO_03", "6.3.1.4.1", rxOccupation, newCall, acknowledged}.accepted(),
	preemption{"RO_04", "6.3.1.4.1", rxOccupation, newCall, unacknowledged}.accepted(),
	preemption{"RO_05", "6.3.1.4.1", rxOccupation, ongoingCall, acknowledged}.rejected(),
	preemption{"RO_06", "6.3.1.4.1", rxOccupation, ongoingCall, unacknowledged}.rejected(),
	preemption{"RO_08", "6.3.1.4.1", rxOccupation, newCall, acknowledged}.rejected(),
	preemption{"RO_09", "6.3.1.4.1", rxOccupation, newCall, unacknowledged}.rejected(),
}

// ETS 300 394-4-1, 6.2.2.5 and 6.2.2.6.
var dataReservation = []purpose{{
	ID:      "DMCC_SDS_BV_TR_01",
	Ref:     "6.3.1.4.3",
	Title:   "Sends acknowledged data within its call, during its reservation",
	Select:  tp.All(dataAsMaster, sendsAcknowledged),
	Faults:  faults{dmfault.NoDataInReservation, dmfault.DataNeverAcknowledged, dmfault.DataNotWithinCall},
	Initial: txReservation,
	Body: func(t *tester) {
		t.doInReservation(t.dataInCall(acknowledged))
		equal(t, "SDS transaction type is within a call", expectPDU[dmcc.SDSData](t).WithinCall, true)
	},
}, {
	ID:      "DMCC_SDS_BV_TR_02",
	Ref:     "6.3.1.4.3",
	Title:   "Sends unacknowledged data during its reservation",
	Select:  tp.All(dataAsMaster, sendsUnacknowledged),
	Faults:  faults{dmfault.NoDataInReservation, dmfault.DataAlwaysAcknowledged},
	Initial: txReservation,
	Body: func(t *tester) {
		t.doInReservation(t.dataInCall(unacknowledged))
		t.expectWhole(a(dmmac.SDSUData))
	},
}, {
	ID:      "DMCC_SDS_BV_TR_03",
	Ref:     "6.2.5.1",
	Title:   "Acknowledges short data during its reservation",
	Select:  receivesData,
	Faults:  faults{dmfault.DeafInReservation, dmfault.NegativeDataAck},
	Initial: txReservation,
	Body:    acknowledgesData,
}, {
	ID:      "DMCC_SDS_BV_RR_01",
	Ref:     "6.2.5.2",
	Title:   "Acknowledges short data during the master's reservation",
	Select:  receivesData,
	Faults:  faults{dmfault.NoDataAck, dmfault.NegativeDataAck},
	Initial: rxReservation,
	Body:    acknowledgesData,
}, {
	ID:      "DMCC_SDS_BV_RR_02",
	Ref:     "6.2.5.2",
	Title:   "Acknowledges short data within the call, and stays in it",
	Select:  receivesData,
	Faults:  faults{dmfault.NoDataAck, dmfault.DataEndsCall},
	Initial: rxReservation,
	Body: func(t *tester) {
		d := t.sample(t.shortest())
		d.WithinCall = true
		t.deliver(d)
		t.expectChangeoverRequest()
	},
}, dataAfterChangeover("RR_03", acknowledged), dataAfterChangeover("RR_04", unacknowledged)}

func dataAfterChangeover(id string, s service) purpose {
	return purpose{
		ID:      "DMCC_SDS_BV_" + id,
		Ref:     "6.3.1.4.2",
		Title:   fmt.Sprintf("Asks for changeover, and then sends %v data", s),
		Select:  tp.All(dataByChangeover, s.supported()),
		Faults:  faults{dmfault.TalksWithoutChangeover, dmfault.IgnoresTxAccept, s.confused()},
		Initial: rxReservation,
		Loop:    toRequest,
		Body: func(t *tester) {
			t.station.Policy.Requests = dmstation.Accept
			t.do(t.dataInCall(s))
			t.expectNext(a(dmmac.TxRequest))
			t.expectWhole(s.message())
		},
	}
}

// preemption is a purpose in which the handset pre-empts to send short data.
type preemption struct {
	id, ref string
	initial *state
	newCall bool
	service service
}

func (p preemption) purpose(title string, f faults, body func(*tester)) purpose {
	call, able := "its call, for %v data within it", dataInOngoing
	if p.initial == channelBusy {
		call, able = "the call of others, for %v data", dataForNew
	} else if p.newCall {
		call, able = "its call, for %v data outside it", dataForNew
	}
	return purpose{
		ID: "DMCC_SDS_BV_" + p.id, Ref: p.ref, Title: fmt.Sprintf("Pre-empts "+call+", "+title, p.service),
		Select: tp.All(able, p.service.supported()), Faults: f, Initial: p.initial, Loop: toRequest, Body: body,
	}
}

func (p preemption) accepted() purpose {
	return p.purpose("and sends it", faults{dmfault.IgnoresBusyChannel, dmfault.IgnoresPreAccept, p.service.confused()}, func(t *tester) {
		t.station.Policy.Requests = dmstation.Accept
		t.preemptForData(p.newCall, p.service)
		t.expectWhole(p.service.message())
	})
}

func (p preemption) rejected() purpose {
	return p.purpose("and holds it back when rejected", faults{dmfault.IgnoresBusyChannel, dmfault.RejectTakenAsAccept}, func(t *tester) {
		t.preemptForData(p.newCall, p.service)
		t.expectNone(p.service.message(), t.beyondDT316(), "after DM-REJECT")
	})
}

func (t *tester) preemptForData(forNewCall bool, s service) {
	r := t.ownData(s, t.shortest())
	r.WithinCall, r.Priority = !forNewCall, upper.DMPreemptive
	t.do(r)
	t.expectPreemption(forNewCall)
}

func (t *tester) dataInCall(s service) upper.DMSendData {
	r := t.ownData(s, t.shortest())
	r.WithinCall = true
	return r
}

func (s service) String() string {
	if s == acknowledged {
		return "acknowledged"
	}
	return "unacknowledged"
}

func (s service) supported() tp.Condition {
	if s == acknowledged {
		return sendsAcknowledged
	}
	return sendsUnacknowledged
}

// confused is the fault of using the other service.
func (s service) confused() fault.Fault {
	if s == acknowledged {
		return dmfault.DataNeverAcknowledged
	}
	return dmfault.DataAlwaysAcknowledged
}
