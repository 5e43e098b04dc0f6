package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-2-1, 7.3.1 and 7.3.2.
var llcInvalid = []purpose{{
	ID:      "TP/LLC/BI/BA-01",
	Ref:     "22.3.2.3, 22.3.1.5, annex C",
	Title:   "Neither takes nor acknowledges BL-DATA with a wrong FCS",
	Select:  tp.All(receivesAcknowledged, receivesFCS),
	Faults:  faults{fault.FCSNotChecked, fault.AcksBadFCS, fault.DeliversBadFCS},
	Initial: registered,
	Body: ignoresWrongFCS(func(t *tester, check llc.Check) {
		t.sendData(payload(mm.DLocationUpdateCommand{}, check), t.withGrant())
	}),
}, {
	ID:      "TP/LLC/BI/BU-01",
	Ref:     "22.3.2.4.2, 22.3.1.5, annex C",
	Title:   "Does not take BL-UDATA with a wrong FCS",
	Select:  tp.All(receivesUDATA, receivesFCS),
	Faults:  faults{fault.FCSNotChecked},
	Initial: registered,
	Body:    ignoresWrongFCS((*tester).commandRegistration),
}}

// reaction is any sign that a command was taken or acknowledged.
var reaction = template{layerLLC, "a reaction", func(m cell.Uplink) bool {
	return acknowledgement.match(m) || registration.match(m)
}}

// ignoresWrongFCS sends a command that layer 3 would answer, first with one bit
// of its FCS flipped and then, as the control, intact.
func ignoresWrongFCS(command func(*tester, llc.Check)) func(*tester) {
	return func(t *tester) {
		command(t, llc.BadFCS)
		t.expectNone(reaction, t.pixit.ResponseTime, "after a wrong FCS")

		t.Assume("the handset ignores the same PDU with a correct FCS too", func() {
			t.insist(func() { command(t, llc.GoodFCS) }, registration)
		})
	}
}
