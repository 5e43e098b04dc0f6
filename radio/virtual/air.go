// Package virtual is a simulated air that joins any number of radios, each with
// its own level, delay, frequency error and noise.
//
// It runs in lockstep: there is no goroutine and no wall clock, and equal seeds
// and calls give equal samples. An Air and its radios belong to one goroutine.
package virtual

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/radio"
)

// Config describes an air.
type Config struct {
	Rate  radio.Hz // of every radio; it must be positive
	Seed  uint64
	Start radio.Index // the first sample
}

// Port describes a radio and its path to the air.
type Port struct {
	Name string
	// Level is the level in dBm at which others receive a transmission of mean
	// sample power 1.
	Level float64
	// Delay applies to what the port sends and to what it receives, so a signal
	// takes the sum of two ports' delays. Fractions of a sample count.
	Delay time.Duration
	// FrequencyError, in Hz, is added to both frequencies that the port is tuned to.
	FrequencyError float64
	// Noise is the density in dBm/Hz at the port's receiver; -Inf for none.
	Noise float64
	// FullScale is the level in dBm that is received as a mean sample power of 1.
	FullScale float64
	// Channel, if not nil, changes what the port sends, as fading does.
	Channel Channel
}

// Channel is what lies between a transmitter and the air.
type Channel interface {
	// Pass gives what goes on air in place of some samples, and from which index.
	Pass(samples []complex64, at radio.Index) ([]complex64, radio.Index)
	// Lead is how much earlier that starts.
	Lead() radio.Index
}

// Air carries signals between its radios.
type Air struct {
	config Config
	radios []*Radio    // those that are open
	opened uint64      // numbers the noise sources
	now    radio.Index // the furthest that any radio has read
}

// New makes an air with no radios.
func New(config Config) *Air {
	if config.Rate <= 0 {
		panic("virtual: the sample rate must be positive")
	}
	return &Air{config: config, now: config.Start}
}

// Open adds a radio, tuned to 0 Hz. It reads from the furthest that any radio
// has read, which at first is Config.Start.
func (a *Air) Open(port Port) *Radio {
	rate := float64(a.config.Rate)
	r := &Radio{
		air:     a,
		port:    port,
		delay:   float64(port.Delay) * rate / float64(time.Second),
		noise:   vec.NewNoise(a.config.Seed, a.opened, amplitude(port.Noise-port.FullScale)*math.Sqrt(rate)),
		next:    a.now,
		lostTo:  never,
		heardTo: never,
		sentTo:  never,
	}
	for _, other := range a.radios {
		r.paths = append(r.paths, newPath(other, r, 0))
		other.paths = append(other.paths, newPath(r, other, 0))
	}
	a.radios = append(a.radios, r)
	a.opened++
	return r
}

// never lies before every sample, with room for arithmetic.
const never radio.Index = math.MinInt64 / 2

// amplitude converts decibels to a ratio of voltages.
func amplitude(dB float64) float64 { return math.Pow(10, dB/20) }
