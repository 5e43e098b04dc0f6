package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/signal"
)

func newMeasureCommand(suites []config.Suite) *cobra.Command {
	var (
		m          signal.Measurement
		configPath string
		slotStart  float64
	)
	cmd := &cobra.Command{
		Use:   "measure FILE --air AIR",
		Short: "Measure the transmitter in a recording, against limits",
		Example: `  pmrbench measure handset.sigmf-meta --air tetra-ul --bursts 200 --config bench.toml
  pmrbench measure uplink.cs16 --air tetra-ul --rate 72000 --json`,
		Args: wantArgs(1, "measure takes one file, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := config.Load(configPath, suites)
			if err != nil {
				return err
			}
			if err := completeOptions(cmd, &m.Options); err != nil {
				return err
			}
			m.Path, m.Stdin = args[0], cmd.InOrStdin()
			m.Limits, m.Calibration = c.Limits, c.Calibration.WithFullScale(c.Rig.FullScale)
			if cmd.Flags().Changed("slot-start") {
				m.SlotStart = &slotStart
			}
			return runMeasurement(cmd, m)
		},
	}
	addRecordingFlags(cmd, &m.Options)
	f := cmd.Flags()
	f.StringVar(&m.Cell, "cell", "", "`MCC/MNC/CC`, as for decode; no measurement needs it")
	f.StringVar(&m.Format, "format", "", iqFormats)
	f.StringVar(&configPath, "config", "", "take [limits] and [calibration] from this `FILE`")
	f.IntVar(&m.Bursts, "bursts", 0, "stop after `N` bursts")
	f.Float64Var(&slotStart, "slot-start", 0, "a `SAMPLE` at which a slot starts; timing is judged only with it")
	f.BoolVar(&m.JSON, "json", false, "print one JSON line a burst")
	f.BoolVar(&m.Plots, "plots", false, "add constellation, power profile and spectrum to each JSON line")
	f.StringVar(&m.Summary, "summary", "", "also write the judged figures and the mean plots to this `FILE`, as JSON")
	return cmd
}

func runMeasurement(cmd *cobra.Command, m signal.Measurement) error {
	report, warnings, err := m.Run(cmd.OutOrStdout())
	tell(cmd, "warning", warnings...)
	if err != nil || report.Verdict != rf.Fail {
		return err
	}
	if m.JSON {
		for _, line := range report.Failures() {
			fmt.Fprintln(cmd.ErrOrStderr(), "pmrbench: out of limits:", line)
		}
	}
	return exitFailed
}
