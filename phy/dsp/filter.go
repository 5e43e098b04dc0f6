// Package dsp has the filters and rate converters that stand between a radio's
// samples and a modem's.
package dsp

import (
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
)

// Filter is a real FIR filter that can be evaluated between samples: it holds one
// set of taps for each of several phases.
type Filter struct {
	reach, phases int
	taps          vec.Taps // phases+1 rows of 2*reach
}

// NewFilter samples an impulse response, which takes a time in samples and must
// be negligible beyond ±reach.
func NewFilter(reach, phases int, response func(t float64) float64) *Filter {
	f := &Filter{reach: reach, phases: phases}
	for phase := range phases + 1 {
		for i := range 2 * reach {
			t := float64(phase)/float64(phases) + float64(reach-1-i)
			f.taps = append(f.taps, vec.Tap(response(t)))
		}
	}
	return f
}

// Sample sets dst[k] to the filter's output at time start + k*step of x, rounded
// to the nearest phase. x must extend by the filter's reach to both sides.
func (f *Filter) Sample(dst, x []complex64, start float64, step int) {
	if i := int(start); len(dst) > 0 {
		vec.Filter(dst, x[i-f.reach+1:], f.row(int((start-float64(i))*float64(f.phases)+0.5)), step)
	}
}

// Interpolate sets dst[k] to the filter's output at time start + k/up of x. The
// factor up must be a multiple of 4 and divide both len(dst) and the filter's
// phases. x must extend by the filter's reach to both sides.
func (f *Filter) Interpolate(dst, x []complex64, start float64, up int) {
	nearest := int(start*float64(f.phases) + 0.5)
	i, first := nearest/f.phases, nearest%f.phases
	// Phases that fall beyond the next sample need one more tap.
	span := 2*f.reach + (first+f.phases-f.phases/up)/f.phases
	var room [128]complex64
	taps := slices.Grow(room[:0], span*up)[:span*up]
	for p := range up {
		phase := first + p*f.phases/up
		for k, tap := range f.row(phase % f.phases) {
			taps[(k+phase/f.phases)*up+p] = tap
		}
	}
	vec.Interpolate(dst, x[i-f.reach+1:], taps, up)
}

// row gives the output at time i + phase/phases from the samples i-reach+1 on.
func (f *Filter) row(phase int) vec.Taps {
	return f.taps[2*f.reach*phase:][:2*f.reach]
}

// lowPass designs a Kaiser-windowed filter for samples at this rate.
func lowPass(rate, pass, stop float64, phases int) *Filter {
	const (
		attenuation = 90 // dB
		beta        = 0.1102 * (attenuation - 8.7)
	)
	reach := math.Ceil((attenuation - 8) / (2.285 * 2 * math.Pi * (stop - pass) / rate) / 2)
	width := (pass + stop) / rate
	return NewFilter(int(reach), phases, func(t float64) float64 {
		return width * vec.Sinc(width*t) * vec.Kaiser(t/reach, beta)
	})
}

// cubic is Lagrange's interpolator through four samples, stretched for a decimator.
// It stops only narrow bands around the multiples of the lower rate, so it is shorter
// than a low-pass filter.
func cubic(stretch, phases int) *Filter {
	return NewFilter(2*stretch, phases, func(t float64) float64 {
		t = math.Abs(t) / float64(stretch)
		if t < 1 {
			return (t + 1) * (t - 1) * (t - 2) / 2 / float64(stretch)
		}
		return -(t - 1) * (t - 2) * (t - 3) / 6 / float64(stretch)
	})
}
