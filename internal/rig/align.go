package rig

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	// usualDelay is the part of a channel's lead that is set aside for the delay.
	// A longer one comes out of the margin.
	usualDelay = 500 * time.Microsecond
	// longestDelay is how far to each side the probe is looked for.
	longestDelay = 5 * time.Millisecond
	// settleTime lets a synthesizer lock.
	settleTime = 10 * time.Millisecond

	// steadyDelay is how far a second probe may be from where the first says, which is
	// a quarter of what a TETRA handset's timing may be off.
	steadyDelay = 3500 * time.Nanosecond
	// sharedClock is the most Hz between a transmitter and a receiver that have one
	// clock. It is beyond two tuning steps of a HackRF.
	sharedClock = 60
)

// Alignment is what a rig learns from hearing itself.
type Alignment struct {
	// Delay is how much later a sample is received than its index says. It is
	// taken out of the channels.
	Delay time.Duration
	// Residual is what remained of it in a second measurement.
	Residual       time.Duration
	FrequencyError float64 // Hz
	Level          float64 // dB from full scale
	SNR            float64 // dB, in a channel filter's 36 kHz
}

var errUnheard = errors.New("the rig does not hear its own test burst: " +
	"check the cables from the transmitter to the receiver, the gains and the shared clock")

// align tunes the receiver to the transmitter, times a probe, and checks the result
// with a second. Then it moves the receiver to its own frequencies without
// stopping it, which would lose the timing.
func (s *session) align(ctx context.Context, carriers []radio.Carrier) (Alignment, []radio.Device, error) {
	looped := make([]radio.Carrier, len(carriers))
	for i, c := range carriers {
		looped[i] = radio.Carrier{RX: c.TX, TX: c.TX}
	}
	found, before, err := s.measure(ctx, looped)
	if err := s.judge(found, before, err); err != nil {
		return found, nil, err
	}
	retuned := s.switchTo(carriers, found.Delay)[0]
	err = retuned.settle(ctx)
	if _, ok := s.wide.(untimed); !ok {
		before = s.losses() // timestamps outlast a retuning that holds the stream up
	}
	if err := s.judge(found, before, err); err != nil {
		return found, nil, err
	}
	var devices []radio.Device
	for _, c := range s.switchTo(carriers, found.Delay) {
		c.before = before
		devices = append(devices, c)
	}
	retuned.rest()
	return found, devices, nil
}

// measure also gives the losses from before its first probe.
func (s *session) measure(ctx context.Context, looped []radio.Carrier) (found Alignment, before radio.Losses, err error) {
	probe := newProbe(s.info.Rate)
	first := s.switchTo(looped, 0)[0]
	err = first.settle(ctx)
	before = s.losses() // a radio may stumble as it starts
	if err == nil {
		found, err = first.echo(ctx, probe)
	}
	if err != nil {
		return found, before, err
	}
	second := s.switchTo(looped, found.Delay)[0]
	var again Alignment
	if err = second.settle(ctx); err == nil {
		again, err = second.echo(ctx, probe)
	}
	found.Residual = again.Delay
	return found, before, err
}

// judge blames the rig only for what lost samples do not explain.
func (s *session) judge(a Alignment, before radio.Losses, err error) error {
	now := s.losses()
	if errors.Is(err, errUnheard) {
		before = radio.Losses{}
	} else if err != nil {
		return err
	}
	switch {
	case now.Overruns > before.Overruns || now.Underruns > before.Underruns:
		return fmt.Errorf("%w: the rig lost samples while it was being aligned", radio.ErrDisturbed)
	case now.Clipped > before.Clipped:
		return fmt.Errorf("%w: the receiver clipped while the rig was being aligned; lower rig.rx_gain or add attenuation", radio.ErrDisturbed)
	case err != nil:
		return err
	case math.Abs(a.FrequencyError) > sharedClock:
		return fmt.Errorf("the rig hears itself %.0f Hz off, so its transmitter and receiver do not share a clock", a.FrequencyError)
	case a.Residual.Abs() > steadyDelay:
		return fmt.Errorf("the rig's delay moved by %v between two test bursts", a.Residual)
	}
	return nil
}

// settle reads past the samples from before a retuning, and on for as long as they
// come with losses, up to a second or so.
func (c *channel) settle(ctx context.Context) error {
	var one [1]complex64
	at, _, err := c.Read(one[:])
	for i := 0; i < 50 && err == nil; i++ {
		before := c.session.losses()
		at += c.Info().Block + c.Info().Rate.Samples(settleTime)
		if err = c.readAt(ctx, one[:], at); c.session.losses() == before {
			break
		}
	}
	return err
}

// echo sends the probe and measures what comes back.
func (c *channel) echo(ctx context.Context, p probe) (Alignment, error) {
	at, reach := radio.Index(c.session.heardTo.Load())+c.Info().Block+c.Info().Lead, c.Info().Rate.Samples(longestDelay)
	if err := c.Write(p.samples, at); err != nil {
		return Alignment{}, err
	}
	heard := make([]complex64, len(p.samples)+2*int(reach))
	if err := c.readAt(ctx, heard, at-reach); err != nil {
		return Alignment{}, err
	}
	c.rest()
	a, ok := p.find(heard)
	if !ok {
		return a, errUnheard
	}
	a.Delay -= c.Info().Rate.Duration(reach)
	return a, nil
}

// readAt reads until it has filled out with the samples from an index on.
func (c *channel) readAt(ctx context.Context, out []complex64, from radio.Index) error {
	var buf [256]complex64
	for end, next := from+radio.Index(len(out)), radio.Index(0); next < end; {
		at, n, err := c.Read(buf[:])
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if next = at + radio.Index(n); next > from && at < end {
			copy(out[max(at-from, 0):], buf[max(from-at, 0):n])
		}
	}
	return nil
}
