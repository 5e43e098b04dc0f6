package freerun

import (
	"context"
	"errors"
	"time"

	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/internal/watch"
	"github.com/pmrbench/pmrbench/radio"
)

const (
	// calmTime is the least air time between two alignments, and between two notes of
	// a disturbance.
	calmTime = 2 * time.Second
	// openAttempts is how often in a row an alignment may itself be disturbed.
	openAttempts = 5
)

// Rig is a rig to run a cell on.
type Rig struct {
	*rig.Rig
	// Slips says that the radios have no timestamps, so that lost samples shift the
	// receiver against the transmitter, and call for a new alignment.
	Slips bool
}

// onAir is a network on a rig.
type onAir struct {
	Network
	rig     Rig
	out     Output
	station station
	margins watch.Margins
	sum     Summary
}

// Transmit runs the network on a rig, for length or until ctx ends. It counts
// disturbances and goes on. The radios are off when it returns or panics.
func (n Network) Transmit(ctx context.Context, r Rig, length time.Duration, out Output) (Summary, error) {
	a := &onAir{Network: n, rig: r, out: out, margins: watch.Margins{Hub: out.Feed.Hub}}
	var err error
	for err == nil && ctx.Err() == nil && a.sum.AirTime < length {
		err = a.session(ctx, length)
	}
	if ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		err = nil
	}
	return a.sum, err
}

// session lasts from one alignment to the next.
func (a *onAir) session(ctx context.Context, length time.Duration) (err error) {
	channels, err := a.rig.Open(ctx, a.Rate, a.carriers...)
	for try := 1; errors.Is(err, radio.ErrDisturbed) && try < openAttempts; try++ {
		channels, err = a.rig.Open(ctx, a.Rate, a.carriers...)
	}
	if err != nil {
		return err
	}
	a.out.Feed.Since = a.sum.AirTime
	devices := a.instrument(channels, a.out.Feed)
	defer func() {
		a.sum.add(devices)
		for _, d := range devices {
			_ = d.Close() // Release says what went wrong
		}
		if lost := a.rig.Release(); err == nil {
			err = lost
		}
	}()
	if a.station == nil {
		a.station, err = a.start(devices, a.out)
	} else {
		a.sum.Realignments++
		err = a.station.move(devices)
	}
	if err != nil {
		return err
	}
	defer a.station.stop()
	a.margins.State.Name = devices[0].Info().Name
	return a.run(ctx, devices[0], length)
}

func (a *onAir) run(ctx context.Context, device radio.Device, length time.Duration) error {
	began, noted := a.sum.AirTime, -calmTime
	for ctx.Err() == nil && a.sum.AirTime < length {
		err := a.station.step()
		if err != nil && !errors.Is(err, radio.ErrDisturbed) {
			return err
		}
		now := a.station.now()
		if err != nil && now-noted >= calmTime {
			noted = now
			a.out.note(now, "", "", "disturbed: "+err.Error())
		}
		a.sum.AirTime, a.margins.State.LoopTime = now, a.station.loop()
		a.sum.Loop.add(a.station.loop())
		a.margins.Drain(a.rig.Rig, a.sum.Margin.add)
		if l := device.Losses(); a.rig.Slips && l.Overruns+l.Underruns > 0 && now-began >= calmTime {
			a.out.note(now, "", "", "the rig lost samples, and is aligned anew")
			break
		}
	}
	return nil
}
