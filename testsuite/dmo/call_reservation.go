package dmo

import (
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-4-1, 6.1.2.5 and 6.1.2.6.
var callReservation = []purpose{{
	ID:      "DMCC_CM_BV_TR_01",
	Ref:     "6.2.5.1",
	Title:   "Releases its call during its reservation",
	Faults:  faults{dmfault.ClearsSilently, dmfault.CannotClearReservation},
	Initial: txReservation,
	Body: func(t *tester) {
		t.doInReservation(upper.HangUp{})
		t.expect(a(dmmac.Release))
	},
}, {
	ID:      "DMCC_CM_BV_TR_02",
	Ref:     "6.2.5.1",
	Title:   "Gives up its reservation to pre-emption for a new call",
	Faults:  faults{dmfault.RefusesPreemption, dmfault.DeafInReservation},
	Initial: txReservation,
	Body: func(t *tester) {
		t.preempt(newCall, dmcc.Preemptive)
		t.expect(a(dmmac.PreAccept))
	},
}, {
	ID:      "DMCC_CM_BV_TR_03",
	Ref:     "6.2.5.1",
	Title:   "Gives up its reservation to pre-emption within the call",
	Faults:  faults{dmfault.RefusesPreemption, dmfault.DeafInReservation},
	Initial: txReservation,
	Body: func(t *tester) {
		t.preempt(ongoingCall, dmcc.Preemptive)
		t.expect(a(dmmac.PreAccept))
		t.Postamble(t.takeOver)
	},
}, {
	ID:      "DMCC_CM_BV_TR_04",
	Ref:     "6.2.5.1",
	Title:   "Grants changeover",
	Select:  changeover,
	Faults:  faults{dmfault.RefusesChangeover, dmfault.DeafInReservation},
	Initial: txReservation,
	Body: func(t *tester) {
		t.station.Request(t.config.peer(), dmcc.TxRequest{})
		t.expect(a(dmmac.TxAccept))
		t.Postamble(t.takeOver)
	},
}, {
	ID:      "DMCC_CM_BV_TR_05",
	Ref:     "6.2.5.1",
	Title:   "Sets up again to talk in its own reservation",
	Select:  tp.Any(individualCall, presenceCall),
	Faults:  faults{dmfault.ResumesWithoutSetup, dmfault.MasterAsksForChangeover},
	Initial: txReservation,
	Body: func(t *tester) {
		t.doInReservation(upper.PressPTT{})
		t.expect(a(setUps...))
	},
}, {
	ID:      "DMCC_CM_BV_TR_06",
	Ref:     "6.2.5.1",
	Title:   "Answers a presence check during its reservation",
	Select:  acceptsPresence,
	Faults:  faults{dmfault.BusyInCall, dmfault.DeafInReservation},
	Initial: txReservation,
	Body:    (*tester).callWithPresence,
}, {
	ID:      "DMCC_CM_BV_TR_07",
	Ref:     "6.2.5.1",
	Title:   "Rejects pre-emption at normal priority, and keeps its reservation",
	Faults:  faults{dmfault.AcceptsAnyPriority, dmfault.RefusesSilently, dmfault.RefusalEndsCall},
	Initial: txReservation,
	Body: func(t *tester) {
		t.preempt(newCall, dmcc.Normal)
		t.expect(a(dmmac.Reject))
		t.expectReservation()
	},
}, {
	ID:          "DMCC_CM_BV_TR_08",
	Ref:         "6.2.5.1",
	Title:       "Rejects changeover at a priority below its call's",
	Description: "The document does not say which priority is unacceptable. The call has high priority, and the request normal.",
	Select:      changeover,
	Faults:      faults{dmfault.AcceptsAnyPriority, dmfault.RefusesSilently},
	Initial:     &state{func(t *tester) { t.handsetReserves(t.ownCallAt(upper.DMHigh)) }, initiatesCall, toOwnCall},
	Body: func(t *tester) {
		t.Provisional("a priority below that of the call is taken to be unacceptable for changeover")
		t.station.Request(t.config.peer(), dmcc.TxRequest{Priority: dmcc.Normal})
		t.expect(a(dmmac.Reject))
	},
}, {
	ID:      "DMCC_CM_BV_RR_01",
	Ref:     "6.2.5.2",
	Title:   "Answers a presence check during the master's reservation",
	Select:  acceptsPresence,
	Faults:  faults{dmfault.BusyInCall, dmfault.IgnoresSetupPres},
	Initial: rxReservation,
	Body:    (*tester).callWithPresence,
}, {
	ID:      "DMCC_CM_BV_RR_02",
	Ref:     "6.2.6",
	Title:   "Pre-empts a reservation to start a new call",
	Select:  tp.All(preemptsForNew, initiatesCall),
	Faults:  faults{dmfault.NewCallByChangeover, dmfault.IgnoresPreAccept},
	Initial: rxReservation,
	Loop:    toRequest,
	Body:    preemptsForNewCall,
}, {
	ID:      "DMCC_CM_BV_RR_03",
	Ref:     "6.2.5.2",
	Title:   "Asks for changeover, and then sets up",
	Select:  changeover,
	Faults:  faults{dmfault.TalksWithoutChangeover, dmfault.IgnoresTxAccept},
	Initial: rxReservation,
	Loop:    toRequest,
	Body: func(t *tester) {
		t.station.Policy.Requests = dmstation.Accept
		t.expectChangeoverRequest()
		t.expect(a(setUps...))
	},
}, {
	ID:      "DMCC_CM_BV_RR_04",
	Ref:     "6.2.5.2",
	Title:   "Stays a slave when changeover is rejected",
	Select:  changeover,
	Faults:  faults{dmfault.RejectEndsCall, dmfault.RejectTakenAsAccept, dmfault.IgnoresReject},
	Initial: rxReservation,
	Loop:    toRequest,
	Body: func(t *tester) {
		t.expectChangeoverRequest()
		// A repeat of the first request must not pass for the second.
		t.expectNone(a(dmmac.TxRequest, dmmac.Setup, dmmac.SetupPres), tdma.Multiframe.Duration(), "after DM-REJECT")
		t.expectChangeoverRequest()
	},
}}

// takeOver makes the tester the master of a call that the handset has given to it.
func (t *tester) takeOver() {
	t.inBody = false
	t.station.TakeOver(t.config.ISSI)
}
