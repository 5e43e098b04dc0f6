package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func newEnableCommand(known []config.Suite) *cobra.Command {
	var bench benchFlags
	cmd := &cobra.Command{
		Use:   "enable",
		Short: "Enable a TETRA handset that a test left temporarily disabled",
		Long: "Put the cell of --config on air, and send D-ENABLE to its handset until that confirms.\n" +
			"Only then is the record of its disabling removed. Exits with 1 if it does not confirm.",
		Example: "  pmrbench enable --config bench.toml --transmit",
		Args:    wantArgs(0, "enable takes no arguments: the handset is that of --config"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			b, err := bench.load(cmd, known)
			if err != nil {
				return err
			}
			defer func() {
				for _, warning := range b.Config.TETRA.DisabledHandsets() {
					fmt.Fprintln(b.Log, "pmrbench: warning:", console.Line(warning))
				}
			}()
			if !b.Config.Rig.Present() {
				return rig.ErrNoRig
			}
			suites, err := b.Config.Build()
			if err != nil {
				return err
			}
			cases, err := runner.Select(suites, "tetra", nil)
			if err != nil {
				return err
			}
			connection, err := b.Connect(cases)
			if err != nil {
				return err
			}
			defer connection.Close()
			ctx, stop := interruptible(cmd.Context())
			defer stop()
			fmt.Fprintf(b.Log, "Sending D-ENABLE to handset %d. Switch it on.\n", b.Config.TETRA.Handset.ISSI)
			if err := b.Config.TETRA.Enable(ctx, tp.Env{Radio: connection.Rig, User: connection.User}); err != nil {
				fmt.Fprintln(b.Log, "pmrbench:", console.Line(err.Error()))
				return exitFailed
			}
			fmt.Fprintf(b.Out, "Handset %d has confirmed that it is enabled.\n", b.Config.TETRA.Handset.ISSI)
			return nil
		},
	}
	bench.add(cmd)
	return cmd
}
