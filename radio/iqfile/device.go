package iqfile

import (
	"math"

	"github.com/pmrbench/pmrbench/radio"
)

// Device presents the file as a radio, whose index counts the file's samples
// and whose rate is rounded to a whole number. It ignores tuning and discards
// what is written; radio.Record can keep that. Closing it closes the reader.
func (r *Reader) Device() radio.Device { return device{r} }

type device struct{ r *Reader }

func (d device) Info() radio.Info {
	return radio.Info{Name: d.r.path, Rate: radio.Hz(math.Round(d.r.rate))}
}

func (d device) Read(buf []complex64) (radio.Index, int, error) {
	at := d.r.count
	n, err := d.r.Read(buf)
	return at, n, err
}

func (device) Tune(_, _ radio.Hz) error             { return nil }
func (device) Write([]complex64, radio.Index) error { return nil }
func (device) Losses() radio.Losses                 { return radio.Losses{} }
func (d device) Close() error                       { return d.r.Close() }
