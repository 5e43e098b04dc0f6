package signal

import (
	"fmt"
	"math"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

// channel takes one channel out of a recording, at a modem's rate.
type channel struct {
	steering
	converter *dsp.Downconverter
	samples   []complex64
}

// newChannel is for a channel that is expected at home Hz.
func newChannel(w *waveform, rate, home float64) (c *channel, err error) {
	c = new(channel)
	if c.steering, err = newSteering(w, rate, home); err != nil {
		return nil, err
	}
	c.converter, err = dsp.NewDownconverter(c.rate, w.modemRate, c.home)
	return c, err
}

// take changes x, in which the channel lies at offset Hz.
func (c *channel) take(x []complex64, offset float64, last bool) piece {
	if c.samples = c.converter.Process(c.samples[:0], c.steer(x, offset, last)); last {
		c.samples = c.converter.Flush(c.samples)
	}
	return piece{samples: c.samples, last: last}
}

// steering brings a recording to a rate and its channel to a place that a converter takes.
type steering struct {
	rate, home float64 // of its output
	factor     float64 // its samples to one of the recording's
	phase      float64

	interpolator *dsp.Filter // nil at the converters' rates
	slow, fast   []complex64
}

// A TETRAPOL channel is narrow, and is often recorded at a rate below what the
// converters take. Such a file is interpolated first.
const (
	interpolation     = 4
	interpolatorReach = 12
)

// newSteering keeps the channel at home, or as near as a converter allows.
func newSteering(w *waveform, rate, home float64) (steering, error) {
	const convertersMargin = 12_500
	s := steering{rate: rate, factor: 1}
	switch {
	case !(rate >= w.minRate && rate <= dsp.MaxRate):
		return s, fmt.Errorf("a rate of %v is outside %.0f to %.0f samples a second", rate, w.minRate, dsp.MaxRate)
	case rate < dsp.MinRate:
		s.rate, s.factor, s.slow = rate*interpolation, interpolation, make([]complex64, interpolatorReach)
		s.interpolator = dsp.NewFilter(interpolatorReach, interpolation, func(t float64) float64 {
			return vec.Sinc(t) * vec.Kaiser(min(math.Abs(t)/interpolatorReach, 1), 6)
		})
	}
	limit := s.rate/2 - convertersMargin
	s.home = max(-limit, min(home, limit))
	return s, nil
}

// steer moves what lies at offset Hz in x to s.home. It may change x.
func (s *steering) steer(x []complex64, offset float64, last bool) []complex64 {
	if s.interpolator != nil {
		x = s.interpolate(x, last)
	}
	if step := (s.home - offset) / s.rate; step != 0 {
		dsp.Shift(x, s.phase, step)
		_, s.phase = math.Modf(s.phase + step*float64(len(x)))
	}
	return x
}

func (s *steering) interpolate(x []complex64, last bool) []complex64 {
	if s.slow = dsp.AppendFinite(s.slow, x); last {
		s.slow = append(s.slow, make([]complex64, interpolatorReach+1)...)
	}
	n := len(s.slow) - 2*interpolatorReach - 1
	if n <= 0 {
		return nil
	}
	s.fast = append(s.fast[:0], make([]complex64, n*interpolation)...)
	s.interpolator.Interpolate(s.fast, s.slow, interpolatorReach, interpolation)
	s.slow = s.slow[:copy(s.slow, s.slow[n:])]
	return s.fast
}
