package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

func newSelftestCommand(known []config.Suite) *cobra.Command {
	var (
		suite string
		seed  uint64
		jobs  int
	)
	cmd := &cobra.Command{
		Use:   "selftest [PATTERN...]",
		Short: "Check that each purpose can both pass and fail",
		Long: "Check that each purpose passes on the sound reference handset, and fails in its\n" +
			"body on each of its faults. The exit status is 1 if one does not.\n\n" + patternHelp,
		RunE: func(cmd *cobra.Command, patterns []string) error {
			cases, err := selectCases(known, suite, patterns)
			if err != nil {
				return err
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			p := printer.New(cmd.OutOrStdout(), cmd.ErrOrStderr())
			tally, err := runner.SelfTest(ctx, cases, seed, jobs, p.Event)
			if err != nil {
				return err
			}
			p.Tally(tally)
			return statusOf(tally.Verdict())
		},
	}
	addSuiteFlag(cmd, &suite)
	addSeedAndJobsFlags(cmd, &seed, &jobs)
	return cmd
}
