// Package lab makes a program of a lab's own TETRA test purposes. The program reads
// pmrbench's configuration, and runs them as "pmrbench run" runs the standard's:
// with the same safeguards, folder of results and exit status.
//
// See docs/writing-a-purpose.md, and the module in docs/example.
package lab

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Main runs the purposes as the command line asks, and exits. Do nothing else in
// main: with --transmit the program starts itself a second time, as the guard that
// switches the radios off after a crash.
func Main(purposes ...tetra.Purpose) {
	p := program{purposes: purposes, verdict: tp.Pass}
	cmd := p.command()
	if err := cmd.Execute(); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %s\n", cmd.Name(), console.Line(err.Error()))
		os.Exit(2)
	}
	switch p.verdict {
	case tp.Pass:
		os.Exit(0)
	case tp.Fail:
		os.Exit(1)
	}
	os.Exit(3)
}

type program struct {
	purposes []tetra.Purpose
	verdict  tp.Verdict

	options                   runner.Options
	config                    string
	transmit, selftest, guard bool
}

func (p *program) command() *cobra.Command {
	cmd := &cobra.Command{
		Use:          filepath.Base(os.Args[0]) + " [PATTERN...]",
		Short:        `Run a lab's own test purposes. Patterns, flags and exit status are those of "pmrbench run".`,
		Version:      version(),
		SilenceUsage: true, SilenceErrors: true,
		RunE: p.run,
	}
	flags, o := cmd.Flags(), &p.options
	flags.StringVar(&p.config, "config", "", "read the configuration from `FILE`")
	flags.BoolVar(&p.transmit, "transmit", false, "allow the rig to transmit; cable it through attenuators first")
	flags.StringVar(&o.Out, "out", "", "write the results to `DIR` (default: a fresh folder under runs/)")
	flags.StringVar(&o.Fault, "fault", "", "build the reference handset with the fault `NAME`")
	flags.Uint64Var(&o.Seed, "seed", 1, "derive all noise and random choices from `N`")
	flags.BoolVar(&o.Record, "record", false, "keep each purpose's samples as SigMF in the folder")
	flags.BoolVar(&o.Resume, "resume", false, "go on with the interrupted run in --out")
	flags.BoolVar(&p.selftest, "selftest", false, "check that each purpose passes on the reference handset, and fails on its faults")
	flags.BoolVar(&p.guard, "guard", false, "switch the radios off if the process that started this one dies")
	flags.Lookup("guard").Hidden = true
	return cmd
}

func (p *program) run(cmd *cobra.Command, patterns []string) (err error) {
	if p.guard {
		return rig.StandGuard(os.Stdin, os.Stdout)
	}
	b, err := p.bench()
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second Ctrl-C ends the process
	defer stop()
	o := &p.options
	o.Suite, o.Patterns, o.Version, o.Jobs = "tetra", patterns, cmd.Version, runtime.GOMAXPROCS(0)
	if p.selftest {
		return p.test(ctx, b)
	}
	plan, err := b.Plan(*o, cmd.Flags().Changed)
	if err == nil {
		p.verdict, err = plan.Run(ctx)
	}
	return err
}

func (p *program) bench() (b hardware.Bench, err error) {
	b = hardware.Bench{In: os.Stdin, Out: os.Stdout, Log: os.Stderr}
	// Before the file is read, so that it is not blamed for a mistake in a purpose.
	if _, err := tetra.SuiteOf(tetra.DefaultConfig(), p.purposes...); err != nil {
		return b, err
	}
	suites := config.SuitesWith(func(c tetra.Config) (tp.Suite, error) { return tetra.SuiteOf(c, p.purposes...) })
	if b.Config, err = config.Load(p.config, suites); err != nil || !p.transmit {
		return b, err
	}
	self, err := os.Executable()
	b.Transmit, b.Guard = true, []string{self, "--guard"}
	return b, err
}

func (p *program) test(ctx context.Context, b hardware.Bench) error {
	o := p.options
	if p.transmit || o.Record || o.Resume || o.Out != "" || o.Fault != "" {
		return errors.New("--selftest takes only patterns, --config and --seed")
	}
	out := printer.New(b.Out, b.Log)
	for _, text := range b.Config.Simulate() {
		out.Event(runner.Warning{Text: text})
	}
	suites, err := b.Config.Build()
	if err != nil {
		return err
	}
	cases, err := runner.Select(suites, o.Suite, o.Patterns)
	if err != nil {
		return err
	}
	tally, err := runner.SelfTest(ctx, cases, o.Seed, o.Jobs, out.Event)
	if p.verdict = tally.Verdict(); err == nil {
		out.Tally(tally)
	}
	return err
}

// version names the lab's module, so that a report says whose purposes it holds.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(devel)"
	}
	return info.Main.Path + " " + info.Main.Version
}
