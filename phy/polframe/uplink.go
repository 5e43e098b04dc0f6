package polframe

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/gmsk"
)

// Burst is what a base station heard in one uplink frame.
type Burst struct {
	Present bool // there was a signal, readable or not
	Decoded
	Word uint16 // of a random access burst, which has no Frame

	Timing    float64 // how many bits late
	Frequency float64 // how many Hz high
	Power     float64 // dB above a sample power of 1
	SNR       float64 // Es/N0 in dB
}

const (
	// slack is how many bits more are demodulated at each end of a frame.
	slack = gmsk.BlockBits / 2
	// noiseSNR is more than Measure makes of noise, in dB.
	noiseSNR = 2
)

// shifts is the whole bits by which a burst may be off, the likeliest first.
var shifts = [...]int{0, 1, -1, 2, -2}

// UplinkReceiver reads the frames of bursts at a base station. It allocates nothing.
type UplinkReceiver struct {
	parameters  Parameters
	demodulator *gmsk.Demodulator
	offset      float64 // of the last good burst
	soft        [Length + 2*slack]float32
	symbols     Symbols
}

// NewUplinkReceiver takes parameters that are valid.
func NewUplinkReceiver(p Parameters) *UplinkReceiver {
	layouts()
	return &UplinkReceiver{parameters: p, demodulator: gmsk.NewDemodulator()}
}

// Margin is how many samples the receiver needs on each side of a downlink frame.
func (r *UplinkReceiver) Margin() int {
	return (max(r.parameters.UplinkOffset, -r.parameters.UplinkOffset)+slack)*gmsk.BitSamples + gmsk.Reach
}

// Receive reads a frame, or a random access burst, from the samples of a
// downlink frame's time and the margins.
func (r *UplinkReceiver) Receive(window []complex64, c Coding, access bool, b *Burst) {
	due := float64(r.Margin() + r.parameters.UplinkOffset*gmsk.BitSamples)
	if *b = (Burst{}); !r.present(window, due) {
		return
	}
	if r.read(window, gmsk.Sync{Start: due, Offset: r.offset}, c, access, b); !b.OK {
		offset, _ := r.demodulator.Acquire(window, due)
		r.read(window, gmsk.Sync{Start: due, Offset: offset}, c, access, b)
	}
	if b.Present = b.OK || b.SNR > noiseSNR; b.OK {
		r.offset = b.Frequency
	}
}

// present also looks where the last burst was, if the channel filter cuts into that.
func (r *UplinkReceiver) present(window []complex64, due float64) bool {
	return r.demodulator.Present(window, gmsk.Sync{Start: due}) ||
		math.Abs(r.offset) > gmsk.MaxOffset/2 && r.demodulator.Present(window, gmsk.Sync{Start: due, Offset: r.offset})
}

func (r *UplinkReceiver) read(window []complex64, due gmsk.Sync, c Coding, access bool, b *Burst) {
	s := r.demodulator.Demodulate(r.soft[:], window, gmsk.Sync{Start: due.Start - slack*gmsk.BitSamples, Offset: due.Offset}, 1)
	first := slack
	for _, shift := range shifts {
		soft := r.soft[slack+shift:][:Length]
		if access {
			b.Word, b.OK = r.parameters.decodeAccess(soft, c.Scrambling)
		} else {
			r.symbols.setFrame(soft, true)
			c.Decode(&r.symbols, &b.Decoded)
			b.OK = b.Sound()
		}
		if b.OK {
			first += shift
			break
		}
	}
	s.Start += float64(first * gmsk.BitSamples)
	m := r.demodulator.Measure(r.soft[first:][:Length], window, s)
	b.Timing, b.Frequency, b.Power, b.SNR = (m.Start-due.Start)/gmsk.BitSamples, m.Offset, m.Power, m.SNR
}
