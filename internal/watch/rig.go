package watch

import (
	"sync"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rig"
)

// Margins publishes lead margins, and keeps the hub's word on the rig up to date.
// It is for one goroutine.
type Margins struct {
	Hub   *live.Hub
	State live.Rig

	count int
}

// moment is how many margins, about a second's, State.LeadMargin is the least of.
const moment = 64

// Add takes one margin.
func (m *Margins) Add(margin time.Duration) {
	if m.count == 0 || margin < m.State.LeastMargin {
		m.State.LeastMargin = margin
	}
	if m.count%moment == 0 || margin < m.State.LeadMargin {
		m.State.LeadMargin = margin
	}
	m.count++
	if m.Hub != nil {
		m.Hub.Publish(live.Margin(margin))
		m.Hub.SetRig(m.State)
	}
}

// Drain adds the margins that a rig has noted, and shows each to also, unless that is nil.
func (m *Margins) Drain(r *rig.Rig, also func(time.Duration)) {
	if m.Hub != nil {
		stats := r.Stats()
		m.State.Alignments, m.State.Delay = stats.Alignments, stats.Alignment.Delay
	}
	for margin, ok := r.Margins.Peek(); ok; margin, ok = r.Margins.Peek() {
		if m.Add(*margin); also != nil {
			also(*margin)
		}
		r.Margins.Release()
	}
}

// Follow drains a rig on a goroutine of its own, until stop is called.
func (m *Margins) Follow(r *rig.Rig) (stop func()) {
	m.Hub.SetRig(m.State)
	var running sync.WaitGroup
	done := make(chan struct{})
	running.Go(func() {
		for {
			select {
			case <-done:
				return
			case <-time.After(100 * time.Millisecond):
				m.Drain(r, nil)
			}
		}
	})
	return func() {
		close(done)
		running.Wait()
	}
}
