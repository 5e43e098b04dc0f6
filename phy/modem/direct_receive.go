package modem

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/burst"
)

const (
	// DirectSN1 is how many samples after the start of its slot a direct mode
	// burst's SN1 peaks. 34 guard bits precede the burst (EN 300 396-2, 9.4.3).
	DirectSN1 = uplinkSN0 + symbolSamples

	directSamples   = burst.DirectBits / 2 * symbolSamples
	directThreshold = 0.62
	// directReach is how far to each side of its place a DNB may be. Sequence n
	// resembles itself 8 symbols off.
	directReach = 5 * symbolSamples
)

// The evidence asked of a DSB, which can be anywhere, and of a DNB.
var (
	directSyncStandard   = standard{fixed: 24, total: 45}
	directNormalStandard = standard{fixed: 15, total: 34}
)

// DirectReceiver finds direct mode bursts. It takes a DSB at any time and needs
// nothing before it. A DNB cannot be descrambled without a DSB, so it takes those
// only in step with the last burst. A burst is given as soon as it has ended.
//
// Its memory is bounded as long as Next is called until it returns false between writes.
type DirectReceiver struct {
	stream      stream
	finder      *finder
	demodulator *demodulator

	searched   int64       // the finder has tried every SN0 before this sample
	candidates []candidate // those it found that are still to be read
	last       candidate   // the last burst given
	lastFixed  float64     // and the evidence for it
}

// NewDirectReceiver returns a receiver at the start of a stream.
func NewDirectReceiver() *DirectReceiver {
	return &DirectReceiver{
		stream:      stream{samples: make([]complex64, 0, 8*SlotSamples)},
		finder:      newFinder(directThreshold, nil, burst.DirectSync, burst.Direct, burst.DirectSplit),
		demodulator: newDemodulator(),
		searched:    -uplinkSN0,
	}
}

// Write adds samples to the stream. Those that are not finite count as zero.
func (r *DirectReceiver) Write(samples []complex64) {
	r.stream.write(samples, r.searched-SlotSamples)
}

// Flush ends the stream, so that Next yields its last burst.
func (r *DirectReceiver) Flush() { r.stream.ended = true }

// Next fills out with the next burst, or returns false if it needs more samples.
func (r *DirectReceiver) Next(out *burst.Received) bool {
	for {
		for len(r.candidates) > 0 {
			c := r.candidates[0]
			r.candidates = r.candidates[1:]
			if r.read(c, out) {
				return true
			}
		}
		limit := r.stream.end() - directSamples - pulseSamples
		if r.stream.ended {
			limit += 2 * pulseSamples
		}
		to := min(r.searched+SlotSamples/3, limit)
		if to <= r.searched {
			return false
		}
		r.candidates = r.finder.find(&r.stream, r.searched, to)
		r.searched = to
	}
}

// read reports whether the candidate is a burst, and if so puts it in out.
func (r *DirectReceiver) read(c candidate, out *burst.Received) bool {
	need, since := directSyncStandard, c.sn0-r.last.sn0
	if c.kind != burst.DirectSync {
		if r.last.kind == burst.None || math.Abs(math.Remainder(since, SlotSamples)) > directReach {
			return false
		}
		need, c.frequency = directNormalStandard, r.last.frequency
	}
	got := r.demodulator.read(&r.stream, c.sn0, c.frequency, c.kind)
	// A payload can resemble a training sequence, but is seldom as convincing.
	overlaps := r.last.kind != burst.None && since < directSamples
	if !got.meets(need) || overlaps && got.fixed <= r.lastFixed || got.kind == burst.DirectSync && !burst.HasTones(got.soft[:]) {
		return false
	}
	r.last, r.lastFixed = got.candidate, got.fixed
	got.deliver(out)
	return true
}
