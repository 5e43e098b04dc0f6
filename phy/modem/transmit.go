package modem

import (
	"fmt"
	"math"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

// TransmitDelay is how many samples a DownlinkTransmitter's output lags nominal
// slot timing, in which SN1 peaks 4 samples after the slot's start. The pulses of
// a slot's first symbols begin that long before it.
const TransmitDelay = pulseSamples - symbolSamples

// DownlinkTransmitter modulates a continuous carrier, slot by slot.
type DownlinkTransmitter struct {
	phase int
	// symbols is the end of the last slot, whose pulses still ring, and this slot.
	symbols [ringing + slotSymbols]complex64
}

const ringing = 2*pulseSymbols - 1

// NewDownlinkTransmitter returns a transmitter that has been silent so far.
func NewDownlinkTransmitter() *DownlinkTransmitter {
	t := &DownlinkTransmitter{}
	t.symbols[len(t.symbols)-1] = 1 // the first burst's phase reference
	return t
}

// Modulate writes the next slot to out[:SlotSamples], with a mean power of 1. The
// burst must be a continuous downlink burst, or empty for a silent slot.
func (t *DownlinkTransmitter) Modulate(out []complex64, b bits.String) {
	if len(b) != burst.SlotBits && len(b) != 0 {
		panic(fmt.Sprintf("modem: a downlink burst has %d bits, got %d", burst.SlotBits, len(b)))
	}
	copy(t.symbols[:], t.symbols[slotSymbols:])
	clear(t.symbols[ringing:])
	t.phase = encode(t.symbols[ringing:], b, t.phase)
	shape(out[:SlotSamples], t.symbols[:], pulseSymbols-1)
}

// ramp is the amplitudes of the symbols that lead up to SN0, and back down after
// the last. Ramping symbols instead of samples leaves the spectrum as it is.
var ramp = [...]float64{0.15, 0.5, 0.85}

// rampSamples is how far an uplink burst's samples reach beyond its useful part:
// 11 of the 24 symbols between two bursts.
const rampSamples = len(ramp)*symbolSamples + pulseSamples

// UplinkTransmitter modulates single ramped bursts.
type UplinkTransmitter struct {
	symbols [slotSymbols + 2*len(ramp) + 4*pulseSymbols]complex64
	samples [SlotSamples + 2*rampSamples]complex64
}

// NewUplinkTransmitter returns a transmitter.
func NewUplinkTransmitter() *UplinkTransmitter { return &UplinkTransmitter{} }

// Modulate returns the samples of a burst and the index of the first. The burst
// goes into subslot 1 or 2, or with subslot 0 the whole, of the uplink slot that
// starts at sample slotStart. Its useful part has a mean power of 1. The samples
// are valid until the next call.
//
// They run from 24 samples after the start of the slot or subslot to at most 16
// after its end, so neighbouring bursts do not overlap.
func (t *UplinkTransmitter) Modulate(b bits.String, subslot int, slotStart, offsetHz float64) (samples []complex64, first int64) {
	if len(b) > burst.Uplink.Bits() {
		panic(fmt.Sprintf("modem: an uplink burst has at most %d bits, got %d", burst.Uplink.Bits(), len(b)))
	}
	const sn0Index = 2*pulseSymbols + len(ramp)
	n := len(b) / 2
	clear(t.symbols[:])
	t.symbols[sn0Index] = 1
	phase := encode(t.symbols[sn0Index+1:], b, 0)
	for i, amplitude := range ramp {
		away := len(ramp) - i
		t.symbols[sn0Index-away] = complex64(complex(amplitude, 0) * constellation[away%2])
		t.symbols[sn0Index+n+away] = complex64(complex(amplitude, 0) * constellation[(phase+away%2)%8])
	}

	sn0 := slotStart + uplinkSN0
	if subslot == 2 {
		sn0 += subslotSamples
	}
	start := math.Ceil(sn0 - float64(rampSamples))
	samples = t.samples[:n*symbolSamples+2*rampSamples]
	shape(samples, t.symbols[:], float64(sn0Index)+(start-sn0)/symbolSamples)
	dsp.Shift(samples, math.Mod(start*offsetHz/Rate, 1), offsetHz/Rate)
	return samples, int64(start)
}

// encode writes a symbol for every two bits (5.4). Phases are in eighths of a
// circle: it takes that of the symbol before, and returns that of the last.
func encode(symbols []complex64, b bits.String, phase int) int {
	for k := range len(b) / 2 {
		phase = (phase + burst.Turn(b[2*k], b[2*k+1])) & 7
		symbols[k] = complex64(constellation[phase])
	}
	return phase
}

// shape fills out, a whole number of symbols long, from time start of symbols on.
func shape(out, symbols []complex64, start float64) {
	shaper.Interpolate(out, symbols, start, symbolSamples)
}
