package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-2-1, 7.4.2.
var advancedTimers = []purpose{{
	ID:      "TP/LLC/TI/AA-01",
	Ref:     "22.3.3.1.1, A.1",
	Title:   "Repeats AL-SETUP at intervals of T.261",
	Select:  tp.All(advancedLink, alOpens),
	Faults:  faults{fault.T261Short, fault.T261Long, fault.ALSetupRepeatDiffers},
	Initial: alAttached,
	Body:    func(t *tester) { t.alExpectIntervals(alSetupPDU, t.alOpened(), t.pixit.N262, "T.261", llc.T261) },
}, {
	ID:      "TP/LLC/TI/AA-02",
	Ref:     "22.3.3.3.1, A.1",
	Title:   "Repeats AL-DISC at intervals of T.263",
	Select:  alWith(alCloses),
	Faults:  faults{fault.T263Short, fault.T263Long, fault.ALDiscRepeatDiffers},
	Initial: alConnected,
	Body:    func(t *tester) { t.alExpectIntervals(alDiscPDU, t.alClosed(), t.pixit.N263, "T.263", llc.T263) },
}}
