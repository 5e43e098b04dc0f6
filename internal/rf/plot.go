package rf

import (
	"math"
	"slices"

	"github.com/mjibson/go-dsp/window"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/pmrbench/pmrbench/phy/measure"
)

// plot adds the constellation and the spectrum.
func (a *Analyser) plot(r *Record, m measure.Modulation) {
	r.Constellation = make([][2]float32, len(m.Points))
	for k, z := range m.Points {
		r.Constellation[k] = [2]float32{float32(round(real(z), 3)), float32(round(imag(z), 3))}
	}
	from, to := m.SN1*a.ratio, a.symbolAt(m.SN1, r.symbols)*a.ratio
	if a.wide.holds(from, to) {
		r.Spectrum = a.spectrum.of(a.wide.between(from, to), a.input, m.Power)
	}
}

// spectrum estimates a power spectrum by Welch's method.
type spectrum struct {
	fft    *fourier.CmplxFFT
	window []float64
	work   []complex128
}

// of takes the useful part of a burst, and its power.
func (s *spectrum) of(x []complex64, in Input, power float64) *Curve {
	const (
		finest = 250   // Hz a bin; the shortest burst still fills a transform
		span   = 90000 // Hz to each side
		perKHz = 1000
	)
	size := 1 << math.Ilogb(in.Rate/finest)
	if s.fft == nil {
		s.fft, s.window, s.work = fourier.NewCmplxFFT(size), window.Blackman(size), make([]complex128, size)
	}
	width := in.Rate / float64(size)
	low, high := max(int((in.Offset-span)/width), -size/2), min(int((in.Offset+span)/width), size/2-1)
	powers, segments := make([]float64, high-low+1), 0.0
	for ; len(x) >= size; x, segments = x[size/2:], segments+1 {
		for i, w := range s.window {
			s.work[i] = complex128(x[i]) * complex(w, 0)
		}
		s.fft.Coefficients(s.work, s.work)
		for i := range powers {
			z := s.work[(low+i)&(size-1)]
			powers[i] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	reference := power * segments * floats.Dot(s.window, s.window) * in.Rate / perKHz
	return newCurve(float64(low)*width-in.Offset, width, powers, reference)
}

// Profile is the mean power against time of one kind of burst, in dBc against
// symbols from SN0.
type Profile struct {
	Burst  string `json:"burst"`
	Bursts int    `json:"bursts"`
	Curve
	Mask []Ceiling `json:"mask"`
}

// Ceiling is the highest level allowed from one symbol to another.
type Ceiling struct {
	From int     `json:"from"`
	To   int     `json:"to"`
	DBc  float64 `json:"dbc"`
}

// meanProfile adds up the bursts of one kind.
type meanProfile struct {
	burst           string
	symbols, bursts int
	// The sums over all bursts, and over those with nothing adjoining on that side.
	all, free []running
}

func (p *meanProfile) add(r *ramps) {
	if p.all == nil {
		p.all, p.free = make([]running, len(r.powers)), make([]running, len(r.powers))
	}
	p.bursts++
	for i, power := range r.powers {
		p.all[i].add(power)
		symbol := i - rampUp - idleTime
		if (symbol >= 0 || r.freeBefore) && (symbol <= p.symbols || r.freeAfter) {
			p.free[i].add(power)
		}
	}
}

// powers leaves out the sides that another burst adjoins, unless there are no others.
func (p *meanProfile) powers() []float64 {
	powers := make([]float64, len(p.all))
	for i := range powers {
		if powers[i] = p.all[i].mean(); p.free[i].count > 0 {
			powers[i] = p.free[i].mean()
		}
	}
	return powers
}

// peaks is the highest mean power in t1 and in t3.
func (p *meanProfile) peaks() (up, down float64) {
	powers := p.powers()[idleTime:]
	return slices.Max(powers[:rampUp]), slices.Max(powers[rampUp+p.symbols+1:][:rampDown])
}

func (p *meanProfile) profile(l Limits, idle float64) Profile {
	end := p.symbols + rampDown
	return Profile{p.burst, p.bursts, *newCurve(-rampUp-idleTime, 1, p.powers(), 1), []Ceiling{
		{-rampUp - idleTime, -rampUp, idle}, {-rampUp, 0, l.RampUp}, {p.symbols, end, l.RampDown}, {end, end + idleTime, idle},
	}}
}
