package radio

import (
	"errors"
	"fmt"
	"slices"
)

// SampleSink takes a stream of samples. It must not keep or change the slice.
type SampleSink interface {
	Write(samples []complex64) error
}

// Record wraps a device so that what it receives is copied to rx, and what it
// is given to transmit to tx. Either may be nil. Both streams start at the first
// sample read, and their gaps are filled with zeros. Close pads tx to the end of
// rx and closes the device, but not the sinks.
//
// On a real-time device each sink runs on a goroutine of its own. What a slow sink
// misses is recorded as zeros, and Close reports it.
func Record(dev Device, rx, tx SampleSink) Device {
	r := &recorder{Device: dev}
	if dev.Info().RealTime {
		rx, tx = r.spool(rx), r.spool(tx)
	}
	r.rx.sink, r.tx.sink = rx, tx
	return r
}

func (r *recorder) spool(sink SampleSink) SampleSink {
	if sink == nil {
		return nil
	}
	s := newSpool(sink)
	r.spools = append(r.spools, s)
	return s
}

type recorder struct {
	Device
	rx, tx  track
	spools  []*spool
	started bool
	early   []write // made before the first read fixed the start
}

type write struct {
	samples []complex64
	at      Index
}

func (r *recorder) Read(buf []complex64) (Index, int, error) {
	at, n, err := r.Device.Read(buf)
	if n == 0 {
		return at, 0, err
	}
	if err := r.start(at); err != nil {
		return at, n, err
	}
	if err := r.rx.put(buf[:n], at); err != nil {
		return at, n, err
	}
	return at, n, err
}

func (r *recorder) Write(samples []complex64, at Index) error {
	if err := r.Device.Write(samples, at); err != nil {
		return err
	}
	if !r.started {
		r.early = append(r.early, write{slices.Clone(samples), at})
		return nil
	}
	return r.tx.put(samples, at)
}

func (r *recorder) Close() error {
	err := r.Device.Close() // first, to stop the transmitter
	if len(r.early) > 0 {
		err = errors.Join(err, r.start(r.early[0].at))
	}
	err = errors.Join(err, r.tx.put(nil, r.rx.next))
	for _, s := range r.spools {
		err = errors.Join(err, s.close())
	}
	r.spools = nil
	return err
}

// start begins both streams at an index, unless they have begun.
func (r *recorder) start(at Index) error {
	if r.started {
		return nil
	}
	early := r.early
	r.started, r.rx.next, r.tx.next, r.early = true, at, at, nil
	for _, w := range early {
		if err := r.tx.put(w.samples, w.at); err != nil {
			return err
		}
	}
	return nil
}

// track is one direction of a recording.
type track struct {
	sink SampleSink
	next Index
}

var silence [1024]complex64

// put records samples at their index, leaving out any before the track's end.
func (t *track) put(samples []complex64, at Index) error {
	for t.next < at {
		if err := t.append(silence[:min(at-t.next, Index(len(silence)))]); err != nil {
			return err
		}
	}
	return t.append(samples[min(t.next-at, Index(len(samples))):])
}

func (t *track) append(samples []complex64) error {
	t.next += Index(len(samples))
	if t.sink == nil || len(samples) == 0 {
		return nil
	}
	if err := t.sink.Write(samples); err != nil {
		return fmt.Errorf("recording: %w", err)
	}
	return nil
}
