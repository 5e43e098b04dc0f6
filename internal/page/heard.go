package page

import (
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/view"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// How much is kept of each purpose, or of a cell.
const (
	keptEntries = 200
	keptBursts  = 500
)

// heard is what the events have said so far, apart from the run's progress.
type heard struct {
	tracks      map[string]*track // by purpose; a cell's is ""
	plotted     live.Burst        // the last of any purpose that had plots
	blocks, bad uint64
}

// track is the recent past of one purpose.
type track struct {
	entries []tp.Entry // in the order of time
	earlier int        // entries that have made room
	bursts  []live.Burst
	plotted live.Burst
}

func (h *heard) add(event live.Event) {
	switch e := event.(type) {
	case live.Entry:
		h.track(e.ID).addEntry(e.Entry)
	case live.Burst:
		t := h.track(e.ID)
		if e.Plots != nil {
			h.plotted, t.plotted = e, e
		}
		e.Plots = nil
		t.bursts = append(t.bursts[max(0, len(t.bursts)-keptBursts+1):], e)
	case live.Block:
		if h.blocks++; e.Bad {
			h.bad++
		}
	}
}

func (h *heard) track(id string) *track {
	if h.tracks[id] == nil {
		h.tracks[id] = &track{}
	}
	return h.tracks[id]
}

func (t *track) addEntry(e tp.Entry) {
	// A tester composes a little ahead of what it hears. A longer step back is a new attempt.
	const lead = 400 * time.Millisecond
	i := len(t.entries)
	for i > 0 && t.entries[i-1].At > e.At && t.entries[i-1].At-e.At < lead {
		i--
	}
	if len(e.Detail) > view.MaxFields {
		e.Detail = strings.Clone(e.Detail[:view.MaxFields+1]) // enough to be shown as cut
	}
	if t.entries = slices.Insert(t.entries, i, e); len(t.entries) > keptEntries {
		t.entries, t.earlier = t.entries[1:], t.earlier+1
	}
}

// copyOf is a purpose's track, for use without the lock. A fast simulated purpose
// may have had no plots made, and then has the latest of any.
func (h *heard) copyOf(id string) (t track) {
	if kept := h.tracks[id]; kept != nil {
		t = track{slices.Clone(kept.entries), kept.earlier, slices.Clone(kept.bursts), kept.plotted}
	}
	if t.plotted.Plots == nil {
		t.plotted = h.plotted
	}
	return t
}
