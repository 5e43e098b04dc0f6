// Package signal works on recordings: it decodes, measures and generates them.
package signal

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// Options are the flags that the commands on signals share. Errors name them.
type Options struct {
	Air     string
	Cell    string              // MCC/MNC/CC, or empty
	Format  string              // empty: from the header or the extension
	Rate    float64             // 0: from the header
	Profile *polprofile.Profile // nil: the built-in one

	// The channel lies Offset Hz above the centre, or at Frequency. With neither, it is looked for.
	Offset, Frequency float64
	OffsetGiven       bool    // even if it is 0
	Centre            float64 // 0: from the header or the name

	// Note, if not nil, is told what was assumed or put right, as that happens.
	Note func(line string)
}

// stdio is the file name of standard input and output.
const stdio = "-"

func (o Options) note(format string, args ...any) {
	if o.Note != nil {
		o.Note(fmt.Sprintf(format, args...))
	}
}

func (o Options) hasOffset() bool { return o.OffsetGiven || o.Offset != 0 }

func (o Options) namesChannel() bool { return o.hasOffset() || o.Frequency != 0 }

func (o Options) profile() *polprofile.Profile {
	if o.Profile == nil {
		return polprofile.BuiltIn()
	}
	return o.Profile
}

// newJob is for a command that reads a recording. Only trunked TETRA uses
// --cell, but scripts pass the same flags for every air interface.
func (o Options) newJob(command string) (*job, error) {
	a, err := o.air(command, air.recorded)
	if err != nil {
		return nil, err
	}
	j := &job{air: a, profile: o.profile()}
	if strings.HasPrefix(a.name, "tetra-") {
		j.cell, err = o.cell()
	}
	return j, err
}

func (o Options) direction() monitor.Direction {
	if strings.HasSuffix(strings.ToLower(o.Air), "-ul") {
		return monitor.Uplink
	}
	return monitor.Downlink
}

// cell is nil if none is given.
func (o Options) cell() (*ident.Cell, error) {
	if o.Cell == "" {
		return nil, nil
	}
	id, err := ident.ParseCell(o.Cell)
	if err != nil {
		return nil, fmt.Errorf("--cell: %w", err)
	}
	return &id, nil
}

// isBits reports whether the file holds one byte a bit rather than samples.
func (o Options) isBits(path string) bool {
	if o.Format != "" {
		path = "." + strings.TrimPrefix(o.Format, ".")
	}
	return strings.EqualFold(filepath.Ext(path), ".bits")
}

func (o Options) iq(w *waveform) (iqfile.Options, error) {
	const highest = 100e9
	iq := iqfile.Options{Rate: o.Rate, Centre: radio.Hz(math.Round(o.Centre))}
	switch {
	case o.Rate != 0 && !(o.Rate >= w.minRate && o.Rate <= dsp.MaxRate):
		return iq, fmt.Errorf("--rate %v is outside %.0f to %.0f samples a second", o.Rate, w.minRate, dsp.MaxRate)
	case !(math.Abs(o.Offset) < highest):
		return iq, fmt.Errorf("--offset %v is not a frequency", o.Offset)
	case !(o.Frequency >= 0 && o.Frequency < highest):
		return iq, fmt.Errorf("--frequency %v is not a radio frequency", o.Frequency)
	case !(o.Centre >= 0 && o.Centre < highest):
		return iq, fmt.Errorf("--centre %v is not a radio frequency", o.Centre)
	}
	if o.Format == "" {
		return iq, nil
	}
	var err error
	if iq.Format, err = iqfile.ParseFormat(o.Format); err != nil {
		return iq, fmt.Errorf("--format: %w, or bits", err)
	}
	return iq, nil
}

// withRemedy adds the flag that mends an error of package iqfile.
func withRemedy(err error) error {
	switch {
	case errors.Is(err, iqfile.ErrNoRate):
		return fmt.Errorf("%w; give --rate", err)
	case errors.Is(err, iqfile.ErrUnknownFormat):
		return fmt.Errorf("%w; give --format", err)
	}
	return err
}
