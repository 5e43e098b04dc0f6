//go:build linux

package rigtest

import (
	"math"
	"math/rand/v2"
	"slices"
	"unsafe"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/hackrf"
)

const (
	// Rate is the only sample rate at which the model carries signals.
	Rate radio.Hz = 8_000_000
	// Delay is how many samples the transmitter's output lags its count. It is over
	// eleven TETRA symbols, so a rig that does not measure it hears no uplink.
	Delay = 5003

	tickSamples = int(int64(Rate) * int64(tick) / 1e9)
	passband    = 875_000 // Hz, to each side
	dcOffset    = (3 - 2i) / 128
	noiseLevel  = 1.0 / 128
)

// Cables is how the units are joined.
type Cables struct {
	ClockCable bool
	// Mistuning is how many Hz the receiver is off, as with a CLKIN that is dead.
	Mistuning float64
	// Mute has the transmitter take its samples and send nothing.
	Mute bool
	// Loop and Uplink are the amplitudes at which the receiver gets a full-scale
	// signal from the transmitter and from the far side.
	Loop, Uplink float32

	noise, line, heard []complex64
	raw                []int8
	phase              float64
}

func newCables() Cables {
	c := Cables{ClockCable: true, Loop: 0.1, Uplink: 0.2, line: make([]complex64, Delay), raw: make([]int8, 2*tickSamples)}
	random := rand.New(rand.NewPCG(1, 2))
	for range 4 * tickSamples {
		c.noise = append(c.noise, complex64(dcOffset+noiseLevel*complex(random.NormFloat64(), random.NormFloat64())))
	}
	return c
}

// centre is where the unit in this mode really is, or 0 if there is none.
func (b *Bench) centre(mode Mode) (*Unit, float64) {
	for i := range b.Units {
		if u := &b.Units[i]; u.Mode == mode && u.rate == Rate {
			return u, float64(u.Tuned) + hackrf.TuningError(u.Tuned)
		}
	}
	return nil, 0
}

// advance lets one tick of air time pass.
func (b *Bench) advance() {
	if b.Units[TX].Mode == Transmitting || b.Units[RX].Mode == Transmitting {
		b.ringAlarms()
	}
	raw := unsafe.Slice((*byte)(unsafe.Pointer(&b.raw[0])), len(b.raw))
	tx, txCentre := b.centre(Transmitting)
	if tx != nil {
		tx.transmit(raw)
	}
	if tx == nil || b.Mute {
		clear(raw)
	}
	b.line = dsp.AppendFromInt8(b.line, b.raw)
	sent := b.line[:tickSamples]

	rx, rxCentre := b.centre(Receiving)
	rxCentre += b.Mistuning
	b.heard = append(b.heard[:0], b.noise[rand.IntN(3*tickSamples):][:tickSamples]...)
	if b.far != nil {
		b.far.hear(sent, txCentre)
		if err := b.far.side.Run(b.far.heardTo); err != nil {
			b.t.Errorf("the far side: %v", err)
			b.far = nil
		} else {
			add(b.heard, b.far.send(rxCentre), b.Uplink)
		}
	}
	if shift := (txCentre - rxCentre) / float64(Rate); math.Abs(txCentre-rxCentre) < passband {
		dsp.Shift(sent, b.phase, shift)
		_, b.phase = math.Modf(b.phase + shift*float64(tickSamples))
		add(b.heard, sent, b.Loop)
	}
	if rx != nil {
		dsp.AppendInt8(b.raw[:0], b.heard)
		rx.receive(raw)
	}
	b.line = slices.Delete(b.line, 0, tickSamples)
	b.now += tick
}

func add(sum, x []complex64, gain float32) {
	for i, v := range x {
		sum[i] += complex(gain*real(v), gain*imag(v))
	}
}
