package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
)

// ETS 300 394-2-1, 8.1.
var macCapabilities = []purpose{{
	ID:      "TP/MAC/CA-01",
	Ref:     "23.4.3.1.1, 23.4.2.1.2",
	Title:   "Answers in MAC-ACCESS when it has no grant",
	Faults:  faults{fault.AnswersOnlyInGrants, fault.AnswersInFullSlot},
	Initial: registered,
	Body: func(t *tester) {
		expectAckIn[mac.Access](t, t.probe(t.link.Route()))
	},
}}
