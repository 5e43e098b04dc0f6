// Package dsp has the filters and rate converters that stand between a radio's
// samples and a modem's.
package dsp

import "math"

// Filter is a real FIR filter that can be evaluated between samples: it holds one
// set of taps for each of several phases.
type Filter struct {
	reach, phases int
	taps          []float32 // phases+1 rows of 2*reach
}

// NewFilter samples an impulse response, which takes a time in samples and must
// be negligible beyond ±reach.
func NewFilter(reach, phases int, response func(t float64) float64) *Filter {
	f := &Filter{reach: reach, phases: phases}
	for phase := range phases + 1 {
		for i := range 2 * reach {
			t := float64(phase)/float64(phases) + float64(reach-1-i)
			f.taps = append(f.taps, float32(response(t)))
		}
	}
	return f
}

// Sample sets dst[k] to the filter's output at time start + k*step of x, rounded
// to the nearest phase. x must extend by the filter's reach to both sides.
func (f *Filter) Sample(dst, x []complex64, start float64, step int) {
	i := int(start)
	taps := f.row(int((start-float64(i))*float64(f.phases) + 0.5))
	for k := range dst {
		dst[k] = dot(taps, x[i+k*step-f.reach+1:])
	}
}

// row gives the output at time i + phase/phases from the samples i-reach+1 on.
func (f *Filter) row(phase int) []float32 {
	return f.taps[2*f.reach*phase:][:2*f.reach]
}

// dot takes an even number of taps.
func dot(taps []float32, x []complex64) complex64 {
	x = x[:len(taps)]
	// Two sums, so that an addition need not wait for the one before.
	var re0, im0, re1, im1 float32
	for i := 1; i < len(taps); i += 2 {
		re0 += taps[i-1] * real(x[i-1])
		im0 += taps[i-1] * imag(x[i-1])
		re1 += taps[i] * real(x[i])
		im1 += taps[i] * imag(x[i])
	}
	return complex(re0+re1, im0+im1)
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
		window := besselI0(beta*math.Sqrt(max(0, 1-t*t/(reach*reach)))) / besselI0(beta)
		return width * sinc(width*t) * window
	})
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-12; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}
