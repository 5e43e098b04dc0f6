package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ErrRigLost says that a run ended early because its rig failed.
var ErrRigLost = errors.New("the rig failed")

// Link leads a suite to a real handset.
type Link struct {
	Through string // in words, for the report
	Rig     Rig    // nil for a suite that needs no radio
	User    upper.Tester
	// Doubt, if not empty, is why the handset cannot be blamed for a failure.
	Doubt string
}

// Rig is a tp.Radio that the runner can switch off.
type Rig interface {
	tp.Radio
	// Release stops the transmitter, whatever a case has left open. An error says
	// that the rig is of no further use.
	Release() error
}

// real describes the links that these cases use.
func (o Options) real(cases []Case) []report.Real {
	var used []report.Real
	for _, c := range cases {
		if link, ok := o.Links[c.Suite.Name]; ok {
			used = append(used, report.Real{Suite: c.Suite.Name, Through: link.Through, Caveat: c.Suite.Caveat})
		}
	}
	return slices.Compact(used)
}

// try runs a case, and once more if it lost signal. Opening the rig aligns it anew.
func (l Link) try(ctx context.Context, c Case, env tp.Env) attempt {
	env.Radio, env.User = l.Rig, l.User
	a := l.once(ctx, c, env)
	if a.Disturbed && a.Verdict == tp.Inconclusive && a.lost == nil && ctx.Err() == nil {
		a = l.once(ctx, c, env).after(a)
	}
	if a.Verdict == tp.Fail && l.Doubt != "" {
		a.Verdict, a.Reason = tp.Inconclusive, a.Reason+"; but "+l.Doubt
	}
	return a
}

func (l Link) once(ctx context.Context, c Case, env tp.Env) attempt {
	a := c.try(ctx, env)
	if l.Rig != nil {
		if err := l.Rig.Release(); err != nil {
			a.lost = fmt.Errorf("%w: %w", ErrRigLost, err)
		}
	}
	return a
}

// after puts the log and the trace of a first attempt before this one's.
func (a attempt) after(first attempt) attempt {
	for i := range a.Log {
		a.Log[i].At += first.AirTime
	}
	for i := range a.Trace {
		a.Trace[i].At += first.AirTime
	}
	again := tp.Entry{At: first.AirTime, Phase: tp.Preamble, Name: "second attempt", Detail: "the rig is aligned again"}
	a.Log, a.Trace = slices.Concat(first.Log, []tp.Entry{again}, a.Log), append(first.Trace, a.Trace...)
	a.AirTime += first.AirTime
	a.Notes = append(a.Notes, "this is the second attempt; the first was inconclusive: "+first.Reason)
	return a
}

// void reports whether the rig failed before there was a verdict.
func (a attempt) void() bool { return a.lost != nil && a.Verdict != tp.Pass && a.Verdict != tp.Fail }
