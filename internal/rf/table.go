package rf

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

// Format spells a value of the figure, to as many digits as mean something.
func (f Figure) Format(value float64) string {
	decimals := 1
	switch f.Quantity {
	case Timing:
		decimals = 3
	case EVMRMS, EVMPeak, Carrier:
		decimals = 2
	}
	if strings.HasSuffix(string(f.Quantity), "_ber") {
		decimals = 3
	}
	return fmt.Sprintf("%.*f", decimals, round(value, decimals))
}

// Limit spells the figure's limits, or is empty.
func (f Figure) Limit() string {
	switch {
	case f.High == nil:
		return ""
	case f.Low == nil:
		return fmt.Sprintf("≤ %g", *f.High)
	case *f.Low == -*f.High:
		return fmt.Sprintf("±%g", *f.High)
	}
	return fmt.Sprintf("%g to %g", round(*f.Low, 6), round(*f.High, 6))
}

// Failures says of each figure that failed what it was and what was allowed.
func (r Report) Failures() (lines []string) {
	for _, f := range r.Figures {
		if f.Verdict == Fail {
			lines = append(lines, fmt.Sprintf("%s: mean %s, worst %s, limit %s %s", f.Name, f.Format(f.Mean), f.Format(f.Worst), f.Limit(), f.Unit))
		}
	}
	return lines
}

// WriteTable writes the report for people.
func (r Report) WriteTable(w io.Writer) error {
	counts := map[Verdict]int{}
	for _, f := range r.Figures {
		counts[f.Verdict]++
	}
	_, err := fmt.Fprintf(w, "%s\n%s: %d passed, %d failed, %d not measured; bursts: %d\n",
		r.Table(), strings.ToUpper(string(r.Verdict)), counts[Pass], counts[Fail], counts[NotMeasured], r.Bursts)
	return err
}

// Table is the figures in columns, with their notes.
func (r Report) Table() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\t%8s\t%8s\tlimit\tunit\tverdict\n", "mean", "worst")
	var notes []string
	for _, f := range r.Figures {
		mean, worst, verdict := "-", "-", string(f.Verdict)
		if f.Bursts > 0 {
			mean, worst = f.Format(f.Mean), f.Format(f.Worst)
		}
		if f.Indicative && (f.Verdict == Pass || f.Verdict == Fail) {
			verdict += " (indicative)"
		}
		if f.Note != "" {
			if !slices.Contains(notes, f.Note) {
				notes = append(notes, f.Note)
			}
			verdict += fmt.Sprintf(" [%d]", slices.Index(notes, f.Note)+1)
		}
		fmt.Fprintf(table, "%s\t%8s\t%8s\t%s\t%s\t%s\n", f.Name, mean, worst, f.Limit(), f.Unit, verdict)
	}
	_ = table.Flush() // into memory
	if len(notes)+len(r.Shortcomings) > 0 {
		text.WriteString("\n")
	}
	for i, note := range notes {
		fmt.Fprintf(&text, "[%d] %s\n", i+1, note)
	}
	for _, c := range r.Shortcomings {
		fmt.Fprintf(&text, "indicative: the standard asks for %s, but %s\n", c.Demand, c.Reason)
	}
	return text.String()
}
