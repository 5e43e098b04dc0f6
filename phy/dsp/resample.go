package dsp

import (
	"math"

	"github.com/pmrbench/pmrbench/internal/vec"
)

const (
	// A 25 kHz channel that is up to 3 kHz off centre passes unharmed. The stop
	// band starts where its image would at the lowest rate.
	passBand = 15250 // Hz
	stopBand = MinRate - passBand

	// The sharp filter works at less than twice this rate, where it is cheap.
	// Short filters lead there in steps of a power of two.
	middleRate   = 64000
	maxStepShift = 3
	// Linear interpolation between 2^8 phases is true to better than 90 dB.
	finePhaseShift = 8
)

// stage changes the sample rate through one filter. Its output sample k is at the
// time of its input sample k*inRate/outRate.
type stage struct {
	filter     *Filter
	phaseShift int // log2 of the filter's phases
	inRate     float64
	step       float64 // from one output to the next, in phases

	input    []complex64
	first    int64 // the index of input[0]
	produced int64
	output   []complex64 // scratch for the next stage's input
}

func newStage(inRate, outRate, stop float64, phaseShift int) *stage {
	s := &stage{
		filter:     lowPass(inRate, passBand, stop, 1<<phaseShift),
		phaseShift: phaseShift,
		inRate:     inRate,
		step:       math.Ldexp(inRate/outRate, phaseShift),
	}
	s.reset()
	return s
}

// planStages leads from inRate down to a middle rate, through the channel filter
// to another, and from there up to outRate.
func planStages(inRate, outRate float64) []*stage {
	var stages []*stage
	for shift := stepShift(inRate); shift > 0; shift = stepShift(inRate) {
		lower := math.Ldexp(inRate, -shift)
		stages = append(stages, newStage(inRate, lower, lower-stopBand, 0))
		inRate = lower
	}
	var rising []*stage
	for shift := stepShift(outRate); shift > 0; shift = stepShift(outRate) {
		lower := math.Ldexp(outRate, -shift)
		rising = append([]*stage{newStage(lower, outRate, lower-stopBand, shift)}, rising...)
		outRate = lower
	}
	stages = append(stages, newStage(inRate, outRate, stopBand, finePhaseShift))
	return append(stages, rising...)
}

// stepShift is log2 of the next step from rate towards middleRate.
func stepShift(rate float64) int { return min(maxStepShift, math.Ilogb(rate/middleRate)) }

func (s *stage) reset() {
	s.input = append(s.input[:0], make([]complex64, s.filter.reach)...)
	s.first, s.produced = -int64(s.filter.reach), 0
}

func (s *stage) process(dst, src []complex64) []complex64 {
	s.input = append(s.input, src...)
	before := len(dst)
	switch _, start := s.next(); {
	case s.phaseShift == 0:
		dst = s.decimate(dst, s.input[start:])
	case s.step == 1 && s.filter.phases%4 == 0:
		dst = s.interpolate(dst, s.input[start:])
	default:
		return s.resample(dst)
	}
	s.produced += int64(len(dst) - before)
	s.forget()
	return dst
}

// next is the time of the next output in phases, and the first input that it needs.
func (s *stage) next() (at float64, start int) {
	// From the count and not by adding steps, so that no error builds up.
	at = float64(s.produced) * s.step
	return at, int(int64(at)>>s.phaseShift-s.first) - s.filter.reach + 1
}

// forget drops the input that no output needs any more.
func (s *stage) forget() {
	_, start := s.next()
	s.input = s.input[:copy(s.input, s.input[start:])]
	s.first += int64(start)
}

func (s *stage) decimate(dst, x []complex64) []complex64 {
	taps, step := s.filter.row(0), int(s.step)
	dst, added := extend(dst, max(len(x)-len(taps)+step, 0)/step)
	vec.Filter(added, x, taps, step)
	return dst
}

func (s *stage) interpolate(dst, x []complex64) []complex64 {
	f := s.filter
	dst, added := extend(dst, max(len(x)-2*f.reach+1, 0)*f.phases)
	f.Interpolate(added, x, float64(f.reach-1), f.phases)
	return dst
}

// resample takes any ratio of rates, by interpolating between two phases.
func (s *stage) resample(dst []complex64) []complex64 {
	for ; ; s.produced++ {
		at, start := s.next()
		if start+2*s.filter.reach > len(s.input) {
			s.forget()
			return dst
		}
		var y [2]complex64
		phase, part := int(at)&(s.filter.phases-1), float32(at-math.Floor(at))
		vec.Filter(y[:1], s.input[start:], s.filter.row(phase), 1)
		if part != 0 {
			vec.Filter(y[1:], s.input[start:], s.filter.row(phase+1), 1)
			rise := y[1] - y[0]
			y[0] += complex(part*real(rise), part*imag(rise))
		}
		dst = append(dst, y[0])
	}
}
