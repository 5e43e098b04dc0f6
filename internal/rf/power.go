package rf

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/measure"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// The mask, in symbols (EN 300 392-2, 6.4.5): t1 ends at SN0 and t3 starts at the
// last symbol. A profile shows a little of the idle time beyond each.
const (
	rampUp   = 16
	rampDown = 15
	idleTime = 5

	// How far to each side of a burst a silence and a neighbour are looked for.
	symbolsBefore = 160
	symbolsAfter  = 96
)

// ramps is a burst's power over its profile, as a share of its mean.
type ramps struct {
	powers []float64
	// A side is free if it was received, and no other burst adjoins it.
	freeBefore, freeAfter bool
}

// timeline is the power at each symbol around a burst, as a share of the burst's.
type timeline struct {
	powers []float64
	first  int // the number of the symbol at powers[0]
}

// span gives the symbols from one number to another, or nil if any is missing.
func (t timeline) span(from, to int) []float64 {
	if from < t.first || to-t.first >= len(t.powers) {
		return nil
	}
	return t.powers[from-t.first : to-t.first+1]
}

// quiet reports whether the symbols are there, and hold no burst.
func (t timeline) quiet(from, to int) bool {
	const neighbour = 0.01
	s := t.span(from, to)
	return s != nil && stat.Mean(s, nil) < neighbour
}

// surroundings measures what a TETRA burst does outside its own symbols and channel.
func (a *Analyser) surroundings(r *Record, m measure.Modulation) {
	if a.input.Air.ramped() {
		t := a.timeline(m, r.symbols)
		r.Noise = t.noise()
		r.setRamps(t)
		if a.Detail.Plots && r.ramps != nil {
			r.Profile = newCurve(-rampUp-idleTime, 1, r.ramps.powers, 1)
		}
	}
	if a.Detail.Adjacent {
		a.adjacent(r, m)
	}
}

// timeline leaves out the symbols for which the filter would reach past the samples.
func (a *Analyser) timeline(m measure.Modulation, symbols int) timeline {
	sn0 := m.SN1 - symbolSamples - a.channel.first
	first := max(-symbolsBefore, int(math.Ceil(-sn0/symbolSamples))+measure.Reach)
	last := min(symbols+symbolsAfter, int((float64(len(a.channel.samples))-sn0)/symbolSamples)-measure.Reach)
	a.powers = slices.Grow(a.powers[:0], last-first+1)[:last-first+1]
	a.tetra.Powers(a.powers, a.channel.samples, sn0+float64(first*symbolSamples), symbolSamples, m.Frequency)
	for i := range a.powers {
		a.powers[i] /= m.Power
	}
	return timeline{a.powers, first}
}

// noise is the level of the quietest stretch, if that can be a silence.
func (t timeline) noise() *float64 {
	const stretch, stride, loudest = 64, 16, 0.2
	lowest := math.Inf(1)
	for i := 0; i+stretch <= len(t.powers); i += stride {
		lowest = min(lowest, stat.Mean(t.powers[i:i+stretch], nil))
	}
	if lowest > loudest {
		return nil
	}
	return new(decibels(lowest))
}

func (r *Record) setRamps(t timeline) {
	// The next slot's burst has its useful part here.
	const near, far = 32, 64
	n := r.symbols
	profile := t.span(-rampUp-idleTime, n+rampDown+idleTime)
	if profile == nil {
		return
	}
	r.ramps = &ramps{slices.Clone(profile), t.quiet(-far, -near), t.quiet(n+near, n+far)}
	var idle []float64
	if r.ramps.freeBefore {
		idle = append(idle, stat.Mean(profile[:idleTime], nil))
	}
	if r.ramps.freeAfter {
		idle = append(idle, stat.Mean(profile[len(profile)-idleTime:], nil))
	}
	if idle != nil {
		r.Idle = new(decibels(slices.Max(idle)))
	}
}

const (
	channelSpacing = 25000
	// halfBand is how far from its centre the measuring filter passes anything, in Hz.
	halfBand = 12500
)

// side is an adjacent channel.
type side struct {
	offset    float64
	converter *dsp.Downconverter
}

// newSides gives the three channels to each side, as far as the input holds them.
func newSides(in Input) (sides []side, err error) {
	for _, n := range [...]float64{-3, -2, -1, 1, 2, 3} {
		s := side{offset: n * channelSpacing}
		if math.Abs(in.Offset+s.offset)+halfBand > in.Rate/2 {
			continue
		}
		if s.converter, err = dsp.NewDownconverter(in.Rate, modem.Rate, in.Offset+s.offset); err != nil {
			return nil, err
		}
		sides = append(sides, s)
	}
	return sides, nil
}

// adjacent measures the channels beside the nominal one (6.4.2.2). They are tuned
// burst by burst, so that silence costs nothing.
func (a *Analyser) adjacent(r *Record, m measure.Modulation) {
	const settling = 2 * measure.Reach // symbols, for the converter and the filter
	from := math.Floor(a.symbolAt(m.SN1, -rampUp-settling) * a.ratio)
	to := a.symbolAt(m.SN1, r.symbols+rampDown+settling) * a.ratio
	if len(a.sides) == 0 || !a.wide.holds(from, to) {
		return
	}
	n := (rampUp + r.symbols + rampDown) * symbolSamples
	a.powers = slices.Grow(a.powers[:0], n)[:n]
	up, useful, down := a.powers[:rampUp*symbolSamples], a.powers[rampUp*symbolSamples:n-rampDown*symbolSamples], a.powers[n-rampDown*symbolSamples:]

	start, tuning := a.symbolAt(m.SN1, -rampUp), a.input.Calibration.Frequency
	a.tetra.Powers(a.powers, a.channel.samples, start-a.channel.first, 1, tuning)
	reference := stat.Mean(useful, nil)
	for _, s := range a.sides {
		a.tuned = s.converter.Flush(s.converter.Process(a.tuned[:0], a.wide.between(from, to)))
		a.tetra.Powers(a.powers, a.tuned, start-from/a.ratio, 1, tuning)
		c := Channel{Offset: s.offset, Power: decibels(stat.Mean(useful, nil) / reference)}
		if a.input.Air.ramped() && math.Abs(s.offset) == channelSpacing {
			c.RampPeak = new(decibels(max(slices.Max(up), slices.Max(down)) / reference))
		}
		r.Adjacent = append(r.Adjacent, c)
	}
}
