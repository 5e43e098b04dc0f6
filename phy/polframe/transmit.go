package polframe

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/gmsk"
)

const (
	// Samples is the length of a frame at the modem's rate.
	Samples = Length * gmsk.BitSamples
	// TransmitDelay is how many samples the modulator's output runs behind its bits.
	TransmitDelay = gmsk.DelayBits * gmsk.BitSamples
	// edgeBits is how long the power takes to rise or fall.
	edgeBits = 3
)

// Modulate appends the samples of a frame.
func Modulate(dst []complex64, m *gmsk.Modulator, f Bits) []complex64 {
	return m.Append(m.Append(m.Append(dst, f[0], 64), f[1], 64), f[2], Length-128)
}

// BurstTransmitter makes a terminal's bursts: a ramp, any number of frames, and a tail.
type BurstTransmitter struct {
	parameters Parameters
	modulator  gmsk.Modulator
}

// NewBurstTransmitter takes parameters that are valid.
func NewBurstTransmitter(p Parameters) *BurstTransmitter { return &BurstTransmitter{parameters: p} }

// Begin appends the ramp of a burst, and gives the sample at which that starts.
// The burst's first frame has the number of the downlink frame that is received
// from sample downlink on.
func (t *BurstTransmitter) Begin(dst []complex64, downlink float64) (out []complex64, first int64) {
	p := &t.parameters
	whole := math.Floor(downlink)
	t.modulator = gmsk.NewModulator(true, downlink-whole)
	out = dst
	for k := -p.RampBits; k < 0; k++ {
		out = t.modulator.Append(out, uint64(p.training(k)), 1)
	}
	for i := range edgeBits * gmsk.BitSamples {
		out[len(dst)+i] *= edge(i)
	}
	return out, int64(whole) + int64((p.UplinkOffset-p.RampBits)*gmsk.BitSamples-TransmitDelay)
}

// Frame appends the burst's next frame.
func (t *BurstTransmitter) Frame(dst []complex64, f Bits) []complex64 {
	return Modulate(dst, &t.modulator, f)
}

// End appends the tail, in which the last bits leave the modulator and the power falls.
func (t *BurstTransmitter) End(dst []complex64) []complex64 {
	for k := range 2*gmsk.DelayBits + edgeBits {
		dst = t.modulator.Append(dst, uint64(t.parameters.training(k)), 1)
	}
	for i := range edgeBits * gmsk.BitSamples {
		dst[len(dst)-1-i] *= edge(i)
	}
	return dst
}

func edge(i int) complex64 {
	return complex(float32(1-math.Cos(math.Pi*(float64(i)+0.5)/(edgeBits*gmsk.BitSamples)))/2, 0)
}
