package mcptt

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// number is that of a test purpose of 6.1.1.2, from 1 to 10.
type number int

// step is one row of a document's table. A number with a + is not in the
// document, and follows the step that it names.
type step struct {
	number string
	// judges is the purpose whose verdict the step is part of, if any, and
	// printed the one that the document's verdict column names.
	judges, printed number
	action
}

// action is what a step does. It has no run if there is nothing to do.
type action struct {
	title string
	run   func(*tester)
}

// row is a step and what became of it.
type row struct {
	tp.Step
	judges  number
	verdict tp.Verdict // empty if the step has not come to its end
	reason  string
}

// What became of a step that gives no verdict.
const (
	done        = "done"
	notRun      = "not run"
	notTaken    = "not taken"
	notObserved = "not observed"
	void        = "void"
)

// plan is a step, and whether a run takes it.
type plan struct {
	step
	needed, deselected bool
}

func (p plan) row() row {
	r := row{Step: tp.Step{Number: p.number, Title: p.title, Outcome: notRun}, judges: p.judges}
	switch {
	case p.judges <= 0:
	case p.printed == p.judges, p.printed == 0:
		r.Title += fmt.Sprintf(" [TP %d]", p.judges)
	default:
		r.Title += fmt.Sprintf(" [TP %d; printed as TP %d]", p.judges, p.printed)
	}
	switch {
	case p.run == nil:
		r.Outcome = void
	case p.deselected:
		r.Outcome, r.Detail, r.verdict = string(tp.Skipped), "the PICS rules it out", tp.Skipped
	case !p.needed:
		r.Detail = "this run does not need it"
	}
	return r
}

// record is one run through a table.
type record struct {
	tp.Outcome // of the run as a whole
	rows       []row
}

// walk runs the steps in order after the preamble, and closes the bench.
func (t *tester) walk(preamble func(*tester), steps []plan) *record {
	defer t.bench.close()
	rows := make([]row, len(steps))
	for i, p := range steps {
		rows[i] = p.row()
	}
	var cut *row // the step that has begun and not ended
	outcome := t.Execute(t.bench.ctx, t.PIXIT.GuardTime, tp.Script{
		Preamble: func() {
			t.Postamble(t.tidyUp)
			preamble(t)
			t.takeWarnings()
		},
		Body: func() {
			for i, p := range steps {
				if p.run != nil && p.needed && !p.deselected {
					cut = &rows[i]
					t.take(p.step, cut)
					cut = nil
				}
			}
		},
	})
	if cut != nil && cut.verdict == "" {
		cut.verdict, cut.reason, cut.Detail = tp.Inconclusive, outcome.Reason, outcome.Reason
	}
	outcome.Notes = append(outcome.Notes, t.notes...)
	for _, r := range rows {
		if r.verdict != "" && (r.verdict != tp.Pass || r.judges != 0) {
			r.Outcome = string(r.verdict)
		}
		outcome.Steps = append(outcome.Steps, r.Step)
	}
	return &record{outcome, rows}
}

func (t *tester) take(s step, r *row) {
	t.bench.enter("step " + s.number)
	t.row, t.unreadable, r.Outcome = r, "", done
	s.run(t)
	t.takeWarnings()
	r.verdict = cmp.Or(r.verdict, tp.Pass)
}

func (t *tester) takeWarnings() {
	for _, warning := range t.server.Warnings() {
		t.warnIf(true, "%s", warning)
	}
}

// tidyUp ends a call that a run has left.
func (t *tester) tidyUp() {
	t.bench.enter("postamble")
	t.row = &row{}
	if call := t.server.Call; call != nil {
		if bye := call.Release(); bye != nil {
			t.Until(t.PIXIT.ResponseTime, bye.Done)
		}
	}
}

// verdict judges one purpose. It reports false if the run gave it no chance.
func (r *record) verdict(p purpose) (o tp.Outcome, judged bool) {
	o = r.Outcome
	if o.Verdict == tp.Error || o.Phase == tp.Preamble {
		return o, true
	}
	first := func(is func(row) bool) int { return slices.IndexFunc(r.rows, is) }
	own := func(v tp.Verdict) int {
		return first(func(r row) bool { return r.judges == p.Number && r.verdict == v })
	}
	o.Verdict, o.Phase = tp.Inconclusive, tp.Body
	premise := first(func(r row) bool { return r.Number == p.Given && r.verdict != tp.Pass })
	spoiler := first(func(r row) bool { return r.Number == p.SpoiledBy && r.reason != "" })
	switch {
	case spoiler >= 0:
		o.Reason = "the client was left in the wrong state: " + r.rows[spoiler].reason
		return o, false
	case own(tp.Fail) >= 0:
		o.Verdict, o.Reason = tp.Fail, r.rows[own(tp.Fail)].reason
	case own(tp.Inconclusive) >= 0:
		o.Reason = r.rows[own(tp.Inconclusive)].reason
	case own("") >= 0 || premise >= 0 && r.rows[premise].verdict == "":
		o.Reason = "its steps were not reached: " + r.Reason
		return o, false
	case premise >= 0:
		o.Reason = "the call was not upgraded in the first place: " + r.rows[premise].reason
	default:
		o.Verdict, o.Phase, o.Reason = tp.Pass, "", ""
	}
	return o, true
}

func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}
