package burst

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

type block struct {
	Channel lmac.Channel
	Bits    bits.String
	Offset  int
}

type burstRow struct {
	Name string
	ident.MNI
	Colour ident.ColourCode `json:"colour_code"`
	Bits   bits.String
	Expect struct {
		Burst  string
		AACH   bits.String
		Blocks []block
	}
}

func (r burstRow) kind() Kind {
	name, _, _ := strings.Cut(r.Expect.Burst, "-")
	kinds := map[string][2]Kind{"SB": {1: Sync}, "NDB": {Downlink, DownlinkSplit}, "NUB": {Uplink, UplinkSplit}, "CB": {Control}}
	return kinds[name][len(r.Expect.Blocks)-1]
}

// expectBlocks decodes a burst's blocks, which are in air order but for the AACH.
func expectBlocks(t *testing.T, r *Received, cell ident.Cell, blocks []block) {
	t.Helper()
	data := r.Data[:]
	for _, b := range blocks {
		soft := r.AACH[:]
		if b.Channel != lmac.AACH {
			soft, data = data, data[b.Channel.CodedBits():]
		}
		if got, ok := new(lmac.Coder).Decode(nil, b.Channel, lmac.CellScrambling(cell), soft); !ok || !slices.Equal(got, b.Bits) {
			t.Errorf("%v of the %v at %v: got %v, %v, want %v", b.Channel, r.Kind, r.SN1, got, ok, b.Bits)
		}
	}
}

func TestBurstVectors(t *testing.T) {
	rows := slices.Concat(
		vectors.Rows[burstRow](t, "tetra-phy/bursts-offair.jsonl"),
		vectors.Rows[burstRow](t, "tetra-phy/bursts.jsonl"))
	for _, row := range rows {
		t.Run(row.Name, func(t *testing.T) {
			cell := ident.Cell{MNI: row.MNI, Colour: row.Colour}
			var coder lmac.Coder
			var aach, data bits.String
			blocks := row.Expect.Blocks
			for _, b := range blocks {
				data = coder.Encode(data, b.Channel, lmac.CellScrambling(cell), b.Bits)
			}
			if row.Expect.AACH != nil {
				aach = coder.Encode(nil, lmac.AACH, lmac.CellScrambling(cell), row.Expect.AACH)
				blocks = append(blocks, block{Channel: lmac.AACH, Bits: row.Expect.AACH})
			}
			built, soft := Build(bits.Must("101"), row.kind(), aach, data)[3:], make([]int8, 0, SlotBits)
			if strings.HasSuffix(row.Expect.Burst, "discontinuous") {
				built, soft = Discontinuous(built), soft[:10]
			}
			if !slices.Equal(built, row.Bits) {
				t.Errorf("\n got %v\nwant %v", built, row.Bits)
			}

			for _, b := range row.Bits {
				soft = append(soft, 1-2*int8(b))
			}
			var r Received
			r.Fill(row.kind(), soft[:row.kind().Bits()])
			expectBlocks(t, &r, cell, blocks)
		})
	}
}

func frame(stream bits.String, piece int) (got []Received) {
	f := NewFramer()
	drain := func() {
		for r := (Received{}); f.Next(&r); {
			got = append(got, r)
		}
	}
	for s := range slices.Chunk(stream, piece) {
		f.Write(s)
		drain()
	}
	f.Flush()
	drain()
	return got
}

func resyncs(got []Received) (offsets []int) {
	for _, r := range got {
		if r.Resync {
			offsets = append(offsets, int(r.SN1))
		}
	}
	return offsets
}

func TestFramerVectors(t *testing.T) {
	testnet := ident.Cell{MNI: ident.MNI{MCC: 1, MNC: 1}, Colour: 1}
	for _, c := range []struct {
		name    string
		cell    ident.Cell
		slots   int
		resyncs []int
	}{
		{"dl-offair-testnet", testnet, 1160, []int{137}},
		{"dl-offair-slip", testnet, 101, []int{137, 27641}},
		{"dl-generated", ident.Cell{MNI: ident.MNI{MCC: 901, MNC: 4321}, Colour: 23}, 288, []int{0}},
	} {
		t.Run(c.name, func(t *testing.T) {
			stream := vectors.Read(t, "tetra-phy/"+c.name+".bits")
			got := frame(stream, 333)
			if !slices.Equal(got, frame(stream, len(stream))) {
				t.Error("the result depends on how the stream is cut")
			}
			if len(got) != c.slots || !slices.Equal(resyncs(got), c.resyncs) {
				t.Errorf("%d slots with Resync at %v, want %d and %v", len(got), resyncs(got), c.slots, c.resyncs)
			}
			byOffset := map[int][]block{}
			for _, b := range vectors.Rows[block](t, "tetra-phy/"+c.name+".expect.jsonl") {
				byOffset[b.Offset] = append(byOffset[b.Offset], b)
			}
			for _, r := range got {
				expectBlocks(t, &r, c.cell, byOffset[int(r.SN1)])
				delete(byOffset, int(r.SN1))
			}
			if len(byOffset) > 0 {
				t.Errorf("%d bursts were not found", len(byOffset))
			}
		})
	}
}

func TestStreamsAreRebuiltBitForBit(t *testing.T) {
	stream := vectors.Read(t, "tetra-phy/dl-generated.bits")
	scrambling := lmac.CellScrambling(ident.Cell{MNI: ident.MNI{MCC: 901, MNC: 4321}, Colour: 23})
	aach, data := map[int]bits.String{}, map[int]bits.String{}
	for _, b := range vectors.Rows[block](t, "tetra-phy/dl-generated.expect.jsonl") {
		part := data
		if b.Channel == lmac.AACH {
			part = aach
		}
		part[b.Offset] = new(lmac.Coder).Encode(part[b.Offset], b.Channel, scrambling, b.Bits)
	}
	var built bits.String
	for _, r := range frame(stream, len(stream)) {
		built = Build(built, r.Kind, aach[int(r.SN1)], data[int(r.SN1)])
	}
	if !slices.Equal(built, stream) {
		t.Error("the rebuilt stream differs")
	}
}

func randomBits(rng *rand.Rand, n int) bits.String {
	s := make(bits.String, n)
	for i := range s {
		s[i] = byte(rng.IntN(2))
	}
	return s
}

func randomStream(rng *rand.Rand, slots int) (s bits.String) {
	for range slots {
		s = Build(s, Downlink, randomBits(rng, 30), randomBits(rng, 432))
	}
	return s
}

func kinds(got []Received) string {
	var s []byte
	for _, r := range got {
		s = append(s, ".SNP"[r.Kind])
	}
	return string(s)
}

func TestFramerLooksBackAndKeepsStep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	s := randomStream(rng, 10)
	for slot := range 3 { // too damaged to lock on
		for _, i := range []int{1, 250, 255, 505} {
			s[slot*SlotBits+i] ^= 1
		}
	}
	copy(s[6*SlotBits:], randomBits(rng, 2*SlotBits))
	got := frame(s[100:len(s)-100], 64)
	if kinds(got) != "NNNNNN..NN" || !slices.Equal(resyncs(got), []int{-100}) {
		t.Fatalf("got %s with Resync at %v", kinds(got), resyncs(got))
	}
	if first, last := got[0].Data, got[9].Data; first[85] != 0 || first[86] == 0 || last[431] != 0 {
		t.Error("bits beyond the ends of the stream should be unknown, and no others")
	}
}

func TestFramerFollowsSlips(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, inserted := range []int{1, 2, 254, 255, 256, 509, 30*SlotBits + 7} {
		got := frame(slices.Concat(randomStream(rng, 3), randomBits(rng, inserted), randomStream(rng, 3)), 100)
		if strings.ReplaceAll(kinds(got), ".", "") != "NNNNNN" || !slices.Equal(resyncs(got), []int{0, 3*SlotBits + inserted}) {
			t.Errorf("%d bits inserted: got %s with Resync at %v", inserted, kinds(got), resyncs(got))
		}
	}
}

func TestFramerIgnoresNoiseInBoundedMemory(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	f := NewFramer()
	for i := range 1000 {
		s := randomBits(rng, 1000)
		if i%10 == 0 {
			clear(s)
		}
		if f.Write(s); f.Next(new(Received)) {
			t.Fatal("locked on noise")
		}
	}
	if cap(f.buffer) > 64*SlotBits {
		t.Errorf("the buffer has grown to %d bits", cap(f.buffer))
	}
}

func TestBuildingAndFramingDoNotAllocate(t *testing.T) {
	f, r := NewFramer(), new(Received)
	b, aach, data := make(bits.String, SlotBits), make(bits.String, 30), make(bits.String, 432)
	if n := testing.AllocsPerRun(1, func() {
		for range 200 {
			f.Write(Build(b[:0], Downlink, aach, data))
			f.Next(r)
		}
	}); n != 0 || r.Kind != Downlink {
		t.Errorf("%v allocations, last burst %v", n, r.Kind)
	}
}

func FuzzFramer(f *testing.F) {
	babble.Add(f, []byte(randomStream(rand.New(rand.NewPCG(4, 4)), 3)), uint8(99))
	f.Fuzz(func(t *testing.T, stream []byte, piece uint8) {
		got := frame(stream, int(piece)+1)
		for i, r := range got {
			if !r.Resync && (i == 0 || r.SN1 != got[i-1].SN1+SlotBits) {
				t.Errorf("the burst at %v is out of step, but has no Resync", r.SN1)
			}
		}
	})
}
