package gmsk

import (
	"math"
	"math/cmplx"
	"sync"
)

const (
	memory = 5 // the bits that shape one bit's samples
	// DelayBits is how far the modulator's output runs behind its input.
	DelayBits = memory / 2
	fractions = 32 // of a sample, by which the output can be delayed
)

// shapes holds one bit's samples for each pattern of m around it, the newest bit lowest.
type shapes [1 << memory][BitSamples]complex64

var allShapes = sync.OnceValue(func() *[fractions + 1]shapes {
	all := new([fractions + 1]shapes)
	for fraction := range all {
		for i := range BitSamples {
			t := (float64(i) - float64(fraction)/fractions) / BitSamples
			var share [memory]float64
			for j := range share {
				share[j] = phasePulse(t - 0.5 + float64(j-DelayBits))
			}
			for pattern := range all[fraction] {
				quarters := 0.0
				for j, s := range share {
					quarters += s * float64(pattern>>j&1*2-1)
				}
				all[fraction][pattern][i] = complex64(cmplx.Rect(1, quarters*math.Pi/2))
			}
		}
	}
	return all
})

var quadrants = [4]complex64{1, 1i, -1, -1i}

// Modulator makes a signal of power 1, whose phase runs on from call to call.
type Modulator struct {
	shapes   *shapes
	invert   uint8
	last     uint8 // f
	pattern  uint8
	quadrant uint8
}

// NewModulator returns a modulator whose output is later by a further fraction of
// a sample, from 0 to 1. It sends m = 1 as a higher frequency, as the downlink
// does, unless it is inverted.
func NewModulator(inverted bool, fraction float64) Modulator {
	m := Modulator{shapes: &allShapes()[int(math.Round(fraction*fractions))], pattern: 0b01010}
	if inverted {
		m.invert = 1
	}
	return m
}

// Append appends the samples for the n lowest bits of f, the lowest first.
func (m *Modulator) Append(dst []complex64, f uint64, n int) []complex64 {
	for ; n > 0; n, f = n-1, f>>1 {
		bit := uint8(f & 1)
		m.quadrant += m.pattern>>(memory-1)*2 - 1 // the oldest bit has made its whole turn
		m.pattern = (m.pattern<<1 | (bit ^ m.last ^ m.invert)) % (1 << memory)
		m.last = bit
		s, q := &m.shapes[m.pattern], quadrants[m.quadrant%4]
		dst = append(dst, s[0]*q, s[1]*q, s[2]*q, s[3]*q, s[4]*q)
	}
	return dst
}
