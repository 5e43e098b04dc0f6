package mcnet

import "time"

// Clock is what every MCPTT timer reads.
type Clock interface {
	// Now is the time since the clock started.
	Now() time.Duration
}

// SimulatedClock moves only when its owner says so.
type SimulatedClock struct{ now time.Duration }

// Now implements Clock.
func (c *SimulatedClock) Now() time.Duration { return c.now }

// Advance moves the clock on.
func (c *SimulatedClock) Advance(d time.Duration) { c.now += d }

type wallClock struct{ start time.Time }

// WallClock starts a clock in real time.
func WallClock() Clock { return wallClock{time.Now()} }

func (c wallClock) Now() time.Duration { return time.Since(c.start) }

// Timer is a deadline that its owner polls. The zero value is stopped.
type Timer struct {
	at      time.Duration
	running bool
}

// Start sets the timer to expire d from now.
func (t *Timer) Start(c Clock, d time.Duration) { *t = Timer{c.Now() + d, true} }

// Stop keeps the timer from expiring.
func (t *Timer) Stop() { t.running = false }

// Expired reports true once for each Start whose time is up.
func (t *Timer) Expired(c Clock) bool {
	if !t.running || c.Now() < t.at {
		return false
	}
	t.Stop()
	return true
}
