package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/signal"
)

const (
	airHelp    = "the air interface: tetra-dl, tetra-ul, dmo, tetrapol-dl, tetrapol-ul or, for pdu, mcptt-floor"
	formatHelp = "bits, cs8, cu8, cs16, cf32, wav or sigmf, where the file's name does not say"
)

func newDecodeCommand() *cobra.Command {
	var d signal.Decoding
	cmd := &cobra.Command{
		Use:   "decode FILE --air AIR",
		Short: "Decode a recording, block by block",
		Example: `  pmrbench decode capture.sigmf-meta --air tetra-dl --pcap capture.pcapng
  pmrbench decode uplink.cs16 --air tetra-ul --rate 72000 --cell 901/4321/23 --json`,
		Args: wantArgs(1, "decode takes one file, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error {
			d.Path, d.Stdin = args[0], cmd.InOrStdin()
			warnings, err := d.Run(cmd.OutOrStdout())
			for _, w := range warnings {
				fmt.Fprintln(cmd.ErrOrStderr(), "pmrbench: warning:", console.Line(w))
			}
			return err
		},
	}
	f := cmd.Flags()
	f.StringVar(&d.Air, "air", "", airHelp)
	f.StringVar(&d.Cell, "cell", "", "the scrambling as `MCC/MNC/CC`, where the signal does not give it")
	f.StringVar(&d.Format, "format", "", formatHelp)
	f.Float64Var(&d.Rate, "rate", 0, "the sample rate in `HZ`, where the file does not say")
	f.Float64Var(&d.Offset, "offset", 0, "how many `HZ` the channel lies above the file's centre")
	f.StringVar(&d.Pcap, "pcap", "", "also write a trace for Wireshark to this `FILE`")
	f.BoolVar(&d.JSON, "json", false, "print one JSON line a block")
	return cmd
}
