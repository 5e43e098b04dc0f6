package report

import (
	"slices"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Change is what became of one purpose, or one RF figure, between two runs.
type Change struct {
	ID    string `json:"id"`
	Suite string `json:"suite"`
	Title string `json:"title"`
	// A verdict is empty if the run lacks the purpose.
	Old    tp.Verdict `json:"old"`
	New    tp.Verdict `json:"new"`
	Reason string     `json:"reason"` // in the new run
}

// Comparison sorts the purposes of two runs. A skipped purpose counts as absent.
type Comparison struct {
	Regressed    []Change `json:"regressed"`     // fails, and did not
	StillFailing []Change `json:"still_failing"` // fails in both
	Open         []Change `json:"open"`          // is inconclusive, in error or not run now
	Fixed        []Change `json:"fixed"`         // passes, and did not
	New          []Change `json:"new"`           // is only in the new run
	Gone         []Change `json:"gone"`          // is only in the old run
	Unchanged    int      `json:"unchanged"`     // pass in both
	// Settings names each setting that differs.
	Settings []string `json:"settings"`
}

// Compare sets a run against an earlier one. No list of the result is nil.
func Compare(before, now Run) Comparison {
	var c Comparison
	for _, change := range pair(before.rows(), now.rows()) {
		was, is := tested(change.Old), tested(change.New)
		switch {
		case !was && !is:
		case !was:
			c.New = append(c.New, change)
		case !is:
			c.Gone = append(c.Gone, change)
		case isOpen(change.New):
			c.Open = append(c.Open, change)
		case change.New == tp.Fail && change.Old == tp.Fail:
			c.StillFailing = append(c.StillFailing, change)
		case change.New == tp.Fail:
			c.Regressed = append(c.Regressed, change)
		case change.Old != tp.Pass:
			c.Fixed = append(c.Fixed, change)
		default:
			c.Unchanged++
		}
	}
	for _, list := range []*[]Change{&c.Regressed, &c.StillFailing, &c.Open, &c.Fixed, &c.New, &c.Gone} {
		*list = orEmpty(*list)
	}
	c.Settings = orEmpty(before.Differences(now.Settings))
	return c
}

func tested(v tp.Verdict) bool { return v != "" && v != tp.Skipped }

// pair keeps the order of the new run, and puts what it lacks last.
func pair(before, now []Result) []Change {
	var changes []Change
	place := map[string]int{}
	for _, r := range now {
		place[r.ID] = len(changes)
		changes = append(changes, Change{ID: r.ID, Suite: r.Suite, Title: r.Title, New: r.Verdict, Reason: r.Reason})
	}
	for _, r := range before {
		if i, ok := place[r.ID]; ok {
			changes[i].Old = r.Verdict
		} else {
			changes = append(changes, Change{ID: r.ID, Suite: r.Suite, Title: r.Title, Old: r.Verdict})
		}
	}
	return changes
}

// Verdict is Fail if the new run has a failure that the old one had not, else
// Inconclusive if it left something open, else Pass.
func (c Comparison) Verdict() tp.Verdict {
	var rows []Result
	for _, change := range slices.Concat(c.Regressed, c.Open, c.New) {
		rows = append(rows, Result{Verdict: change.New})
	}
	return judge(rows)
}
