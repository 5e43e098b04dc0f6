package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/signal"
)

const (
	recordedAirs = "tetra-dl, tetra-ul, dmo, tetrapol-dl or tetrapol-ul"
	iqFormats    = "cs8, cu8, cs16, cf32, wav or sigmf, where the file does not say"
)

// addRecordingFlags adds those that say how to read a recording.
func addRecordingFlags(cmd *cobra.Command, o *signal.Options) {
	f := cmd.Flags()
	f.StringVar(&o.Air, "air", "", "the air interface: "+recordedAirs)
	f.Float64Var(&o.Rate, "rate", 0, "the sample rate in `HZ`, where the file does not say")
	f.Float64Var(&o.Offset, "offset", 0, "how many `HZ` the channel lies above the file's centre; by default it is looked for")
	f.Float64Var(&o.Frequency, "frequency", 0, "the channel's frequency in `HZ`, in place of --offset")
	f.Float64Var(&o.Centre, "centre", 0, "the frequency of the file's centre in `HZ`, where the file does not say")
}

func addProfileFlag(cmd *cobra.Command) {
	cmd.Flags().String("profile", "", "a TETRAPOL profile `FILE`, as the command profile prints it")
}

// completeOptions sets those that are not a flag's plain value.
func completeOptions(cmd *cobra.Command, o *signal.Options) (err error) {
	o.OffsetGiven = cmd.Flags().Changed("offset")
	o.Note = func(line string) { tell(cmd, "note", line) }
	if flag := cmd.Flags().Lookup("profile"); flag != nil && flag.Changed {
		o.Profile, err = config.LoadProfile(flag.Value.String())
	}
	return err
}

func tell(cmd *cobra.Command, kind string, lines ...string) {
	for _, line := range lines {
		fmt.Fprintf(cmd.ErrOrStderr(), "pmrbench: %s: %s\n", kind, console.Line(line))
	}
}
