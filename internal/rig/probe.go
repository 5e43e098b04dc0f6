package rig

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/radio"
)

// The probe is 32 ms of minimum shift keying. At this bit rate it stays within the
// narrowest channel of any suite, and it looks like no burst of theirs.
const (
	probeBits    = 256
	probeBitRate = 8000
	rampBits     = 8
	// leastMatch is the share of the received power that must be the probe's.
	leastMatch = 0.4
)

type probe struct {
	rate    radio.Hz
	samples []complex64
}

func newProbe(rate radio.Hz) probe {
	// As many ones as zeros, so that its mean frequency is the carrier's.
	turns := make([]float64, probeBits)
	for i := range turns {
		turns[i] = float64(i%2) - 0.5
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(probeBits, func(i, j int) { turns[i], turns[j] = turns[j], turns[i] })

	p := probe{rate, make([]complex64, probeBits*rate/probeBitRate)}
	step, phase := probeBitRate/float64(rate), 0.0
	for i := range p.samples {
		bit := float64(i) * step
		ramp := math.Sin(math.Pi / 2 * min(bit, probeBits-bit, rampBits) / rampBits)
		p.samples[i] = complex64(cmplx.Rect(ramp*ramp, phase))
		phase += math.Pi * turns[int(bit)] * step
	}
	return p
}

// find locates the probe. Its Delay counts from the start of heard.
func (p probe) find(heard []complex64) (Alignment, bool) {
	// The turn over one bit has the same pattern whatever the frequency error.
	n, bit := len(p.samples), int(p.rate/probeBitRate)
	got, want := turnsOver(heard, bit), turnsOver(p.samples, bit)
	var at int
	var peak complex128
	for i := range len(heard) - n + 1 {
		if c := correlate(got[i:], want); cmplx.Abs(c) > cmplx.Abs(peak) {
			at, peak = i, c
		}
	}
	// In radians a sample. Ever longer pieces refine it.
	turn := cmplx.Phase(peak) / float64(bit)
	for _, pieces := range []int{16, 2} {
		turn += drift(heard[at:], p.turned(turn), pieces)
	}

	want = p.turned(turn)
	match := func(i int) float64 {
		if i < 0 || i > len(heard)-n {
			return math.Inf(1) // so that no peak is found at the edge
		}
		return cmplx.Abs(correlate(heard[i:], want))
	}
	for _, step := range []int{-1, 1} {
		for match(at+step) > match(at) {
			at += step
		}
	}
	if at <= 0 || at >= len(heard)-n {
		return Alignment{}, false
	}
	early, top, late := match(at-1), match(at), match(at+1)
	energy := real(correlate(heard[at:], heard[at:at+n]))
	fraction := (late - early) / (2 * (2*top - early - late))
	top += fraction * (late - early) / 4
	share := top * top / energy / real(correlate(want, want))
	return Alignment{
		Delay:          p.rate.Duration(radio.Index(math.Round(1000*(float64(at)+fraction)))) / 1000,
		FrequencyError: turn / (2 * math.Pi) * float64(p.rate),
		Level:          10 * math.Log10(energy/float64(n)),
		SNR:            10 * math.Log10(share/max(1-share, 1e-9)),
	}, share >= leastMatch
}

// turned is the probe with a frequency error, in radians a sample.
func (p probe) turned(turn float64) []complex64 {
	out := make([]complex64, len(p.samples))
	for i, v := range p.samples {
		out[i] = v * complex64(cmplx.Rect(1, turn*float64(i)))
	}
	return out
}

// drift is how fast x turns against want, from each piece to the next.
func drift(x, want []complex64, pieces int) float64 {
	n := len(want) / pieces
	var sum, last complex128
	for i := 0; i+n <= len(want); i += n {
		c := correlate(x[i:], want[i:i+n])
		sum, last = sum+c*cmplx.Conj(last), c
	}
	return cmplx.Phase(sum) / float64(n)
}

func turnsOver(x []complex64, lag int) []complex64 {
	out := make([]complex64, len(x)-lag)
	for i := range out {
		out[i] = x[i+lag] * complex(real(x[i]), -imag(x[i]))
	}
	return out
}

func correlate(x, want []complex64) (sum complex128) {
	for i, w := range want {
		sum += complex128(x[i]) * cmplx.Conj(complex128(w))
	}
	return sum
}
