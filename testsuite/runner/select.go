// Package runner chooses test purposes, runs them in parallel and stores their
// results. It tells what happens as a stream of events, and prints nothing.
package runner

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Case is a purpose with the suite that it belongs to.
type Case struct {
	tp.Case
	Suite *tp.Suite
	named bool
}

func (c Case) purpose() report.Purpose {
	return report.Purpose{ID: c.ID, Suite: c.Suite.Name, Title: c.Title, Ref: c.Ref, Description: c.Description}
}

// Select returns, in the order of the list, the cases that match any pattern:
// an identifier, a group or a glob, in any letter case. No pattern means every
// case, and an empty name every suite.
func Select(suites []tp.Suite, name string, patterns []string) ([]Case, error) {
	all, err := casesOf(suites, name)
	if err != nil || len(patterns) == 0 {
		return slices.DeleteFunc(all, func(c Case) bool { return c.Unlisted }), err
	}
	chosen := map[string]bool{}
	for _, pattern := range patterns {
		if _, err := path.Match(fold(pattern), ""); err != nil {
			return nil, fmt.Errorf("pattern %q is not a valid glob", pattern)
		}
		found := false
		for i, c := range all {
			if c.matches(pattern) {
				chosen[c.ID], found = true, true
				all[i].named = all[i].named || strings.EqualFold(pattern, c.ID)
			}
		}
		if !found {
			return nil, noMatch(pattern, name, all)
		}
	}
	return slices.DeleteFunc(all, func(c Case) bool { return !chosen[c.ID] }), nil
}

func casesOf(suites []tp.Suite, name string) ([]Case, error) {
	var cases []Case
	var names []string
	known := false
	for i, s := range suites {
		names = append(names, s.Name)
		if name == "" || strings.EqualFold(name, s.Name) {
			known = true
			for _, c := range s.Cases {
				cases = append(cases, Case{Case: c, Suite: &suites[i]})
			}
		}
	}
	switch {
	case len(cases) > 0:
		return cases, nil
	case name == "":
		return nil, errors.New("no suite has any purposes")
	case known:
		return nil, fmt.Errorf("suite %s has no purposes yet", name)
	}
	return nil, fmt.Errorf("unknown suite %q: the suites are %s", name, strings.Join(names, ", "))
}

func (c Case) matches(pattern string) bool {
	if c.Unlisted {
		return strings.EqualFold(pattern, c.ID)
	}
	pattern = fold(strings.TrimSuffix(pattern, "/"))
	return slices.ContainsFunc(c.names(), func(name string) bool {
		ok, _ := path.Match(pattern, fold(name)) // Select has checked the syntax
		return ok
	})
}

// fold hides letter case from path.Match, and slashes, so that * crosses them.
func fold(text string) string { return strings.ReplaceAll(strings.ToUpper(text), "/", "\x00") }

// names returns the groups that hold a purpose, widest first, and then its
// identifier: TP, TP/MAC, TP/MAC/TI and TP/MAC/TI-01.
func (c Case) names() []string {
	id, names := c.ID, slices.Clone(c.Groups)
	for i, char := range id {
		if strings.ContainsRune("/-_", char) {
			names = append(names, id[:i])
		}
	}
	return append(names, id)
}

func noMatch(pattern, suite string, cases []Case) error {
	var names []string
	for _, c := range cases {
		names = append(names, c.names()...)
	}
	hint := suggest.Hint(strings.Trim(pattern, "*/"), names)
	if hint == "" {
		hint = `; "pmrbench list" shows them all`
	}
	if suite != "" {
		suite = " of suite " + suite
	}
	return fmt.Errorf("no purpose%s matches %q%s", suite, pattern, hint)
}

// shard returns share "I/N" of the cases. They are dealt in turn, so that slow
// neighbours are spread. An empty text means all.
func shard(cases []Case, text string) ([]Case, error) {
	index, count, err := report.ParseShard(text)
	if err != nil {
		return nil, err
	}
	var share []Case
	for i, c := range cases {
		if i%count == index-1 {
			share = append(share, c)
		}
	}
	return share, nil
}

func (c Case) hasFault(name string) bool {
	return slices.ContainsFunc(c.Suite.Faults, func(f tp.Fault) bool { return f.Name == name })
}

// CheckFault fails unless the handset of one of the cases can have the fault.
func CheckFault(cases []Case, name string) error {
	if name == "" || slices.ContainsFunc(cases, func(c Case) bool { return c.hasFault(name) }) {
		return nil
	}
	var names []string
	for i, c := range cases {
		if i == 0 || c.Suite != cases[i-1].Suite {
			for _, f := range c.Suite.Faults {
				names = append(names, f.Name)
			}
		}
	}
	hint := suggest.Hint(name, names)
	if hint == "" {
		hint = `; "pmrbench list --faults" shows them all`
	}
	return fmt.Errorf("unknown fault %q%s", name, hint)
}
