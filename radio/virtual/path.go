package virtual

import (
	"math"
	"math/cmplx"

	"github.com/pmrbench/pmrbench/internal/vec"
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
	whole  radio.Index                  // the delay, rounded down
	heard  [blockSize + guard]complex64 // scratch
	filter [taps]complex64              // for the rest of the delay, oldest sample first, with the gain
}

// newPath makes a path that adds boost dB to the sender's level.
func newPath(from, to *Radio, boost float64) *path {
	delay := from.delay + to.delay
	whole := math.Floor(delay)
	gain := amplitude(boost - to.port.FullScale)
	p := &path{from: from, whole: radio.Index(whole)}
	for k := range p.filter {
		t := float64(k-taps/2) + delay - whole
		p.filter[k] = vec.Tap(gain * vec.Sinc(t) * vec.Kaiser(t/(taps/2), kaiserBeta))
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
	heard := p.heard[:to-from]
	vec.Filter(heard, b.padded[from-p.first(b.at):], p.filter[:], 1)
	if shift != 0 {
		// The phase is a 64-bit fraction of a cycle, so it is exact at any index.
		phase := int64(math.Ldexp(shift, 64)) * int64(from)
		vec.Rotate(heard, cmplx.Rect(1, 2*math.Pi*math.Ldexp(float64(phase), -64)), shift)
	}
	vec.Add(buf[from-at:to-at], heard, 1)
}
