package gmsk

import (
	"math"
	"math/cmplx"
	"sync"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	filterReach  = 25 // samples
	filterPhases = 32
	// channelEdge is where the channel filter is 6 dB down, in Hz. Its stop band
	// starts before the bulk of a neighbour 10 kHz away.
	channelEdge = 4000.0
)

type filters struct {
	channel *dsp.Filter // flat, for synchronisation and measurement
	noise   float64     // the share of white noise that it passes
	// detector is matched to the signal's main pulse, and clears the real axis of
	// the neighbouring bits. Those next to a bit remain on the imaginary axis.
	detector  *dsp.Filter
	crosstalk float32
}

var designedFilters = sync.OnceValue(func() *filters {
	window := func(t float64) float64 {
		if math.Abs(t) >= filterReach {
			return 0
		}
		return vec.Kaiser(t/filterReach, 4)
	}
	channel := func(t float64) float64 { return 2 * channelEdge / Rate * vec.Sinc(2*channelEdge/Rate*t) * window(t) }
	response, crosstalk := designDetector()
	f := &filters{
		channel:   dsp.NewFilter(filterReach, filterPhases, channel),
		detector:  dsp.NewFilter(filterReach, filterPhases, func(t float64) float64 { return response(t/BitSamples) * window(t) }),
		crosstalk: float32(crosstalk),
	}
	for t := -filterReach; t <= filterReach; t++ {
		f.noise += channel(float64(t)) * channel(float64(t))
	}
	return f
})

// mainPulse is the first pulse of Laurent's decomposition, t bits from its peak.
// GMSK is very nearly a train of them, on the two axes in turn.
func mainPulse(t float64) float64 {
	product := 1.0
	for i := -memory; i <= memory; i++ {
		// The bits before the peak must have made their turn, and those after it not yet.
		share := phasePulse(t - float64(i) - 0.5)
		if i >= 0 {
			share = 1 - share
		}
		product *= math.Sin(share * math.Pi / 2)
	}
	return product
}

// designDetector gives the filter of least mean square error within the channel,
// as a function of time in bits, and its response to a pulse one bit away.
func designDetector() (response func(t float64) float64, crosstalk float64) {
	const (
		steps       = 64 // in each bit rate of the spectrum
		designNoise = 0.1
		edge        = steps * (channelEdge + 250) / BitRate
	)
	var pulse, gain [steps + 1]float64
	for t := -3.0; t <= 3; t += 0.125 {
		p := mainPulse(t) * 0.125
		for k := range pulse {
			pulse[k] += p * math.Cos(2*math.Pi*float64(k)/steps*t)
		}
	}
	for k := range int(edge) {
		// Each axis has a pulse every two bits, so the spectrum folds at half the bit rate.
		folded := 0.0
		for alias := k%(steps/2) - steps; alias <= steps; alias += steps / 2 {
			p := pulse[max(alias, -alias)]
			folded += p * p
		}
		gain[k] = pulse[k] / (folded/2 + designNoise)
	}
	transform := func(t float64, weight func(k int) float64) float64 {
		sum, step, turn := weight(0), cmplx.Rect(1, 2*math.Pi*t/steps), complex128(1)
		for k := 1; k < edge; k++ {
			turn *= step
			sum += 2 * weight(k) * real(turn)
		}
		return sum / steps
	}
	overall := func(k int) float64 { return gain[k] * pulse[k] }
	return func(t float64) float64 { return transform(t, func(k int) float64 { return gain[k] }) / BitSamples },
		transform(1, overall) / transform(0, overall)
}
