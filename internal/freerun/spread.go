package freerun

import "time"

const (
	binWidth = 100 * time.Microsecond
	halfBins = 5000 // on each side of 0; what lies beyond counts in the last
)

// Spread is the distribution of some durations, in constant memory.
type Spread struct {
	Count       uint64
	Least, Most time.Duration
	bins        []uint64
}

func (s *Spread) add(d time.Duration) {
	if s.Count++; s.bins == nil {
		s.bins, s.Least, s.Most = make([]uint64, 2*halfBins+1), d, d
	}
	s.Least, s.Most = min(s.Least, d), max(s.Most, d)
	s.bins[halfBins+min(max(d.Round(binWidth)/binWidth, -halfBins), halfBins)]++
}

// Quantile is the duration, to 0.1 ms, that this share of them do not exceed.
func (s *Spread) Quantile(share float64) time.Duration {
	var below uint64
	for i, n := range s.bins {
		if below += n; n > 0 && float64(below) >= share*float64(s.Count) {
			return min(max(time.Duration(i-halfBins)*binWidth, s.Least), s.Most)
		}
	}
	return 0
}
