package runner

import (
	"context"
	"fmt"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Tally counts the checks of a self-test.
type Tally struct {
	Passed, Failed int
	NotRun         int // left over when the context ended
}

// Verdict judges the whole self-test.
func (t Tally) Verdict() tp.Verdict {
	switch {
	case t.Failed > 0:
		return tp.Fail
	case t.NotRun > 0:
		return tp.Inconclusive
	}
	return tp.Pass
}

// check is one run of a self-test.
type check struct {
	Case
	faulty bool
	fault  string // empty in the faulty check of a case that names no fault
}

// SelfTest tests the purposes themselves: each must pass on the sound handset,
// and fail in its body on each of its faults. With the same seed, Run repeats
// any of its checks.
func SelfTest(ctx context.Context, cases []Case, seed uint64, jobs int, emit func(Event)) (Tally, error) {
	if err := checkJobs(jobs); err != nil {
		return Tally{}, err
	}
	var checks []check
	for _, c := range cases {
		checks = append(checks, check{Case: c})
		if len(c.Faults) == 0 {
			checks = append(checks, check{Case: c, faulty: true})
		}
		for _, fault := range c.Faults {
			checks = append(checks, check{c, true, fault})
		}
	}
	emit(Planned{Tasks: len(checks)})
	tally := Tally{NotRun: len(checks)}
	err := pool[string]{
		started: func(task int) { emit(Started{task, checks[task].ID}) },
		work:    func(ctx context.Context, task int) string { return checks[task].problem(ctx, seed) },
		finished: func(task int, problem string) error {
			tally.NotRun--
			if problem == "" {
				tally.Passed++
			} else {
				tally.Failed++
			}
			emit(Checked{task, checks[task].ID, checks[task].fault, problem})
			return nil
		},
	}.run(ctx, len(checks), jobs)
	return tally, err
}

// problem runs the check and says what is wrong, if anything.
func (c check) problem(ctx context.Context, seed uint64) string {
	switch {
	case c.faulty && c.fault == "":
		return "names no fault, so nothing shows that it can fail"
	case c.faulty && !c.hasFault(c.fault):
		return fmt.Sprintf("names the fault %s, which suite %s does not have", c.fault, c.Suite.Name)
	}
	got := c.try(ctx, tp.Env{Seed: seed, Fault: c.fault}).Outcome
	switch {
	case !c.faulty && got.Verdict != tp.Pass:
		return "must pass on the sound handset, but gave " + describe(got)
	case c.faulty && (got.Verdict != tp.Fail || got.Phase != tp.Body):
		return fmt.Sprintf("must fail in its body on %s, but gave %s", c.fault, describe(got))
	}
	return ""
}

func describe(o tp.Outcome) string {
	text := string(o.Verdict)
	if o.Verdict != tp.Pass && o.Phase != "" {
		text += " in the " + string(o.Phase)
	}
	if o.Reason != "" {
		text += ": " + o.Reason
	}
	return text
}
