package measure

import (
	"math"
	"sync"

	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	// SymbolSamples is the samples to a TETRA symbol in every signal that is measured.
	SymbolSamples = 4
	// Reach is how many symbols the measuring filter looks to each side.
	Reach = 20

	symbolRate   = 18000
	sampleRate   = symbolRate * SymbolSamples
	reachSamples = Reach * SymbolSamples
)

// tetraFilters is the measuring filter, and its derivative per sample.
var tetraFilters = sync.OnceValues(func() (filter, slope *dsp.Filter) {
	const h = 1e-3
	return dsp.NewFilter(reachSamples, 256, response),
		dsp.NewFilter(reachSamples, 16, func(t float64) float64 { return (response(t+h) - response(t-h)) / (2 * h) })
})

// response is the root raised cosine (5.5) at t samples from its peak. Its outer
// half is tapered, or the carrier would leak into the adjacent channels' readings.
func response(t float64) float64 {
	const rollOff = 0.35
	t = math.Abs(t) / SymbolSamples
	u := 4 * rollOff * t
	if t < 1e-7 || math.Abs(u-1) < 1e-7 {
		return response((t + 1e-6) * SymbolSamples) // 0/0 here, but smooth
	}
	taper := (1 + math.Cos(math.Pi*min(max(2*t/Reach-1, 0), 1))) / 2
	return taper * (math.Sin(math.Pi*t*(1-rollOff)) + u*math.Cos(math.Pi*t*(1+rollOff))) / (math.Pi * t * (1 - u*u)) / SymbolSamples
}
