// Package gmsk is TETRAPOL's modem (PAS 0001-2 clause 7): GMSK at 8 kbit/s with BT = 0.25.
//
// It takes and gives the bits f from before the differential step m(k) = f(k) +
// f(k-1), since those are what a coherent receiver sees.
package gmsk

import "math"

// The modem's rates.
const (
	BitRate    = 8000
	BitSamples = 5
	Rate       = BitRate * BitSamples
)

const bandwidthTime = 0.25

// phasePulse is the share of its quarter turn that a bit has made, t bits after its middle.
func phasePulse(t float64) float64 {
	sigma := math.Sqrt(math.Ln2) / (2 * math.Pi * bandwidthTime)
	// The integral of the normal distribution function.
	ramp := func(x float64) float64 {
		z := x / sigma
		return x*math.Erfc(-z/math.Sqrt2)/2 + sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
	}
	return ramp(t+0.5) - ramp(t-0.5)
}
