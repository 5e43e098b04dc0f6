package page

import (
	"fmt"
	"strconv"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/view"
)

// gauge is one line of the rig's health.
type gauge struct {
	Name    string `json:"name"`
	Value   string `json:"value"`
	Trouble bool   `json:"trouble"`
}

func healthRows(h live.Health, blocks, bad uint64) []gauge {
	loss := func(name string, n uint64) gauge { return gauge{name, strconv.FormatUint(n, 10), n > 0} }
	span := func(name string, d time.Duration) gauge {
		return gauge{name, view.Number(1000*d.Seconds(), 2) + " ms", d < 0}
	}
	rows := []gauge{
		{"Slots", strconv.FormatUint(h.Slots, 10), false},
		loss("Late slots", h.LateSlots), loss("Overruns", h.Overruns), loss("Underruns", h.Underruns), loss("Clipped samples", h.Clipped),
	}
	if blocks > 0 {
		rows = append(rows, gauge{"Blocks with a wrong CRC", fmt.Sprintf("%d of %d", bad, blocks), false})
	}
	if h.Name != "" {
		rows = append(rows,
			gauge{"Radio", view.Text(h.Name, maxText), false},
			span("Loop time", h.LoopTime), span("Lead margin", h.LeadMargin), span("Least margin", h.LeastMargin))
	}
	if h.Alignments > 0 {
		rows = append(rows,
			gauge{"Alignments", strconv.FormatUint(h.Alignments, 10), false},
			gauge{"Path delay", view.Number(1000*h.Delay.Seconds(), 3) + " ms", false})
	}
	if h.Dropped > 0 {
		rows = append(rows, gauge{"Events not shown", strconv.FormatUint(h.Dropped, 10), false})
	}
	return rows
}
