package modem

import "github.com/pmrbench/pmrbench/phy/burst"

const scanThreshold = 0.7

// unexpected is the evidence asked of an uplink burst that could be anywhere.
var unexpected = standard{fixed: 17, total: 45}

// UplinkScanner finds uplink bursts in a recording whose slot timing is unknown.
// Its memory is bounded as long as Next is called until it returns false between
// writes.
type UplinkScanner struct {
	stream      stream
	finder      *finder
	demodulator *demodulator

	searched   int64       // the finder has tried every SN0 before this sample
	candidates []candidate // those it found that are still to be read
	// held waits until no rival can overlap it. Sequence x contains n, and a
	// payload can resemble either, so only the best of overlapping bursts is real.
	held reading
}

// NewUplinkScanner returns a scanner at the start of a stream.
func NewUplinkScanner() *UplinkScanner {
	return &UplinkScanner{
		finder:      newFinder(scanThreshold, nil, burst.Uplink, burst.UplinkSplit, burst.Control),
		demodulator: newDemodulator(),
		searched:    -SlotSamples / 2,
	}
}

// Write adds samples to the stream. Those that are not finite count as zero.
func (s *UplinkScanner) Write(samples []complex64) {
	s.stream.write(samples, s.searched-2*SlotSamples)
}

// Flush ends the stream, so that Next yields its last bursts.
func (s *UplinkScanner) Flush() { s.stream.ended = true }

// Next fills out with the next burst, or returns false if it needs more samples.
func (s *UplinkScanner) Next(out *burst.Received) bool {
	const stride = SlotSamples / 2
	for {
		for ; len(s.candidates) > 0; s.candidates = s.candidates[1:] {
			c := s.candidates[0]
			if s.release(out, c.sn0) {
				return true
			}
			if got := s.demodulator.read(&s.stream, c.sn0, c.frequency, c.kind); got.meets(unexpected) && got.fixed > s.held.fixed {
				s.held = got
			}
		}
		if s.release(out, float64(s.searched)) {
			return true
		}
		// At the end, the search runs on into silence until nothing is held.
		if !s.stream.holds(s.searched+stride) && (!s.stream.ended || s.searched >= s.stream.end()+SlotSamples) {
			return false
		}
		s.candidates = s.finder.find(&s.stream, s.searched, s.searched+stride)
		s.searched += stride
	}
}

// release delivers the held burst if it has ended by sample now.
func (s *UplinkScanner) release(out *burst.Received, now float64) bool {
	if s.held.kind == burst.None || now < s.held.sn0+float64(s.held.kind.Bits()/2*symbolSamples) {
		return false
	}
	s.held.deliver(out)
	s.held = reading{}
	return true
}
