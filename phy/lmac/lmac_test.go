package lmac

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

type row[E any] struct {
	Name    string
	Channel Channel
	Depth   int
	ident.MNI
	Colour ident.ColourCode `json:"colour_code"`
	Bits   bits.String
	Expect E
}

func (r row[E]) scrambling() Scrambling {
	return CellScrambling(ident.Cell{MNI: r.MNI, Colour: r.Colour})
}

const someCell Scrambling = 0x2345678

func soften(s bits.String) []int8 {
	soft := make([]int8, len(s))
	for i, b := range s {
		soft[i] = 32 - 64*int8(b)
	}
	return soft
}

func randomBits(rng *rand.Rand, n int) bits.String {
	s := make(bits.String, n)
	for i := range s {
		s[i] = byte(rng.IntN(2))
	}
	return s
}

// addNoise adds Gaussian noise, in units of the amplitude that soften gives.
func addNoise(rng *rand.Rand, soft []int8, sigma float64) []int8 {
	for i, v := range soft {
		soft[i] = int8(max(-128, min(127, math.Round(float64(v)+32*sigma*rng.NormFloat64()))))
	}
	return soft
}

func equal(t *testing.T, what string, got, want bits.String) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func TestScramblingVectors(t *testing.T) {
	for _, r := range vectors.Rows[row[struct{ Register uint32 }]](t, "tetra-phy/scrambling.jsonl") {
		if got := uint32(r.scrambling())<<2 | 3; got != r.Expect.Register {
			t.Errorf("%s: register %#x, want %#x", r.Name, got, r.Expect.Register)
		}
		sequence := r.scrambling().sequence()
		equal(t, r.Name, sequence[:], r.Bits)
	}
}

func TestColourCodeZeroScramblesLikeTheBSCH(t *testing.T) {
	if s := CellScrambling(ident.Cell{MNI: ident.MNI{MCC: 262, MNC: 1}}); s != 0 {
		t.Errorf("scrambling %#x, want 0", s)
	}
}

func TestBlockVectors(t *testing.T) {
	var c Coder
	seen := map[Channel]bool{}
	prefix := bits.Must("101")
	for _, r := range vectors.Rows[row[struct{ Type1, Type3 bits.String }]](t, "tetra-phy/blocks.jsonl") {
		seen[r.Channel] = true
		if r.Expect.Type3 != nil {
			equal(t, r.Name+" type-3", c.protect(r.Channel, r.Expect.Type1), r.Expect.Type3)
		}
		type5 := c.Encode(slices.Clone(prefix), r.Channel, r.scrambling(), r.Expect.Type1)
		equal(t, r.Name+" encoded", type5, slices.Concat(prefix, r.Bits))

		type1, ok := c.Decode(slices.Clone(prefix), r.Channel, r.scrambling(), soften(r.Bits))
		equal(t, r.Name+" decoded", type1, slices.Concat(prefix, r.Expect.Type1))
		if !ok {
			t.Errorf("%s: check failed", r.Name)
		}
	}
	if len(seen) != len(schemes) {
		t.Errorf("the vectors cover %d channels of %d", len(seen), len(schemes))
	}
}

func TestDeepInterleavingVectors(t *testing.T) {
	for _, r := range vectors.Rows[row[struct{ Type1 []bits.String }]](t, "tetra-phy/blocks-deep-interleave.jsonl") {
		d, err := NewDeepCoder(r.Channel, r.Depth)
		if err != nil {
			t.Fatal(err)
		}
		var type5, type1 bits.String
		for _, block := range r.Expect.Type1 {
			type5 = d.Encode(type5, r.scrambling(), block)
		}
		for range r.Depth - 1 {
			type5 = d.Encode(type5, r.scrambling(), make(bits.String, r.Channel.Bits()))
		}
		equal(t, r.Name+" encoded", type5, r.Bits)

		for slot := range slices.Chunk(soften(r.Bits), maxCodedBits) {
			type1, _ = d.Decode(type1, r.scrambling(), slot)
		}
		equal(t, r.Name+" decoded", type1, slices.Concat(r.Expect.Type1...))
	}
}

func TestDeepInterleavingSurvivesALostSlot(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	d, err := NewDeepCoder(TCH24, 8)
	if err != nil {
		t.Fatal(err)
	}
	var sent, got bits.String
	for slot := range 30 {
		block := randomBits(rng, TCH24.Bits())
		sent = append(sent, block...)
		soft := soften(d.Encode(nil, someCell, block))
		if slot == 11 {
			soft = nil
		}
		var ok bool
		if got, ok = d.Decode(got, someCell, soft); ok != (slot >= 7) {
			t.Errorf("slot %d: ok is %v", slot, ok)
		}
	}
	equal(t, "decoded", got, sent[:23*TCH24.Bits()])
}

func TestDeepCoderRefusesOtherChannelsAndDepths(t *testing.T) {
	if _, err := NewDeepCoder(SCHF, 4); err == nil {
		t.Error("accepted SCH/F")
	}
	if _, err := NewDeepCoder(TCH48, 2); err == nil {
		t.Error("accepted depth 2")
	}
}

func TestSoftDecisionsBeatHardOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var c Coder
	var softLost, hardLost int
	for range 300 {
		block := randomBits(rng, SCHF.Bits())
		soft := addNoise(rng, soften(c.Encode(nil, SCHF, someCell, block)), 0.52)
		if got, ok := c.Decode(nil, SCHF, someCell, soft); !ok || !slices.Equal(got, block) {
			softLost++
		}
		if _, ok := c.Decode(nil, SCHF, someCell, soften(appendHard(nil, soft))); !ok {
			hardLost++
		}
	}
	if softLost > 9 || hardLost < 60 {
		t.Errorf("of 300 blocks, lost %d with soft bits and %d with hard ones", softLost, hardLost)
	}
}

func TestChecksRejectNoise(t *testing.T) {
	const trials = 3000
	rng := rand.New(rand.NewPCG(3, 3))
	var c Coder
	// The speech checks have only 8 and 4 bits.
	for ch, limit := range []int{AACH: 5, BSCH: 1, BNCH: 1, SCHHD: 1, SCHF: 1, SCHHU: 1, STCH: 1, TCHS: 25, TCHSHalf: 250} {
		ch, passed := Channel(ch), 0
		for range trials {
			if _, ok := c.Decode(nil, ch, someCell, addNoise(rng, make([]int8, ch.CodedBits()), 1)); ok {
				passed++
			}
		}
		if passed > limit {
			t.Errorf("%v: %d of %d blocks of noise passed, want at most %d", ch, passed, trials, limit)
		}
	}
}

func TestUnknownBitsNeverPass(t *testing.T) {
	var c Coder
	for i := range schemes {
		ch := Channel(i)
		for _, soft := range [][]int8{nil, make([]int8, ch.CodedBits()), make([]int8, 1000)} {
			if got, ok := c.Decode(nil, ch, someCell, soft); ok || len(got) != ch.Bits() {
				t.Errorf("%v, %d zeros: got %d bits, ok %v", ch, len(soft), len(got), ok)
			}
		}
	}
}

func TestReedMullerIsMaximumLikelihood(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	correlation := func(data bits.String, soft []int8) (sum int) {
		for i, b := range encodeReedMuller(nil, data) {
			sum += int(soft[i]) * (1 - 2*int(b))
		}
		return sum
	}
	for range 20 {
		soft := addNoise(rng, make([]int8, rmBits), 1)
		best := 0
		for data := range uint64(1 << rmDataBits) {
			best = max(best, correlation(bits.String{}.AppendUint(data, rmDataBits), soft))
		}
		if got, _ := decodeReedMuller(nil, soft); correlation(got, soft) != best {
			t.Errorf("correlation %d, but %d is possible", correlation(got, soft), best)
		}
	}
}

func TestReedMullerCorrectsTwoHardErrorsAndDetectsFive(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range 600 {
		errors := trial % 6
		data := randomBits(rng, rmDataBits)
		word := encodeReedMuller(nil, data)
		for _, i := range rng.Perm(rmBits)[:errors] {
			word[i] ^= 1
		}
		got, ok := decodeReedMuller(nil, soften(word))
		if ok != (errors <= 2) || ok && !slices.Equal(got, data) {
			t.Fatalf("%d errors: got %v, %v for %v", errors, got, ok, data)
		}
	}
}

func TestParseChannel(t *testing.T) {
	if ch, err := ParseChannel("tch/s-HALF"); ch != TCHSHalf || err != nil {
		t.Errorf("got %v, %v", ch, err)
	}
	if _, err := ParseChannel("SCH"); err == nil || !strings.Contains(err.Error(), "SCH/HU") {
		t.Errorf("error %v does not list the channels", err)
	}
}

func TestCoderDoesNotAllocate(t *testing.T) {
	var c Coder
	out := make(bits.String, 0, maxCodedBits)
	for i := range schemes {
		ch := Channel(i)
		block := make(bits.String, ch.Bits())
		soft := soften(c.Encode(nil, ch, someCell, block))
		if n := testing.AllocsPerRun(10, func() {
			c.Encode(out, ch, someCell, block)
			c.Decode(out, ch, someCell, soft)
		}); n != 0 {
			t.Errorf("%v: %v allocations", ch, n)
		}
	}
}

func FuzzDecode(f *testing.F) {
	babble.Add(f, uint8(SCHF), uint32(someCell), []byte{0x80, 0x7F})
	f.Fuzz(func(t *testing.T, channel uint8, s uint32, data []byte) {
		ch := Channel(int(channel) % len(schemes))
		soft := make([]int8, len(data))
		for i, b := range data {
			soft[i] = int8(b)
		}
		if got, _ := new(Coder).Decode(nil, ch, Scrambling(s), soft); len(got) != ch.Bits() {
			t.Errorf("%v: got %d bits", ch, len(got))
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	rng := rand.New(rand.NewPCG(6, 6))
	for _, ch := range []Channel{AACH, SCHF, TCHS} {
		b.Run(ch.String(), func(b *testing.B) {
			var c Coder
			out := randomBits(rng, ch.Bits())
			soft := addNoise(rng, soften(c.Encode(nil, ch, someCell, out)), 0.5)
			b.ReportAllocs()
			for b.Loop() {
				c.Decode(out[:0], ch, someCell, soft)
			}
		})
	}
}
