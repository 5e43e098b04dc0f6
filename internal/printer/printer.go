// Package printer shows the runner's events, summaries and lists to a user.
package printer

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

const barWidth = 20

// Printer prints a line for each task, in the order of the list however the
// tasks finish. On a terminal it also shows progress.
type Printer struct {
	console     *console.Console
	tasks, done int
	running     map[int]string // identifiers, by task
	waiting     map[int]line   // lines held back for an earlier task
	next        int            // the task whose line is due
	real        bool           // prompts share the terminal, so there is no progress bar
}

type line struct {
	colour      console.Colour
	label, text string
}

// New returns a printer with results on out, and progress and warnings on log.
func New(out, log io.Writer) *Printer {
	return &Printer{console: console.New(out, log), running: map[int]string{}, waiting: map[int]line{}}
}

// Event shows one event.
func (p *Printer) Event(event runner.Event) {
	switch e := event.(type) {
	case runner.Planned:
		p.tasks, p.real = e.Tasks, e.Real
		if e.Kept > 0 {
			p.console.Log(fmt.Sprintf("Resuming: %d done, %d to run", e.Kept, e.Tasks))
		}
	case runner.Started:
		p.running[e.Task] = e.ID
		if p.real {
			p.console.Log(fmt.Sprintf("Running %s (%d of %d)", e.ID, e.Task+1, p.tasks))
		}
	case runner.Finished:
		p.finish(e.Task, resultLine(e.Result))
	case runner.Checked:
		p.finish(e.Task, checkLine(e))
	case runner.Warning:
		p.warn(e.Text)
	}
	p.console.Status(p.progress())
}

// Flush prints the lines still held back and removes the progress display.
func (p *Printer) Flush() {
	p.console.Status("")
	for _, task := range slices.Sorted(maps.Keys(p.waiting)) {
		p.print(task)
	}
}

// Summary prints a run's counts, and last the path of its report.
func (p *Printer) Summary(s report.Summary) {
	p.Flush()
	for _, warning := range s.Warnings {
		p.warn(warning)
	}
	if len(s.Pending) > 0 {
		p.warn("the run is incomplete: repeat its command with --resume --out " + s.Folder + " to go on")
	}
	counts := fmt.Sprintf("%d passed, %d failed", s.Count(tp.Pass), s.Count(tp.Fail)) +
		count(s.Count(tp.Inconclusive), "inconclusive") + count(s.Count(tp.Error), "in error") +
		count(s.Count(tp.Skipped), "skipped") + count(len(s.Pending), "not run")
	air := "simulated air time"
	if len(s.Real) > 0 {
		air = "air time"
	}
	p.total(s.Verdict(), counts, fmt.Sprintf(" (%.1f s of %s)", s.AirSeconds(), air))
	p.console.Result(console.Plain, "Report: ", s.Report)
}

// Error says why a run has ended early.
func (p *Printer) Error(err error) {
	p.Flush()
	p.console.Log("pmrbench: " + err.Error())
}

// Tally prints a self-test's counts.
func (p *Printer) Tally(t runner.Tally) {
	p.Flush()
	p.total(t.Verdict(), fmt.Sprintf("Checks: %d ok, %d failed", t.Passed, t.Failed)+count(t.NotRun, "not run"), "")
}

func (p *Printer) total(v tp.Verdict, counts, text string) {
	if p.done > 0 {
		p.console.Result(console.Plain, "", "")
	}
	p.console.Result(colourOf(v), counts, text)
}

func count(n int, what string) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(", %d %s", n, what)
}

func (p *Printer) warn(text string) { p.console.Log("pmrbench: warning: " + text) }

func (p *Printer) finish(task int, l line) {
	p.done++
	delete(p.running, task)
	p.waiting[task] = l
	for ; p.waiting[p.next] != (line{}); p.next++ {
		p.print(p.next)
	}
}

func (p *Printer) print(task int) {
	l := p.waiting[task]
	delete(p.waiting, task)
	p.console.Result(l.colour, l.label, l.text)
}

func (p *Printer) progress() string {
	if p.done == p.tasks || p.real {
		return ""
	}
	filled := barWidth * p.done / p.tasks
	return fmt.Sprintf("[%-*s] %d/%d  %s", barWidth, strings.Repeat("#", filled), p.done, p.tasks,
		strings.Join(slices.Sorted(maps.Values(p.running)), " "))
}

func resultLine(r report.Result) line {
	text := r.Title
	if r.Verdict != tp.Pass {
		text = r.Reason
	}
	return line{colourOf(r.Verdict), fmt.Sprintf("%-12s", r.Verdict), fmt.Sprintf("  %-22s  %s", r.ID, text)}
}

func checkLine(c runner.Checked) line {
	l := line{console.Green, "ok  ", fmt.Sprintf("  %-22s  ", c.ID)}
	switch {
	case c.Problem != "":
		return line{console.Red, "FAIL", l.text + c.Problem}
	case c.Fault != "":
		l.text += "catches " + c.Fault
	default:
		l.text += "passes on the sound handset"
	}
	return l
}

func colourOf(v tp.Verdict) console.Colour {
	switch v {
	case tp.Pass:
		return console.Green
	case tp.Fail:
		return console.Red
	case tp.Skipped:
		return console.Plain
	default:
		return console.Yellow
	}
}
