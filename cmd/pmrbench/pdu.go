package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/signal"
)

func newPDUCommand() *cobra.Command {
	var d signal.Dissection
	cmd := &cobra.Command{
		Use:     "pdu --air AIR BITS",
		Short:   "Decode one block, given as a string of 0 and 1",
		Example: "  pmrbench pdu --air tetra-dl 00001010001010",
		Args:    wantArgs(1, "pdu takes one block, as a string of 0 and 1"),
		RunE: func(cmd *cobra.Command, args []string) error {
			d.Data = args[0]
			return d.Run(cmd.OutOrStdout())
		},
	}
	f := cmd.Flags()
	f.StringVar(&d.Air, "air", "", airHelp)
	f.StringVar(&d.Channel, "channel", "", "the logical channel, such as SCH/F; by default the block's length decides")
	f.BoolVar(&d.JSON, "json", false, "print a JSON line")
	return cmd
}
