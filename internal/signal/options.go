// Package signal works on recordings: it decodes them, and generates them.
package signal

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// Options are the flags that the commands on signals share. Errors name them.
type Options struct {
	Air    string
	Cell   string  // MCC/MNC/CC, or empty
	Format string  // empty: from the header or the extension
	Rate   float64 // 0: from the header
	Offset float64
}

// stdio is the file name of standard input and output.
const stdio = "-"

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

func (o Options) iq() (iqfile.Options, error) {
	iq := iqfile.Options{Rate: o.Rate}
	if o.Rate != 0 && !(o.Rate >= dsp.MinRate && o.Rate <= dsp.MaxRate) {
		return iq, fmt.Errorf("--rate %v is outside %.0f to %.0f samples a second", o.Rate, dsp.MinRate, dsp.MaxRate)
	}
	if math.IsNaN(o.Offset) || math.IsInf(o.Offset, 0) {
		return iq, fmt.Errorf("--offset %v is not a frequency", o.Offset)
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
