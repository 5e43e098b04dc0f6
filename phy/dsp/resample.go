package dsp

import (
	"math"
	"slices"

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
	// From this rate up, cubic interpolation is true to 90 dB within the channel.
	cubicRate = 750e3
	// Linear interpolation between so many phases is true to better than 90 dB.
	finePhases = 256
	// A stage works in pieces that stay in the processor's first cache.
	pieceSamples = 2048
)

// stage changes the sample rate through one filter. Its output sample k is at the
// time of its input sample k*inRate/outRate.
type stage struct {
	filter        *Filter
	inRate        float64
	step          float64 // from one output to the next, in the filter's phases
	before, after oscillator

	input    []complex64
	first    int64 // the index of input[0]
	produced int64
	output   []complex64 // scratch for the next stage's input

	places []vec.Place // these three are scratch for a piece
	parts  []float32
	pairs  []complex64
}

func newStage(inRate, outRate float64, f *Filter) *stage {
	s := &stage{filter: f, inRate: inRate, step: inRate * float64(f.phases) / outRate}
	s.reset()
	return s
}

// sharpStage has the channel filter, with the fewest phases on which all outputs
// fall, if there are such.
func sharpStage(inRate, outRate float64) *stage {
	phases := 1
	for phases < finePhases && math.Mod(inRate*float64(phases), outRate) != 0 {
		phases++
	}
	return newStage(inRate, outRate, lowPass(inRate, passBand, stopBand, phases))
}

// shortStage changes the rate by a power of two.
func shortStage(inRate, outRate float64) *stage {
	lower := min(inRate, outRate)
	phases := int(outRate / lower)
	if lower >= cubicRate {
		return newStage(inRate, outRate, cubic(int(inRate/lower), phases))
	}
	return newStage(inRate, outRate, lowPass(inRate, passBand, lower-stopBand, phases))
}

// planStages leads from inRate down to a middle rate, through the channel filter
// to another, and from there up to outRate.
func planStages(inRate, outRate float64) []*stage {
	var stages []*stage
	for shift := stepShift(inRate); shift > 0; shift = stepShift(inRate) {
		lower := math.Ldexp(inRate, -shift)
		stages = append(stages, shortStage(inRate, lower))
		inRate = lower
	}
	var rising []*stage
	for shift := stepShift(outRate); shift > 0; shift = stepShift(outRate) {
		lower := math.Ldexp(outRate, -shift)
		rising = append([]*stage{shortStage(lower, outRate)}, rising...)
		outRate = lower
	}
	stages = append(stages, sharpStage(inRate, outRate))
	return append(stages, rising...)
}

// stepShift is log2 of the next step from rate towards middleRate.
func stepShift(rate float64) int { return min(maxStepShift, math.Ilogb(rate/middleRate)) }

func (s *stage) reset() {
	s.input = append(s.input[:0], make([]complex64, s.filter.reach)...)
	s.first, s.produced, s.before.phase, s.after.phase = -int64(s.filter.reach), 0, 0, 0
}

// process counts samples that are not finite as zero.
func (s *stage) process(dst, src []complex64) []complex64 {
	piece := pieceSamples
	if s.step == 1 {
		piece = max(piece/s.filter.phases, 1)
	}
	for x := range slices.Chunk(src, piece) {
		held, before := len(s.input), len(dst)
		s.input = AppendFinite(s.input, x)
		s.before.mix(s.input[held:])
		switch {
		case s.step == 1 && s.filter.phases%4 == 0:
			dst = s.interpolate(dst)
		case s.filter.phases == 1:
			dst = s.decimate(dst)
		case s.step == math.Floor(s.step):
			dst = s.onPhases(dst)
		default:
			dst = s.betweenPhases(dst)
		}
		s.after.mix(dst[before:])
		s.produced += int64(len(dst) - before)
		s.forget()
	}
	return dst
}

// place gives the first input that the kth output from now needs, and the phase of
// the filter at which it lies.
func (s *stage) place(k int) (start, phase int, part float64) {
	// From the count and not by adding steps, so that no error builds up.
	at, phases := float64(s.produced+int64(k))*s.step, int64(s.filter.phases)
	return int(int64(at)/phases-s.first) - s.filter.reach + 1, int(int64(at) % phases), at - math.Floor(at)
}

// forget drops the input that no output needs any more.
func (s *stage) forget() {
	start, _, _ := s.place(0)
	s.input = s.input[:copy(s.input, s.input[start:])]
	s.first += int64(start)
}

func (s *stage) interpolate(dst []complex64) []complex64 {
	start, _, _ := s.place(0)
	f, x := s.filter, s.input[start:]
	dst, added := extend(dst, max(len(x)-2*f.reach+1, 0)*f.phases)
	f.Interpolate(added, x, float64(f.reach-1), f.phases)
	return dst
}

func (s *stage) decimate(dst []complex64) []complex64 {
	start, _, _ := s.place(0)
	x, taps, step := s.input[start:], s.filter.row(0), int(s.step)
	dst, added := extend(dst, max(len(x)-len(taps)+step, 0)/step)
	vec.Filter(added, x, taps, step)
	return dst
}

// onPhases takes rates whose outputs all fall on the filter's phases.
func (s *stage) onPhases(dst []complex64) []complex64 {
	f, span := s.filter, 2*s.filter.reach
	whole, rest := int(s.step)/f.phases, int(s.step)%f.phases
	s.places = s.places[:0]
	for start, phase, _ := s.place(0); start+span <= len(s.input); {
		s.places = append(s.places, vec.Place{start, phase * span})
		if start, phase = start+whole, phase+rest; phase >= f.phases {
			start, phase = start+1, phase-f.phases
		}
	}
	dst, added := extend(dst, len(s.places))
	vec.Polyphase(added, s.input, f.taps, span, s.places)
	return dst
}

// betweenPhases takes any ratio of rates, by interpolating between two phases.
func (s *stage) betweenPhases(dst []complex64) []complex64 {
	span := 2 * s.filter.reach
	s.places, s.parts = s.places[:0], s.parts[:0]
	for start, phase, part := s.place(0); start+span <= len(s.input); start, phase, part = s.place(len(s.parts)) {
		s.places = append(s.places, vec.Place{start, phase * span}, vec.Place{start, (phase + 1) * span})
		s.parts = append(s.parts, float32(part))
	}
	s.pairs, _ = extend(s.pairs[:0], len(s.places))
	vec.Polyphase(s.pairs, s.input, s.filter.taps, span, s.places)
	for k, part := range s.parts {
		rise := s.pairs[2*k+1] - s.pairs[2*k]
		dst = append(dst, s.pairs[2*k]+complex(part*real(rise), part*imag(rise)))
	}
	return dst
}
