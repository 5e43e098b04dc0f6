package check

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Progress says on log which part is under way.
func Progress(log io.Writer) func(runner.Event) {
	return func(event runner.Event) {
		switch e := event.(type) {
		case runner.Started:
			fmt.Fprintln(log, "Running", e.ID)
		case runner.Warning:
			fmt.Fprintln(log, "pmrbench: warning:", console.Line(e.Text))
		}
	}
}

// WriteTable writes each part's verdict and figures, and last the path of the report.
func (k *Check) WriteTable(w io.Writer, s report.Summary) error {
	var text strings.Builder
	counts := map[rf.Verdict]int{}
	for _, r := range s.Results {
		fmt.Fprintf(&text, "%s: %s", r.ID, r.Verdict)
		if r.Reason != "" {
			text.WriteString(": " + console.Line(r.Reason))
		}
		text.WriteString("\n")
		if m, ok := k.measured[r.ID]; ok {
			text.WriteString(m.Table())
			for _, f := range m.Figures {
				counts[f.Verdict]++
			}
		}
		text.WriteString("\n")
	}
	for _, p := range s.Pending {
		fmt.Fprintf(&text, "%s: not run\n\n", p.ID)
	}
	handset := "the simulated reference handset"
	if len(s.Real) > 0 {
		handset = "a handset through " + console.Line(s.Real[0].Through)
	}
	verdict := string(s.Verdict())
	if s.Verdict() == tp.Pass && counts[rf.Pass] == 0 {
		verdict = string(rf.NotJudged)
	}
	fmt.Fprintf(&text, "%s: %d passed, %d failed, %d not measured, %d not judged (%s, %.0f s of air time)\nReport: %s\n",
		strings.ToUpper(verdict), counts[rf.Pass], counts[rf.Fail], counts[rf.NotMeasured], counts[rf.NotJudged],
		handset, s.AirSeconds(), console.Line(s.Report))
	_, err := io.WriteString(w, text.String())
	return err
}

// WriteJSON writes one line a part. The plots are only in results.json.
func (k *Check) WriteJSON(w io.Writer, s report.Summary) error {
	type line struct {
		ID           string           `json:"id"`
		Verdict      tp.Verdict       `json:"verdict"`
		Reason       string           `json:"reason"`
		Figures      []rf.Figure      `json:"figures"`
		Shortcomings []rf.Shortcoming `json:"shortcomings"`
	}
	for _, r := range s.Results {
		m := k.measured[r.ID]
		l := line{r.ID, r.Verdict, r.Reason, append([]rf.Figure{}, m.Figures...), append([]rf.Shortcoming{}, m.Shortcomings...)}
		if err := json.NewEncoder(w).Encode(l); err != nil {
			return err
		}
	}
	return nil
}

// WriteFaults lists the RF faults of the reference handset.
func WriteFaults(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, f := range fault.RF() {
		fmt.Fprintf(table, "%s\t%s\n", f.Fault, f.Help)
	}
	return table.Flush()
}
