package modem

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// directNoise is white noise at an Es/N0 for bursts of power 1.
func directNoise(r *rand.Rand, n int, snr float64) []complex64 {
	sigma := math.Sqrt(symbolSamples * math.Pow(10, -snr/10) / 2)
	x := make([]complex64, n)
	for i := range x {
		x[i] = complex64(complex(sigma*r.NormFloat64(), sigma*r.NormFloat64()))
	}
	return x
}

// randomDSB returns a burst, and the type-1 bits of its two blocks.
func randomDSB(r *rand.Rand) (b, type1 bits.String) {
	var coder lmac.Coder
	type1 = bits.String{}.AppendUint(r.Uint64(), 60).AppendUint(r.Uint64(), 62).AppendUint(r.Uint64(), 62)
	data := coder.Encode(coder.Encode(nil, lmac.BSCH, 0, type1[:60]), lmac.SCHHD, 0, type1[60:])
	return burst.Build(nil, burst.DirectSync, nil, data), type1
}

// decodeDSB returns nil unless both CRCs hold.
func decodeDSB(r *burst.Received) bits.String {
	var coder lmac.Coder
	type1, first := coder.Decode(nil, lmac.BSCH, 0, r.Data[:])
	type1, second := coder.Decode(type1, lmac.SCHHD, 0, r.Data[120:])
	if r.Kind != burst.DirectSync || !first || !second {
		return nil
	}
	return type1
}

func receiveDirect(samples []complex64) (found []burst.Received) {
	receiver := NewDirectReceiver()
	for piece := range slices.Chunk(samples, 700) {
		receiver.Write(piece)
		for r := (burst.Received{}); receiver.Next(&r); {
			found = append(found, r)
		}
	}
	return found
}

func TestDirectReceiverCatchesALoneDSBAfterSilence(t *testing.T) {
	const bursts = 400
	for snr, least := range map[float64]int{6: 300, 8: 388, 10: 399, 30: bursts} {
		r, caught := rand.New(rand.NewPCG(1, uint64(snr))), 0
		for i := range bursts {
			b, type1 := randomDSB(r)
			start, offset := (1+r.Float64())*SlotSamples, float64(i%2*2000-1000)
			var transmitter DirectTransmitter
			transmitter.Add(DirectBurst{Bits: b, SlotStart: start, Offset: offset})
			samples := make([]complex64, 4*SlotSamples)
			transmitter.Read(samples)
			for k, noise := range directNoise(r, len(samples), snr) {
				samples[k] += noise
			}
			if slices.ContainsFunc(receiveDirect(samples), func(got burst.Received) bool {
				return slices.Equal(decodeDSB(&got), type1) && math.Abs(got.SN1-start-DirectSN1) < 1 && math.Abs(got.FrequencyError-offset) < 30
			}) {
				caught++
			}
		}
		if t.Logf("%v dB: %d of %d", snr, caught, bursts); caught < least {
			t.Errorf("at %v dB, want at least %d", snr, least)
		}
	}
}

func TestDirectReceiverFindsNothingInNoise(t *testing.T) {
	if found := receiveDirect(directNoise(rand.New(rand.NewPCG(2, 0)), 60*Rate, 0)); len(found) > 0 {
		t.Errorf("%d bursts in a minute of noise", len(found))
	}
}

func TestDirectReceiverTakesNoPayloadForADSB(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 0))
	b, _ := randomDSB(r)
	copy(b[14:94], b[300:]) // data where the frequency correction field belongs
	var transmitter DirectTransmitter
	transmitter.Add(DirectBurst{Bits: b, SlotStart: 100})
	samples := make([]complex64, 2*SlotSamples)
	transmitter.Read(samples)
	if found := receiveDirect(samples); len(found) > 0 {
		t.Errorf("found a %v", found[0].Kind)
	}
}

// The expected phase steps are written out, not taken from the transmitter's tables.
func TestDirectTransmitterKeepsTheCarrierUpBetweenAdjacentBursts(t *testing.T) {
	const start = 100
	r := rand.New(rand.NewPCG(3, 0))
	first, _ := randomDSB(r)
	second, _ := randomDSB(r)
	var transmitter DirectTransmitter
	transmitter.Add(DirectBurst{Bits: first, SlotStart: start, Continued: true})
	transmitter.Add(DirectBurst{Bits: second, SlotStart: start + SlotSamples})
	samples := make([]complex64, 3*SlotSamples)
	transmitter.Read(samples)

	want := slices.Concat(first, bits.Must("0000001111111111111111111111111100000000"), second)
	symbols := make([]complex64, len(want)/2+1)
	matched.Sample(symbols, samples, start+17*4, 4)
	var got bits.String
	for k, z := range symbols[1:] {
		step := z * complex(real(symbols[k]), -imag(symbols[k]))
		if size := math.Hypot(float64(real(z)), float64(imag(z))); math.Abs(size-1) > 0.03 {
			t.Errorf("symbol %d has size %.2f", k+1, size)
		}
		got = append(got, byte(math.Float32bits(imag(step))>>31), byte(math.Float32bits(real(step))>>31))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
