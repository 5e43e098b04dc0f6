package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func newRunCommand(known []config.Suite) *cobra.Command {
	var (
		o      runner.Options
		bench  benchFlags
		snr    snrFlag
		listen listenFlag
		stay   bool
	)
	cmd := &cobra.Command{
		Use:   "run [PATTERN...]",
		Short: "Run test purposes against a handset",
		Long: "Run test purposes against the simulated reference handset on the virtual air, or\n" +
			"against a real one through the rig of --config, and write results.json, junit.xml,\n" +
			"results.csv, report.html and trace.pcapng.\n\n" + patternHelp + "\n\n" + statusHelp,
		Example: "  pmrbench run\n  pmrbench run TP/MAC --snr 15 --out results\n  pmrbench run TP/NWK/MM --config bench.toml --transmit",
		RunE: func(cmd *cobra.Command, patterns []string) error {
			if stay && !cmd.Flags().Changed("listen") {
				return errors.New("--stay needs --listen, the address of the bench page")
			}
			b, err := bench.load(cmd, known)
			if err != nil {
				return err
			}
			if err := snr.apply(cmd, b.Config); err != nil {
				return err
			}
			if o.Digests, err = b.Config.Digests(); err != nil {
				return err
			}
			o.Version, o.Patterns, o.Configuration, o.PICS = version(), patterns, b.Config.Values(), b.Config.PICS()
			return runPurposes(cmd, b, o, listen, stay)
		},
	}
	addSuiteFlag(cmd, &o.Suite)
	addSeedAndJobsFlags(cmd, &o.Seed, &o.Jobs)
	bench.add(cmd)
	listen.add(cmd)
	snr.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.Out, "out", "", "write the results to `DIR` (default: a fresh folder under runs/)")
	flags.StringVar(&o.Fault, "fault", "", "build the handset with the fault `NAME`; see \"pmrbench list --faults\"")
	flags.BoolVar(&o.Record, "record", false, "keep each purpose's samples as SigMF in the folder")
	flags.BoolVar(&o.Resume, "resume", false, "go on with the interrupted run in --out")
	flags.BoolVar(&stay, "stay", false, "with --listen, go on serving after the run until Ctrl-C")
	flags.StringVar(&o.Shard, "shard", "", "run only share `I/N` of the list, with I from 1 to N")
	return cmd
}

func runPurposes(cmd *cobra.Command, b hardware.Bench, o runner.Options, listen listenFlag, stay bool) error {
	suites, err := b.Config.Build()
	if err != nil {
		return err
	}
	cases, err := runner.Select(suites, o.Suite, o.Patterns)
	if err != nil {
		return err
	}
	for _, flag := range []string{"fault", "snr"} {
		if cmd.Flags().Changed(flag) && b.MeetsRealHandset(cases) {
			return fmt.Errorf("--%s is for the simulated handset, and this run is against a real one", flag)
		}
	}
	server, err := listen.start(cmd, b.Config, false)
	if err != nil {
		return err
	}
	defer server.close()
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	err = runCases(ctx, b, suites, cases, o, server)
	if _, judged := errors.AsType[exitStatus](err); stay && (err == nil || judged) && ctx.Err() == nil {
		fmt.Fprintln(b.Log, "The bench page stays up until Ctrl-C.")
		<-ctx.Done()
	}
	return err
}

// runCases has the transmitter off by the time it returns.
func runCases(ctx context.Context, b hardware.Bench, suites []tp.Suite, cases []runner.Case, o runner.Options, server listener) error {
	if server.page != nil && isNullDevice(b.In) {
		b.In = nil // so prompts wait for the page, and do not end with the input
	}
	connection, err := b.Connect(cases)
	if err != nil {
		return err
	}
	defer connection.Close()
	o.Links = connection.Links
	if server.page != nil && connection.User != nil {
		server.page.SetOperator(connection.User)
	}
	p := printer.New(b.Out, b.Log)
	defer p.Flush()
	warn(p, b.Config.Idle())
	emit, unwatch := b.Watch(server.hub, connection, &o, p.Event)
	summary, err := runner.Run(ctx, suites, o, emit)
	unwatch()
	if errors.Is(err, runner.ErrRigLost) {
		p.Error(err)
		p.Summary(summary)
		return cmp.Or(statusOf(summary.Verdict()), error(exitOpen))
	} else if err != nil {
		return err
	}
	p.Summary(summary)
	return statusOf(summary.Verdict())
}

const statusHelp = "Exit status: 0 nothing failed or stayed open; 1 a purpose failed; 2 bad usage,\n" +
	"configuration or input; 3 a purpose was inconclusive, in error or not run."

func statusOf(v tp.Verdict) error {
	switch v {
	case tp.Pass:
		return nil
	case tp.Fail:
		return exitFailed
	default:
		return exitOpen
	}
}

func warn(p *printer.Printer, warnings []string) {
	for _, text := range warnings {
		p.Event(runner.Warning{Text: text})
	}
}

type snrFlag struct{ dB float64 }

func (f *snrFlag) add(cmd *cobra.Command) {
	cmd.Flags().Float64Var(&f.dB, "snr", 0, "set Es/N0 on the virtual air to `DB`, in place of radio.snr")
}

func (f *snrFlag) apply(cmd *cobra.Command, c *config.Config) error {
	if !cmd.Flags().Changed("snr") {
		return nil
	}
	if err := c.SetSNR(f.dB); err != nil {
		return fmt.Errorf("--snr: %w", err)
	}
	return nil
}

func addSeedAndJobsFlags(cmd *cobra.Command, seed *uint64, jobs *int) {
	cmd.Flags().Uint64Var(seed, "seed", 1, "derive all noise and random choices from `N`")
	cmd.Flags().IntVar(jobs, "jobs", runtime.GOMAXPROCS(0), "run `N` purposes at a time")
}

// interruptible returns a context that ends on the first Ctrl-C. A second one
// ends the process.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}
