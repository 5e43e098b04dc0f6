// Package mcptt holds test case 6.1.1.2 of TS 36.579-2, and the generic
// procedures of TS 36.579-1 as far as they are not LTE's.
package mcptt

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var queueing = &tp.Option{Name: "queueing", Default: true, Help: "Lets floor requests be queued. Without it, steps 23 to 42 are left out."}

// Suite returns the purposes, set up to run on the bench that c describes.
func Suite(c Config) (tp.Suite, error) {
	s, err := c.parse()
	if err != nil {
		return tp.Suite{}, err
	}
	suite := tp.Suite{
		Name: "mcptt", Options: []*tp.Option{queueing}, Faults: site.Faults(mcfault.Catalogue()), External: s.external(), Radioless: true,
		Caveat: "the server has no IPsec, key management or XML protection, so the client must run in clear; LTE steps are not observed",
	}
	shared := &campaign{setup: s}
	for _, p := range purposes {
		suite.Cases = append(suite.Cases, tp.Case{
			ID: p.id(), Ref: p.Ref, Title: p.Title, Description: p.description(), Faults: site.Names(p.Faults),
			Run: func(ctx context.Context, env tp.Env) tp.Outcome {
				if env.User != nil {
					return shared.judge(ctx, env, p)
				}
				return (&campaign{setup: s}).judge(ctx, env, p)
			},
		})
	}
	for _, p := range procedures {
		suite.Cases = append(suite.Cases, p.on(s))
	}
	return suite, nil
}

func (p purpose) id() string { return fmt.Sprintf("MCPTT/6.1.1.2/TP-%02d", p.Number) }

func (p purpose) description() string {
	var steps []string
	for _, s := range planOf(wholeTable, true) {
		if s.judges == p.Number && s.printed != 0 && s.printed != s.judges {
			steps = append(steps, fmt.Sprintf("%s (printed as TP %d)", s.number, s.printed))
		} else if s.judges == p.Number {
			steps = append(steps, s.number)
		}
	}
	return "Judged in steps " + strings.Join(steps, ", ") + ". A step with a + is not in the document's table."
}

// campaign is the runs made with one client. A run judges every purpose whose
// steps it has taken, so that nobody works an external client through them twice.
type campaign struct {
	*setup
	runs     []*run
	ranWhole bool
}

type run struct {
	*record
	served []number // the purposes that have had their verdict from it
}

func (c *campaign) judge(ctx context.Context, env tp.Env, p purpose) tp.Outcome {
	for _, r := range slices.Backward(c.runs) {
		if slices.Contains(r.served, p.Number) {
			*c = campaign{setup: c.setup} // it is asked for again, so the client is too
			break
		}
		// A client that did not register then may do so now.
		if o, judged := r.verdict(p); judged && r.Phase != tp.Preamble {
			return r.serve(p, o)
		}
	}
	for {
		needed := p.Needs
		// Floor control needs nearly all of the table, and may as well take the rest for those after it.
		if !c.ranWhole && (!env.Named || needed&floorControl != 0 && env.User != nil) {
			needed, c.ranWhole = wholeTable, true
		}
		t, err := c.newTester(ctx, env, false)
		if err != nil {
			return unopened(env, err)
		}
		if !env.PICS.Has(queueing) {
			t.Adapted("Steps 23 to 42 are left out, since the client has no queueing.")
		}
		r := &run{record: t.walk(registered, planOf(needed, env.PICS.Has(queueing)))}
		c.runs = append(c.runs, r)
		// If another purpose's step ended the whole table, this one's own steps may still work.
		if o, judged := r.verdict(p); judged || needed == p.Needs || ctx.Err() != nil {
			return r.serve(p, o)
		}
	}
}

// serve gives the run's log and trace to the first purpose that it judges.
func (r *run) serve(p purpose, o tp.Outcome) tp.Outcome {
	if len(r.served) > 0 {
		o.Log, o.Trace, o.AirTime = nil, nil, 0
		o.Notes = append(slices.Clone(o.Notes), fmt.Sprintf("Judged from the run whose log and trace are under %s.", purpose{Number: r.served[0]}.id()))
	}
	r.served = append(r.served, p.Number)
	return o
}

// unopened is the outcome when the sockets cannot be had.
func unopened(env tp.Env, err error) tp.Outcome {
	o := site.Unopened(env, err)
	if env.User != nil {
		o.Verdict = tp.Inconclusive
	}
	return o
}
