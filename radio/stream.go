package radio

import (
	"fmt"
	"io"
	"sync/atomic"
)

// stream turns a device's reads into an unbroken run of samples, with zeros in
// the place of lost ones.
type stream struct {
	device  Device
	started bool
	next    Index // the sample that take gives next

	buf    []complex64
	held   []complex64 // read but not yet taken; a gap may lie before it
	heldAt Index
	err    error // came with held, and counts once that is used up

	readTo atomic.Int64
}

// fetch reads up to limit samples, unless some are held already. Asking for no
// more than is needed keeps the whole lead for the transmitter.
func (s *stream) fetch(limit int) error {
	if len(s.held) > 0 {
		return nil
	}
	if err := s.err; err != nil {
		s.err = nil
		return err
	}
	at, n, err := s.device.Read(s.buf[:limit])
	switch {
	case n == 0 && err != nil:
		return err
	case n == 0:
		return io.ErrNoProgress
	case !s.started:
		s.started, s.next = true, at
	case at < s.next:
		return fmt.Errorf("radio %q: sample index went back from %d to %d", s.device.Info().Name, s.next, at)
	}
	s.held, s.heldAt, s.err = s.buf[:n], at, err
	s.readTo.Store(int64(at) + int64(n))
	return nil
}

// take puts at least one sample in out and reports whether they stand for lost ones.
func (s *stream) take(out []complex64) (n int, lost bool, err error) {
	if err := s.fetch(len(out)); err != nil {
		return 0, false, err
	}
	if gap := s.heldAt - s.next; gap > 0 {
		n = int(min(gap, Index(len(out))))
		clear(out[:n])
		s.next += Index(n)
		return n, true, nil
	}
	n = copy(out, s.held)
	s.next += Index(n)
	s.held, s.heldAt = s.held[n:], s.next
	return n, false, nil
}
