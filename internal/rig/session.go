package rig

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// hangTime is how long a radio may be mute, or take to close, before it counts as
// lost. A driver's own calls have no time limit.
const hangTime = 5 * time.Second

// session is the radios from their start to their stop. Its pump is the only
// goroutine that touches them; the channels meet it in queues.
type session struct {
	rig  *Rig
	wide radio.Device
	info radio.Info // of a channel
	use  use

	retuning sync.Mutex
	wanted   atomic.Pointer[tuning]
	heardTo  atomic.Int64 // the Index up to which the channels have been given samples
	bell     bell         // a channel has written, or waits

	start, halt sync.Once
	stop, ended chan struct{}
	err         error // why the pump ended; read it after ended
	closeErr    error

	overruns, underruns, writes atomic.Uint64
	leastMargin                 atomic.Int64
}

// tuning is what the pump is to do. It is replaced whole.
type tuning struct {
	*group
	carriers []radio.Carrier
}

// group is the channels that were opened together.
type group struct {
	channels  []*channel
	delay     time.Duration // from the transmitter's index to the receiver's
	listening atomic.Bool   // one of them has been read
	open      atomic.Int32
}

// bell wakes a goroutine, and never holds up the one that rings.
type bell chan struct{}

func (b bell) ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

func newSession(r *Rig, wide radio.Device, info radio.Info, u use) *session {
	s := &session{rig: r, wide: wide, info: info, use: u, bell: make(bell, 1), stop: make(chan struct{}), ended: make(chan struct{})}
	s.leastMargin.Store(math.MaxInt64)
	return s
}

// switchTo replaces the channels, and leaves the radios running.
func (s *session) switchTo(carriers []radio.Carrier, delay time.Duration) []*channel {
	g := &group{delay: delay}
	for range carriers {
		g.channels = append(g.channels, newChannel(s, g))
	}
	g.open.Store(int32(len(carriers)))
	s.wanted.Store(&tuning{g, slices.Clone(carriers)})
	s.start.Do(func() { go s.run() })
	return g.channels
}

// retune moves one channel.
func (s *session) retune(c *channel, to radio.Carrier) error {
	s.retuning.Lock()
	defer s.retuning.Unlock()
	t := s.wanted.Load()
	i := slices.Index(t.channels, c)
	if t.carriers[i] == to {
		return nil
	}
	carriers := slices.Clone(t.carriers)
	carriers[i] = to
	if _, err := centres(s.wide.Info().Rate, carriers); err != nil {
		return err
	}
	s.wanted.Store(&tuning{t.group, carriers})
	return nil
}

// run closes the radios however the pump ends.
func (s *session) run() {
	defer close(s.ended)
	defer func() {
		if cause := recover(); cause != nil {
			s.err = fmt.Errorf("defect in pmrbench: %v\n%s", cause, debug.Stack())
		}
		if err := s.wide.Close(); s.err == nil {
			s.err = err
		}
	}()
	s.err = newPump(s).run()
}

func (s *session) close() error {
	s.halt.Do(func() {
		close(s.stop)
		s.start.Do(func() { go s.run() })
		select {
		case <-s.ended:
			s.closeErr = s.err
		case <-time.After(hangTime):
			s.closeErr = s.errHung()
		}
	})
	return s.closeErr
}

func (s *session) errHung() error { return errors.New(s.info.Name + " does not answer") }

func (s *session) losses() radio.Losses {
	l := s.wide.Losses()
	l.Overruns += s.overruns.Load()
	l.Underruns += s.underruns.Load()
	return l
}

func (s *session) addTo(total Stats) Stats {
	l := s.losses()
	total.Overruns += l.Overruns
	total.Underruns += l.Underruns
	total.Clipped += l.Clipped
	if writes, least := s.writes.Load(), time.Duration(s.leastMargin.Load()); writes > 0 {
		if total.Writes == 0 || least < total.LeastMargin {
			total.LeastMargin = least
		}
		total.Writes += writes
	}
	return total
}
