package modem

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	// softLevel is the size of a noiseless soft bit. Three times as much still fits.
	softLevel = 40

	// A burst is read again when the first reading was off by more than this.
	timingTolerance    = 0.15 // samples
	frequencyTolerance = 40   // Hz
	maxReadings        = 3

	// minTraining is the least evidence that a training sequence must give alone.
	minTraining = 3

	minSNR, maxSNR = -10, 60 // dB
)

// reading is a demodulated burst.
type reading struct {
	candidate // as measured; of kind None if no training sequence fitted
	// Evidence is in bits: chance gives e bits or more about once in 2^e tries.
	// fixed is the evidence that the kind's fixed bits are here and not random
	// ones, and modulated that this is π/4-DQPSK and not noise.
	fixed, modulated float64
	power, snr       float64 // dB
	soft             [burst.SlotBits]int8
}

// standard is the evidence that a receiver asks of a burst.
type standard struct{ fixed, total float64 }

func (r *reading) meets(s standard) bool {
	return r.kind != burst.None && r.fixed >= s.fixed && r.fixed+r.modulated >= s.total
}

func (r *reading) deliver(out *burst.Received) {
	*out = burst.Received{SN1: r.sn0 + symbolSamples, FrequencyError: r.frequency, Power: r.power, SNR: r.snr}
	out.Fill(r.kind, r.soft[:])
}

// demodulator reads one burst whose place and frequency are roughly known.
type demodulator struct {
	carrier  carrier
	samples  [SlotSamples + 2*pulseSamples + 1]complex64
	filtered [slotSymbols + 1]complex64
	symbols  [slotSymbols + 1]complex128
}

func newDemodulator() *demodulator {
	return &demodulator{carrier: carrier{fft: fourier.NewCmplxFFT(spectrumSize)}}
}

// read demodulates a burst as the likeliest of the kinds, which are equally long.
func (d *demodulator) read(s *stream, sn0, frequency float64, kinds ...burst.Kind) (r reading) {
	for range maxReadings {
		symbols := d.filter(s, sn0, frequency, kinds[0].Bits()/2+1)
		r.power, r.snr = normalise(symbols)
		offset, prominence := d.carrier.remove(symbols)
		late := lateness(symbols)
		r.sn0, r.frequency = sn0-late, frequency+offset
		r.modulated = max(0, prominence*math.Log2E-noiseProminence)
		decide(r.soft[:], symbols)
		r.classify(kinds)
		if r.kind == burst.None || math.Abs(late) < timingTolerance && math.Abs(offset) < frequencyTolerance {
			break
		}
		sn0, frequency = r.sn0, r.frequency
	}
	return r
}

// noiseProminence is the bits of prominence that noise earns from the search
// over frequencies.
const noiseProminence = 11

// filter returns n symbols from SN0 on, each turned back by an eighth of a circle
// more than the last, which makes them plain QPSK.
func (d *demodulator) filter(s *stream, sn0, frequency float64, n int) []complex128 {
	whole := math.Floor(sn0)
	samples := d.samples[:(n-1)*symbolSamples+2*pulseSamples+1]
	s.read(samples, int64(whole)-pulseSamples)
	dsp.Shift(samples, 0, -frequency/Rate)
	matched.Sample(d.filtered[:n], samples, pulseSamples+sn0-whole, symbolSamples)

	symbols := d.symbols[:n]
	for k := range symbols {
		symbols[k] = 0
		if peak := int64(whole) + int64(k)*symbolSamples; peak >= s.base-1 && peak < s.end() {
			symbols[k] = complex128(d.filtered[k]) * constellation[-k&7]
		}
	}
	return symbols
}

// power measures n symbols from sn0 on, in dB.
func (d *demodulator) power(s *stream, sn0 float64, n int) float64 {
	power, _ := normalise(d.filter(s, sn0, 0, n))
	return power
}

// normalise scales the symbols to a mean power of 1. It returns the power that
// they had and Es/N0, in dB, the latter from their second and fourth moments.
// Symbols that are exactly 0 were not received, and do not count.
func normalise(symbols []complex128) (power, snr float64) {
	var n, m2, m4 float64
	for _, z := range symbols {
		if p := norm(z); p > 0 {
			n, m2, m4 = n+1, m2+p, m4+p*p
		}
	}
	if n == 0 {
		return decibels(0), minSNR
	}
	m2, m4 = m2/n, m4/n
	gain := 1 / math.Sqrt(m2)
	for k, z := range symbols {
		symbols[k] = scale(z, gain)
	}
	signal := math.Sqrt(max(0, 2*m2*m2-m4))
	return decibels(m2), max(minSNR, min(maxSNR, decibels(signal)-decibels(m2-signal)))
}

// lateness is how many samples after their peaks the symbols were taken, from
// what each leaks into its two neighbours (the Mueller and Müller detector).
func lateness(symbols []complex128) float64 {
	const slope = 0.89 // of the raised cosine one symbol from its peak, per symbol
	var leak, level float64
	var last, lastSent complex128
	for _, z := range symbols {
		sent := complex(math.Copysign(1, real(z)), math.Copysign(1, imag(z)))
		// On air, neighbours are a further eighth of a circle apart.
		leak += real((sent*cmplx.Conj(last) - z*cmplx.Conj(lastSent)) * constellation[1])
		level += math.Abs(real(z)) + math.Abs(imag(z))
		last, lastSent = z, sent
	}
	return symbolSamples * max(-0.5, min(0.5, leak/(2*slope*(level+tiny))))
}

// decide writes two soft bits for each step from one symbol to the next: by how
// much the best pair of points that says 0 fits better than the best that says 1.
func decide(soft []int8, symbols []complex128) {
	const gain = softLevel / math.Sqrt2
	fit := func(re, im int32) int32 { return max(re, -re) + max(im, -im) }
	clip := func(v int32) int8 { return int8(max(-127, min(127, v))) }
	var x0, y0 int32
	for k, z := range symbols {
		x, y := int32(real(z)*gain), int32(imag(z)*gain)
		if k > 0 {
			fit00, fit01 := fit(x0+x, y0+y), fit(x0+y, y0-x)
			fit11, fit10 := fit(x0-x, y0-y), fit(x0-y, y0+x)
			soft[2*k-2] = clip(max(fit00, fit01) - max(fit10, fit11))
			soft[2*k-1] = clip(max(fit00, fit10) - max(fit01, fit11))
		}
		x0, y0 = x, y
	}
}

func (r *reading) classify(kinds []burst.Kind) {
	r.kind, r.fixed = burst.None, 0
	for _, kind := range kinds {
		fields := kind.Fixed()
		training := r.evidence(fields[:1])
		if all := training + r.evidence(fields[1:]); training >= minTraining && all > r.fixed {
			r.kind, r.fixed = kind, all
		}
	}
}

// evidence is log2 of how much likelier the soft bits are if they are these
// fields than if they are random. No single bit is trusted entirely.
func (r *reading) evidence(fields []burst.Field) float64 {
	const trust, sure = 0.9, softLevel / 2
	ratio := 1.0
	for _, f := range fields {
		for i, b := range f.Bits {
			agreement := max(-sure, min(sure, int(r.soft[f.Offset+i]))) * (1 - 2*int(b))
			ratio *= 1 + trust/sure*float64(agreement)
		}
	}
	return math.Log2(ratio)
}
