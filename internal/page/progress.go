package page

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/view"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// What stands for a verdict while there is none.
const (
	running tp.Verdict = "running"
	notRun  tp.Verdict = "not run"
)

// purpose is a line of the page's list.
type purpose struct {
	Task    int        `json:"task"`
	Name    string     `json:"id"`
	Title   string     `json:"title"`
	Verdict tp.Verdict `json:"verdict"`
	Reason  string     `json:"reason"`
	Basis   tp.Basis   `json:"basis"`
	id      string     // as the events have it
}

// status is the state of the whole run.
type status struct {
	Version string             `json:"version"`
	Cell    bool               `json:"cell"`
	Real    bool               `json:"real"`
	Ended   bool               `json:"ended"`
	Tasks   int                `json:"tasks"`
	Kept    int                `json:"kept"`
	Counts  map[tp.Verdict]int `json:"counts"`
}

// progress is a run's events, added up.
type progress struct {
	seen     int
	plan     live.Planned
	ended    bool
	purposes []*purpose // in the order in which they began
	last     *purpose   // to finish
}

// advance takes all events so far, and returns the purposes that the new ones change.
func (p *progress) advance(events []live.Event) (changed []*purpose) {
	change := func(task int, id string, v tp.Verdict) *purpose {
		i := slices.IndexFunc(p.purposes, func(each *purpose) bool { return each.Task == task })
		if i < 0 {
			i, p.purposes = len(p.purposes), append(p.purposes, &purpose{Task: task, Name: view.Text(id, maxText), id: id})
		}
		if p.purposes[i].Verdict = v; !slices.Contains(changed, p.purposes[i]) {
			changed = append(changed, p.purposes[i])
		}
		return p.purposes[i]
	}
	for _, event := range events[p.seen:] {
		switch e := event.(type) {
		case live.Planned:
			p.plan = e
		case live.Started:
			change(e.Task, e.ID, running)
		case live.Finished:
			p.last = change(e.Task, e.ID, e.Verdict)
			p.last.Title, p.last.Reason, p.last.Basis = view.Text(e.Title, maxText), view.Text(e.Reason, maxText), e.Basis
		case live.Ended:
			p.ended = true
			for _, each := range p.purposes {
				if each.Verdict == running {
					change(each.Task, each.id, notRun)
				}
			}
		}
	}
	p.seen = len(events)
	return changed
}

// shown is the purpose asked for; else the oldest that runs; else, at the end, the
// first that failed; else the last to finish. It is nil if there is none.
func (p *progress) shown(pinned string) *purpose {
	for _, wanted := range []func(*purpose) bool{
		func(each *purpose) bool { return each.Name == pinned },
		func(each *purpose) bool { return each.Verdict == running },
		func(each *purpose) bool { return p.ended && each.Verdict == tp.Fail },
	} {
		if i := slices.IndexFunc(p.purposes, wanted); i >= 0 {
			return p.purposes[i]
		}
	}
	return p.last
}

func (p *progress) status(o Options) status {
	s := status{o.Version, o.Cell, p.plan.Real || o.Real, p.ended, p.plan.Tasks, p.plan.Kept, map[tp.Verdict]int{}}
	for _, each := range p.purposes {
		s.Counts[each.Verdict]++
	}
	return s
}
