package hardware

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// Capture records one channel at the modem's rate, and transmits nothing. The path
// "-" is cf32 on standard output.
func (b Bench) Capture(ctx context.Context, path string, frequency radio.Hz, seconds float64) (err error) {
	length, err := airTime(seconds)
	if err != nil {
		return err
	}
	if frequency = cmp.Or(frequency, b.Config.TETRA.Cell.Frequency); frequency <= 0 {
		return errors.New("--capture needs --frequency, or cell.frequency")
	}
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) && path != "-" {
		return fmt.Errorf("%s would be overwritten: choose another name", path)
	}
	r, err := rig.New(b.Config.Rig, rig.Options{})
	if err != nil {
		return err
	}
	defer func() { err = finish(r, err) }()
	channel, err := r.Listen(modem.Rate, frequency)
	if err != nil {
		return err
	}
	options := iqfile.Options{Rate: modem.Rate, Centre: frequency, Description: "Captured by " + channel.Info().Name}
	var file *iqfile.Writer
	if path == "-" {
		options.Format = iqfile.CF32
		file, err = iqfile.NewWriter(b.Out, options)
	} else {
		file, err = iqfile.Create(path, options)
	}
	if err != nil {
		return err
	}
	recorder := radio.Record(channel, file, nil)
	buf := make([]complex64, modem.SlotSamples)
	for n := 0; length > 0 && err == nil && ctx.Err() == nil; length -= radio.Index(n) {
		_, n, err = recorder.Read(buf[:min(length, modem.SlotSamples)])
	}
	if l := channel.Losses(); l != (radio.Losses{}) {
		b.log("pmrbench: warning: the capture has %d overruns and %d clipped samples", l.Overruns, l.Clipped)
	}
	return cmp.Or(err, recorder.Close(), file.Close())
}
