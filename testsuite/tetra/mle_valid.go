package tetra

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-2-1, 6.4.2.2.
var mleBroadcast = []purpose{{
	ID:        "TP/NWK/MLE/BV/NB-01",
	Ref:       "18.3.6.5",
	Title:     "Asks for the neighbours that a fading cell has not broadcast",
	Select:    tp.All(neighbourEnquiry, announcedCall),
	Faults:    faults{fault.NeverEnquires, fault.EnquiryNamesCell},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall, withNoList, withEnquiry),
	Body: func(t *tester) {
		t.Postamble(func() {
			t.around.unlisted = false
			t.deliver(t.networkBroadcast())
		})
		if slices.ContainsFunc(t.since(0, preparation), isEnquiry) {
			return // it need not wait for the cell to fade
		}
		limit := t.fadeInCall()
		got := t.expectWithin(preparation, limit).L3.(mle.UPrepare)
		present(t, "cell identifier of U-PREPARE", got.Cell, 0)
	},
}, {
	ID:        "TP/NWK/MLE/BV/NB-02",
	Ref:       "18.3.6.5",
	Title:     "Does not ask for neighbours where the cell supports no enquiry",
	Select:    tp.All(neighbourEnquiry, announcedCall),
	Faults:    faults{fault.AlwaysEnquires, fault.PreparesUnlistedCell},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall, withNoList),
	Body: func(t *tester) {
		limit := t.fadeInCall()
		_, moved := t.await(t.orArrival(preparation), limit)
		prepared := t.since(0, preparation)
		for _, t.last = range prepared {
			absent(t, "cell identifier of U-PREPARE", t.last.L3.(mle.UPrepare).Cell)
		}
		if len(prepared) > 0 {
			t.repeat(mle.DNewCell{Command: mle.ChangeChannelImmediately}, t.link.Route())
			return
		}
		t.Adapted("A handset that knows no neighbour may now stay until its link fails, and leave unannounced (18.3.4.7.1).")
		if t.TrustSilence(); !moved {
			t.Assume("the handset is no longer on the old cell", func() { t.tell(t.filler) })
		}
	},
}}

// ETS 300 394-2-1, 6.4.2.3.
var mleRestoration = []purpose{{
	ID:        "TP/NWK/MLE/BV/RE-01",
	Ref:       "18.3.4.7.3",
	Title:     "Names no old cell when it restores a call within its location area",
	Select:    tp.All(restoresCalls, anyCall),
	Faults:    faults{fault.RestoreAlwaysNamesArea, fault.RestoreAlwaysNamesNetwork},
	Neighbour: sameArea,
	Initial:   beside(inAnyCall),
	Body:      namesOldCell,
}, {
	ID:        "TP/NWK/MLE/BV/RE-02",
	Ref:       "18.3.4.7.3",
	Title:     "Names its old area and network when it restores a call in another",
	Select:    tp.All(restoresCalls, changesArea, migration, anyCall),
	Faults:    faults{fault.RestoreOmitsArea, fault.RestoreOmitsNetwork, fault.RestoreNamesNewCell},
	Neighbour: otherNetwork,
	Initial:   beside(inAnyCall),
	Body:      namesOldCell,
}, {
	ID:        "TP/NWK/MLE/BV/RE-03",
	Ref:       "18.3.4.7.3",
	Title:     "Is idle when the restoration of its call is refused",
	Select:    tp.All(restoresCalls, anyIndividualCall),
	Faults:    faults{fault.IgnoresRestoreFail, fault.RestoreFailResumes},
	Neighbour: sameArea,
	Initial:   beside(inAnyCall),
	Body: func(t *tester) {
		t.Assume("the handset did not try to restore its call", func() { t.restoration() })
		t.tell(mle.DRestoreFail{Cause: mle.RestorationCannotBeDone})
		t.expectIdle("after D-RESTORE-FAIL")
	},
}}

// namesOldCell checks that U-RESTORE has the old cell's values, where they differ.
func namesOldCell(t *tester) {
	got, old, next := t.restoration(), t.bench.cell.Network(), t.second().Network()
	optional(t, "MCC of U-RESTORE", got.MCC, differing(old.Cell.MCC, next.Cell.MCC))
	optional(t, "MNC of U-RESTORE", got.MNC, differing(old.Cell.MNC, next.Cell.MNC))
	optional(t, "LA of U-RESTORE", got.LA, differing(old.LA, next.LA))
}
