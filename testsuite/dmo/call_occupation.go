package dmo

import (
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-4-1, 6.1.2.3 and 6.1.2.4.
var callOccupation = []purpose{{
	ID:      "DMCC_CM_BV_TXO_01",
	Ref:     "6.2.4.1",
	Title:   "Releases its call while it talks",
	Faults:  faults{dmfault.ClearsSilently, dmfault.ReservesAfterRelease, dmfault.TalksAfterRelease},
	Initial: txOccupation,
	Body: func(t *tester) {
		t.do(upper.HangUp{})
		t.expect(a(dmmac.Release))
		t.expectFreeChannel()
	},
}, {
	ID:      "DMCC_CM_BV_TXO_02",
	Ref:     "6.2.4.1",
	Title:   "Stops talking, and reserves the channel",
	Faults:  faults{dmfault.ReleasesInsteadOfCeasing, dmfault.NoReservation},
	Initial: txOccupation,
	Body: func(t *tester) {
		t.handsetCeases()
		t.expectReservation()
	},
}, {
	ID:          "DMCC_CM_BV_TXO_03",
	Ref:         "6.2.4.1",
	Title:       "Gives way to pre-emption within its call, and becomes a slave",
	Description: "The tester then reserves the channel without a set-up, which would make a slave of an idle handset too.",
	Faults:      faults{dmfault.RefusesPreemption, dmfault.PreemptedGoesIdle, dmfault.TalksWithoutChangeover},
	Initial:     txOccupation,
	Body: func(t *tester) {
		t.preempt(ongoingCall, dmcc.Preemptive)
		t.expect(a(dmmac.PreAccept))
		t.Provisional("the tester reserves the channel that it has pre-empted without talking first")
		t.station.TakeOver(t.config.ISSI)
		t.settle()
		t.wait(dmmac.ReservationUnit)
		t.expectChangeoverRequest()
	},
}, {
	ID:    "DMCC_CM_BV_TXO_04",
	Ref:   "6.2.4.1",
	Title: "Gives way to pre-emption for a new call, and releases its own",
	Faults: faults{
		dmfault.RefusesPreemption, dmfault.NoReleaseAfterPreemption, dmfault.ReservesAfterRelease, dmfault.AnswersOwnParty,
		dmfault.ReleasesPreempter,
	},
	Initial: txOccupation,
	Body: func(t *tester) {
		t.preempt(newCall, dmcc.Preemptive)
		t.expectTo(a(dmmac.PreAccept), t.config.stranger())
		t.expectTo(a(dmmac.Release), t.setUp.Message.ToSSI)
		t.expectFreeChannel()
	},
}, {
	ID:      "DMCC_CM_BV_TXO_05",
	Ref:     "6.2.4.1",
	Title:   "Rejects pre-emption at normal priority while it talks",
	Faults:  faults{dmfault.AcceptsAnyPriority, dmfault.RefusesSilently, dmfault.AnswersOwnParty},
	Initial: txOccupation,
	Body: func(t *tester) {
		t.preempt(newCall, dmcc.Normal)
		t.expectTo(a(dmmac.Reject), t.config.stranger())
	},
}, {
	ID:      "DMCC_CM_BV_RO_01",
	Ref:     "6.2.4.2",
	Title:   "Follows the master into its reservation",
	Faults:  faults{dmfault.IgnoresCeased, dmfault.CeasedEndsCall, dmfault.TalksWithoutChangeover},
	Initial: rxOccupation,
	Body: func(t *tester) {
		t.cease()
		t.expectChangeoverRequest()
	},
}, {
	ID:      "DMCC_CM_BV_RO_02",
	Ref:     "6.2.4.2",
	Title:   "Pre-empts the master, and then sets up",
	Select:  preemptsOngoing,
	Faults:  faults{dmfault.IgnoresBusyChannel, dmfault.IgnoresPreAccept},
	Initial: rxOccupation,
	Loop:    toRequest,
	Body: func(t *tester) {
		t.station.Policy.Requests = dmstation.Accept
		t.do(pressPTT(upper.DMPreemptive))
		t.expectNext(a(dmmac.Preempt))
		t.expect(a(setUps...))
	},
}, {
	ID:      "DMCC_CM_BV_RO_03",
	Ref:     "6.2.4.2",
	Title:   "Stays a slave when its pre-emption is rejected",
	Select:  preemptsOngoing,
	Faults:  faults{dmfault.RejectEndsCall, dmfault.RejectTakenAsAccept},
	Initial: rxOccupation,
	Loop:    toRequest,
	Body: func(t *tester) {
		t.do(pressPTT(upper.DMPreemptive))
		t.expectNext(a(dmmac.Preempt))
		t.expectNone(a(setUps...), dmmac.ReservationUnit.Duration(), "after DM-REJECT")
		t.do(upper.ReleasePTT{})
		t.cease()
		t.expectChangeoverRequest()
	},
}, {
	ID:      "DMCC_CM_BV_RO_04",
	Ref:     "6.2.4.2",
	Title:   "Answers a presence check of the call that it listens to",
	Select:  acceptsPresence,
	Faults:  faults{dmfault.BusyInCall, dmfault.IgnoresSetupPres},
	Initial: rxOccupation,
	Body:    (*tester).callWithPresence,
}}
