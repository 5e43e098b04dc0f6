// Package dmo holds the TETRA direct mode test purposes of ETS 300 394-4-1, one
// file a test group, and the steps that they are written in.
package dmo

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// purpose is a test purpose as it is written down.
type purpose struct {
	ID    string // after DMO_MSMS_
	Ref   string // clauses of the air interface standard
	Title string
	// Description and Select are those of tp.Case.
	Description string
	Select      tp.Condition
	Faults      faults
	Initial     *state  // not reaching it is inconclusive, never a fail; nil is idle
	Loop        answers // that the body has the tester give in time
	Body        func(*tester)
}

type faults []fault.Fault

// purposes is in the order of the document.
var purposes = slices.Concat(
	callCapabilities, callIdle, callOccupation, callReservation, callTimers,
	dataIdle, dataBusy, dataReservation, dataTimers,
	macCapabilities, macChannelUsage, macSignalling, macTimers,
)

const caveat = "No real handset has met the direct mode tester. Only the group call is checked against recordings of real radios; " +
	"timers and the slots of answers and requests are recalled, and count only once they are declared under [pixit.dmo]."

// Suite returns the purposes, set up to run on the bench that c describes.
func Suite(c Config) (tp.Suite, error) {
	suite := tp.Suite{Name: "dmo", Options: options, Faults: site.Faults(dmfault.All()), Caveat: caveat}
	for _, p := range purposes {
		suite.Cases = append(suite.Cases, p.on(c))
	}
	return suite, c.check()
}

func (p purpose) on(c Config) tp.Case {
	return tp.Case{
		ID: "DMO_MSMS_" + p.ID, Ref: "ETS 300 396-3, " + p.Ref, Title: p.Title,
		Description: strings.TrimSpace(p.Description + " " + p.answers().describe(c.PIXIT.inForce())),
		Select:      p.selection(), Faults: site.Names(p.Faults),
		Run: func(ctx context.Context, env tp.Env) tp.Outcome { return p.run(ctx, c, env) },
	}
}

func (p purpose) initial() *state { return cmp.Or(p.Initial, idle) }

func (p purpose) answers() answers { return p.Loop | p.initial().loop }

// selection adds what the preamble needs to the document's expression.
func (p purpose) selection() tp.Condition {
	switch needs := p.initial().needs; {
	case needs == nil:
		return p.Select
	case p.Select == nil:
		return needs
	default:
		return tp.All(p.Select, needs)
	}
}

func (p purpose) run(ctx context.Context, c Config, env tp.Env) tp.Outcome {
	t, err := newTester(ctx, c, env)
	if err != nil {
		return site.Unopened(env, err)
	}
	outcome := tp.Outcome{Verdict: tp.Inconclusive, Basis: tp.Standard, Phase: tp.Preamble, Reason: t.tooSlowFor(p.answers())}
	if outcome.Reason == "" {
		outcome = t.Execute(ctx, c.PIXIT.GuardTime, tp.Script{
			Preamble: func() {
				t.enter()
				t.Postamble(t.toIdle)
				p.initial().reach(t)
			},
			Body: func() {
				t.beginBody(p.Loop)
				p.Body(t)
			},
		})
	}
	return site.Closed(outcome, t.bench.close())
}
