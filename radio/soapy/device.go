package soapy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	blockTime = 1500 * time.Microsecond // of one call to the driver
	queued    = 512                     // blocks that may wait in each direction
	// A radio has stalled after stallTicks waits of a tick. Counting waits,
	// rather than time, does not blame it for a host that stood still.
	tick       = 100 * time.Millisecond
	stallTicks = 30
	stallTime  = stallTicks * tick
)

var errStalled = fmt.Errorf("no response for %v: is it unplugged?", stallTime)

// Device is an open radio, and a real-time [radio.Device]. Read and Write may
// each have a goroutine; the other methods may be called from any.
//
// Each stream has a goroutine that makes the driver's calls, so a driver that
// hangs cannot hang the caller.
type Device struct {
	handle      handle
	description Description
	info        radio.Info
	clock       clock
	rx          receiver
	tx          transmitter

	overruns, underruns, clipped atomic.Uint64

	// The first failure, or Close, ends both streams.
	failOnce sync.Once
	failure  error
	ended    chan struct{}
	calls    sync.WaitGroup // goroutines that may be inside the driver

	control sync.Mutex       // guards Tune and Close
	tuned   [2]atomic.Uint64 // float64 bits, by direction
	closed  bool
}

var _ radio.Device = (*Device)(nil)

func newDevice(h handle, description Description, rate radio.Hz, lead time.Duration) *Device {
	d := &Device{handle: h, description: description, clock: clock{rate: int64(rate)}, ended: make(chan struct{})}
	d.info = radio.Info{
		Name: cmp.Or(description.Hardware, description.Driver), Rate: rate,
		RealTime: true, Block: d.clock.samples(blockTime), Lead: d.clock.samples(lead),
	}
	d.rx.queue, d.tx.queue = newQueue(d.info.Block), newQueue(d.info.Block)
	d.rx.started, d.rx.buf = make(chan struct{}), make([]complex64, d.info.Block)
	d.tx.written, d.tx.sent, d.tx.late = math.MinInt64, math.MinInt64, math.MinInt64
	return d
}

// Info describes the device. Its levels are not calibrated, so FullScale is 0.
func (d *Device) Info() radio.Info { return d.info }

// Describe gives what the radio says of itself.
func (d *Device) Describe() Description { return d.description }

// Losses counts what went wrong since the first Read.
func (d *Device) Losses() radio.Losses {
	return radio.Losses{Overruns: d.overruns.Load(), Underruns: d.underruns.Load(), Clipped: d.clipped.Load()}
}

// Tune sets the centre frequencies, also while samples flow. The first call
// starts the streams. With a tx of 0, or without [Config.Transmit], the
// transmitter is left as it is. An error ends the streams, since the radio may
// then be on any frequency.
func (d *Device) Tune(rx, tx radio.Hz) error {
	d.control.Lock()
	defer d.control.Unlock()
	if err := d.err(); err != nil {
		return err
	}
	if rx <= 0 || tx < 0 {
		return d.named(fmt.Errorf("cannot tune to %d Hz and %d Hz", rx, tx))
	}
	if d.tx.stream == nil {
		tx = 0
	}
	if err := d.tune(rx, tx); err != nil {
		return d.fail(err)
	}
	if err := await(d.rx.started, d.ended, time.NewTimer(tick)); err != nil {
		return d.fail(err)
	}
	if tx != 0 && d.err() == nil && !d.tx.ready.Swap(true) {
		d.calls.Go(func() { d.run(d.transmit) })
	}
	return d.err()
}

// tune sets the frequencies before it starts a stream, which is when a LimeSDR
// calibrates itself.
func (d *Device) tune(rx, tx radio.Hz) error {
	if tx != 0 {
		if err := d.setFrequency(transmit, tx); err != nil {
			return err
		}
	}
	if err := d.setFrequency(receive, rx); err != nil {
		return err
	}
	if !d.rx.active.Swap(true) {
		if err := d.call(d.rx.stream.activate); err != nil {
			return fmt.Errorf("starting the receive stream: %w", err)
		}
		d.calls.Go(func() { d.run(d.receive) })
	}
	if tx != 0 && !d.tx.active.Swap(true) {
		if err := d.call(d.tx.stream.activate); err != nil {
			return fmt.Errorf("starting the transmit stream: %w", err)
		}
	}
	return nil
}

func (d *Device) setFrequency(dir direction, hz radio.Hz) error {
	return d.call(func() error {
		got, err := d.handle.setFrequency(dir, float64(hz))
		d.tuned[dir].Store(math.Float64bits(got))
		return readBack(fmt.Sprintf("%v frequency", dir), float64(hz), got, frequencyTolerance, err)
	})
}

// Tuned gives the frequencies that the radio reported after the last Tune. They
// differ from those asked for by up to a step of its synthesizer.
func (d *Device) Tuned() (rx, tx float64) {
	return math.Float64frombits(d.tuned[receive].Load()), math.Float64frombits(d.tuned[transmit].Load())
}

// Close stops the transmitter, with whatever is queued unsent, and releases the radio.
func (d *Device) Close() error {
	_ = d.fail(os.ErrClosed)
	d.control.Lock()
	defer d.control.Unlock()
	if d.closed {
		return nil
	}
	d.closed = true
	// A driver that hangs still holds the streams, so they cannot be freed;
	// but its transmitter must be told to stop in any case.
	hung := patiently(func() error { d.calls.Wait(); return nil })
	err := patiently(func() error {
		err := errors.Join(d.tx.stop(), d.rx.stop())
		if hung != nil {
			return errors.Join(hung, err)
		}
		return errors.Join(err, d.tx.free(), d.rx.free(), d.handle.unmake())
	})
	if err != nil {
		return d.named(fmt.Errorf("closing: %w", err))
	}
	return nil
}

// run repeats a stream's step until the device ends.
func (d *Device) run(step func() error) {
	for d.err() == nil {
		if err := step(); err != nil {
			_ = d.fail(err)
		}
	}
}

// call makes calls to the driver that Close will wait for.
func (d *Device) call(f func() error) error {
	d.calls.Add(1)
	return patiently(func() error {
		defer d.calls.Done()
		return f()
	})
}

// patiently gives up on f if it stalls.
func patiently(f func() error) error {
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		err = f()
	}()
	if stalled := await(done, nil, time.NewTimer(tick)); stalled != nil {
		return stalled
	}
	return err
}

// await waits for either channel, or else reports a stall.
func await(event, ended <-chan struct{}, timer *time.Timer) error {
	defer timer.Stop()
	for range stallTicks {
		timer.Reset(tick)
		select {
		case <-event:
			return nil
		case <-ended:
			return nil
		case <-timer.C:
		}
	}
	return errStalled
}

// fail ends the streams, and returns the first reason given.
func (d *Device) fail(err error) error {
	d.failOnce.Do(func() {
		d.failure = d.named(err)
		close(d.ended)
	})
	return d.failure
}

func (d *Device) err() error {
	select {
	case <-d.ended:
		return d.failure
	default:
		return nil
	}
}

func (d *Device) named(err error) error { return fmt.Errorf("radio %q: %w", d.info.Name, err) }
