package live

import "time"

// Health is the state of the bench. It is read, not queued, so nothing of it is lost.
type Health struct {
	Counts
	Rig
	Dropped uint64 // events that found a watcher's queue full
}

// Counts is what the testers' radios have counted, over all carriers and purposes.
type Counts struct {
	Slots, LateSlots    uint64
	Overruns, Underruns uint64
	Clipped             uint64 // samples
}

// Add adds more.
func (c *Counts) Add(more Counts) {
	c.Slots += more.Slots
	c.LateSlots += more.LateSlots
	c.Overruns += more.Overruns
	c.Underruns += more.Underruns
	c.Clipped += more.Clipped
}

// Rig is the last word from real radios. A run on the virtual air leaves it zero.
type Rig struct {
	Name string
	// LoopTime runs from the end of an uplink slot to the first slot that can answer it.
	LoopTime time.Duration
	// LeadMargin is the least Margin of the last moment, and LeastMargin that of all time.
	LeadMargin, LeastMargin time.Duration
	Alignments              uint64
	Delay                   time.Duration // from transmitter to receiver, at the last alignment
}

// Count adds to the totals.
func (h *Hub) Count(more Counts) {
	if h == nil {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.health.Add(more)
}

// SetRig replaces the rig's state.
func (h *Hub) SetRig(r Rig) {
	if h == nil {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.health.Rig = r
}

// Health is the state now.
func (h *Hub) Health() Health {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.health
}
