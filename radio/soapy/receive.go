package soapy

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// receiveLimit is just below the largest value of a 12-bit converter.
const receiveLimit = 0.999

var errNoTimestamps = errors.New("its samples come without timestamps (a Pluto needs firmware and a driver that add them)")

type receiver struct {
	flow
	started chan struct{} // closed once the time is known
	wanted  atomic.Bool   // Read has been called; until then samples are dropped

	// The stream's goroutine.
	buf      []complex64
	next     radio.Index // follows the last samples read
	running  bool        // some samples have been placed in time
	stamps   bool        // some had a timestamp
	broken   bool        // samples were lost after next
	unplaced radio.Index // samples dropped while waiting for a timestamp
	dropping bool        // the queue was full for the last block

	// The caller of Read.
	taken int // samples of the oldest block
}

// Read gives the oldest samples not yet read, from the first call on.
func (d *Device) Read(buf []complex64) (at radio.Index, n int, err error) {
	r := &d.rx
	if !r.active.Load() && d.err() == nil {
		return 0, 0, d.named(errors.New("read before it was tuned"))
	}
	r.wanted.Store(true)
	for {
		if err := d.err(); err != nil {
			return 0, 0, err
		}
		if _, ok := r.queue.Peek(); ok {
			at, n = r.take(buf)
			return at, n, nil
		}
		if err := await(r.queue.filled, d.ended, r.queue.timer); err != nil {
			return 0, 0, d.fail(err)
		}
	}
}

// take copies queued samples as far as they are unbroken.
func (r *receiver) take(buf []complex64) (at radio.Index, n int) {
	b, ok := r.queue.Peek()
	at = b.at + radio.Index(r.taken)
	for ok && n < len(buf) && b.at+radio.Index(r.taken) == at+radio.Index(n) {
		copied := copy(buf[n:], b.samples[r.taken:])
		n, r.taken = n+copied, r.taken+copied
		if r.taken == len(b.samples) {
			r.taken = 0
			r.queue.Release()
			b, ok = r.queue.Peek()
		}
	}
	return at, n
}

// receive is one step of the receive stream.
func (d *Device) receive() error {
	r := &d.rx
	n, flags, ns, err := r.stream.read(r.buf, tick)
	switch {
	case errors.Is(err, statusOverflow), errors.Is(err, statusCorruption):
		r.broken = true
		return nil
	case errors.Is(err, statusTimeout), err == nil && n == 0:
		time.Sleep(blockTime / 4) // some drivers return at once
		return nil
	case err != nil:
		return fmt.Errorf("receiving: %w", err)
	}
	// Without the flag, ns holds anything.
	at, placed, err := d.place(flags&hasTime != 0, ns)
	if err != nil {
		return err
	}
	if !placed {
		if r.unplaced += radio.Index(n); r.unplaced > radio.Index(d.info.Rate) {
			return errNoTimestamps
		}
		return nil
	}
	d.deliver(r.buf[:n], at)
	return d.watchTransmitter(n)
}

// place finds the index of the samples just read, if it can be known.
func (d *Device) place(stamped bool, ns int64) (at radio.Index, placed bool, err error) {
	r := &d.rx
	switch {
	case !stamped && r.running && !r.broken:
		return r.next, true, nil
	case !stamped && (r.stamps || d.tx.stream != nil):
		return 0, false, nil // only a monitor can do without the true time
	case !stamped && r.running:
		return r.next + d.info.Block, true, nil // a gap of unknown size
	case !stamped:
		return 0, true, nil
	}
	at = d.clock.index(ns)
	switch step := at - r.next; {
	case !r.running:
	case !r.stamps, !r.broken && (step == 1 || step == -1):
		// No sample is lost when a driver rounds its timestamps otherwise than
		// we do, nor when a monitor sees its first one. Writes must follow.
		d.clock.slip.Add(int64(step))
		at = r.next
	case step < 0:
		return 0, false, fmt.Errorf("its timestamps went back by %d samples", -step)
	}
	r.stamps = true
	return at, true, nil
}

// deliver queues samples for Read, and moves the clock on.
func (d *Device) deliver(samples []complex64, at radio.Index) {
	r := &d.rx
	lost := r.running && at > r.next
	r.next, r.broken, r.unplaced = at+radio.Index(len(samples)), false, 0
	d.clock.now.Store(int64(r.next))
	if !r.running {
		r.running = true
		close(r.started)
	}
	if !r.wanted.Load() {
		return
	}
	d.clipped.Add(clips(samples, receiveLimit))
	// The loss is counted before Read can see the gap.
	_, room := r.queue.Reserve()
	if !r.dropping && (lost || !room) {
		d.overruns.Add(1)
	}
	r.dropping = !room || !r.queue.put(block{at: at, samples: samples})
}
