package rf

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/dsp"
)

// history is the latest samples of a stream that has no gap.
type history struct {
	samples []complex64
	first   float64 // the index of samples[0], from the start of the stream
	keep    int     // it holds at least this many, and at most twice as many and one piece
}

func (h *history) write(piece []complex64) {
	if extra := len(h.samples) - h.keep; extra > h.keep {
		h.samples = h.samples[:copy(h.samples, h.samples[extra:])]
		h.first += float64(extra)
	}
	h.samples = dsp.AppendFinite(h.samples, piece)
}

func (h *history) reset() { h.samples, h.first = h.samples[:0], 0 }

func (h *history) end() float64 { return h.first + float64(len(h.samples)) }

func (h *history) holds(from, to float64) bool { return from >= h.first && to <= h.end() }

// between gives as much as it has of the samples from one time to another.
func (h *history) between(from, to float64) []complex64 {
	place := func(t float64) int { return min(max(int(math.Floor(t-h.first)), 0), len(h.samples)) }
	return h.samples[place(from):place(to)]
}
