package modem

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

const (
	spectrumSize = slotSymbols + 1
	// phaseReach is how many symbols to each side give a symbol its phase
	// reference: more would average more noise, but lag behind fading.
	phaseReach = 10
	// obvious is the share of the fourth powers' energy at which a line needs no rival.
	obvious = 0.5
)

// carrier recovers the carrier of a burst of QPSK symbols from their fourth
// powers, in which the modulation cancels (the Viterbi and Viterbi estimator).
type carrier struct {
	fft              *fourier.CmplxFFT
	fourth, spectrum [spectrumSize]complex128
}

// remove turns the symbols, in place, so that they lie on the diagonals. It
// returns their frequency error in Hz, within ±2250, and how far the carrier
// stood out: for noise, about the logarithm of the number of symbols.
func (c *carrier) remove(symbols []complex128) (frequency, prominence float64) {
	clear(c.fourth[:])
	fourth := c.fourth[:len(symbols)]
	energy := tiny
	for k, z := range symbols {
		// Weighted by power, not by its square, which would let noise peaks rule.
		fourth[k] = scale(z*z*z*z, -1/(norm(z)+tiny))
		energy += norm(fourth[k])
	}

	// The search is needed only if the frequency is not what the caller expected.
	var coarse float64
	early, late := sum(fourth[:len(fourth)/2]), sum(fourth[len(fourth)/2:])
	if norm(early+late) < obvious*energy*float64(len(fourth)) {
		coarse = c.strongestLine()
		spin(fourth, 1, -coarse)
		early, late = sum(fourth[:len(fourth)/2]), sum(fourth[len(fourth)/2:])
	}
	fine := cmplx.Phase(late*cmplx.Conj(early)) / float64(len(fourth)/2)

	if phase, ok := steady(fourth, fine); ok {
		spin(symbols, cmplx.Rect(1, -phase/4), -(coarse+fine)/4)
	} else {
		spin(symbols, 1, -coarse/4)
		followPhase(symbols, fourth)
	}
	amplitude := cmplx.Abs(early) + cmplx.Abs(late)
	return (coarse + fine) / 4 * symbolRate / (2 * math.Pi), amplitude * amplitude / energy
}

// steady reports whether one phase and frequency explain the fourth powers, and
// gives the phase of the first. They do if pieces of the burst differ no more than
// the noise within the pieces accounts for. One reference for the whole burst is
// then far less noisy than a followed one.
func steady(fourth []complex128, radians float64) (phase float64, ok bool) {
	const (
		piece = 16
		// A steady carrier exceeds this ratio of variances about once in a hundred bursts.
		limit = 2
	)
	turn, step := complex128(1), cmplx.Rect(1, -radians)
	var total complex128
	var energy, explained, pieces float64
	for run := range slices.Chunk(fourth, piece) {
		var part complex128
		for _, v := range run {
			part += v * turn
			turn *= step
			energy += norm(v)
		}
		total, explained, pieces = total+part, explained+norm(part)/float64(len(run)), pieces+1
	}
	n := float64(len(fourth))
	between, within := (explained-norm(total)/n)/(pieces-1), (energy-explained)/(n-pieces)
	return cmplx.Phase(total), between < limit*within
}

// strongestLine is the frequency of the fourth powers, in radians a symbol.
func (c *carrier) strongestLine() float64 {
	c.fft.Coefficients(c.spectrum[:], c.fourth[:])
	var best, bestPower float64
	for i, v := range &c.spectrum {
		bin := float64(int8(i))
		// In doubt, the frequency is what the caller expected.
		if power := norm(v) * (1 + 1/(1+bin*bin/8)); power > bestPower {
			best, bestPower = bin, power
		}
	}
	return 2 * math.Pi * best / spectrumSize
}

// followPhase takes out of each symbol the phase that its neighbours show. That
// phase is known only up to a quarter circle, so it is followed from symbol to
// symbol; should it slip, differential decoding loses just one symbol.
func followPhase(symbols, fourth []complex128) {
	window := sum(fourth[:phaseReach])
	last := complex128(1)
	for k := range symbols {
		if k+phaseReach < len(fourth) {
			window += fourth[k+phaseReach]
		}
		if k > phaseReach {
			window -= fourth[k-phaseReach-1]
		}
		last = nearestQuarter(halfAngle(halfAngle(window)), last)
		symbols[k] *= cmplx.Conj(last)
	}
}

// halfAngle has half of v's angle, up to a half circle, and any magnitude.
func halfAngle(v complex128) complex128 {
	size := math.Sqrt(norm(v)) + tiny
	if real(v) < 0 {
		return complex(imag(v), size-real(v))
	}
	return complex(size+real(v), imag(v))
}

// nearestQuarter is the unit vector nearest to target that lies a whole number of
// quarter circles from v.
func nearestQuarter(v, target complex128) complex128 {
	v = unit(v)
	d := v * cmplx.Conj(target)
	if math.Abs(imag(d)) > math.Abs(real(d)) {
		v, d = v*1i, d*1i
	}
	if real(d) < 0 {
		return -v
	}
	return v
}

// spin turns x[k] by turn, and by k*radians more.
func spin(x []complex128, turn complex128, radians float64) {
	step := cmplx.Rect(1, radians)
	for k := range x {
		x[k] *= turn
		turn *= step
	}
}

func sum(x []complex128) (total complex128) {
	for _, v := range x {
		total += v
	}
	return total
}
