package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

const patternHelp = "A PATTERN is an identifier (TP/MAC/CA-01), a group (TP/LLC/CA) or a glob\n" +
	"('*/BU-0?'), in any letter case. With none, every purpose is selected."

func newListCommand(known []config.Suite) *cobra.Command {
	var (
		suite          string
		asJSON, faults bool
	)
	cmd := &cobra.Command{
		Use:   "list [PATTERN...]",
		Short: "List the test purposes, or the reference handset's faults",
		Long:  "List the test purposes, or the reference handset's faults.\n\n" + patternHelp,
		RunE: func(cmd *cobra.Command, patterns []string) error {
			cases, err := selectCases(known, suite, patterns)
			if err != nil {
				return err
			}
			if faults {
				return printer.Faults(cmd.OutOrStdout(), cases, asJSON)
			}
			return printer.Purposes(cmd.OutOrStdout(), cases, asJSON)
		},
	}
	addSuiteFlag(cmd, &suite)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	cmd.Flags().BoolVar(&faults, "faults", false, "describe the faults of the selected purposes")
	return cmd
}

func addSuiteFlag(cmd *cobra.Command, suite *string) {
	cmd.Flags().StringVar(suite, "suite", "", "select only from the suite `NAME`, such as tetra")
}

// selectCases selects from the suites as they are with no configuration.
func selectCases(known []config.Suite, suite string, patterns []string) ([]runner.Case, error) {
	c, err := config.Load("", known)
	if err != nil {
		return nil, err
	}
	suites, err := c.Build()
	if err != nil {
		return nil, err
	}
	return runner.Select(suites, suite, patterns)
}
