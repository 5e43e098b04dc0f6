package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/radio"
)

func newRadiosCommand(known []config.Suite) *cobra.Command {
	var (
		bench                benchFlags
		check, beacon, guard bool
		capture              string
		frequency            int64
		seconds              float64
	)
	cmd := &cobra.Command{
		Use:   "radios",
		Short: "List the radios that are attached, or check the rig",
		Long: "List the radios that are attached, and what each can do. That transmits nothing.\n\n" +
			"--check has the configured rig hear itself and run an idle cell, and exits with 1 if\n" +
			"it is unfit. --capture and --beacon need one direction only, so one HackRF will do.",
		Example: "  pmrbench radios\n  pmrbench radios --config bench.toml --check --transmit\n" +
			"  pmrbench radios --config bench.toml --capture downlink.sigmf-meta --seconds 10",
		Args: wantArgs(0, "radios takes no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if guard {
				return rig.StandGuard(cmd.InOrStdin(), cmd.OutOrStdout())
			}
			b, err := bench.load(cmd, known)
			if err == nil {
				_, err = b.Config.Build()
			}
			if err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			switch {
			case capture != "":
				return b.Capture(ctx, capture, radio.Hz(frequency), seconds)
			case frequency != 0:
				return errors.New("--frequency is for --capture: a transmitter takes cell.frequency")
			case beacon:
				return b.Beacon(ctx, seconds)
			case check:
				return failedUnless(b.Check(ctx, seconds))
			}
			b.List()
			return nil
		},
	}
	bench.add(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&check, "check", false, "check the rig of --config; needs --transmit")
	flags.BoolVar(&beacon, "beacon", false, "send an idle cell that answers nobody; needs --transmit")
	flags.StringVar(&capture, "capture", "", "record one channel to `FILE`; - is cf32 at 72000 S/s on standard output")
	flags.Int64Var(&frequency, "frequency", 0, "capture the channel at `HZ` (default: cell.frequency)")
	flags.Float64Var(&seconds, "seconds", 5, "check, send or capture for `S` seconds; 0 is until interrupted")
	flags.BoolVar(&guard, "guard", false, "switch the radios off if the process that started this one dies")
	flags.Lookup("guard").Hidden = true
	cmd.MarkFlagsMutuallyExclusive("check", "beacon", "capture")
	return cmd
}

func failedUnless(ok bool, err error) error {
	if err == nil && !ok {
		return exitFailed
	}
	return err
}

// benchFlags are those of every command that may use a rig.
type benchFlags struct {
	config   string
	transmit bool
}

func (f *benchFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.config, "config", "", "read the configuration from `FILE`; \"pmrbench init\" prints one")
	cmd.Flags().BoolVar(&f.transmit, "transmit", false, "allow the rig to transmit; cable it through attenuators first")
}

func (f *benchFlags) load(cmd *cobra.Command, known []config.Suite) (b hardware.Bench, err error) {
	b = hardware.Bench{In: cmd.InOrStdin(), Out: cmd.OutOrStdout(), Log: cmd.ErrOrStderr()}
	if b.Config, err = config.Load(f.config, known); err != nil || !f.transmit {
		return b, err
	}
	self, err := os.Executable()
	b.Transmit, b.Guard = true, []string{self, "radios", "--guard"}
	return b, err
}
