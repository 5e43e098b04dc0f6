package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/report"
)

func newReportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Write a run's reports again from its stored results",
		Long:  "Write junit.xml, results.csv, report.html and trace.pcapng again from the results in DIR.\n\n" + statusHelp,
		Args:  wantArgs(1, "report takes one argument, the folder of a run"),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := report.Open(args[0])
			if err != nil {
				return err
			}
			defer folder.Close()
			summary, err := folder.Publish()
			if err != nil {
				return err
			}
			printer.New(cmd.OutOrStdout(), cmd.ErrOrStderr()).Summary(summary)
			return statusOf(summary.Verdict())
		},
	}
}
