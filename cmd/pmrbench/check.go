package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/check"
	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

type checkFlags struct {
	runner.Options
	bench            benchFlags
	listen           listenFlag
	parts            check.Selection
	bursts           int
	json, listFaults bool
}

func newCheckCommand(known []config.Suite) *cobra.Command {
	var f checkFlags
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Check a TETRA handset's transmitter and receiver against the limits",
		Long: "Have a TETRA handset register and make a call, measure its bursts, search for its\n" +
			"receiver's sensitivity, and print the verdicts. With no rig in --config, the handset\n" +
			"is the simulated reference handset.\n\n" +
			"Exit status: 0 nothing failed or stayed open; 1 a limit failed; 2 bad usage,\n" +
			"configuration or input; 3 a part was inconclusive, in error or not run.",
		Example: "  pmrbench check\n  pmrbench check --fault distorted\n  pmrbench check --test-mode t1 --config bench.toml --transmit",
		Args:    wantArgs(0, "check takes no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if f.listFaults {
				return check.WriteFaults(cmd.OutOrStdout())
			}
			b, err := f.bench.load(cmd, known)
			if err != nil {
				return err
			}
			if cmd.Flags().Changed("bursts") {
				if err := b.Config.SetBursts(f.bursts); err != nil {
					return fmt.Errorf("--bursts: %w", err)
				}
			}
			f.Version, f.Configuration, f.PICS = version(), b.Config.Values(), b.Config.PICS()
			return f.run(cmd, b)
		},
	}
	f.bench.add(cmd)
	f.listen.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.Out, "out", "", "write the results to `DIR` (default: a fresh folder under runs/)")
	flags.StringSliceVar(&f.parts.TestModes, "test-mode", nil, "also count the receiver's errors in the test `MODE` t1 or tt, or both")
	flags.StringSliceVar(&f.parts.Only, "only", nil, "run only these `PARTS`: transmitter, sensitivity, t1, tt")
	flags.IntVar(&f.bursts, "bursts", 0, "measure `N` bursts, in place of check.bursts")
	flags.StringVar(&f.Fault, "fault", "", "build the simulated handset with the RF fault `NAME`")
	flags.BoolVar(&f.listFaults, "list-faults", false, "list the RF faults")
	flags.Uint64Var(&f.Seed, "seed", 1, "derive all noise and random choices from `N`")
	flags.BoolVar(&f.json, "json", false, "print one JSON line a part")
	return cmd
}

func (f checkFlags) run(cmd *cobra.Command, b hardware.Bench) error {
	k, err := check.New(b.Config, f.parts, f.Fault)
	if err != nil {
		return err
	}
	server, err := f.listen.start(cmd, b.Config, false)
	if err != nil {
		return err
	}
	defer server.close()
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	server.takePrompts(&b)
	connection, err := b.Connect(k.Cases)
	if err != nil {
		return err
	}
	defer connection.Close()
	aligned := *b.Config
	aligned.TETRA.Radio.Delay, b.Config = 0, &aligned // the check's timing allows for it already
	emit, unwatch := b.Watch(server.hub, connection, &f.Options, check.Progress(b.Log))
	summary, err := k.Run(ctx, connection, f.Options, emit)
	unwatch()
	var lost error
	if errors.Is(err, runner.ErrRigLost) {
		fmt.Fprintln(b.Log, "pmrbench:", console.Line(err.Error()))
		lost = exitOpen
	} else if err != nil {
		return err
	}
	write := k.WriteTable
	if f.json {
		write = k.WriteJSON
		fmt.Fprintln(b.Log, "Report:", console.Line(summary.Report))
	}
	return cmp.Or(write(b.Out, summary), statusOf(summary.Verdict()), lost)
}
