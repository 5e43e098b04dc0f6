// Package freerun runs a base station with no test purpose behind it: on a rig, or
// on the virtual air with reference handsets and their users.
package freerun

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/watch"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Network is a cell that has been configured, but is not yet on air. See TETRA and TETRAPOL.
type Network struct {
	Name string // in words
	Rate radio.Hz

	air        rf.Air
	symbolRate float64
	slot       time.Duration
	carriers   []radio.Carrier
	handsets   int // on the virtual air
	start      func([]radio.Device, Output) (station, error)
	handset    func(i int, seed uint64, device radio.Device) (mobile, error)
}

// station is a cell and the network behind it.
type station interface {
	// step runs one slot. After a radio.ErrDisturbed it can go on.
	step() error
	now() time.Duration
	readTo() radio.Index
	// loop runs from the end of the last slot heard to the first that can answer it.
	loop() time.Duration
	stop()
	// move goes on, after stop, on other devices.
	move([]radio.Device) error
}

// mobile is a reference handset and its user.
type mobile interface {
	// run receives up to a sample index, and lets the user act.
	run(to radio.Index, now time.Duration) error
}

// Output is where a cell's news goes. Each part may be left out. The functions
// are called between slots, and must return at once.
type Output struct {
	Log   func(Entry)
	Trace func(tp.Packet)
	Feed  watch.Feed
}

// Entry is a line of the protocol log: a message, or without From a note of the network's.
type Entry struct {
	tp.Entry
	Identity string // of the handset or group, if there is one
	Summary  string // the highest layer, with its fields
	// Routine marks what is below layer 3, and the copies of an unacknowledged PDU.
	Routine bool
}

func (o Output) log(e Entry) {
	if o.Log != nil {
		o.Log(e)
	}
	if o.Feed.Hub != nil {
		o.Feed.Entry(e.Entry)
	}
}

func (o Output) note(at time.Duration, where, identity, text string) {
	name := text
	if identity != "" {
		name = identity + " " + text
	}
	o.log(Entry{Entry: tp.Entry{At: at, Where: where, Name: name}, Identity: identity, Summary: text})
}

func (o Output) block(channel string, bad bool) {
	if o.Feed.Hub != nil {
		o.Feed.Block(channel, bad)
	}
}

func (o Output) wantsLog() bool { return o.Log != nil || o.Feed.Hub != nil }

// counted is a device whose scheduler's counts can be read.
type counted struct {
	radio.Device
	counters *radio.Counters
}

func (c counted) Info() radio.Info {
	info := c.Device.Info()
	info.Counters = c.counters
	return info
}

// instrument wraps the devices for counting and for whoever watches.
func (n Network) instrument(devices []radio.Device, feed watch.Feed) (wrapped []radio.Device) {
	for _, d := range devices {
		wrapped = append(wrapped, feed.Tap(counted{d, new(radio.Counters)}, string(n.air)))
	}
	return wrapped
}

// Summary is how a cell has kept up.
type Summary struct {
	AirTime time.Duration
	live.Counts
	Realignments int
	Loop, Margin Spread
}

func (s *Summary) add(devices []radio.Device) {
	for _, d := range devices {
		s.Add(watch.Counts(d))
	}
}
