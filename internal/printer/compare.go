package printer

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/report"
)

// Settings warns that two runs were not made alike.
func (p *Printer) Settings(c report.Comparison) {
	for _, difference := range c.Settings {
		p.warn("the settings differ: " + difference)
	}
}

// Comparison prints a line for each change, the worst first, and then the counts.
func (p *Printer) Comparison(c report.Comparison) {
	var counts []string
	for _, kind := range []struct {
		name    string
		changes []report.Change
	}{
		{"regressed", c.Regressed}, {"still failing", c.StillFailing}, {"open", c.Open},
		{"fixed", c.Fixed}, {"new", c.New}, {"gone", c.Gone},
	} {
		counts = append(counts, fmt.Sprintf("%d %s", len(kind.changes), kind.name))
		for _, change := range kind.changes {
			colour := console.Plain
			if change.New != "" {
				colour = colourOf(change.New)
			}
			p.done++
			p.console.Result(colour, fmt.Sprintf("%-13s", kind.name), fmt.Sprintf("  %-22s  %s -> %s  %s",
				change.ID, cmp.Or(change.Old, "absent"), cmp.Or(change.New, "absent"), cmp.Or(change.Reason, change.Title)))
		}
	}
	p.total(c.Verdict(), strings.Join(counts, ", "), fmt.Sprintf(", %d unchanged", c.Unchanged))
}
