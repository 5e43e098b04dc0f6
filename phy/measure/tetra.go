package measure

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	fftSize = 512
	// pullIn is how many Hz a Place may be wrong by.
	pullIn = 500
	// passes is how often the fit is refined. Each step is nearly exact.
	passes = 4
)

// TETRA measures π/4-DQPSK bursts in a signal of 72 000 samples a second.
type TETRA struct {
	filter, slope *dsp.Filter
	fft           *fourier.CmplxFFT
	work          excerpt

	filtered, slopes []complex64
	got, ideal       []complex128
	spectrum         [fftSize]complex128
}

// NewTETRA returns a meter.
func NewTETRA() *TETRA {
	m := &TETRA{fft: fourier.NewCmplxFFT(fftSize)}
	m.filter, m.slope = tetraFilters()
	return m
}

// Modulation fits the model of 6.6.1.2 to SN1 to SNn by least squares: one timing,
// frequency, gain and carrier for the whole burst. The burst has at most 255
// symbols, and lies within a quarter symbol and 500 Hz of near.
func (m *TETRA) Modulation(x []complex64, near Place, n int) Modulation {
	m.filtered, m.slopes = sized(m.filtered, n), sized(m.slopes, n)
	m.got, m.ideal = sized(m.got, n), sized(m.ideal, n)
	at := near
	m.read(x, at)
	at.Frequency += m.coarseFrequency()
	for range passes {
		m.read(x, at)
		gain, offset := m.decide()
		late, high := m.step(at, gain, offset)
		at.SN1, at.Frequency = at.SN1+late, at.Frequency+high
	}
	m.read(x, at)
	result := Modulation{Place: at}
	for _, z := range m.got {
		result.Power += power(z) / float64(n)
	}
	m.decide()
	result.compare(m.got, m.ideal)
	return result
}

// read filters the symbols. The filter follows the burst's frequency, so that a
// frequency error does not show as vector error too.
func (m *TETRA) read(x []complex64, at Place) {
	m.work.cut(x, at.SN1, at.SN1+float64(len(m.got)*SymbolSamples), reachSamples, at.Frequency/sampleRate)
	m.work.sample(m.filtered, m.filter, at.SN1, SymbolSamples)
	for k, z := range m.filtered {
		m.got[k] = complex128(z)
	}
}

// fourth takes the modulation off symbol k: its four possible phases, which move
// on by π/4 a symbol, all become one.
func fourth(z complex128, k int) complex128 {
	return z * z * z * z * complex(float64(1-2*(k%2))/(power(z)+tiny), 0)
}

// coarseFrequency finds the line that the symbols' fourth power has.
func (m *TETRA) coarseFrequency() float64 {
	const binWidth = symbolRate / 4.0 / fftSize
	spectrum := m.spectrum[:]
	clear(spectrum)
	for k, z := range m.got {
		spectrum[k] = fourth(z, k)
	}
	m.fft.Coefficients(spectrum, spectrum)
	best, bins := 0, int(math.Ceil(pullIn/binWidth))
	for bin := -bins; bin <= bins; bin++ {
		if power(spectrum[bin&(fftSize-1)]) > power(spectrum[best&(fftSize-1)]) {
			best = bin
		}
	}
	return float64(best) * binWidth
}

// decide sets the ideal symbols, coherently: a differential decision would be wrong
// far more often in a badly distorted burst.
func (m *TETRA) decide() (gain, offset complex128) {
	var line complex128
	for k, z := range m.got {
		line += fourth(z, k)
	}
	gain = cmplx.Rect(1, cmplx.Phase(line)/4)
	for range 2 {
		back := cmplx.Conj(gain)
		for k, z := range m.got {
			m.ideal[k] = nearest((z-offset)*back, k)
		}
		gain, offset = fitGain(m.got, m.ideal)
	}
	return gain, offset
}

// nearest is the closest point on an axis for an even k, and on a diagonal for an odd one.
func nearest(z complex128, k int) complex128 {
	re, im := real(z), imag(z)
	switch {
	case k%2 == 1:
		return complex(math.Copysign(math.Sqrt2/2, re), math.Copysign(math.Sqrt2/2, im))
	case math.Abs(re) > math.Abs(im):
		return complex(math.Copysign(1, re), 0)
	}
	return complex(0, math.Copysign(1, im))
}

// step is one Gauss-Newton step in timing (samples) and frequency (Hz).
func (m *TETRA) step(at Place, gain, offset complex128) (late, high float64) {
	m.work.sample(m.slopes, m.slope, at.SN1, SymbolSamples)
	middle := float64(len(m.got)-1) / 2
	var tt, tf, ff, te, fe float64
	for k, s := range m.ideal {
		model := gain*s + offset
		e, byTime, byTurn := m.got[k]-model, -complex128(m.slopes[k]), model*complex(0, float64(k)-middle)
		tt, tf, ff = tt+power(byTime), tf+dot(byTime, byTurn), ff+power(byTurn)
		te, fe = te+dot(byTime, e), fe+dot(byTurn, e)
	}
	determinant := tt*ff - tf*tf
	if !(determinant > 0) {
		return 0, 0
	}
	late, turn := (te*ff-fe*tf)/determinant, (fe*tt-te*tf)/determinant
	return min(max(late, -1), 1), turn / (2 * math.Pi) * symbolRate
}

// Powers fills dst with the power through the measuring filter, at every step
// samples from start on. The filter is centred on a frequency in Hz.
func (m *TETRA) Powers(dst []float64, x []complex64, start float64, step int, frequency float64) {
	m.work.cut(x, start, start+float64(len(dst)*step), reachSamples, frequency/sampleRate)
	m.filtered = sized(m.filtered, len(dst))
	m.work.sample(m.filtered, m.filter, start, step)
	for k, z := range m.filtered {
		dst[k] = power(complex128(z))
	}
}
