package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/manpage"
)

func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "man",
		Short:   "Print the manual page",
		Example: "  pmrbench man > pmrbench.1",
		Args:    wantArgs(0, "man takes no argument"),
		RunE:    func(cmd *cobra.Command, _ []string) error { return manpage.Write(cmd.OutOrStdout(), cmd.Root()) },
	}
}
