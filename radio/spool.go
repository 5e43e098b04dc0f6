package radio

import (
	"fmt"
	"sync/atomic"
	"time"
)

// spoolSamples is over ten seconds at a modem's rate.
const spoolSamples = 1 << 20

// spool is a sink that never blocks, in front of one that may.
type spool struct {
	queue   *Queue
	written Index
	lost    int
	closing atomic.Bool
	done    chan error
}

func newSpool(sink SampleSink) *spool {
	s := &spool{queue: NewQueue(spoolSamples), done: make(chan error, 1)}
	go func() { s.done <- s.drain(track{sink: sink}) }()
	return s
}

func (s *spool) Write(samples []complex64) error {
	s.lost += s.queue.Put(samples, s.written)
	s.written += Index(len(samples))
	return nil
}

func (s *spool) drain(out track) error {
	for {
		closing := s.closing.Load()
		switch samples, at := s.queue.Peek(); {
		case len(samples) > 0:
			if err := out.put(samples, at); err != nil {
				return err
			}
			s.queue.Discard(len(samples))
		case closing:
			return out.put(nil, s.written)
		default:
			time.Sleep(20 * time.Millisecond)
		}
	}
}

// close waits until the sink has everything.
func (s *spool) close() error {
	s.closing.Store(true)
	if err := <-s.done; err != nil || s.lost == 0 {
		return err
	}
	return fmt.Errorf("recording: the disk was too slow, and %d samples are stored as zeros", s.lost)
}
