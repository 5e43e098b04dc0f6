package virtual

import (
	"math"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	taps = 8 // of the fractional delay filter
	// lookahead is how far the filter's output runs before its input.
	lookahead = taps/2 - 1
	// kaiserBeta gives the least error for signals within a quarter of the
	// sample rate from their centre.
	kaiserBeta = 6.2
)

// path is the way from one radio to another.
type path struct {
	from   *Radio
	whole  radio.Index // the delay, rounded down
	exact  bool        // the delay is whole, and only the gain of the filter matters
	gain   float32
	filter [taps]float32 // for the rest of the delay, oldest sample first, with the gain
}

func newPath(from, to *Radio) *path {
	delay := from.delay + to.delay
	whole := math.Floor(delay)
	gain := amplitude(-to.port.FullScale)
	p := &path{from: from, whole: radio.Index(whole), exact: delay == whole, gain: float32(gain)}
	for k := range p.filter {
		p.filter[k] = float32(gain * windowedSinc(float64(k-taps/2)+delay-whole))
	}
	return p
}

// first is the first received sample on which the one sent at an index has an effect.
func (p *path) first(at radio.Index) radio.Index { return at + p.whole - lookahead }

// end is where a signal that was sent up to an index has died away at the receiver.
func (p *path) end(to radio.Index) radio.Index { return p.first(to) + guard }

// add mixes a block into buf, which starts at index at and overlaps its
// arrival. shift is in cycles a sample, between -1/2 and 1/2.
func (p *path) add(buf []complex64, at radio.Index, b *block, shift float64) {
	from, to := max(at, p.first(b.at)), min(at+radio.Index(len(buf)), p.end(b.end()))
	out, in := buf[from-at:to-at], b.padded[from-p.first(b.at):]

	// The phase is a 64-bit fraction of a cycle, so it is exact at any index.
	step := int64(math.Ldexp(shift, 64))
	phase, turn := phasor(step*int64(from)), phasor(step)
	if p.exact {
		addShifted(out, in[taps/2:], phase*complex(float64(p.gain), 0), turn)
	} else {
		addFiltered(out, in, &p.filter, phase, turn)
	}
}

func phasor(fraction int64) complex128 {
	sin, cos := math.Sincos(2 * math.Pi * math.Ldexp(float64(fraction), -64))
	return complex(cos, sin)
}

func addShifted(out, in []complex64, phase, turn complex128) {
	for i, x := range in[:len(out)] {
		out[i] += complex64(complex128(x) * phase)
		phase *= turn
	}
}

func addFiltered(out, in []complex64, h *[taps]float32, phase, turn complex128) {
	for i := range out {
		x := (*[taps]complex64)(in[i : i+taps])
		re := (h[0]*real(x[0]) + h[1]*real(x[1])) + (h[2]*real(x[2]) + h[3]*real(x[3])) +
			((h[4]*real(x[4]) + h[5]*real(x[5])) + (h[6]*real(x[6]) + h[7]*real(x[7])))
		im := (h[0]*imag(x[0]) + h[1]*imag(x[1])) + (h[2]*imag(x[2]) + h[3]*imag(x[3])) +
			((h[4]*imag(x[4]) + h[5]*imag(x[5])) + (h[6]*imag(x[6]) + h[7]*imag(x[7])))
		out[i] += complex64(complex(float64(re), float64(im)) * phase)
		phase *= turn
	}
}

// windowedSinc is the interpolator's response t samples from its centre.
func windowedSinc(t float64) float64 {
	if t == 0 {
		return 1
	}
	x := t / (taps / 2)
	window := besselI0(kaiserBeta*math.Sqrt(1-x*x)) / besselI0(kaiserBeta)
	return window * math.Sin(math.Pi*t) / (math.Pi * t)
}

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
