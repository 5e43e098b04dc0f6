package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/signal"
)

func newGenerateCommand() *cobra.Command {
	var g signal.Generation
	cmd := &cobra.Command{
		Use:   "generate --air AIR --seconds S --rate HZ --out FILE",
		Short: "Write the downlink of an idle cell to a file",
		Example: `  pmrbench generate --air tetra-dl --seconds 2 --rate 2000000 --out idle.cs8
  pmrbench generate --air tetrapol-dl --seconds 8 --cell 2/1/67/vhf --out idle.bits`,
		Args: wantArgs(0, "generate takes no arguments; name the file with --out"),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := completeOptions(cmd, &g.Options); err != nil {
				return err
			}
			return g.Run(cmd.OutOrStdout())
		},
	}
	addProfileFlag(cmd)
	f := cmd.Flags()
	f.StringVar(&g.Air, "air", "", "the air interface: tetra-dl or tetrapol-dl")
	f.StringVar(&g.Cell, "cell", "1/1/1", "the cell as `MCC/MNC/CC`; for TETRAPOL, COUNTRY/NETWORK/SCRAMBLING, with /vhf for that variant")
	f.StringVar(&g.Format, "format", "", "bits, "+iqFormats)
	f.Float64Var(&g.Rate, "rate", 0, "the sample rate in `HZ`; bits need none")
	f.Float64Var(&g.Seconds, "seconds", 0, "the length, `S` seconds")
	f.StringVar(&g.Out, "out", "", "the `FILE` to write, or - for standard output")
	f.Uint8Var(&g.T1, "t1", 0, "write the test signal T1 of `TYPE` 1 to 4 instead")
	f.BoolVar(&g.LoopBack, "loop-back", false, "set T1's Loop_back flag")
	f.BoolVar(&g.Force, "force", false, "replace an existing file, rather than keep it under another name")
	return cmd
}
