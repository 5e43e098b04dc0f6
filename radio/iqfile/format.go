// Package iqfile reads and writes files of complex samples as streams: raw,
// WAV and SigMF, also in its archive. Full scale of an integer format is 1.
package iqfile

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/radio"
)

// Errors that the caller can mend by setting an option.
var (
	ErrNoRate        = errors.New("sample rate not given")
	ErrUnknownFormat = errors.New("format unknown")
)

// Format is a kind of file. Its zero value asks for detection.
type Format uint8

// The formats. The raw ones hold I then Q, little endian, with no header.
const (
	CS8  Format = iota + 1 // int8
	CU8                    // uint8, zero at 127.5
	CS16                   // int16
	CF32                   // float32
	WAV
	SigMF
)

// names has the name of each format, then others that recorders use as extensions.
var names = [...][]string{
	CS8:   {"cs8", "sc8", "ci8"},
	CU8:   {"cu8"},
	CS16:  {"cs16", "sc16", "ci16"},
	CF32:  {"cf32", "fc32", "cfile"},
	WAV:   {"wav", "rf64"},
	SigMF: {"sigmf", "sigmf-meta", "sigmf-data"},
}

const formatList = "cs8, cu8, cs16, cf32, wav, sigmf"

func (f Format) String() string {
	if f < CS8 || f > SigMF {
		return fmt.Sprintf("Format(%d)", uint8(f))
	}
	return names[f][0]
}

// ParseFormat takes a format's name or extension, in any letter case.
func ParseFormat(name string) (Format, error) {
	for f := CS8; f <= SigMF; f++ {
		if slices.Contains(names[f], strings.ToLower(strings.TrimPrefix(name, "."))) {
			return f, nil
		}
	}
	return 0, fmt.Errorf("%w: %q is not one of %s", ErrUnknownFormat, name, formatList)
}

// formatOf is the format that a file's extension names, or 0.
func formatOf(path string) Format {
	f, _ := ParseFormat(filepath.Ext(path))
	return f
}

// Options say what a file does not, or overrule it.
type Options struct {
	Format Format  // 0: from the header, or else the name
	Rate   float64 // samples a second; 0: from the header, or else the name

	// Centre is like Rate. It and Description are written to SigMF metadata, unless zero.
	Centre      radio.Hz
	Description string
}

func checkRate(rate float64) error {
	switch {
	case rate == 0:
		return ErrNoRate
	case !(rate > 0) || math.IsInf(rate, 0):
		return fmt.Errorf("sample rate %v is not a positive number", rate)
	}
	return nil
}

// inFile puts a file's name before an error, once, and quoted so that the
// message stays one line.
func inFile(path string, err error) error {
	if err == nil || path == "" {
		return err
	}
	if named, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one is about another file
		err = named.Err
	}
	return fmt.Errorf("%q: %w", path, err)
}
