package lmac

import (
	"math/rand/v2"
	"testing"
)

// BenchmarkNoiseAlone counts the blocks of noise that pass a decoder's check, of as many
// as -benchtime says. A receiver hands on hardly any: see the modem's BenchmarkUndetected.
func BenchmarkNoiseAlone(b *testing.B) {
	rng := rand.New(rand.NewPCG(5, 5))
	noise := addNoise(rng, make([]int8, 1<<20), 1)
	for _, ch := range []Channel{AACH, SCHHU, SCHF} {
		b.Run(ch.String(), func(b *testing.B) {
			var c Coder
			soft, block, passed := make([]int8, ch.CodedBits()), make([]byte, ch.Bits()), 0
			for b.Loop() {
				for i := 0; i < len(soft); i += 6 { // pieces from anywhere, so that no block comes twice
					copy(soft[i:], noise[rng.IntN(len(noise)-6):][:6])
				}
				if _, ok := c.Decode(block[:0], ch, someCell, soft); ok {
					passed++
				}
			}
			b.ReportMetric(1e6*float64(passed)/float64(b.N), "passed/million")
		})
	}
}
