package main

import (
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
			o.Version, o.Patterns = version(), patterns
			plan, err := b.Plan(o, cmd.Flags().Changed)
			if err != nil {
				return err
			}
			return runPurposes(cmd, plan, listen, stay)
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

func runPurposes(cmd *cobra.Command, plan hardware.Plan, listen listenFlag, stay bool) error {
	server, err := listen.start(cmd, plan.Config, false)
	if err != nil {
		return err
	}
	defer server.close()
	plan.Hub = server.hub
	server.takePrompts(&plan.Bench)
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	verdict, err := plan.Run(ctx)
	if err != nil {
		return err
	}
	if stay && ctx.Err() == nil {
		fmt.Fprintln(plan.Log, "The bench page stays up until Ctrl-C.")
		<-ctx.Done()
	}
	return statusOf(verdict)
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
