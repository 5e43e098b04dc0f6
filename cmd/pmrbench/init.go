package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
)

func newInitCommand(known []config.Suite) *cobra.Command {
	return &cobra.Command{
		Use:     "init",
		Short:   "Print a commented configuration with the defaults",
		Example: "  pmrbench init > bench.toml\n  pmrbench run --config bench.toml",
		Args:    wantArgs(0, "init takes no argument: it prints the file, as in \"pmrbench init > bench.toml\""),
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load("", known)
			if err != nil {
				return err
			}
			return c.Write(cmd.OutOrStdout())
		},
	}
}
