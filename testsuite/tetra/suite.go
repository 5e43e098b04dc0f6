// Package tetra holds the TETRA V+D test purposes of ETS 300 394-2-1, one file
// a test group, and the steps that they are written in.
package tetra

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// purpose is a test purpose as it is written down.
type purpose struct {
	ID    string
	Ref   string // clauses of the air interface standard
	Title string
	// Select and Prefer are those of tp.Case.
	Select, Prefer tp.Condition
	Faults         faults
	TwoCells       bool // the bench has a second cell, which starts off the air
	// Neighbour is TwoCells for a purpose that sets their levels; see beside.
	Neighbour placing
	// Disables is the kind of D-DISABLE that the purpose sends. The cell refuses any other.
	Disables mm.DisableState
	Initial  func(*tester) // not reaching it is inconclusive, never a fail
	Body     func(*tester)
}

type faults []fault.Fault

// purposes is in the order of the document.
var purposes = slices.Concat(
	individualCapabilities, individualValid, individualInvalid, individualTimers,
	groupCapabilities, groupValid, groupTimers,
	sdsPurposes,
	mmCapabilities, mmRegistration, mmDisabling, mmEconomy, mmGroups, mmInvalid, mmTimers,
	sclnpPurposes,
	mleCapabilities, mleReselection, mleBroadcast, mleRestoration, mleTimers,
	llcCapabilities, advancedCapabilities, llcValid, advancedValid, llcInvalid, advancedInvalid, llcTimers, advancedTimers,
	macCapabilities, macValid, macInvalid, macTimers,
)

// Suite returns the purposes, set up to run on the bench that c describes.
func Suite(c Config) (tp.Suite, error) {
	if _, err := c.networks(c.PIXIT.SecondFrequency != 0); err != nil {
		return tp.Suite{}, err
	}
	if h := c.Handset; h.ISSI == h.GSSI || h.ISSI == c.PIXIT.PeerISSI {
		return tp.Suite{}, fmt.Errorf("handset.issi: %d is also the group or the peer", h.ISSI)
	}
	if other := c.PIXIT.OtherGSSI; other == c.Handset.GSSI || other == c.Handset.ISSI {
		return tp.Suite{}, fmt.Errorf("pixit.tetra.other_gssi: %d is also the handset or its talk group", other)
	}
	if c.PIXIT.UnusedISSI == c.Handset.ISSI {
		return tp.Suite{}, fmt.Errorf("pixit.tetra.unused_issi: %d is the handset's", c.Handset.ISSI)
	}
	suite := tp.Suite{Name: "tetra", Options: options, Faults: site.Faults(fault.TETRA()), Caveat: strings.Join(c.DisabledHandsets(), "; ")}
	for _, p := range purposes {
		suite.Cases = append(suite.Cases, p.on(c))
	}
	return suite, nil
}

func (p purpose) on(c Config) tp.Case {
	return tp.Case{
		ID: p.ID, Ref: "ETS 300 392-2, " + p.Ref, Title: p.Title, Select: p.Select, Prefer: p.Prefer, Free: c.freeOptions(),
		Faults: site.Names(p.Faults),
		Run:    func(ctx context.Context, env tp.Env) tp.Outcome { return p.run(ctx, c, env) },
	}
}

// run keeps a real handset from harm around an attempt.
func (p purpose) run(ctx context.Context, c Config, env tp.Env) (outcome tp.Outcome) {
	if why := c.withheld(p.Disables, env); why != "" {
		return tp.Outcome{Verdict: tp.Skipped, Basis: tp.Standard, Reason: why}
	}
	if env.Radio == nil {
		c = c.mannered(env.Seed)
	}
	h := &hazard{kind: p.Disables, purpose: p.ID, config: c, real: env.Radio != nil}
	if h.real {
		if warning := c.ownRecord(); warning != "" { // a disabled handset would be blamed
			return tp.Outcome{Verdict: tp.Inconclusive, Basis: tp.Standard, Phase: tp.Preamble, Reason: warning}
		}
	}
	defer h.undo(ctx, env, &outcome)
	return p.attempt(ctx, c, env, h)
}

func (p purpose) attempt(ctx context.Context, c Config, env tp.Env, h *hazard) (outcome tp.Outcome) {
	t, err := newTester(ctx, c, env, p, h)
	if err != nil {
		return site.Unopened(env, err)
	}
	defer func() { outcome = site.Closed(outcome, t.bench.close()) }()
	return t.Execute(ctx, c.PIXIT.GuardTime, tp.Script{
		Preamble: func() {
			if c.manners != (manners{}) {
				t.Log("", "manners", c.describeManners())
			}
			t.Postamble(t.tidyUp)
			p.Initial(t)
		},
		Body: func() {
			start := t.forget()
			p.Body(t)
			t.checkFCS(start)
		},
	})
}
