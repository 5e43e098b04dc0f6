package s1ap

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pmrbench/pmrbench/internal/console"
)

// JudgeAll judges the procedures with those clauses. With none given, it judges
// those that the capture holds, or if it holds none, all.
func JudgeAll(pdus []PDU, clauses []string, o Options) (results []Result) {
	for _, p := range Procedures() {
		if len(clauses) == 0 || slices.Contains(clauses, p.Clause) {
			results = append(results, p.Judge(pdus, o)...)
		}
	}
	absent := func(r Result) bool { return r.UE == nil }
	if held := slices.DeleteFunc(slices.Clone(results), absent); len(clauses) == 0 && len(held) > 0 {
		return held
	}
	return results
}

// Check reports what is wrong with the options and clauses, by the names of their flags.
func (o Options) Check(clauses []string) error {
	var known []string
	for _, p := range Procedures() {
		known = append(known, p.Clause)
	}
	for _, clause := range clauses {
		if !slices.Contains(known, clause) {
			return fmt.Errorf("--procedure: got %q, want one of %s", clause, strings.Join(known, ", "))
		}
	}
	if o.VisitedPLMN != "" && !IsPLMN(o.VisitedPLMN) {
		return fmt.Errorf("--plmn: got %q, want MCC and MNC as 5 or 6 digits", o.VisitedPLMN)
	}
	if min(o.SignallingQCI, o.VoiceQCI) < 1 || max(o.SignallingQCI, o.VoiceQCI) > 255 {
		return fmt.Errorf("--qci and --voice-qci: got %d and %d, want numbers from 1 to 255", o.SignallingQCI, o.VoiceQCI)
	}
	return nil
}

// IsPLMN reports whether the text is an MCC and an MNC.
func IsPLMN(text string) bool {
	return (len(text) == 5 || len(text) == 6) && strings.Trim(text, "0123456789") == ""
}

// Verdict is the worst of the results.
func Verdict(results []Result) Outcome {
	for _, verdict := range []Outcome{Fail, Inconclusive} {
		if slices.ContainsFunc(results, func(r Result) bool { return r.Verdict == verdict }) {
			return verdict
		}
	}
	return Pass
}

// Print writes a table for each result, or a line of JSON.
func Print(w io.Writer, results []Result, asJSON bool) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, r := range results {
		if asJSON {
			if err := json.NewEncoder(w).Encode(r); err != nil {
				return err
			}
			continue
		}
		if i > 0 {
			fmt.Fprintln(table)
		}
		if r.UE != nil {
			r.Title += fmt.Sprint(", UE ", *r.UE)
		}
		fmt.Fprintf(table, "%s %s: %s: %s\n", r.Procedure, r.Title, r.Verdict, console.Line(r.Reason))
		for _, s := range r.Steps {
			frame := ""
			if s.Frame > 0 {
				frame = fmt.Sprint("frame ", s.Frame)
			}
			fmt.Fprintf(table, "  %s\t%s\t%s\t%s\n", s.Number, s.Outcome, frame, strings.TrimSuffix(s.Title+": "+console.Line(s.Detail), ": "))
		}
	}
	return table.Flush()
}
