// Package measure measures a transmitter from one burst of its signal: TETRA's
// modulation accuracy, power against time and adjacent-channel power
// (EN 300 392-2, 6.4 and 6.6.1), and the accuracy of TETRAPOL's GMSK.
//
// It is told roughly where a burst is, and decides the symbols by itself, so it
// needs neither the scrambling nor a burst that decodes.
package measure

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/dsp"
)

// Place is where a burst lies in a signal.
type Place struct {
	SN1       float64 // the sample at which its first data symbol peaks
	Frequency float64 // Hz above the centre
}

// Modulation is how well a burst is modulated. Noise counts as error.
type Modulation struct {
	Place
	Power float64 // mean, where a sample of magnitude 1 has 1
	// Vector errors and the residual carrier are fractions of the signal's amplitude.
	RMS, Peak, Carrier float64
	// Points is the symbols, with gain, phase and frequency error taken out. It is
	// valid until the meter's next call.
	Points []complex128
}

// tiny keeps silence from dividing by zero.
const tiny = 1e-30

func power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

// dot is the scalar product of two vectors in the plane.
func dot(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }

// sized gives s with length n, and any content.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// excerpt is a copy of part of a signal, moved in frequency.
type excerpt struct {
	samples []complex64
	first   float64 // where samples[0] is in the signal
}

// cut copies x from one time to another and a filter's reach beyond, and moves it
// down by a frequency in circles a sample. What x does not have is zero.
func (e *excerpt) cut(x []complex64, from, to float64, reach int, frequency float64) {
	first := int(math.Floor(from)) - reach - 1
	e.samples, e.first = sized(e.samples, int(to-from)+2*reach+4), float64(first)
	clear(e.samples)
	if low, high := max(first, 0), min(first+len(e.samples), len(x)); low < high {
		copy(e.samples[low-first:], x[low:high])
	}
	dsp.Shift(e.samples, 0, -frequency)
}

// sample fills dst with the filter's output from a time of the signal on.
func (e *excerpt) sample(dst []complex64, f *dsp.Filter, start float64, step int) {
	f.Sample(dst, e.samples, start-e.first, step)
}

// fitGain finds the gain and the offset that bring ideal closest to got.
func fitGain(got, ideal []complex128) (gain, offset complex128) {
	var meanGot, meanIdeal, product complex128
	var energy float64
	for k, s := range ideal {
		meanGot, meanIdeal = meanGot+got[k], meanIdeal+s
		product, energy = product+got[k]*complex(real(s), -imag(s)), energy+power(s)
	}
	n := float64(len(ideal))
	meanGot, meanIdeal = meanGot*complex(1/n, 0), meanIdeal*complex(1/n, 0)
	product -= complex(n, 0) * meanGot * complex(real(meanIdeal), -imag(meanIdeal))
	// The small term settles the split for a bare carrier, where any would fit.
	gain = product*complex(1/(energy-n*power(meanIdeal)+1e-9), 0) + tiny
	return gain, meanGot - gain*meanIdeal
}

// compare sets the vector errors, the carrier and the points, which overwrite got.
func (m *Modulation) compare(got, ideal []complex128) {
	gain, offset := fitGain(got, ideal)
	inverse := 1 / gain
	var sum, peak float64
	for k, s := range ideal {
		e := power((got[k]-offset)*inverse - s)
		sum, peak = sum+e, max(peak, e)
		got[k] *= inverse
	}
	m.RMS, m.Peak = math.Sqrt(sum/float64(len(ideal))), math.Sqrt(peak)
	m.Carrier, m.Points = math.Sqrt(power(offset*inverse)), got
}
