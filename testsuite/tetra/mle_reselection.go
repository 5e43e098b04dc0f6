package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-2-1, 6.4.1.1.
var mleCapabilities = []purpose{{
	ID:      "TP/NWK/MLE/CA/CR-01",
	Ref:     "18.3.4.6",
	Title:   "Selects a cell at power-on, and registers as its broadcast asks",
	Faults:  faults{fault.RegistrationBitInverted, fault.NeverRegisters},
	Initial: poweredOff,
	Body:    func(t *tester) { t.switchOn() },
}, {
	ID:        "TP/NWK/MLE/CA/CR-02",
	Ref:       "18.3.4.7.2",
	Title:     "Changes to a stronger cell, undeclared, when it is idle",
	Faults:    faults{fault.NeverReselects, fault.AnnouncesWhenIdle},
	Neighbour: sameArea,
	Initial:   beside(registered),
	Body: func(t *tester) {
		t.Adapted("A handset no longer registers within its location area, so its move is shown by paging it on the new cell (18.3.4.7.1a).")
		limit := t.fade()
		start, end := t.forget(), t.bench.Now()+limit
		for t.everySlot = t.admit; len(t.since(start, t.there(anyLLC))) == 0; {
			if t.left(end) < 0 {
				t.Failf("got no answer on the new cell, want the handset there within %v", limit)
			}
			t.second().MAC.Send(t.page(t.second()))
			t.expectNone(preparation, 2*time.Second, "with no call")
		}
	},
}, {
	ID:        "TP/NWK/MLE/CA/CR-03",
	Ref:       "18.3.4.7.3",
	Title:     "Registers on a neighbour when the radio link fails in a call",
	Select:    tp.All(changesArea, anyCall),
	Faults:    faults{fault.CallHoldsDeadCell, fault.IgnoresNewArea},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      registersAfterLinkFailure,
}, {
	ID:        "TP/NWK/MLE/CA/CR-04",
	Ref:       "18.3.4.7.4",
	Title:     "Registers on the new cell after a reselection of type 3",
	Select:    tp.All(changesArea, anyIndividualCall),
	Prefer:    onlyType3,
	Faults:    faults{fault.IgnoresNewCell, fault.IgnoresNewArea},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      registersAfterType3,
}}

func registersAfterLinkFailure(t *tester) {
	t.cutOver()
	t.expectWithin(t.there(registration), t.pixit.StartupTime)
}

func registersAfterType3(t *tester) { t.sendAway(t.announcement(type3)) }

// ETS 300 394-2-1, 6.4.2.1.
var mleReselection = []purpose{{
	ID:        "TP/NWK/MLE/BV/CR-01",
	Ref:       "18.3.4.7.3",
	Title:     "Registers and restores its call after a radio link failure",
	Select:    tp.All(changesArea, restoresCalls, anyCall),
	Faults:    faults{fault.IgnoresNewArea, fault.NoRestoration},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body: func(t *tester) {
		registersAfterLinkFailure(t)
		t.expectRestoration()
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-02",
	Ref:       "18.3.4.7.3",
	Title:     "Follows a group call to a stronger cell, unannounced, while it listens",
	Select:    group(anyGroupSetup, changesArea, restoresCalls),
	Faults:    faults{fault.NeverReselects, fault.AnnouncesWhenListening, fault.IgnoresNewArea, fault.NoRestoration},
	Neighbour: otherArea,
	Initial:   beside(inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite)),
	Body: func(t *tester) {
		limit := t.fade()
		if t.expectWithin(either(t.there(registration), preparation), limit).Cell != t.second() {
			t.failOnLastf("got U-PREPARE, want an unannounced change of cell")
		}
		t.expectRestoration()
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-03",
	Ref:       "18.3.4.7.4",
	Title:     "Registers and restores its call after a reselection of type 3",
	Select:    tp.All(changesArea, restoresCalls, announcedCall),
	Prefer:    onlyType3,
	Faults:    faults{fault.IgnoresNewCell, fault.IgnoresNewArea, fault.NoRestoration},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body: func(t *tester) {
		registersAfterType3(t)
		t.expectRestoration()
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-04",
	Ref:       "18.3.4.7.5",
	Title:     "Changes by type 2 to a scanned cell that has stopped its broadcast",
	Select:    tp.All(changesArea, reselectionType2, announcedCall),
	Faults:    faults{fault.ForgetsScan, fault.IgnoresNewCell, fault.IgnoresNewArea},
	Neighbour: otherArea,
	Initial: func(t *tester) {
		beside(inAnyCall)(t)
		t.Wait(90*time.Second - t.pixit.ScanTime) // as the purpose's note asks
	},
	Body: func(t *tester) {
		change(t.second(), func(n *cell.Network) { n.Withheld = true })
		defer change(t.second(), func(n *cell.Network) { n.Withheld = false })
		t.sendAway(t.announcement(type2))
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-05",
	Ref:       "18.3.4.7.6",
	Title:     "Registers forward, and keeps its call with no restoration, by type 1",
	Select:    tp.All(changesArea, reselectionType1, announcedCall),
	Faults:    faults{fault.Type1Restores, fault.Type1LosesChannel},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall, withForwardRegistration),
	Body: func(t *tester) {
		t.handOver(t.announcement(type1))
		t.expectCallGoesOn()
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-06",
	Ref:       "18.3.4.7.6",
	Title:     "Falls back from type 1 to type 2, and restores its call",
	Select:    tp.All(changesArea, restoresCalls, reselectionType1, reselectionType2, announcedCall),
	Faults:    faults{fault.Type1NoFallback, fault.NoRestoration},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall, withForwardRegistration),
	Body: func(t *tester) {
		t.Adapted(restorationMoved)
		t.everySlot = t.admit
		limit := t.dismiss(t.announcement(type1))
		t.expectWithin(t.there(callRestoration), limit+t.pixit.ResponseTime)
	},
}, {
	ID:        "TP/NWK/MLE/BV/CR-07",
	Ref:       "18.3.4.7.5, 18.3.4.7.6",
	Title:     "Goes from type 2 to type 1, and keeps its call with no restoration",
	Select:    tp.All(changesArea, reselectionType1, reselectionType2, announcedCall),
	Faults:    faults{fault.FollowsOnlyForward, fault.Type1Restores, fault.Type1LosesChannel},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall, withNoRegistrationThere),
	Body: func(t *tester) {
		t.Adapted("The network may now choose type 1 only if no registration remains to be done, so the new cell requires none (18.3.4.7.6).")
		t.handOver(t.announcement(type2))
		t.expectCallGoesOn()
	},
}}

// ETS 300 394-2-1, 6.4.3.
var mleTimers = []purpose{{
	ID:        "TP/NWK/MLE/TI-01",
	Ref:       "18.3.4.7.4",
	Title:     "Goes on with a reselection of type 3 when T370 expires",
	Select:    tp.All(changesArea, restoresCalls, announcedCall),
	Prefer:    onlyType3,
	Faults:    timerFaults(fault.T370, fault.IgnoresNewArea),
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      outwaitT370(type3),
}, {
	ID:        "TP/NWK/MLE/TI-02",
	Ref:       "18.3.4.7.4",
	Title:     "Restarts T370 on \"no channel change\" in a reselection of type 3",
	Select:    tp.All(changesArea, anyIndividualCall),
	Prefer:    onlyType3,
	Faults:    timerFaults(fault.T370, fault.T370NotRestarted, fault.NoChangeIsFinal),
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      restartT370(type3),
}, {
	ID:        "TP/NWK/MLE/TI-03",
	Ref:       "18.3.4.7.5",
	Title:     "Goes on with a reselection of type 2 when T370 expires",
	Select:    tp.All(changesArea, reselectionType2, announcedCall),
	Faults:    timerFaults(fault.T370, fault.IgnoresNewArea),
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      outwaitT370(type2),
}, {
	ID:        "TP/NWK/MLE/TI-04",
	Ref:       "18.3.4.7.5",
	Title:     "Restarts T370 on \"no channel change\" in a reselection of type 2",
	Select:    tp.All(changesArea, reselectionType2, announcedCall),
	Faults:    timerFaults(fault.T370, fault.T370NotRestarted, fault.NoChangeIsFinal),
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      restartT370(type2),
}}
