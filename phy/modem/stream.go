package modem

import "github.com/pmrbench/pmrbench/phy/dsp"

// stream is the recent part of a signal. All outside it reads as silence.
type stream struct {
	samples []complex64
	base    int64 // the index of samples[0]
	ended   bool
}

func (s *stream) end() int64 { return s.base + int64(len(s.samples)) }

// write appends x, and may forget the samples before index keep.
func (s *stream) write(x []complex64, keep int64) {
	// Only when most are stale, so that each sample is moved about once.
	if stale := min(keep, s.end()) - s.base; stale > int64(len(s.samples))/2 {
		s.samples = s.samples[:copy(s.samples, s.samples[stale:])]
		s.base += stale
	}
	s.samples = dsp.AppendFinite(s.samples, x)
}

// read fills dst with the samples from index first on.
func (s *stream) read(dst []complex64, first int64) {
	clear(dst)
	if from, to := max(first, s.base), min(first+int64(len(dst)), s.end()); from < to {
		copy(dst[from-first:], s.samples[from-s.base:to-s.base])
	}
}

// lookAhead is what the filter and the timing search need beyond a burst's end.
const lookAhead = pulseSamples + 3*symbolSamples

// holds reports whether all that will be known of a burst with SN0 here is in.
func (s *stream) holds(sn0 int64) bool {
	return sn0+SlotSamples+lookAhead <= s.end() || s.ended && sn0 < s.end()
}
