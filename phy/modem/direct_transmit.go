package modem

import (
	"fmt"
	"math"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

// DirectSilence is how many samples at the start of a slot its burst leaves silent.
const DirectSilence = uplinkSN0 - rampSamples

// DirectBurst is a direct mode burst and its place on air.
type DirectBurst struct {
	Bits      bits.String
	SlotStart float64 // in samples
	Offset    float64 // Hz
	// Continued keeps the carrier up, because the next slot has a burst too.
	Continued bool
}

// DirectTransmitter lays bursts at any time into a stream of samples. The zero
// value is ready for use.
type DirectTransmitter struct {
	pending [4 * SlotSamples]complex64
	first   int64 // the index of pending[0]
	used    int   // pending is silent from here on

	// A continued burst ends on the SN0 of the next, with this phase.
	phase   int
	nextSN0 float64

	symbols [slotSymbols + 1 + 2*len(ramp) + 4*pulseSymbols]complex64
	samples [SlotSamples + 2*rampSamples]complex64
}

// Add modulates a burst with a mean power of 1. What lies before the end of the
// last Read, or over four slots after it, is lost.
func (t *DirectTransmitter) Add(b DirectBurst) {
	if len(b.Bits) != burst.DirectBits {
		panic(fmt.Sprintf("modem: a direct mode burst has %d bits, got %d", burst.DirectBits, len(b.Bits)))
	}
	sn0 := b.SlotStart + uplinkSN0
	n := t.encode(b, sn0)
	start := math.Ceil(sn0 - float64(rampSamples))
	samples := t.samples[:n*symbolSamples+2*rampSamples]
	shape(samples, t.symbols[:], float64(directSN0Index)+(start-sn0)/symbolSamples)
	dsp.Shift(samples, math.Mod(start*b.Offset/Rate, 1), b.Offset/Rate)

	at := int64(start) - t.first
	for i := max(0, -at); i < min(int64(len(samples)), int64(len(t.pending))-at); i++ {
		t.pending[at+i] += samples[i]
		t.used = max(t.used, int(at+i+1))
	}
}

const directSN0Index = 2*pulseSymbols + len(ramp)

// encode fills t.symbols, and returns how many follow SN0 before the ramp.
func (t *DirectTransmitter) encode(b DirectBurst, sn0 float64) int {
	clear(t.symbols[:])
	if t.nextSN0 == 0 || math.Abs(sn0-t.nextSN0) > symbolSamples {
		t.phase, t.symbols[directSN0Index] = 0, 1
		t.ramp(directSN0Index, -1)
	}
	n := len(b.Bits) / 2
	t.phase, t.nextSN0 = encode(t.symbols[directSN0Index+1:], b.Bits, t.phase), 0
	if !b.Continued {
		t.ramp(directSN0Index+n, 1)
		return n
	}
	t.phase, t.nextSN0 = encode(t.symbols[directSN0Index+1+n:], burst.InterSlot(), t.phase), sn0+SlotSamples
	return slotSymbols
}

// ramp fades out from a symbol, forwards or backwards in time.
func (t *DirectTransmitter) ramp(from, direction int) {
	for i, amplitude := range ramp {
		away := len(ramp) - i
		t.symbols[from+direction*away] = complex64(complex(amplitude, 0) * constellation[(t.phase+away%2)%8])
	}
}

// SkipTo drops the samples before an index.
func (t *DirectTransmitter) SkipTo(to int64) {
	passed := int(min(max(to-t.first, 0), int64(t.used)))
	kept := copy(t.pending[:], t.pending[passed:t.used])
	clear(t.pending[kept:t.used])
	t.first, t.used = to, kept
}

// Read fills out with the next samples, and reports whether a burst is among them.
func (t *DirectTransmitter) Read(out []complex64) bool {
	n := copy(out, t.pending[:t.used])
	clear(out[n:])
	t.SkipTo(t.first + int64(len(out)))
	return n > 0
}
