package radio

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

// ErrDisturbed matches the errors that report lost signal. The radio still works.
var ErrDisturbed = errors.New("the signal was disturbed")

type disturbance string

func (d disturbance) Error() string      { return string(d) }
func (disturbance) Is(target error) bool { return target == ErrDisturbed }

// pace is the state of Exchange.
type pace struct {
	stop   context.CancelFunc // nil until the radio's side has its own goroutine
	ended  chan struct{}
	err    error // why it ended
	defect any   // or what it panicked with
	next   Slot  // the one after the last taken
	stats  Stats
	losses Losses
}

// pollTime is how long one side sleeps while it waits for the other. They poll
// so that neither need wake the other, which would take a lock. A longer sleep
// saves processor time, but comes out of the half slot that await allows.
const pollTime = time.Millisecond

// Exchange is the upper layers' loop for one slot: it has fill fill the slots
// that are due, waits until a slot has been received, and gives it to take. On a
// real-time device the first call starts the radio's side, which runs until Stop.
//
// When slot n is taken, the slots up to n+1+Lead+Slack are filled and no others,
// however the device delivers its samples. Signal lost since the last call is
// reported once, as an ErrDisturbed.
func (s *Scheduler[TX, RX]) Exchange(fill func(Slot, *TX), take func(Slot, *RX)) error {
	last := s.pace.next + 1 + s.timing.Lead + s.timing.Slack
	for {
		// Looked for first, so that the fill sees the step that received it.
		n, rx, received := s.Received()
		for m, tx, ok := s.Due(); ok && m <= last; m, tx, ok = s.Due() {
			fill(m, tx)
			s.Submit()
		}
		if received {
			take(n, rx)
			s.Release()
			s.pace.next = n + 1
			return s.disturbance()
		}
		if err := s.advance(); err != nil {
			return err
		}
	}
}

// Stop ends the radio's side, if Exchange started it. Close the device afterwards.
func (s *Scheduler[TX, RX]) Stop() {
	if p := &s.pace; p.stop != nil {
		p.stop()
		<-p.ended
	}
}

func (s *Scheduler[TX, RX]) advance() error {
	if !s.realTime {
		return s.Step()
	}
	p := &s.pace
	if p.stop == nil {
		s.start()
	}
	select {
	case <-p.ended:
		if _, _, ok := s.Received(); ok {
			return nil
		} else if p.defect != nil {
			panic(p.defect) // as in lockstep, where the caller can stop the transmitter
		}
		return p.err
	default:
		time.Sleep(pollTime)
		return nil
	}
}

func (s *Scheduler[TX, RX]) start() {
	p := &s.pace
	ctx, stop := context.WithCancel(context.Background())
	p.stop, p.ended = stop, make(chan struct{})
	go func() {
		defer close(p.ended)
		defer func() {
			if cause := recover(); cause != nil {
				p.defect = fmt.Sprintf("%v\n%s", cause, debug.Stack())
			}
		}()
		p.err = s.Run(ctx)
	}()
}

// await gives the upper layers a moment to submit slot n. After a stall a device
// delivers several slots at once, and they have had no chance yet.
func (s *Scheduler[TX, RX]) await(n Slot) {
	for waited := time.Now(); Slot(s.submitted.Load()) <= n && time.Since(waited) < s.patience; {
		time.Sleep(pollTime)
	}
}

func (s *Scheduler[TX, RX]) disturbance() error {
	stats, losses := s.Stats(), s.device.Losses()
	before, lostBefore := s.pace.stats, s.pace.losses
	s.pace.stats, s.pace.losses = stats, losses
	switch {
	case stats.Late > before.Late, losses.Underruns > lostBefore.Underruns:
		return disturbance("the tester was late with a slot")
	case stats.Dropped+stats.Damaged > before.Dropped+before.Damaged, losses.Overruns > lostBefore.Overruns:
		return disturbance("the tester lost received samples")
	case losses.Clipped > lostBefore.Clipped:
		return disturbance("the tester's radio clipped")
	}
	return nil
}
