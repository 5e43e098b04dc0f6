package t1

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

var cell = ident.Cell{MNI: ident.MNI{MCC: 262, MNC: 1001}, Colour: 5}

func literal(fields ...string) bits.String { return bits.Must(strings.Join(fields, "")) }

func signal(t *testing.T, info Info) *Signal {
	t.Helper()
	s, err := NewSignal(cell, info)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// heard is a burst as a perfect receiver reads it.
func heard(kind burst.Kind, b bits.String) *burst.Received {
	soft := make([]int8, burst.SlotBits)
	for i, bit := range b {
		soft[i] = 40 - 80*int8(bit)
	}
	r := new(burst.Received)
	r.Fill(kind, soft)
	return r
}

func downlink(s mac.Slot) *burst.Received {
	kind := burst.Downlink
	if s.Blocks[0].Channel == lmac.BSCH {
		kind = burst.Sync
	}
	return heard(kind, mac.NewMux(cell).Downlink(nil, s))
}

func TestPRBSIsThatOfO153(t *testing.T) {
	if got := hex.EncodeToString(PRBS(0, 64).Pack()); got != "ff83df1732094ed1" {
		t.Errorf("it starts with %s", got)
	}
	// A maximal sequence shows every word of nine bits once, except all zeros.
	words := map[uint64]bool{}
	for from := range int64(511) {
		words[PRBS(from-1000, 9).Uint()] = true
	}
	if len(words) != 511 || words[0] {
		t.Errorf("it has %d words", len(words))
	}
}

func TestFrame18(t *testing.T) {
	carrier, err := mac.CarrierAt(422_012_500)
	if err != nil {
		t.Fatal(err)
	}
	info := Info{Carrier: carrier, MaxTxPower: 4, AccessParameter: 15, ControlBursts: true, Type: SCHF, LoopBack: true}
	slot := signal(t, info).Slot(tdma.At(7, 18, 1))
	bsch := literal("0000", "000101", "00", "10010", "111100", "00000000", "0100000110", "00001111101001", "00000")
	bnch := literal("1000", "001101110000", "0100", "11", "000", "0", "00", "100", "0000", "1111", "0000",
		"0", "1", "00010", "1", strings.Repeat("0", 45), "10", strings.Repeat("0", 26))
	if !slices.Equal(slot.Blocks[0].Bits, bsch) || !slices.Equal(slot.Blocks[1].Bits, bnch) {
		t.Fatalf("got  %v %v\nwant %v %v", slot.Blocks[0].Bits, slot.Blocks[1].Bits, bsch, bnch)
	}
	info.Continuation = runsOn
	if id, got, ok := Identify(downlink(slot)); !ok || id != cell || got != info {
		t.Errorf("read as %v, %+v, %v", id, got, ok)
	}
	// An ordinary SYSINFO ends in a location area and services.
	slot.Blocks[1].Bits = append(slices.Clone(bnch[:123]), 1)
	if _, _, ok := Identify(downlink(slot)); ok {
		t.Error("another cell is taken for T1")
	}
}

func TestPRBSRunsOnAcrossFrame18(t *testing.T) {
	for kind := TCH72; kind <= TCH24; kind++ {
		var all bits.String
		s := signal(t, Info{Type: kind})
		for at := tdma.Time(0); at < tdma.At(3, 1, 1); at++ {
			slot := s.Slot(at)
			if at.TN() != 1 && slot.Blocks[0].Channel != lmac.TCH72 {
				t.Fatalf("%v has %v", at, slot.Blocks[0].Channel)
			}
			for i := 0; UnderTest(at) && i < len(slot.Blocks); i++ {
				all = append(all, slot.Blocks[i].Bits...)
			}
		}
		if want := PRBS(0, 34*[]int{432, 268, 184, 144}[kind-1]); !slices.Equal(all, want) {
			t.Errorf("type %d does not carry the sequence", kind)
		}
	}
	if _, err := NewSignal(cell, Info{Type: 5}); err == nil {
		t.Error("type 5 is accepted")
	}
}

func TestLoopLayout(t *testing.T) {
	zeros := func(n int) string { return strings.Repeat("0", n) }
	slot := signal(t, Info{Type: BSCHAndSCHHD}).Slot(0)
	slot.AACH.Bits = literal("10110011100011")
	r := downlink(slot)
	want := literal(PRBS(0, 60).String(), zeros(156), PRBS(60, 124).String(), zeros(75), "10110011100011", "000")
	if got := Loop(r, cell, BSCHAndSCHHD).Bits; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
	for i := 120; i < 220; i++ {
		r.Data[i] = -r.Data[i]
	}
	looped := Loop(r, cell, BSCHAndSCHHD)
	if got := looped.Bits[429:].String(); got != "010" {
		t.Errorf("a bad second block has the flags %s", got)
	}
	back := Unloop(heard(burst.Uplink, mac.NewMux(cell).Uplink(nil, []mac.Block{looped})), cell, BSCHAndSCHHD)
	if back[0].Bad || !back[1].Bad || back[2].Bad || !slices.Equal(back[0].Bits, PRBS(0, 60)) || !slices.Equal(back[2].Bits, slot.AACH.Bits) {
		t.Errorf("read back as %+v", back)
	}
	if got := Loop(&burst.Received{}, cell, SCHF).Bits; !slices.Equal(got, literal(zeros(429), "101")) {
		t.Errorf("a missed burst comes back as %v", got)
	}
}

func FuzzBurst(f *testing.F) {
	babble.Add(f, uint8(burst.Sync), []byte("soft bits"))
	f.Fuzz(func(_ *testing.T, kind uint8, soft []byte) {
		r := &burst.Received{Kind: burst.Kind(kind % 7)}
		for i := range min(len(soft), len(r.Data)) {
			r.Data[i] = int8(soft[i])
		}
		Identify(r)
		Loop(r, cell, Type(kind%4+1))
		Unloop(r, cell, Type(kind%4+1))
	})
}
