package modem_test

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
)

const (
	slot                 = modem.SlotSamples
	cell lmac.Scrambling = 0x1234567
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0)) }

func randomBits(rng *rand.Rand, n int) bits.String {
	s := make(bits.String, n)
	for i := range s {
		s[i] = byte(rng.IntN(2))
	}
	return s
}

var channels = map[burst.Kind][]lmac.Channel{
	burst.Sync:          {lmac.BSCH, lmac.BNCH},
	burst.Downlink:      {lmac.SCHF},
	burst.DownlinkSplit: {lmac.SCHHD, lmac.SCHHD},
	burst.Uplink:        {lmac.SCHF},
	burst.UplinkSplit:   {lmac.STCH, lmac.STCH},
	burst.Control:       {lmac.SCHHU},
}

// sent is a burst with random signalling blocks.
type sent struct {
	kind          burst.Kind
	payload, bits bits.String
	aach          bits.String
	sn1           float64
}

func randomBurst(rng *rand.Rand, kind burst.Kind) sent {
	var coder lmac.Coder
	var aach, data bits.String
	s := sent{kind: kind}
	if kind.Bits() == burst.SlotBits {
		s.aach = randomBits(rng, lmac.AACH.Bits())
		aach = coder.Encode(nil, lmac.AACH, cell, s.aach)
	}
	for _, ch := range channels[kind] {
		block := randomBits(rng, ch.Bits())
		s.payload = append(s.payload, block...)
		data = coder.Encode(data, ch, cell, block)
	}
	s.bits = burst.Build(nil, kind, aach, data)
	return s
}

// arrivedAs reports whether r decodes to the burst's blocks.
func (s sent) arrivedAs(r burst.Received) bool {
	var coder lmac.Coder
	var payload bits.String
	soft := r.Data[:]
	for _, ch := range channels[r.Kind] {
		var ok bool
		if payload, ok = coder.Decode(payload, ch, cell, soft); !ok {
			return false
		}
		soft = soft[ch.CodedBits():]
	}
	return r.Kind == s.kind && slices.Equal(payload, s.payload)
}

var everyDownlinkKind = []burst.Kind{burst.Downlink, burst.Sync, burst.DownlinkSplit}

// downlink modulates n bursts of the kinds in turn, and a silent slot.
func downlink(rng *rand.Rand, n int, kinds ...burst.Kind) ([]complex64, []sent) {
	tx := modem.NewDownlinkTransmitter()
	x := make([]complex64, (n+1)*slot)
	bursts := make([]sent, n)
	for i := range bursts {
		bursts[i] = randomBurst(rng, kinds[i%len(kinds)])
		bursts[i].sn1 = float64(i*slot + 4 + modem.TransmitDelay)
		tx.Modulate(x[i*slot:], bursts[i].bits)
	}
	tx.Modulate(x[n*slot:], nil)
	return x[:n*slot+2*modem.TransmitDelay+8], bursts
}

// addUplink adds a burst to x in the slot that starts at sample start.
func addUplink(rng *rand.Rand, x []complex64, kind burst.Kind, subslot int, start, hz float64) sent {
	s := randomBurst(rng, kind)
	s.sn1 = start + 4*18
	if subslot == 2 {
		s.sn1 = start + 4*145.5
	}
	samples, first := modem.NewUplinkTransmitter().Modulate(s.bits, subslot, start, hz)
	phase := complex64(cmplx.Rect(1, 2*math.Pi*rng.Float64()))
	for i, v := range samples {
		if k := int(first) + i; k >= 0 && k < len(x) {
			x[k] += v * phase
		}
	}
	return s
}

// addNoise adds white noise for this Es/N0, in dB, to a signal of power 1.
func addNoise(rng *rand.Rand, x []complex64, snr float64) []complex64 {
	sigma := math.Sqrt(4 * math.Pow(10, -snr/10) / 2)
	for i := range x {
		x[i] += complex64(complex(sigma*rng.NormFloat64(), sigma*rng.NormFloat64()))
	}
	return x
}

func shift(x []complex64, hz float64) []complex64 {
	for i := range x {
		x[i] *= complex64(cmplx.Rect(1, 2*math.Pi*hz/modem.Rate*float64(i)))
	}
	return x
}

func amplify(x []complex64, gain float32) []complex64 {
	for i := range x {
		x[i] *= complex(gain, 0)
	}
	return x
}

func upconvert(t testing.TB, x []complex64, rate, offset float64) []complex64 {
	t.Helper()
	u, err := dsp.NewUpconverter(modem.Rate, rate, offset)
	if err != nil {
		t.Fatal(err)
	}
	return u.Flush(u.Process(make([]complex64, 0, int(float64(len(x)+200)*rate/modem.Rate)), x))
}

func downconvert(t testing.TB, x []complex64, rate, offset float64) []complex64 {
	t.Helper()
	d, err := dsp.NewDownconverter(rate, modem.Rate, offset)
	if err != nil {
		t.Fatal(err)
	}
	return d.Flush(d.Process(nil, x))
}

type receiver interface {
	Write([]complex64)
	Next(*burst.Received) bool
	Flush()
}

// feed writes x in pieces that fit no slot, and collects what they yield.
func feed(rx receiver, x []complex64) (got []burst.Received) {
	for piece := range slices.Chunk(x, 777) {
		rx.Write(piece)
		got = append(got, drain(rx)...)
	}
	return got
}

func drain(rx receiver) (got []burst.Received) {
	for r := (burst.Received{}); rx.Next(&r); {
		got = append(got, r)
	}
	return got
}

func receiveAll(rx receiver, x []complex64) []burst.Received {
	got := feed(rx, x)
	rx.Flush()
	return append(got, drain(rx)...)
}

// lost lists the bursts that were not received, whole and within a symbol of their place.
func lost(bursts []sent, got []burst.Received) (missing []int) {
	for i, s := range bursts {
		for len(got) > 0 && got[0].SN1 < s.sn1-4 {
			got = got[1:]
		}
		if len(got) == 0 || got[0].SN1 > s.sn1+4 || !s.arrivedAs(got[0]) {
			missing = append(missing, i)
		}
	}
	return missing
}

func readCS16(t testing.TB, name string) []complex64 {
	t.Helper()
	var x []complex64
	for b := range slices.Chunk(vectors.Read(t, "tetra-phy/"+name), 4) {
		re, im := int16(binary.LittleEndian.Uint16(b)), int16(binary.LittleEndian.Uint16(b[2:]))
		x = append(x, complex(float32(re)/32768, float32(im)/32768))
	}
	return x
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.3f, want %.3f ± %g", what, got, want, tolerance)
	}
}
