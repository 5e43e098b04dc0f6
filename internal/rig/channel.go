package rig

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// queueSamples is about two seconds at a modem's rate.
const queueSamples = 1 << 17

var errClosed = errors.New("the rig's channel is closed")

// channel is one carrier of a session.
type channel struct {
	session *session
	group   *group
	rx, tx  *radio.Queue
	bell    bell // the pump has received
	timer   *time.Timer
	before  radio.Losses // the session's, when it was aligned
	closed  atomic.Bool

	// The pump waits for a channel that is being read until it has either written
	// far enough, or read everything and asked for more.
	reading           atomic.Bool
	writtenTo, idleAt atomic.Int64
	onAir             bool // the pump has sent some of its samples
}

var _ radio.Device = (*channel)(nil)

func newChannel(s *session, g *group) *channel {
	return &channel{
		session: s, group: g, rx: radio.NewQueue(queueSamples), tx: radio.NewQueue(queueSamples),
		bell: make(bell, 1), timer: time.NewTimer(hangTime),
	}
}

func (c *channel) Info() radio.Info { return c.session.info }

// Tune takes effect within a block or two.
func (c *channel) Tune(rx, tx radio.Hz) error {
	if c.closed.Load() {
		return errClosed
	}
	return c.session.retune(c, radio.Carrier{RX: rx, TX: tx})
}

func (c *channel) Read(buf []complex64) (radio.Index, int, error) {
	s := c.session
	for !c.closed.Load() {
		c.reading.Store(true)
		c.group.listening.Store(true)
		heardTo := s.heardTo.Load()
		if samples, at := c.rx.Peek(); len(samples) > 0 {
			n := copy(buf, samples)
			c.rx.Discard(n)
			return at, n, nil
		}
		c.idleAt.Store(heardTo)
		s.bell.ring()
		c.timer.Reset(hangTime)
		select {
		case <-c.bell:
		case <-c.timer.C:
			s.rig.fail(s.errHung())
			return 0, 0, s.errHung()
		case <-s.ended:
			if s.err != nil {
				return 0, 0, s.err
			}
			return 0, 0, errClosed
		}
	}
	return 0, 0, errClosed
}

func (c *channel) Write(samples []complex64, at radio.Index) error {
	switch end := radio.Index(c.writtenTo.Load()); {
	case c.closed.Load():
		return errClosed
	case !c.session.use.transmits:
		return errors.New("the rig's channel only receives")
	case len(samples) == 0:
		return nil
	case at < end:
		return fmt.Errorf("%s: write at sample %d, but the last one ended at %d", c.Info().Name, at, end)
	case c.tx.Put(samples, at) > 0:
		return fmt.Errorf("%s: too much is queued to be sent", c.Info().Name)
	}
	c.writtenTo.Store(int64(at) + int64(len(samples)))
	c.session.bell.ring()
	return nil
}

// Losses is those of the whole rig since it was aligned.
func (c *channel) Losses() radio.Losses {
	l := c.session.losses()
	return radio.Losses{Overruns: l.Overruns - c.before.Overruns, Underruns: l.Underruns - c.before.Underruns, Clipped: l.Clipped - c.before.Clipped}
}

// rest lets the pump go on without this channel, until its next Read.
func (c *channel) rest() {
	c.reading.Store(false)
	c.session.bell.ring()
}

// Close leaves a failure of the radios to Rig.Release, since Read has reported it.
func (c *channel) Close() error {
	if !c.closed.Swap(true) {
		c.rest()
		if c.group.open.Add(-1) == 0 {
			_ = c.session.close()
		}
	}
	return nil
}

// take fills out with what was written for the samples from an index on. It reports
// whether anything had to be dropped as late, once the carrier is on air: a second
// carrier may start a moment after the first.
func (c *channel) take(out []complex64, from radio.Index) (late bool) {
	taken, dropped := c.tx.Take(out, from)
	late = dropped > 0 && (c.onAir || len(c.group.channels) == 1)
	c.onAir = c.onAir || taken > 0
	return late
}
