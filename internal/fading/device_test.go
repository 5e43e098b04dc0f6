package fading

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// Pulses must arrive when they were sent, faded, at the mean level that is promised.
func TestFadingKeepsTheTiming(t *testing.T) {
	const period, place, pulses, carrier = 200, 100, 20_000, 420_000_000
	m, err := Parse("TU50")
	if err != nil {
		t.Fatal(err)
	}
	for mean, open := range map[float64]func(*virtual.Air) radio.Device{
		0: func(a *virtual.Air) radio.Device {
			return a.Open(virtual.Port{Channel: NewTransmission(m, carrier, rate, 1)})
		},
		-Headroom: func(a *virtual.Air) radio.Device { return Downlink(a.Open(virtual.Port{}), m, carrier, 1) },
	} {
		air := virtual.New(virtual.Config{Rate: rate})
		tx, rx := open(air), air.Open(virtual.Port{Noise: math.Inf(-1)})
		sent, heard := make([]complex64, period), make([]complex64, period)
		sent[place] = 1
		var profile [period]float64
		faded := 0
		for n := range radio.Index(pulses) {
			if err := tx.Write(sent, n*period+tx.Info().Lead); err != nil {
				t.Fatal(err)
			}
			if _, _, err := rx.Read(heard); err != nil {
				t.Fatal(err)
			}
			for i, x := range heard {
				profile[i] += math.Pow(cmplx.Abs(complex128(x)), 2) / pulses
			}
			if 20*math.Log10(cmplx.Abs(complex128(heard[place+tx.Info().Lead]))) < mean-10 {
				faded++
			}
		}
		got, share := 10*math.Log10(profile[place+tx.Info().Lead]), float64(faded)/pulses
		if math.Abs(got-mean) > 0.3 || math.Abs(share-0.095) > 0.015 || tx.Losses().Underruns > 0 {
			t.Errorf("got %.2f dB on time, %.3f of it 10 dB down, and %+v; want %v dB and 0.095", got, share, tx.Losses(), mean)
		}
	}
}
