package main

import (
	"encoding/json"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/report"
)

func newCompareCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "compare OLD NEW",
		Short: "Show what regressed and what was fixed between two runs",
		Long: "Compare two runs, each given as its folder or its results.json: what regressed, still\n" +
			"fails, is open, was fixed, is new and is gone.\n\n" +
			"Exit status: 0 no new failure; 1 a purpose regressed, or is new and fails; 2 bad usage\n" +
			"or input; 3 no new failure, but NEW left a purpose inconclusive, in error or not run.",
		Example: "  pmrbench compare firmware-1.4 firmware-1.5",
		Args:    wantArgs(2, "compare takes two arguments, the old run and the new: each a folder or a results.json"),
		RunE: func(cmd *cobra.Command, args []string) error {
			before, err := report.Read(args[0])
			if err != nil {
				return err
			}
			now, err := report.Read(args[1])
			if err != nil {
				return err
			}
			c := report.Compare(before, now)
			p := printer.New(cmd.OutOrStdout(), cmd.ErrOrStderr())
			p.Settings(c)
			if !asJSON {
				p.Comparison(c)
			} else if err := json.NewEncoder(cmd.OutOrStdout()).Encode(c); err != nil {
				return err
			}
			return statusOf(c.Verdict())
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}
