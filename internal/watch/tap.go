// Package watch feeds a live.Hub: from a tester's radio, from a rig, and from a run.
package watch

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/radio"
)

// Feed publishes what one purpose, or a free-running cell, does.
type Feed struct {
	Hub         *live.Hub
	ID          string // of the purpose
	Limits      rf.Limits
	Calibration rf.Calibration // of a real radio
	// RoundTrip is how late the virtual air makes a punctual burst.
	RoundTrip time.Duration
	// UplinkOffset is how many bits after the downlink's a TETRAPOL uplink frame is due.
	UplinkOffset int
	// Since is the air time at which the next Tap starts.
	Since time.Duration
}

const (
	// drainTime is how often a real-time tap's samples are measured.
	drainTime = 20 * time.Millisecond
	// backlogTime is how far the measuring may fall behind before it loses samples.
	backlogTime = 2 * time.Second
)

// tap is a device whose received samples are measured, and whose counters are passed on.
type tap struct {
	radio.Device
	counters *radio.Counters
	meter    meter
	hub      *live.Hub
	told     live.Counts

	started bool
	origin  atomic.Int64 // the first sample read, where the scheduler's slot 0 starts

	// In real time the scheduler only fills the queue, and a goroutine does the rest.
	queue       *radio.Queue
	stop, ended chan struct{}
	closing     sync.Once
}

// Tap wraps a device that hears the signal named air. Without a hub it is the device itself.
func (f Feed) Tap(device radio.Device, air string) radio.Device {
	if f.Hub == nil {
		return device
	}
	info := device.Info()
	t := &tap{Device: device, counters: info.Counters, meter: newMeter(f, rf.Air(air), info), hub: f.Hub}
	if t.counters == nil {
		t.counters = new(radio.Counters)
	}
	if info.RealTime {
		t.queue, t.stop, t.ended = radio.NewQueue(int(info.Rate.Samples(backlogTime))), make(chan struct{}), make(chan struct{})
		go t.run()
	}
	return t
}

func (t *tap) Info() radio.Info {
	info := t.Device.Info()
	info.Counters = t.counters
	return info
}

func (t *tap) Read(buf []complex64) (radio.Index, int, error) {
	at, n, err := t.Device.Read(buf)
	if n > 0 && !t.started {
		t.started = true
		t.origin.Store(int64(at))
	}
	if t.queue != nil {
		t.queue.Put(buf[:n], at) // the meter leaves out the bursts that a gap cuts
	} else {
		t.meter.write(buf[:n], at-radio.Index(t.origin.Load()))
		t.count()
	}
	return at, n, err
}

func (t *tap) Write(samples []complex64, at radio.Index) error {
	t.meter.echoes.note(samples, at-radio.Index(t.origin.Load()))
	return t.Device.Write(samples, at)
}

func (t *tap) run() {
	defer close(t.ended)
	ticker := time.NewTicker(drainTime)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			t.drain()
			t.count()
		case <-t.stop:
			t.drain()
			return
		}
	}
}

func (t *tap) drain() {
	for samples, at := t.queue.Peek(); len(samples) > 0; samples, at = t.queue.Peek() {
		t.meter.write(samples, at-radio.Index(t.origin.Load()))
		t.queue.Discard(len(samples))
	}
}

// Close stops the transmitter before it waits for anything.
func (t *tap) Close() error {
	err := t.Device.Close()
	t.closing.Do(func() {
		if t.queue != nil {
			close(t.stop)
			<-t.ended
		}
		t.meter.flush()
		t.count()
	})
	return err
}

func (t *tap) count() {
	now, told := Counts(t), t.told
	t.hub.Count(live.Counts{
		Slots: now.Slots - told.Slots, LateSlots: now.LateSlots - told.LateSlots,
		Overruns: now.Overruns - told.Overruns, Underruns: now.Underruns - told.Underruns, Clipped: now.Clipped - told.Clipped,
	})
	t.told = now
}

// Counts is what a device and its scheduler have counted. It needs Info.Counters.
func Counts(device radio.Device) live.Counts {
	stats, losses := device.Info().Counters.Stats(), device.Losses()
	return live.Counts{
		Slots: stats.Slots, LateSlots: stats.Late,
		Overruns: losses.Overruns + stats.Dropped, Underruns: losses.Underruns, Clipped: losses.Clipped,
	}
}
