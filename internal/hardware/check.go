package hardware

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
)

// leastSNR is what the rig must hear itself with, for its alignment to be good to a
// twentieth of a sample.
const leastSNR = 10

// Check aligns the rig, runs an idle cell on it, and prints what it measured. It
// reports whether the rig is fit for a run.
func (b Bench) Check(ctx context.Context, seconds float64) (fit bool, err error) {
	r, network, length, err := b.tetraRig(seconds)
	if err != nil {
		return false, err
	}
	defer r.Close() // a failure of the radios has come up before, in a read
	info, err := r.Describe(modem.Rate)
	if err != nil {
		return false, err
	}
	fit = true
	row := func(ok bool, name, format string, args ...any) {
		b.say("%-4s  %-13s "+format, append([]any{map[bool]string{true: "ok", false: "FAIL"}[ok], name}, args...)...)
		fit = fit && ok
	}
	row(true, "rig", "%s", info.Name)
	doubt, slow := judgeLoop(info)
	row(doubt == "" && slow == nil, "loop time", "%s; at most 2", loopText(info))

	channels, err := r.Open(ctx, modem.Rate, network.Frequencies())
	if err != nil {
		row(false, "alignment", "%v", err)
		return false, nil
	}
	a := r.Stats().Alignment
	row(true, "alignment", "delay %.2f µs, repeated to %.2f µs; frequency error %.1f Hz", 1e6*a.Delay.Seconds(), 1e6*a.Residual.Abs().Seconds(), a.FrequencyError)
	row(a.SNR >= leastSNR, "own signal", "%.1f dBFS, %.1f dB over the noise; at least %d", a.Level, a.SNR, leastSNR)

	var margins []time.Duration
	drain(r.Margins, nil)
	disturbed, err := idle(ctx, network, channels[0], length, func() { margins = drain(r.Margins, margins) })
	if err != nil {
		row(false, "idle cell", "%v", err)
		return false, nil
	}
	l := channels[0].Losses()
	row(disturbed == 0, "idle cell", "%d disturbed slots: %d overruns, %d underruns, %d clipped samples", disturbed, l.Overruns, l.Underruns, l.Clipped)
	if slices.Sort(margins); len(margins) > 0 {
		row(margins[0] >= 0, "lead margin", "median %s, 99.9 %% %s, least %s",
			milliseconds(margins[len(margins)/2]), milliseconds(margins[len(margins)/1000]), milliseconds(margins[0]))
	}
	return fit, nil
}

// drain keeps the first million margins.
func drain(ring *radio.Ring[time.Duration], margins []time.Duration) []time.Duration {
	for margin, ok := ring.Peek(); ok; margin, ok = ring.Peek() {
		if len(margins) < 1<<20 {
			margins = append(margins, *margin)
		}
		ring.Release()
	}
	return margins
}

// Beacon sends the downlink of an idle cell, which answers nobody.
func (b Bench) Beacon(ctx context.Context, seconds float64) (err error) {
	r, network, length, err := b.tetraRig(seconds)
	if err != nil {
		return err
	}
	defer func() { err = finish(r, err) }()
	downlink := network.Frequencies().TX
	channel, err := r.Broadcast(modem.Rate, downlink)
	if err != nil {
		return err
	}
	b.log("%s sends the idle cell %v on %d Hz.", channel.Info().Name, network.Cell, downlink)
	disturbed, err := idle(ctx, network, channel, length, func() {})
	if disturbed > 0 {
		b.log("pmrbench: warning: %d slots were disturbed", disturbed)
	}
	return err
}

// tetraRig is what every transmitting command starts with.
func (b Bench) tetraRig(seconds float64) (r *rig.Rig, network cell.Network, length radio.Index, err error) {
	length, badLength := airTime(seconds)
	network, badNetwork := b.Config.TETRA.Network()
	if err = cmp.Or(badLength, badNetwork); err == nil {
		r, err = b.transmitter("tetra")
	}
	return r, network, length, err
}

// idle runs a cell that serves nobody, and counts the slots in which it lost signal.
func idle(ctx context.Context, network cell.Network, device radio.Device, length radio.Index, everySlot func()) (disturbed int, err error) {
	c, err := cell.New(cell.Config{Network: network}, device)
	if err != nil {
		return 0, err
	}
	defer c.Stop()
	for ; length > 0 && ctx.Err() == nil; length -= modem.SlotSamples {
		if _, err := c.Step(); errors.Is(err, radio.ErrDisturbed) {
			disturbed++
		} else if err != nil {
			return disturbed, err
		}
		everySlot()
	}
	return disturbed, nil
}
