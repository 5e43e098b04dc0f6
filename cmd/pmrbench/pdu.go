package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/signal"
)

func newPDUCommand() *cobra.Command {
	var d signal.Dissection
	cmd := &cobra.Command{
		Use:     "pdu --air AIR DATA",
		Short:   "Decode one block, given as a string of 0 and 1, or for mcptt-floor in hex",
		Example: "  pmrbench pdu --air tetra-dl 00001010001010",
		Args:    wantArgs(1, "pdu takes one block, as a string of 0 and 1, or for mcptt-floor in hex"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := completeOptions(cmd, &d.Options); err != nil {
				return err
			}
			d.Data = args[0]
			return d.Run(cmd.OutOrStdout())
		},
	}
	addProfileFlag(cmd)
	f := cmd.Flags()
	f.StringVar(&d.Air, "air", "", "the air interface: mcptt-floor, "+recordedAirs)
	f.StringVar(&d.Channel, "channel", "", "the logical channel, such as SCH/F; by default the block's length decides")
	f.BoolVar(&d.JSON, "json", false, "print a JSON line")
	return cmd
}
