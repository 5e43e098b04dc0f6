package modem_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
)

type block struct {
	File    string
	Channel lmac.Channel
	Bits    bits.String
	ident.MNI
	Colour        ident.ColourCode `json:"colour_code"`
	SN1           float64          `json:"sn1_sample"`
	Offset        int
	Slot, Subslot int
}

var generatedCell = lmac.CellScrambling(ident.Cell{MNI: ident.MNI{MCC: 901, MNC: 4321}, Colour: 23})

// in reports whether the burst has the block in any place where its channel can be.
func (b block) in(r burst.Received, s lmac.Scrambling) bool {
	places := [][]int8{r.Data[:], r.Data[216:]}
	if b.Channel == lmac.AACH {
		places = [][]int8{r.AACH[:]}
	} else if r.Kind == burst.Sync {
		places[1] = r.Data[120:]
	}
	return slices.ContainsFunc(places, func(soft []int8) bool {
		got, ok := new(lmac.Coder).Decode(nil, b.Channel, s, soft)
		return ok && slices.Equal(got, b.Bits)
	})
}

func (b block) expect(t *testing.T, got []burst.Received, s lmac.Scrambling, sn1, tolerance float64) {
	t.Helper()
	i := slices.IndexFunc(got, func(r burst.Received) bool { return math.Abs(r.SN1-sn1) <= tolerance })
	if i < 0 {
		t.Errorf("no burst at sample %.1f", sn1)
	} else if !b.in(got[i], s) {
		t.Errorf("the %v at sample %.1f (Es/N0 %.1f dB) lacks its %v", got[i].Kind, sn1, got[i].SNR, b.Channel)
	}
}

func TestOffAirCuts(t *testing.T) {
	blocks := vectors.Rows[block](t, "tetra-phy/dl-offair-36k.expect.jsonl")
	for _, offset := range []float64{0, -2500, 2500} {
		for _, b := range blocks {
			x := shift(downconvert(t, readCS16(t, b.File), 36000, 0), offset)
			got := receiveAll(modem.NewDownlinkReceiver(), x)
			b.expect(t, got, lmac.CellScrambling(ident.Cell{MNI: b.MNI, Colour: b.Colour}), 2*b.SN1, 0.5)
		}
	}
}

func TestGeneratedDownlink(t *testing.T) {
	const slots = 72
	got := receiveAll(modem.NewDownlinkReceiver(), readCS16(t, "dl-generated-72k.cs16"))
	if len(got) != slots {
		t.Errorf("got %d slots, want %d", len(got), slots)
	}
	for _, b := range vectors.Rows[block](t, "tetra-phy/dl-generated.expect.jsonl") {
		if b.Offset < slots*burst.SlotBits {
			b.expect(t, got, generatedCell, float64(2*b.Offset)-0.5, 0.1)
		}
	}
}

// likeness is the normalised correlation of two signals, 1 if they differ only in gain.
func likeness(a, b []complex64) float64 {
	var cross complex128
	var powerA, powerB float64
	for i := range a {
		u, v := complex128(a[i]), complex128(b[i])
		cross += u * complex(real(v), -imag(v))
		powerA += power(u)
		powerB += power(v)
	}
	return math.Sqrt(power(cross) / (powerA * powerB))
}

func TestDownlinkWaveformMatchesAnotherModulator(t *testing.T) {
	theirs := readCS16(t, "dl-generated-72k.cs16")
	stream := vectors.Read(t, "tetra-phy/dl-generated.bits")
	tx := modem.NewDownlinkTransmitter()
	ours := make([]complex64, len(theirs))
	for i := range len(ours) / slot {
		tx.Modulate(ours[i*slot:], stream[i*burst.SlotBits:][:burst.SlotBits])
	}
	// Their symbols peak between samples, so compare at twice the rate.
	ours, theirs = upconvert(t, ours, 2*modem.Rate, 0), upconvert(t, theirs, 2*modem.Rate, 0)
	const lag = 2*(4+modem.TransmitDelay) + 1
	near(t, "likeness", likeness(ours[200+lag:len(ours)-200], theirs[200:]), 1, 2e-4)
}

func TestGeneratedUplink(t *testing.T) {
	x := readCS16(t, "ul-generated-72k.cs16")
	blocks := vectors.Rows[block](t, "tetra-phy/ul-generated-72k.expect.jsonl")
	bursts := len(slices.CompactFunc(slices.Clone(blocks), func(a, b block) bool { return a.SN1 == b.SN1 }))

	// This recording counts a slot from one symbol later than the standard does.
	const lead = modem.UplinkMargin + 4
	padded := slices.Concat(make([]complex64, lead), x, make([]complex64, lead))
	rx := modem.NewUplinkReceiver()
	var inSlots []burst.Received
	for start := 0; start < len(x); start += slot {
		var out [2]burst.Received
		rx.Receive(padded[start:][:slot+2*modem.UplinkMargin], &out)
		for _, r := range out {
			if r.SN1 += float64(start - lead); r.Kind != burst.None {
				inSlots = append(inSlots, r)
			}
		}
	}

	for name, got := range map[string][]burst.Received{"receiver": inSlots, "scanner": receiveAll(modem.NewUplinkScanner(), x)} {
		t.Run(name, func(t *testing.T) {
			if len(got) != bursts {
				t.Errorf("got %d bursts, want %d", len(got), bursts)
			}
			for _, b := range blocks {
				b.expect(t, got, generatedCell, b.SN1, 0.1)
			}
			for _, r := range got {
				near(t, "frequency error", r.FrequencyError, 0, 2)
			}
		})
	}
}

func TestUplinkWaveformMatchesAnotherModulator(t *testing.T) {
	theirs := readCS16(t, "ul-generated-72k.cs16")
	blocks := vectors.Rows[block](t, "tetra-phy/ul-generated-72k.expect.jsonl")
	for len(blocks) > 0 {
		b, kind, n := blocks[0], burst.Uplink, 1
		switch b.Channel {
		case lmac.SCHHU:
			kind = burst.Control
		case lmac.STCH:
			kind, n = burst.UplinkSplit, 2
		}
		var data bits.String
		for _, b := range blocks[:n] {
			data = new(lmac.Coder).Encode(data, b.Channel, generatedCell, b.Bits)
		}
		blocks = blocks[n:]

		ours, first := modem.NewUplinkTransmitter().Modulate(burst.Build(nil, kind, nil, data), b.Subslot, float64(b.Slot*slot-4), 0)
		// The ramps are each transmitter's own affair.
		from, length := int(b.SN1)+8, 2*kind.Bits()-24
		near(t, "likeness", likeness(ours[from-int(first):][:length], theirs[from:]), 1, 2e-4)
	}
}
