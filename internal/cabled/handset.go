package cabled

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

const (
	symbolSamples = wideRate / symbolRate
	// The modem's samples reach this many symbols beyond a burst's useful part.
	rampSymbols = 11
	// The hardware may go on for as many more.
	spareSymbols = 11
)

// frontEnd is the handset's analogue half, and the place of its RF faults.
type frontEnd struct {
	ends
	rig       *Rig
	converter *dsp.Upconverter
	fading    *fading.Transmission // or nil
	burst     []complex64
	sentTo    radio.Index
}

// Handset gives the handset's device. Open the rig first.
func (r *Rig) Handset() (radio.Device, error) {
	c := r.config
	rx := virtual.Port{Name: "handset", Delay: c.Delay, FrequencyError: c.FrequencyError, Noise: density(Noise), FullScale: -30}
	tx := virtual.Port{Name: "handset", Delay: -c.Delay, FrequencyError: c.FrequencyError, Level: Uplink}
	switch c.Fault {
	case fault.Deaf:
		rx.Noise += 12
	case fault.Late:
		tx.Delay += radio.Hz(2 * symbolRate).Duration(1)
	case fault.OffFrequency:
		tx.FrequencyError += 180
	case fault.Weak:
		tx.Level -= 5
	}
	converter, err := dsp.NewUpconverter(modem.Rate, wideRate, 0)
	f := &frontEnd{ends: ends{r.down.Open(rx), r.up.Open(tx)}, rig: r, converter: converter}
	if c.Fading != nil {
		f.fading = fading.NewTransmission(*c.Fading, r.carrier.RX, wideRate, c.Seed+1)
	}
	return f, err
}

func (f *frontEnd) Info() radio.Info {
	info := f.rx.Info()
	info.Lead += spareSymbols * symbolSamples / oversampling
	return info
}

func (f *frontEnd) Read(buf []complex64) (radio.Index, int, error) { return f.rx.Read(buf) }

// Write takes one whole burst.
func (f *frontEnd) Write(samples []complex64, at radio.Index) error {
	var spare [spareSymbols * symbolSamples]complex64
	f.burst = append(f.burst[:0], spare[:]...)
	f.burst = append(f.converter.Flush(f.converter.Process(f.burst, samples)), spare[:]...)
	f.amplify()

	// Silence is not sent, and a burst gives way to the end of the one before.
	burst, start := f.burst, at*oversampling-radio.Index(len(spare))
	for len(burst) > 0 && burst[len(burst)-1] == 0 {
		burst = burst[:len(burst)-1]
	}
	skip := max(slices.IndexFunc(burst, func(x complex64) bool { return x != 0 }), int(f.sentTo+fading.Lag-start), 0)
	burst, start = burst[min(skip, len(burst)):], start+radio.Index(skip)
	if f.fading != nil && !f.rig.SteadyUplink {
		burst, start = f.fading.Pass(burst, start)
	}
	f.sentTo = start + radio.Index(len(burst))
	f.tx.Skip(start) // or the air would keep the uplink for this end too
	return f.tx.Write(burst, start)
}

// amplify passes the burst through the modulator and the power amplifier.
func (f *frontEnd) amplify() {
	const edge = rampSymbols + spareSymbols
	// The modem takes the oscillator's error off its samples, so the carrier lies there.
	burst, carrier := f.burst, -2*math.Pi*f.rig.config.FrequencyError/symbolRate
	length := float64(len(burst))/symbolSamples - 2*edge
	for i, sample := range burst {
		// The time in symbols since the useful part began, and since it ended.
		begun := float64(i)/symbolSamples - edge
		x, ended := complex128(sample), begun-length
		switch f.rig.config.Fault {
		case fault.Distorted:
			x = compress(x)
		case fault.CarrierLeak:
			if x != 0 {
				x += cmplx.Rect(0.08*rise(begun+4)*rise(4-ended), carrier*begun)
			}
		case fault.SlowRamp:
			if ended > -8 {
				x += complex(0.5*rise(ended-3)*bell(ended-4, 5), 0)
			}
		case fault.Overshoot:
			if begun < 0 {
				x += complex(2.5*bell(begun+8, 1.5), 0)
			}
		case fault.KeyClicks:
			if begun < -1.5 || ended > 1.5 {
				x = 0
			}
		default:
			return
		}
		burst[i] = complex64(x)
	}
}

// compress is an amplifier that saturates, and turns the phase as it does.
func compress(x complex128) complex128 {
	const drive, turn = 2, 2.2
	p := drive * (real(x)*real(x) + imag(x)*imag(x))
	return x * cmplx.Rect(math.Sqrt((1+drive)/(1+p)), turn*p/(1+p))
}

// rise goes smoothly from 0 to 1, in about two symbols around 0.
func rise(symbols float64) float64 { return (1 + math.Tanh(symbols)) / 2 }

func bell(symbols, width float64) float64 { return math.Exp(-symbols * symbols / (2 * width * width)) }
