package watch

import (
	"slices"

	"github.com/pmrbench/pmrbench/radio"
)

// echoes is when a tester transmits on the frequency that it hears, so that its own
// bursts are not taken for the handset's. The nil value has none.
type echoes struct {
	sent  *radio.Ring[span] // from the scheduler's goroutine
	spans []span            // the meter's
}

type span struct{ from, to radio.Index }

// keptSpans is over two for each slot of backlogTime.
const keptSpans = 512

func newEchoes() *echoes { return &echoes{sent: radio.NewRing[span](keptSpans)} }

// note takes the stretches of a write that are not silent.
func (e *echoes) note(samples []complex64, at radio.Index) {
	for i := 0; e != nil && i < len(samples); i++ {
		from := i
		for i < len(samples) && samples[i] != 0 {
			i++
		}
		if s, ok := e.sent.Reserve(); ok && i > from {
			*s = span{at + radio.Index(from), at + radio.Index(i)}
			e.sent.Commit()
		}
	}
}

// collect empties the ring, and forgets the oldest spans.
func (e *echoes) collect() {
	if e == nil {
		return
	}
	for s, ok := e.sent.Peek(); ok; s, ok = e.sent.Peek() {
		e.spans = append(e.spans, *s)
		e.sent.Release()
	}
	e.spans = e.spans[max(0, len(e.spans)-keptSpans):]
}

func (e *echoes) cover(at radio.Index) bool {
	return e != nil && slices.ContainsFunc(e.spans, func(s span) bool { return s.from <= at && at < s.to })
}
