package soapy

import (
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// block is a run of samples and the index of the first.
type block struct {
	at      radio.Index
	samples []complex64
	write   radio.Index // the start of the Write that it is part of
}

// queue joins a stream's goroutine to the caller of Read or Write.
type queue struct {
	*radio.Ring[block]
	filled, freed signal
	timer         *time.Timer // for the caller's waits
}

// signal wakes the other end of a queue. It may wake it for nothing.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func newQueue(blockSize radio.Index) queue {
	q := queue{Ring: radio.NewRing[block](queued), filled: make(signal, 1), freed: make(signal, 1), timer: time.NewTimer(tick)}
	for range queued {
		b, _ := q.Reserve()
		b.samples = make([]complex64, blockSize)
		q.Commit()
		q.Release()
	}
	return q
}

// put queues a copy of a block, unless the queue is full.
func (q queue) put(b block) bool {
	item, ok := q.Reserve()
	if !ok {
		return false
	}
	item.at, item.write, item.samples = b.at, b.write, append(item.samples[:0], b.samples...)
	q.Commit()
	q.filled.raise()
	return true
}

// flow is what both directions have.
type flow struct {
	stream stream // nil if it was not set up
	active atomic.Bool
	queue  queue
}

func (f *flow) stop() error {
	if !f.active.Load() {
		return nil
	}
	return f.stream.deactivate()
}

func (f *flow) free() error {
	if f.stream == nil {
		return nil
	}
	return f.stream.close()
}

// clips counts the samples that are beyond limit in I or Q.
func clips(samples []complex64, limit float32) (n uint64) {
	for _, s := range samples {
		if i, q := real(s), imag(s); i > limit || i < -limit || q > limit || q < -limit {
			n++
		}
	}
	return n
}
