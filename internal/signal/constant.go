package signal

import (
	"math"
	"slices"
)

// constant is the DC in a recording, which most receivers add.
type constant struct {
	value complex64
	// bare is set if it was seen with hardly anything else, as between bursts.
	// Then it is not a transmitter's residual carrier.
	bare    bool
	matters bool // it is strong enough to harm a carrier that it lies in
}

// findConstant takes the mean of the quietest stretches, if some are much quieter than it is.
func findConstant(x []complex64, rate float64) constant {
	const stretchSeconds, quiet = 0.004, 10
	type stretch struct {
		mean     complex128
		variance float64
	}
	var stretches []stretch
	lowest := math.Inf(1)
	for part := range slices.Chunk(x, max(int(stretchSeconds*rate), 1)) {
		if len(part) < int(stretchSeconds*rate) {
			break
		}
		var sum complex128
		var squares float64
		for _, v := range part {
			sum, squares = sum+complex128(v), squares+power(complex128(v))
		}
		mean := sum * complex(1/float64(len(part)), 0)
		stretches = append(stretches, stretch{mean, max(squares/float64(len(part))-power(mean), 0)})
		lowest = min(lowest, stretches[len(stretches)-1].variance)
	}
	meanUpTo := func(variance float64) complex128 {
		var sum, n complex128
		for _, s := range stretches {
			if s.variance <= variance {
				sum, n = sum+s.mean, n+1
			}
		}
		return sum / complex(max(real(n), 1), 0)
	}
	// The mean of the quiet ones is spoilt by no burst, and with no bursts it is that of all.
	value := meanUpTo(3 * lowest)
	return constant{value: complex64(value), bare: power(value) > quiet*lowest}
}

// weigh sets matters if the constant is in a carrier's way. A signal's own mean stays far below that.
func (c *constant) weigh(k carrier, w *waveform) {
	const harmless = 1.0 / 50
	if level := power(complex128(c.value)); math.Abs(k.offset) < w.width && (level > harmless*k.power || c.bare && level > k.power/1e4) {
		c.matters = true
	}
}
