package main

import (
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/signal"
)

func newDecodeCommand() *cobra.Command {
	var d signal.Decoding
	cmd := &cobra.Command{
		Use:   "decode FILE --air AIR",
		Short: "Decode a recording, block by block",
		Example: `  pmrbench decode capture.sigmf-meta --air tetra-dl --pcap capture.pcapng
  pmrbench decode gqrx_20260101_120000_390000000_1800000_fc.raw --air tetrapol-dl --frequency 390.2125e6
  pmrbench decode uplink.cs16 --air tetra-ul --rate 72000 --cell 901/4321/23 --json`,
		Args: wantArgs(1, "decode takes one file, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := completeOptions(cmd, &d.Options); err != nil {
				return err
			}
			debug.SetGCPercent(400) // the heap is so small that the collector would run all the time
			d.Path, d.Stdin = args[0], cmd.InOrStdin()
			warnings, err := d.Run(cmd.OutOrStdout())
			tell(cmd, "warning", warnings...)
			return err
		},
	}
	addRecordingFlags(cmd, &d.Options)
	addProfileFlag(cmd)
	f := cmd.Flags()
	f.StringVar(&d.Cell, "cell", "", "the scrambling as `MCC/MNC/CC`, where the signal does not give it; dmo and TETRAPOL need none")
	f.StringVar(&d.Format, "format", "", "bits, "+iqFormats)
	f.StringVar(&d.Pcap, "pcap", "", "also write a trace for Wireshark to this `FILE`")
	f.BoolVar(&d.JSON, "json", false, "print one JSON line a block")
	return cmd
}
