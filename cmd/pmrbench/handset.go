package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func newHandsetCommand(known []config.Suite) *cobra.Command {
	var (
		bench   benchFlags
		suite   string
		env     tp.Env
		seconds float64
	)
	cmd := &cobra.Command{
		Use:   "handset",
		Short: "Run a reference handset as its own process",
		Long: "Run the TETRA reference handset on the rig of --config, or the MCPTT reference client\n" +
			"on a socket. It registers, and then takes commands on standard input. The handset\n" +
			"exits with 1 if it never had service.",
		Example: "  pmrbench handset --config second-rig.toml --transmit\n  pmrbench handset --suite mcptt --config bench.toml",
		Args:    wantArgs(0, "handset takes no arguments"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			b, err := bench.load(cmd, known)
			if err != nil {
				return err
			}
			suites, err := b.Config.Build()
			if err != nil {
				return err
			}
			if suite = strings.ToLower(suite); suite != "tetra" && suite != "mcptt" {
				return fmt.Errorf("--suite: got %q, want tetra or mcptt", suite)
			}
			if env.Fault != "" {
				cases, err := runner.Select(suites, suite, nil)
				if err = cmp.Or(err, runner.CheckFault(cases, env.Fault)); err != nil {
					return err
				}
			}
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			if suite == "mcptt" {
				return b.Client(ctx, env.Fault, seconds)
			}
			env.PICS = b.Config.PICS()[suite]
			return failedUnless(b.Handset(ctx, env, seconds))
		},
	}
	bench.add(cmd)
	flags := cmd.Flags()
	flags.StringVar(&suite, "suite", "tetra", "be the reference handset of suite `NAME`: tetra or mcptt")
	flags.StringVar(&env.Fault, "fault", "", "build it with the fault `NAME`; see \"pmrbench list --faults\"")
	flags.Uint64Var(&env.Seed, "seed", 1, "derive its random choices from `N`")
	flags.Float64Var(&seconds, "seconds", 0, "run for `S` seconds (default: until standard input ends)")
	return cmd
}
