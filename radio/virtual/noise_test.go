package virtual

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vec"
)

func TestNoiseLevelAndColour(t *testing.T) {
	const n = 1 << 20
	_, got := read(t, New(Config{Rate: rate, Seed: 1}).Open(Port{Noise: -160, FullScale: -40}), n)
	near(t, "power", dB(got), -120+10*math.Log10(rate), 0.02)

	total := n * math.Pow(10, dB(got)/10)
	for lag := range 5 {
		var plain, conjugate complex128
		for i, x := range got[lag:] {
			plain += complex128(x * got[i])
			conjugate += complex128(x) * cmplx.Conj(complex128(got[i]))
		}
		near(t, fmt.Sprint("imbalance of I and Q at lag ", lag), cmplx.Abs(plain)/total, 0, 0.005)
		if lag > 0 {
			near(t, fmt.Sprint("correlation at lag ", lag), cmplx.Abs(conjugate)/total, 0, 0.005)
		}
	}
}

// Error rates at high signal levels depend on the far tails alone.
func TestNoiseIsGaussian(t *testing.T) {
	const (
		draws   = 1 << 25
		perUnit = 8 // bins in a standard deviation
		reach   = 5 // standard deviations; the outer bins take the rest
	)
	var counts [2 * reach * perUnit]float64
	source, buf := vec.NewNoise(1, 0, math.Sqrt2), make([]complex64, 4096)
	for range draws / 2 / len(buf) {
		source.Fill(buf)
		for _, x := range buf {
			for _, part := range [...]float32{real(x), imag(x)} {
				counts[min(max(int((float64(part)+reach)*perUnit), 0), len(counts)-1)]++
			}
		}
	}
	below := 0.0
	for bin, got := range counts {
		edge := float64(bin+1)/perUnit - reach
		upTo := math.Erfc(-edge/math.Sqrt2) / 2
		if bin == len(counts)-1 {
			upTo = 1
		}
		want := draws * (upTo - below)
		near(t, fmt.Sprint("draws in the bin below ", edge), got, want, 4*math.Sqrt(want))
		below = upTo
	}
}
