package hackrf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
)

const (
	// libhackrf keeps four transfers queued, and receives in this size only.
	transfers    = 4
	blockSamples = 131072
	// deviceSamples is the buffer in the unit.
	deviceSamples = 16384
	ringSamples   = 1 << 22

	// firstIndex makes every stream pass 2^32 within a second, so that a count
	// kept in 32 bits cannot hide for nine minutes.
	firstIndex radio.Index = 1<<32 - 1<<22

	pollTime = time.Millisecond
	// silentPolls take at least two seconds, and longer if the host is starved.
	silentPolls = 2000
)

var errClosed = errors.New("the HackRF is closed")

// ring is a pmr_ring. Its counts are in bytes, two to a sample.
type ring struct {
	shared    unsafe.Pointer
	data      []int8
	usb, host *atomic.Int64
}

// moved is the end of what the USB callback has copied.
func (r *ring) moved() radio.Index { return radio.Index(r.usb.Load() / 2) }

// span is the memory of n samples from an index, or of as many as are in one piece.
func (r *ring) span(at, n radio.Index) []int8 {
	rest := r.data[2*(at%ringSamples):]
	return rest[:min(2*int(n), len(rest))]
}

// stream is the state of Read and Write.
type stream struct {
	started, closed bool
	next            radio.Index // the next sample to read
	vouched         radio.Index // the shortfalls before this have been counted
	skew            radio.Index // the device's index less the transmit stream's
	due             time.Time   // the next received block is not expected before
}

// transfer is the samples in a transmit transfer: about 8 ms, and whole USB
// packets, since libhackrf pads anything else.
func (d *Device) transfer() radio.Index {
	return min(d.config.Rate.Samples(8192*time.Microsecond)/256*256, blockSamples)
}

func (d *Device) queue() radio.Index { return transfers*d.transfer() + deviceSamples }

func (d *Device) start() error {
	if d.carrier == (radio.Carrier{}) {
		return errors.New("the HackRF has not been tuned")
	}
	c := d.config
	err := d.startUnit(d.rx, setting{"set_vga_gain", uint32(c.VGA)}, setting{"set_lna_gain", uint32(c.LNA)})
	if err == nil {
		err = d.startUnit(d.tx, setting{"set_txvga_gain", uint32(c.TXGain)})
	}
	if err == nil && d.rx != nil && d.tx != nil {
		err = d.compareCounts()
	}
	d.next, d.vouched, d.started = firstIndex, firstIndex, err == nil
	return err
}

// startUnit keeps the amplifier and the bias tee off: a rig is cabled.
func (d *Device) startUnit(u *unit, gains ...setting) error {
	if u == nil || u.ring != nil {
		return nil
	}
	if err := u.apply(append([]setting{{"set_amp_enable", uint8(0)}, {"set_antenna_enable", uint8(0)}}, gains...)...); err != nil {
		return err
	}
	u.ring = newRing(2*ringSamples, 2*int(d.transfer()), 2*int64(firstIndex))
	return u.blame(u.start(u.transmits, u.ring))
}

// compareCounts finds roughly how far the receiver is ahead, by reading the
// transmitter's count between two readings of the receiver's.
func (d *Device) compareCounts() error {
	good, best := 2*uint32(d.config.Rate.Samples(time.Millisecond)), uint32(math.MaxUint32)
	for polls, tries := 0, 0; best > good && tries < 20; polls++ {
		before, err1 := d.rx.state()
		tx, err2 := d.tx.state()
		after, err3 := d.rx.state()
		switch err := errors.Join(err1, err2, err3); {
		case err != nil:
			return err
		case polls > silentPolls:
			return fmt.Errorf("%s: no samples pass", d.Info().Name)
		case tx.bytes == 0 || before.bytes == 0:
			time.Sleep(pollTime)
			continue
		}
		if tries++; after.bytes-before.bytes < best {
			best = after.bytes - before.bytes
			d.skew = radio.Index(int32(before.bytes+best/2-tx.bytes)) / 2
			// The counts stand still in a shortfall, so earlier ones are in the skew.
			d.rx.shortfalls, d.tx.shortfalls = before.shortfalls, tx.shortfalls
		}
	}
	return nil
}

// Read gives received samples.
func (d *Device) Read(buf []complex64) (at radio.Index, n int, err error) {
	switch {
	case d.closed:
		err = errClosed
	case !d.started:
		err = d.start()
	}
	if err == nil && d.next >= d.vouched {
		err = d.await()
	}
	if err != nil {
		return 0, 0, err
	}
	if d.rx != nil && d.rx.ring.moved()-d.next > ringSamples/2 { // about to be overwritten
		d.overruns.Add(1)
		d.next = max(d.next, d.vouched-blockSamples)
	}
	at, n = d.next, int(min(radio.Index(len(buf)), d.vouched-d.next))
	if d.rx == nil {
		clear(buf[:n])
	} else {
		raw := d.rx.ring.span(at, radio.Index(n))
		n = len(dsp.AppendFromInt8(buf[:0], raw))
		d.clipped.Add(atLimit(raw))
		if d.rx.ring.moved()-at > ringSamples-blockSamples { // while it was being copied
			d.overruns.Add(1)
		}
	}
	d.next += radio.Index(n)
	return at, n, nil
}

func atLimit(raw []int8) uint64 {
	octets := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw)) // for bytes.Count's vector code
	return uint64(bytes.Count(octets, []byte{0x7F}) + bytes.Count(octets, []byte{0x80}))
}

// await waits for samples, and then asks both units for their shortfalls, which
// leave no mark in the stream.
func (d *Device) await() error {
	if d.arrived() <= d.next {
		time.Sleep(time.Until(d.due))
	}
	for polls := 1; ; polls++ {
		now, arrived := time.Now(), d.arrived()
		if arrived > d.next || polls%100 == 0 {
			if err := errors.Join(poll(d.rx, &d.overruns), poll(d.tx, &d.underruns)); err != nil {
				return err
			}
		}
		if arrived > d.next {
			d.vouched = arrived
			return nil
		} else if polls > silentPolls {
			return fmt.Errorf("%s: no samples have come for two seconds", d.Info().Name)
		}
		if d.rx != nil { // this block comes after now, and the next one a block later
			d.due = now.Add(d.config.Rate.Duration(blockSamples) - pollTime)
		}
		time.Sleep(pollTime)
	}
}

func (d *Device) arrived() radio.Index {
	if d.rx == nil {
		return d.tx.ring.moved() - d.queue()
	}
	return d.rx.ring.moved()
}

func poll(u *unit, count *atomic.Uint64) error {
	if u == nil {
		return nil
	}
	n, err := u.newShortfalls()
	count.Add(n)
	return err
}

// Horizon is the first sample that can still be written.
func (d *Device) Horizon() radio.Index {
	if d.tx == nil || !d.started || d.closed {
		return d.next
	}
	return d.tx.ring.moved() + d.skew
}

// Write queues samples. It fails before the first Read, which fixes the index.
func (d *Device) Write(samples []complex64, at radio.Index) error {
	switch {
	case d.closed:
		return errClosed
	case d.tx == nil || !d.started:
		return errors.New("no HackRF is transmitting")
	}
	r, from := d.tx.ring, at-d.skew
	end, written := from+radio.Index(len(samples)), radio.Index(r.host.Load()/2)
	oldest := r.moved() - d.transfer() // that the callback may still be copying
	if end-oldest > ringSamples {
		return fmt.Errorf("a write at sample %d is too far ahead of the HackRF", at)
	}
	for i := max(written, oldest); i < end; {
		var raw []int8
		if i < from {
			raw = r.span(i, from-i)
			clear(raw)
		} else {
			raw = r.span(i, end-i)
			_, clipped := dsp.AppendInt8(raw[:0], samples[i-from:][:len(raw)/2])
			d.clipped.Add(uint64(clipped))
		}
		i += radio.Index(len(raw) / 2)
	}
	r.host.Store(2 * int64(max(end, written)))
	if max(r.moved(), written) > from && len(samples) > 0 {
		d.underruns.Add(1)
	}
	return nil
}
