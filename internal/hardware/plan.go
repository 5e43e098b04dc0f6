package hardware

import (
	"context"
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Plan is a run of test purposes that has been checked, and has touched nothing yet.
type Plan struct {
	Bench
	// Hub, if not nil, is shown the run.
	Hub *live.Hub

	options runner.Options
	suites  []tp.Suite
	cases   []runner.Case
}

// Plan selects the purposes. given says whether the command line has a flag.
func (b Bench) Plan(o runner.Options, given func(flag string) bool) (p Plan, err error) {
	if o.Digests, err = b.Config.Digests(); err != nil {
		return p, err
	}
	o.Configuration, o.PICS = b.Config.Values(), b.Config.PICS()
	p = Plan{Bench: b, options: o}
	if p.suites, err = b.Config.Build(); err != nil {
		return p, err
	}
	if p.cases, err = runner.Select(p.suites, o.Suite, o.Patterns); err != nil {
		return p, err
	}
	for _, flag := range []string{"fault", "snr"} {
		if given(flag) && b.MeetsRealHandset(p.cases) {
			return p, fmt.Errorf("--%s is for the simulated handset, and this run is against a real one", flag)
		}
	}
	return p, nil
}

// Run prints each verdict, and returns that of the whole run. It has the
// transmitter off by then.
func (p Plan) Run(ctx context.Context) (tp.Verdict, error) {
	connection, err := p.Connect(p.cases)
	if err != nil {
		return tp.Error, err
	}
	defer connection.Close()
	p.options.Links = connection.Links
	out := printer.New(p.Out, p.Log)
	defer out.Flush()
	for _, text := range p.Config.Idle() {
		out.Event(runner.Warning{Text: text})
	}
	emit, unwatch := p.Watch(p.Hub, connection, &p.options, out.Event)
	summary, err := runner.Run(ctx, p.suites, p.options, emit)
	unwatch()
	verdict := summary.Verdict()
	if errors.Is(err, runner.ErrRigLost) {
		if out.Error(err); verdict == tp.Pass {
			verdict = tp.Inconclusive
		}
	} else if err != nil {
		return tp.Error, err
	}
	out.Summary(summary)
	return verdict, nil
}
