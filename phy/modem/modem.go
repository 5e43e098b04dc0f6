// Package modem is TETRA's π/4-DQPSK modulator and receiver for both directions
// (EN 300 392-2 clause 5), at four samples a symbol.
//
// A burst's symbols are numbered as in the standard: SN0 is the phase reference,
// and SN1 carries the first two bits.
package modem

import (
	"math"
	"math/cmplx"

	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	// Rate is the sample rate of the modem, in Hz.
	Rate = 72000
	// SlotSamples is the length of a slot.
	SlotSamples = 1020

	symbolRate    = 18000
	symbolSamples = Rate / symbolRate
	slotSymbols   = SlotSamples / symbolSamples

	// uplinkSN0 is how many samples after the start of its slot or subslot an
	// uplink burst's SN0 peaks (9.4.3.4).
	uplinkSN0      = 17 * symbolSamples
	subslotSamples = SlotSamples / 2

	// pulseSymbols is how far the pulse reaches to each side.
	pulseSymbols = 8
	pulseSamples = pulseSymbols * symbolSamples
)

var (
	// shaper turns symbols into samples, and matched samples into symbols. Both
	// keep a signal's power.
	shaper  = dsp.NewFilter(pulseSymbols, 256*symbolSamples, pulse)
	matched = dsp.NewFilter(pulseSamples, 64, func(t float64) float64 {
		return pulse(t/symbolSamples) / symbolSamples
	})

	// constellation is indexed by phase, in eighths of a circle.
	constellation = func() (points [8]complex128) {
		for i := range points {
			points[i] = cmplx.Rect(1, float64(i)*math.Pi/4)
		}
		return points
	}()
)

// pulse is the root raised cosine (5.5) at t symbols from its peak. A parabola
// tapers it, since cutting it off would splatter into the adjacent channels.
func pulse(t float64) float64 {
	const gain = 1.0027 // restores the energy that the taper takes
	return gain * rootRaisedCosine(math.Abs(t)) * (1 - t*t/(pulseSymbols*pulseSymbols))
}

func rootRaisedCosine(t float64) float64 {
	const rollOff = 0.35
	u := 4 * rollOff * t
	if t == 0 || math.Abs(u-1) < 1e-7 {
		return rootRaisedCosine(t + 1e-6) // the formula is 0/0 here, but smooth
	}
	return (math.Sin(math.Pi*t*(1-rollOff)) + u*math.Cos(math.Pi*t*(1+rollOff))) / (math.Pi * t * (1 - u*u))
}
