package radio

import (
	"context"
	"errors"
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
	stats  Stats
	losses Losses
}

// pollTime is how long the upper layers sleep while they wait for a slot. They
// poll so that the radio's side need not wake them, which would take a lock.
const pollTime = 500 * time.Microsecond

// Exchange is the upper layers' loop for one slot: it has fill fill the slots
// that are due, waits until a slot has been received, and gives it to take. On a
// real-time device the first call starts the radio's side, which runs until Stop.
//
// Signal lost since the last call is reported once, as an ErrDisturbed.
func (s *Scheduler[TX, RX]) Exchange(fill func(Slot, *TX), take func(Slot, *RX)) error {
	for {
		for n, tx, ok := s.Due(); ok; n, tx, ok = s.Due() {
			fill(n, tx)
			s.Submit()
		}
		if _, _, ok := s.Received(); !ok {
			if err := s.advance(); err != nil {
				return err
			}
		}
		if n, rx, ok := s.Received(); ok {
			take(n, rx)
			s.Release()
			return s.disturbance()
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
	if !s.device.Info().RealTime {
		return s.Step()
	}
	p := &s.pace
	if p.stop == nil {
		ctx, stop := context.WithCancel(context.Background())
		p.stop, p.ended = stop, make(chan struct{})
		go func() {
			defer close(p.ended)
			p.err = s.Run(ctx)
		}()
	}
	select {
	case <-p.ended:
		return p.err
	default:
		time.Sleep(pollTime)
		return nil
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
