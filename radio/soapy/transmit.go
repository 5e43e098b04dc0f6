package soapy

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// guardBlocks is how far ahead of the newest received sample the radio must be
// given a sample: the time of the trip from the radio and back.
const guardBlocks = 2

// horizon is how far ahead the driver is given samples.
const horizon = 90 * time.Millisecond

// maxEvents bounds the reports read in one step, in case a driver repeats one for ever.
const maxEvents = 16

type transmitter struct {
	flow
	ready atomic.Bool  // it is tuned, and the time is known
	stuck atomic.Int64 // samples received since the stream's goroutine last began a step

	// The caller of Write.
	written radio.Index // the end of the last write

	// The stream's goroutine.
	sent     radio.Index // the end of what the driver was given
	inBurst  bool        // the radio expects more at sent
	late     radio.Index // the start of the last write that was counted as late
	noEvents bool        // the driver has no reports
	zero     [1]complex64
}

// Write queues samples to go on air from index at. It waits only if more than
// half a second of them is queued already.
func (d *Device) Write(samples []complex64, at radio.Index) error {
	t := &d.tx
	switch err := d.err(); {
	case err != nil:
		return err
	case t.stream == nil:
		return d.named(errors.New("it was not opened to transmit"))
	case !t.ready.Load():
		return d.named(errors.New("it has no transmit frequency"))
	case at < t.written:
		return d.named(fmt.Errorf("a write at %d overlaps the last, which ended at %d", at, t.written))
	}
	t.written = at + radio.Index(len(samples))
	d.clipped.Add(clips(samples, 1))
	b := block{at: at, write: at}
	for b.samples = range slices.Chunk(samples, int(d.info.Block)) {
		for !t.queue.put(b) {
			if err := await(t.queue.freed, d.ended, t.queue.timer); err != nil {
				return d.fail(err)
			}
			if err := d.err(); err != nil {
				return err
			}
		}
		b.at += radio.Index(len(b.samples))
	}
	return nil
}

// transmit is one step of the transmit stream. Write wakes it, and so does each
// block received.
func (d *Device) transmit() error {
	t := &d.tx
	t.stuck.Store(0)
	b, ok := t.queue.Peek()
	// A radio that runs dry in a burst reports an underflow, so a burst is
	// ended before a gap, or when it is too late for it to go on.
	if t.inBurst && (ok && b.at > t.sent || t.sent < d.deadline()) {
		return d.endBurst()
	}
	// What lies far ahead waits here, since the radio's buffer may be small.
	if ok && b.at < d.deadline()+d.clock.samples(horizon) {
		defer t.queue.freed.raise()
		defer t.queue.Release()
		return d.sendBlock(b)
	}
	if err := d.readEvents(); err != nil {
		return err
	}
	select {
	case <-t.queue.filled:
	case <-d.ended:
	}
	return nil
}

// watchTransmitter wakes the transmit stream, as n samples have come in, and
// checks that it still moves.
func (d *Device) watchTransmitter(n int) error {
	t := &d.tx
	if !t.ready.Load() {
		return nil
	}
	t.queue.filled.raise()
	if radio.Index(t.stuck.Add(int64(n))) > d.clock.samples(stallTime) {
		return fmt.Errorf("transmitting: %w", errStalled)
	}
	return nil
}

// deadline is the first sample that can still be sent.
func (d *Device) deadline() radio.Index {
	return radio.Index(d.clock.now.Load()) + guardBlocks*d.info.Block
}

// sendBlock sends what is not late. A driver may take late samples without a
// word, and then drop them or send them at once.
func (d *Device) sendBlock(b *block) error {
	t := &d.tx
	skip := min(max(d.deadline(), t.sent, b.at)-b.at, radio.Index(len(b.samples)))
	if skip > 0 && t.late != b.write {
		t.late = b.write
		d.underruns.Add(1)
	}
	if int(skip) == len(b.samples) {
		return nil
	}
	t.inBurst = true
	return d.send(b.samples[skip:], b.at+skip, hasTime)
}

// endBurst uses a silent sample, since some drivers ignore an empty write.
func (d *Device) endBurst() error {
	d.tx.inBurst = false
	return d.send(d.tx.zero[:], d.tx.sent, hasTime|endBurst)
}

// send gives the driver all of the samples, in as many writes as it takes.
func (d *Device) send(samples []complex64, at radio.Index, flags int) error {
	d.tx.sent = at + radio.Index(len(samples))
	for len(samples) > 0 && d.err() == nil {
		n, err := d.tx.stream.write(samples, flags, d.clock.timestamp(at), tick)
		switch {
		case errors.Is(err, statusTimeError), errors.Is(err, statusUnderflow):
			d.underruns.Add(1)
			return nil
		case err != nil && !errors.Is(err, statusTimeout):
			return fmt.Errorf("transmitting: %w", err)
		case n == 0:
			time.Sleep(blockTime / 4) // the receiver notices if this goes on
		}
		samples, at = samples[n:], at+radio.Index(n)
	}
	return nil
}

// readEvents counts the late writes and underflows that the driver reports afterwards.
func (d *Device) readEvents() error {
	t := &d.tx
	for i := 0; i < maxEvents && !t.noEvents; i++ {
		switch err := t.stream.event(); {
		case err == nil: // the end of a burst
		case errors.Is(err, statusTimeout):
			return nil
		case errors.Is(err, statusNotSupported):
			t.noEvents = true
		case errors.Is(err, statusTimeError), errors.Is(err, statusUnderflow), errors.Is(err, statusCorruption):
			d.underruns.Add(1)
		default:
			return fmt.Errorf("transmitting: %w", err)
		}
	}
	return nil
}
