package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
)

// ETS 300 394-2-1, 7.4.1.
var llcTimers = []purpose{{
	ID:      "TP/LLC/TI/BA-01",
	Ref:     "22.3.2.3, A.1",
	Title:   "Sends BL-DATA again at intervals of T.251",
	Select:  sendsAcknowledged,
	Faults:  faults{fault.T251Short, fault.T251Long, fault.ResendFlipsNS},
	Initial: registered,
	Body: func(t *tester) {
		t.link.Mute = true
		data, _ := t.provokeData()
		for range t.pixit.N252 {
			// T.251 runs from the last fragment to the next random access, which
			// the cell allows in every frame.
			sent, start := t.last.At.Time, t.forget()
			t.expectRetransmission(data)
			interval := t.since(start, anyMAC)[0].At.Time.Sub(sent).Frames()
			t.between("T.251", interval, llc.T251, llc.T251+1+t.pixit.FrameSlack)
		}
	},
}}
