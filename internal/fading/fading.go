// Package fading simulates the propagation models of EN 300 392-2 clause 6.8.
package fading

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/vec"
)

// Model is a propagation model, such as typical urban at 50 km/h.
type Model struct {
	Name  string
	speed float64 // km/h
	// doppler is the Doppler frequency, in Hz, outside 380 to 520 MHz (6.8.3).
	doppler float64
	taps    []tap
	rice    bool
}

// tap is a path with its delay in microseconds and its relative gain in dB.
type tap struct{ delay, gain float64 }

// Models is those of table 6.60, at the speeds at which they are usually quoted.
var Models = []Model{
	{"RA200", 200, 80, []tap{{0, 0}}, true},
	{"TU5", 5, 2, []tap{{0, 0}, {5, -22.3}}, false},
	{"TU50", 50, 20, []tap{{0, 0}, {5, -22.3}}, false},
	{"BU50", 50, 20, []tap{{0, 0}, {5, -3}}, false},
	{"HT200", 200, 80, []tap{{0, 0}, {15, -8.6}}, false},
	{"EQ200", 200, 80, []tap{{0, 0}, {11.6, 0}, {73.2, -10.2}, {99.3, -16}}, false},
}

// Parse finds a model by its name, in any letter case.
func Parse(name string) (Model, error) {
	var names []string
	for _, m := range Models {
		if strings.EqualFold(name, m.Name) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Model{}, fmt.Errorf("unknown propagation model %q, want one of %s", name, strings.Join(names, ", "))
}

// Doppler is the model's Doppler frequency on a carrier, both in Hz.
func (m Model) Doppler(carrier float64) float64 {
	const light = 299_792_458 * 3.6 // km/h
	if carrier < 380e6 || carrier > 520e6 {
		return m.doppler
	}
	return m.speed / light * carrier
}

// Lag is how many samples a Channel's output is behind its input, on the first path.
const Lag = 4

const (
	// A path's gain is worked out this many samples apart, with straight lines between.
	knotSamples = 8
)

// rayCounts is how many rays each path has. No two of these counts give a ray the
// same frequency, which would tie their paths together.
var rayCounts = [...]int{32, 34, 36, 40}

// Channel fades one signal. Its mean gain is 1.
type Channel struct {
	paths []path
	input []complex64 // the end of the last samples, then the present ones
	past  int
	next  int64
	echo  []complex64
}

// path is a sum of rays from all round, which gives the classical Doppler spectrum.
type path struct {
	filter vec.Taps
	rays   []ray
}

type ray struct{ amplitude, phase, radians float64 } // radians a sample

// New returns a channel for a signal within a quarter of the sample rate from its
// centre. The carrier and the rate are in Hz.
func New(m Model, carrier, rate float64, seed uint64) *Channel {
	random := rand.New(rand.NewPCG(seed, 0))
	var total float64
	for _, t := range m.taps {
		total += math.Pow(10, t.gain/10)
	}
	longest := m.taps[len(m.taps)-1].delay * 1e-6 * rate
	c := &Channel{past: (2*Lag+int(longest)+2)&^1 - 1}
	c.input = make([]complex64, c.past)
	doppler := 2 * math.Pi * m.Doppler(carrier) / rate
	for n, t := range m.taps {
		var p path
		for age := c.past; age >= 0; age-- {
			x := max(-Lag, min(Lag, float64(age-Lag)-t.delay*1e-6*rate))
			p.filter = append(p.filter, vec.Tap(vec.Sinc(x)*vec.Kaiser(x/Lag, 6.2)))
		}
		power := math.Pow(10, t.gain/10) / total
		if m.rice {
			power /= 2
			p.rays = append(p.rays, ray{math.Sqrt(power), 0, 0.7 * doppler})
		}
		// Half a circle of angles, so that no two rays have one frequency.
		rays := float64(rayCounts[n])
		for i := range rayCounts[n] {
			angle := math.Pi * (float64(i) + 0.5) / rays
			p.rays = append(p.rays, ray{math.Sqrt(power / rays), 2 * math.Pi * random.Float64(), doppler * math.Cos(angle)})
		}
		c.paths = append(c.paths, p)
	}
	return c
}

// Apply fades x in place. Its first sample has the index at; before that lies the
// last call's signal if that ended there, and else silence.
func (c *Channel) Apply(x []complex64, at int64) {
	if at != c.next {
		clear(c.input)
	}
	c.input, c.next = append(c.input, x...), at+int64(len(x))
	c.echo = slices.Grow(c.echo[:0], len(x))[:len(x)]
	clear(x)
	for _, p := range c.paths {
		vec.Filter(c.echo, c.input, p.filter, 1)
		p.add(x, c.echo, at)
	}
	c.input = c.input[:copy(c.input, c.input[len(x):])]
}

func (p path) add(dst, echo []complex64, at int64) {
	var gains, steps [40]complex128
	for i, r := range p.rays {
		gains[i], steps[i] = cmplx.Rect(r.amplitude, r.phase+r.radians*float64(at)), cmplx.Rect(1, r.radians*knotSamples)
	}
	knot := func() (sum complex128) {
		for i := range p.rays {
			sum += gains[i]
			gains[i] *= steps[i]
		}
		return sum
	}
	for k, gain := 0, knot(); k < len(dst); {
		next := knot()
		for slope, end := (next-gain)*(1.0/knotSamples), min(k+knotSamples, len(dst)); k < end; k, gain = k+1, gain+slope {
			dst[k] += complex64(gain * complex128(echo[k]))
		}
		gain = next
	}
}
