// Package live lies between the air and whoever watches it: a hub of events, and
// the server of --listen. A slow watcher loses events, and never holds up the air.
package live

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	keptEntries  = 256 // for a watcher that comes late
	plotInterval = 200 * time.Millisecond
)

// Hub passes events on to its subscribers. A nil Hub is one that nobody watches:
// Publish, Count, SetRig and PlotsDue do nothing.
//
// Its lock is held only to copy, never while a watcher works. It is for the upper
// layers, and not for the scheduler's real-time path.
type Hub struct {
	mu          sync.Mutex
	subscribers []*Subscription
	progress    []Event // two for each purpose, and two for the run
	entries     [keptEntries]Entry
	entryCount  int
	health      Health
	plotted     time.Time
}

// Interest says what a subscriber wants besides the run's progress.
type Interest struct {
	Entries bool
	Signal  bool // Burst, Block and Margin
	Plots   bool // Burst.Plots, which take work to make
}

// Subscription is a watcher's queue.
type Subscription struct {
	// Past is what came before Events: all progress, then the last entries.
	Past []Event
	// Events is closed by Close.
	Events <-chan Event

	hub      *Hub
	interest Interest
	queue    chan Event
	dropped  atomic.Uint64
}

// Subscribe opens a queue with room for size events.
func (h *Hub) Subscribe(size int, interest Interest) *Subscription {
	s := &Subscription{hub: h, interest: interest, queue: make(chan Event, size)}
	s.Events = s.queue
	h.mu.Lock()
	defer h.mu.Unlock()
	s.Past = slices.Clone(h.progress)
	for i := max(h.entryCount-keptEntries, 0); interest.Entries && i < h.entryCount; i++ {
		s.Past = append(s.Past, h.entries[i%keptEntries])
	}
	h.subscribers = append(h.subscribers, s)
	return s
}

// Dropped counts the events that found this queue full. Hub.Progress makes up for
// those of the run's progress.
func (s *Subscription) Dropped() uint64 { return s.dropped.Load() }

// Close ends the subscription. It may be called more than once.
func (s *Subscription) Close() {
	h := s.hub
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := slices.Index(h.subscribers, s); i >= 0 {
		h.subscribers = slices.Delete(h.subscribers, i, i+1)
		close(s.queue)
	}
}

// Publish queues an event for each subscriber that wants it and has room.
func (h *Hub) Publish(e Event) {
	if h == nil {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	var isEntry, isSignal bool
	switch e := e.(type) {
	case Entry:
		isEntry, h.entries[h.entryCount%keptEntries] = true, e
		h.entryCount++
	case Burst, Block, Margin:
		isSignal = true
	default:
		h.progress = append(h.progress, e)
	}
	for _, s := range h.subscribers {
		if isEntry && !s.interest.Entries || isSignal && !s.interest.Signal {
			continue
		}
		select {
		case s.queue <- e:
		default:
			s.dropped.Add(1)
			h.health.Dropped++
		}
	}
}

// Progress is every Planned, Started, Finished and Ended so far.
func (h *Hub) Progress() []Event {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clip(h.progress)
}

// PlotsDue reports whether the next Burst should carry plots. It is true a few
// times a second of the watcher's clock, and only while one wants them.
func (h *Hub) PlotsDue() bool {
	if h == nil {
		return false
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	wanted := slices.ContainsFunc(h.subscribers, func(s *Subscription) bool { return s.interest.Plots })
	if !wanted || time.Since(h.plotted) < plotInterval {
		return false
	}
	h.plotted = time.Now()
	return true
}
