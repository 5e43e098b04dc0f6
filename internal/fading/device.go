package fading

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
)

// Transmission fades what a radio writes, and leaves the first path's timing as it is.
type Transmission struct {
	channel *Channel
	gain    float32
	faded   []complex64
}

// NewTransmission is New for a transmitter.
func NewTransmission(m Model, carrier, rate radio.Hz, seed uint64) *Transmission {
	return &Transmission{channel: New(m, float64(carrier), float64(rate), seed), gain: 1}
}

// Pass gives what to write in place of the samples, and where. It is valid until
// the next call. Before a gap it lacks the last Lag samples, and the echoes.
func (t *Transmission) Pass(samples []complex64, at radio.Index) ([]complex64, radio.Index) {
	t.faded = append(t.faded[:0], make([]complex64, len(samples))...)
	dsp.Add(t.faded, samples, t.gain)
	t.channel.Apply(t.faded, int64(at))
	return t.faded, at - Lag
}

// Lead is how much earlier Pass starts than its input.
func (*Transmission) Lead() radio.Index { return Lag }

// Headroom is how many dB Downlink lowers the mean level, so that the peaks of the
// fading do not clip a converter.
const Headroom = 12

// Downlink wraps a real radio, so that it sends a faded signal.
func Downlink(device radio.Device, m Model, carrier radio.Hz, seed uint64) radio.Device {
	t := NewTransmission(m, carrier, device.Info().Rate, seed)
	t.gain = float32(math.Pow(10, -Headroom/20.0))
	return downlink{device, t}
}

type downlink struct {
	radio.Device
	fading *Transmission
}

func (d downlink) Info() radio.Info {
	info := d.Device.Info()
	info.Lead += Lag
	return info
}

func (d downlink) Write(samples []complex64, at radio.Index) error {
	return d.Device.Write(d.fading.Pass(samples, at))
}
