// Package check runs the bench check as a run of its own, and prints its figures.
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Check is one bench check.
type Check struct {
	Cases []runner.Case

	suites   []tp.Suite
	patterns []string
	measured map[string]report.Measurement // by part
}

// Selection is the parts to run: the transmitter, the sensitivity and those of the
// TestModes, or else Only these.
type Selection struct{ TestModes, Only []string }

func (s Selection) patterns() (ids []string, err error) {
	add := func(flag string, names []string, known ...string) {
		for _, name := range names {
			if name = strings.ToLower(name); !slices.Contains(known, name) {
				err = fmt.Errorf("%s: got %q, want one of %s", flag, name, strings.Join(known, ", "))
			}
			ids = append(ids, "CHECK/"+strings.ToUpper(name))
		}
	}
	if len(s.Only) == 0 {
		ids = []string{tetra.CheckTransmitter, tetra.CheckSensitivity}
	}
	add("--only", s.Only, "transmitter", "sensitivity", "t1", "tt")
	add("--test-mode", s.TestModes, "t1", "tt")
	return ids, err
}

// New prepares a check. It touches no radio.
func New(c *config.Config, s Selection, withFault string) (*Check, error) {
	patterns, err := s.patterns()
	if err := cmp.Or(err, checkFault(c, withFault)); err != nil {
		return nil, err
	}
	k := &Check{patterns: patterns, measured: map[string]report.Measurement{}}
	bench, err := c.BenchCheck()
	if err != nil {
		return nil, err
	}
	bench.Measured = func(id string, m report.Measurement) { k.measured[id] = m }
	suite, err := bench.Suite()
	if err != nil {
		return nil, err
	}
	k.suites = []tp.Suite{suite}
	k.Cases, err = runner.Select(k.suites, "", k.patterns)
	return k, err
}

func checkFault(c *config.Config, name string) error {
	var names []string
	for _, f := range fault.RF() {
		names = append(names, string(f.Fault))
	}
	switch {
	case name == "":
	case c.Rig.Present():
		return errors.New("--fault is for the simulated handset, and this check is of a real one")
	case !slices.Contains(names, name):
		return fmt.Errorf("--fault: %q is no RF fault%s", name, cmp.Or(suggest.Hint(name, names), "; see --list-faults"))
	}
	return nil
}

// Run runs the parts, and stores their figures with their results. Its summary and
// error are as those of runner.Run.
func (k *Check) Run(ctx context.Context, c *hardware.Connection, o runner.Options, emit func(runner.Event)) (report.Summary, error) {
	o.Patterns, o.Jobs, o.Links = k.patterns, 1, c.Links
	for name, link := range o.Links {
		link.Rig = c.Rig.Overheard()
		o.Links[name] = link
	}
	summary, err := runner.Run(ctx, k.suites, o, emit)
	if summary.Folder == "" {
		return summary, err
	}
	summary, unstored := k.store(summary)
	return summary, cmp.Or(unstored, err)
}

func (k *Check) store(s report.Summary) (report.Summary, error) {
	folder, err := report.Open(s.Folder)
	if err != nil {
		return s, err
	}
	defer folder.Close()
	for _, result := range s.Results {
		if m, ok := k.measured[result.ID]; ok {
			if result.Verdict != tp.Fail {
				withholdBlame(&m.Report)
			}
			k.measured[result.ID], s.RF = m, append(s.RF, m)
		}
	}
	if err := folder.Save(s.Run); err != nil {
		return s, err
	}
	return folder.Publish()
}

// withholdBlame is for a part that did not fail because the bench was in doubt.
func withholdBlame(r *rf.Report) {
	r.Figures = slices.Clone(r.Figures)
	for i, f := range r.Figures {
		if f.Verdict == rf.Fail {
			r.Figures[i].Verdict, r.Figures[i].Note = rf.NotMeasured, "outside the limit, but the bench is in doubt"
			r.Verdict = rf.NotMeasured
		}
	}
}
