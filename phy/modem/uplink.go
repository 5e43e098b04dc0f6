package modem

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
)

const (
	// UplinkMargin is how many samples an UplinkReceiver needs on each side of a slot.
	UplinkMargin = 48

	// An UplinkReceiver looks this far to each side of nominal timing and frequency.
	uplinkReach     = 8 * symbolSamples
	uplinkMaxOffset = 1500 // Hz

	uplinkThreshold = 0.56
)

// expected is the evidence asked of an uplink burst in a slot of known timing.
var expected = standard{fixed: 9, total: 32}

// UplinkReceiver reads the uplink for a base station, which knows where slots are.
type UplinkReceiver struct {
	stream          stream
	normal, control *finder
	demodulator     *demodulator
}

// NewUplinkReceiver returns a receiver. It keeps nothing from one slot to the next.
func NewUplinkReceiver() *UplinkReceiver {
	return &UplinkReceiver{
		stream:      stream{samples: make([]complex64, 0, SlotSamples+2*UplinkMargin)},
		normal:      newFinder(uplinkThreshold, nil, burst.Uplink, burst.UplinkSplit),
		control:     newFinder(uplinkThreshold, nil, burst.Control),
		demodulator: newDemodulator(),
	}
}

// Receive reads a window of UplinkMargin samples, a slot, and UplinkMargin more.
// out[0] is a normal burst or the control burst of subslot 1, and out[1] the
// control burst of subslot 2. SN1 counts from the start of the window. Where Kind
// is None, Power is that of the subslot, whatever filled it.
func (r *UplinkReceiver) Receive(window []complex64, out *[2]burst.Received) {
	const sn0 = UplinkMargin + uplinkSN0
	r.stream.samples = dsp.AppendFinite(r.stream.samples[:0], window)

	got := [2]reading{r.best(r.control, sn0), r.best(r.control, sn0+subslotSamples)}
	if normal := r.best(r.normal, sn0); normal.fixed > max(got[0].fixed, got[1].fixed) {
		got = [2]reading{normal}
	}
	for i := range got {
		if g := &got[i]; g.kind == burst.None {
			g.sn0, g.snr = float64(sn0+i*subslotSamples), minSNR
			g.power = r.demodulator.power(&r.stream, g.sn0, burst.Control.Bits()/2+1)
		}
		got[i].deliver(&out[i])
	}
}

// best returns the likeliest of a finder's bursts near sn0, or one of kind None.
func (r *UplinkReceiver) best(f *finder, sn0 int64) (best reading) {
	f.forget()
	for _, c := range f.find(&r.stream, sn0-uplinkReach, sn0+uplinkReach+1) {
		if math.Abs(c.frequency) > uplinkMaxOffset {
			continue
		}
		// A handset's frequency is closer to nominal than the finder can tell.
		if got := r.demodulator.read(&r.stream, c.sn0, 0, c.kind); got.meets(expected) && got.fixed > best.fixed {
			best = got
		}
	}
	return best
}
