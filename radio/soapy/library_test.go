//go:build cgo && unix

package soapy

import (
	"errors"
	"maps"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pmrbench/pmrbench/internal/babble"
)

func TestAnAbsentLibraryNamesItsPackage(t *testing.T) {
	if err := load("libSoapySDR.so.absent"); !errors.Is(err, ErrNoLibrary) || !strings.Contains(err.Error(), "install the package libsoapysdr0.8") {
		t.Errorf("got %v", err)
	}
}

func TestScaleRoundsExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ns, rate := rapid.Int64Range(-1<<62, 1<<62).Draw(t, "ns"), rapid.Int64Range(int64(minRate), int64(maxRate)).Draw(t, "rate")
		want := new(big.Int).Mul(big.NewInt(ns), big.NewInt(rate))
		want.Div(want.Add(want, big.NewInt(second/2)), big.NewInt(second))
		ticks := scale(ns, rate, second)
		if back := scale(scale(ticks, second, rate), rate, second); ticks != want.Int64() || back != ticks {
			t.Fatalf("got %d samples, and %d by way of their timestamp; want %v", ticks, back, want)
		}
	})
}

func FuzzSettings(f *testing.F) {
	babble.Add(f, "driver=lime, serial = 1D58,")
	babble.Add(f, "LNA=18")
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = parseGains([]string{text})
		if args, err := parseArguments(text); err == nil {
			if again, err := parseArguments(args.String()); err != nil || !maps.Equal(args, again) {
				t.Errorf("%q came back as %q, %v", args, again, err)
			}
		}
	})
}
