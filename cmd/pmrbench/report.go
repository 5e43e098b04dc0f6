package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/printer"
	"github.com/pmrbench/pmrbench/testsuite/report"
)

func newReportCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report DIR... [--out DIR]",
		Short: "Write a run's reports again from its stored results, or merge shards",
		Long: "Write junit.xml, results.csv, report.html and trace.pcapng again from the results in DIR.\n" +
			"With --out, merge the folders of all shards of a run into a new one.\n\n" + statusHelp,
		Example: "  pmrbench report results\n  pmrbench report shard-1 shard-2 --out results",
		RunE: func(cmd *cobra.Command, dirs []string) error {
			summary, err := publish(dirs, out)
			if err != nil {
				return err
			}
			printer.New(cmd.OutOrStdout(), cmd.ErrOrStderr()).Summary(summary)
			return statusOf(summary.Verdict())
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "merge the shards into the new folder `DIR`")
	return cmd
}

func publish(dirs []string, out string) (report.Summary, error) {
	if len(dirs) > 0 && out != "" {
		return report.Merge(out, dirs)
	} else if len(dirs) != 1 {
		return report.Summary{}, errors.New("report takes one argument, the folder of a run; or the folders of its shards, and --out")
	}
	folder, err := report.Open(dirs[0])
	if err != nil {
		return report.Summary{}, err
	}
	defer folder.Close()
	return folder.Publish()
}
