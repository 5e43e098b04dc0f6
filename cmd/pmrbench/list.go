package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/hardware"
	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

const patternHelp = "A PATTERN is an identifier (TP/MAC/CA-01), a group (TP/LLC/CA) or a glob\n" +
	"('*/BU-0?'), in any letter case. With none, every purpose is selected."

func newListCommand(known []config.Suite) *cobra.Command {
	var (
		suite, path    string
		asJSON, faults bool
	)
	cmd := &cobra.Command{
		Use:   "list [PATTERN...]",
		Short: "List the test purposes, or the reference handset's faults",
		Long:  "List the test purposes, or the reference handset's faults.\n\n" + patternHelp,
		RunE: func(cmd *cobra.Command, patterns []string) error {
			c, err := config.Load(path, known)
			if err != nil {
				return err
			}
			cases, err := selectCases(c, suite, patterns)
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
	cmd.Flags().StringVar(&path, "config", "", "leave out the purposes that the PICS in `FILE` rules out")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object a line")
	cmd.Flags().BoolVar(&faults, "faults", false, "describe the faults of the selected purposes")
	return cmd
}

func addSuiteFlag(cmd *cobra.Command, suite *string) {
	cmd.Flags().StringVar(suite, "suite", "", "select only from the suite `NAME`, such as tetra")
}

// selectCases leaves out the cases that a run with this configuration would skip.
func selectCases(c *config.Config, suite string, patterns []string) ([]runner.Case, error) {
	suites, err := c.Build()
	if err != nil {
		return nil, err
	}
	cases, err := runner.Select(suites, suite, patterns)
	declared := c.PICS()
	return slices.DeleteFunc(cases, func(each runner.Case) bool {
		pics := declared[each.Suite.Name]
		if (hardware.Bench{Config: c}).MeetsRealHandset([]runner.Case{each}) {
			pics = pics.Complete(each.Suite.Options)
		}
		_, selected := pics.Satisfy(each.Select)
		return !selected
	}), err
}
