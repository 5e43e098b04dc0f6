package dsp

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// The sample rates that a converter takes, on either side.
const (
	MinRate = 36e3
	MaxRate = 100e6
)

const (
	halfChannel = 12500 // Hz
	// blockSamples bounds the scratch space, whatever the caller passes at once.
	blockSamples = 1 << 15
)

// Downconverter picks one 25 kHz channel out of a wider signal. It is flat to
// ±15.25 kHz and stops all beyond ±20.75 kHz; the modem's own filter does the
// rest. With equal rates and no offset it only copies.
type Downconverter struct{ converter }

// NewDownconverter returns a converter for the channel that lies offset Hz above
// the centre of its input.
func NewDownconverter(inRate, outRate, offset float64) (*Downconverter, error) {
	if err := check(inRate, outRate, offset, inRate); err != nil {
		return nil, err
	}
	d := &Downconverter{newConverter(inRate, outRate, offset)}
	if offset != 0 {
		d.stages[0].before.frequency = -offset / inRate
	}
	return d, nil
}

// Upconverter places one 25 kHz channel in a wider signal, through the same
// filter as a Downconverter.
type Upconverter struct{ converter }

// NewUpconverter returns a converter that puts its input offset Hz above the
// centre of its output.
func NewUpconverter(inRate, outRate, offset float64) (*Upconverter, error) {
	if err := check(inRate, outRate, offset, outRate); err != nil {
		return nil, err
	}
	u := &Upconverter{newConverter(inRate, outRate, offset)}
	if offset != 0 {
		u.stages[len(u.stages)-1].after.frequency = offset / outRate
	}
	return u, nil
}

func check(inRate, outRate, offset, wideRate float64) error {
	for _, rate := range []float64{inRate, outRate} {
		if !(rate >= MinRate && rate <= MaxRate) {
			return fmt.Errorf("sample rate %.10g Hz is not between %.0f and %.0f Hz", rate, MinRate, MaxRate)
		}
	}
	if limit := wideRate/2 - halfChannel; !(math.Abs(offset) <= limit) {
		return fmt.Errorf("offset %.10g Hz is beyond the ±%.10g Hz within which a 25 kHz channel fits at %.10g samples a second",
			offset, limit, wideRate)
	}
	return nil
}

type converter struct {
	inRate, outRate    float64
	stages             []*stage
	consumed, produced int64
}

func newConverter(inRate, outRate, offset float64) converter {
	c := converter{inRate: inRate, outRate: outRate}
	if inRate != outRate || offset != 0 {
		c.stages = planStages(inRate, outRate)
	}
	return c
}

// Process takes the next input samples and appends the output that they complete.
// Output sample k is at time k/outRate, as input sample k is at k/inRate. Samples
// that are not finite count as zero.
func (c *converter) Process(dst, src []complex64) []complex64 {
	for block := range slices.Chunk(src, int(blockSamples*min(c.inRate/c.outRate, 1))) {
		start := len(dst)
		dst = c.resample(dst, block)
		c.consumed += int64(len(block))
		c.produced += int64(len(dst) - start)
	}
	return dst
}

// Flush appends the output that is still due up to the time at which the input
// ended, and makes the converter ready for a new stream.
func (c *converter) Flush(dst []complex64) []complex64 {
	total := int64(math.Ceil(float64(c.consumed) * c.outRate / c.inRate))
	end := len(dst) + int(total-c.produced)
	var silence [64]complex64
	for len(dst) < end {
		dst = c.Process(dst, silence[:])
	}
	for _, s := range c.stages {
		s.reset()
	}
	c.consumed, c.produced = 0, 0
	return dst[:end]
}

// Latency is how far the input must run ahead of the output, at most.
func (c *converter) Latency() time.Duration {
	var seconds float64
	for _, s := range c.stages {
		seconds += float64(s.filter.reach) / s.inRate
	}
	return time.Duration(math.Ceil(seconds * float64(time.Second)))
}

func (c *converter) resample(dst, x []complex64) []complex64 {
	for i, s := range c.stages {
		if i == len(c.stages)-1 {
			return s.process(dst, x)
		}
		s.output = s.process(s.output[:0], x)
		x = s.output
	}
	return AppendFinite(dst, x)
}

// oscillator shifts a stream in frequency. Both fields are in circles.
type oscillator struct{ phase, frequency float64 }

func (o *oscillator) mix(x []complex64) {
	Shift(x, o.phase, o.frequency)
	_, o.phase = math.Modf(o.phase + o.frequency*float64(len(x)))
}
