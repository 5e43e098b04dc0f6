package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

func newSelftestCommand(known []config.Suite) *cobra.Command {
	var (
		suite, path string
		snr         snrFlag
		seed        uint64
		jobs        int
	)
	cmd := &cobra.Command{
		Use:   "selftest [PATTERN...]",
		Short: "Check that each purpose can both pass and fail",
		Long: "Check that each purpose passes on the sound reference handset, and fails in its\n" +
			"body on each of its faults. The exit status is 1 if one does not.\n\n" + patternHelp,
		RunE: func(cmd *cobra.Command, patterns []string) error {
			c, err := config.Load(path, known)
			if err != nil {
				return err
			}
			if err := snr.apply(cmd, c); err != nil {
				return err
			}
			warnings := c.Simulate()
			cases, err := selectCases(c, suite, patterns)
			if err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			p := printer.New(cmd.OutOrStdout(), cmd.ErrOrStderr())
			warn(p, warnings)
			tally, err := runner.SelfTest(ctx, cases, seed, jobs, p.Event)
			if err != nil {
				return err
			}
			p.Tally(tally)
			return statusOf(tally.Verdict())
		},
	}
	addSuiteFlag(cmd, &suite)
	snr.add(cmd)
	cmd.Flags().StringVar(&path, "config", "", "read the air, the cell and the PIXIT from `FILE`")
	addSeedAndJobsFlags(cmd, &seed, &jobs)
	return cmd
}
