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

// try runs a case until its verdict stands. Opening the rig aligns it anew.
func (l Link) try(ctx context.Context, c Case, env tp.Env) attempt {
	env.Radio, env.User = l.Rig, l.User
	return repeat(ctx, env, func(env tp.Env) attempt { return l.once(ctx, c, env) })
}

func (l Link) once(ctx context.Context, c Case, env tp.Env) attempt {
	a := c.try(ctx, env)
	if a.Verdict == tp.Fail && l.Doubt != "" {
		a.Verdict, a.Reason, a.Final = tp.Inconclusive, a.Reason+"; but "+l.Doubt, true
	}
	if l.Rig != nil {
		if err := l.Rig.Release(); err != nil {
			a.lost = fmt.Errorf("%w: %w", ErrRigLost, err)
		}
	}
	return a
}

// void reports whether the rig failed before there was a verdict.
func (a attempt) void() bool { return a.lost != nil && a.Verdict != tp.Pass && a.Verdict != tp.Fail }
