package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
)

func newProfileCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "profile [FILE]",
		Short: "Print the TETRAPOL profile: the codes, layouts and parameters that a lab can replace",
		Long: "Print the TETRAPOL profile, in the form that the key tetrapol.profile loads.\n" +
			"With FILE, check that file and print the built-in profile overlaid with it.",
		Example: "  pmrbench profile > profile.toml\n  pmrbench profile profile.toml | grep -B2 '^invented'",
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 1 {
				return errors.New("profile takes at most one file")
			}
			p, err := config.LoadProfile(strings.Join(args, ""))
			if err != nil {
				return err
			}
			return p.Write(cmd.OutOrStdout())
		},
	}
}
