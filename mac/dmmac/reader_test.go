package dmmac

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/phy/bits"
)

func block(ch Channel, start string) Block {
	s := bits.Must(strings.ReplaceAll(start, " ", ""))
	return Block{Channel: ch, Bits: append(s, make(bits.String, ch.Bits()-len(s))...)}
}

func TestAMessageThatLostAFragmentIsIncomplete(t *testing.T) {
	// Fragmented, two more slots, countdown 0, no addresses, MNI 0, DM-SDS DATA.
	first := block(SCHH, "0000000000 0 1 0010 00 10 10 000000000000000000000000 10111")
	frag, end := block(SCHF, "01 0 0"), block(SCHF, "01 1 1 111")
	for _, c := range []struct {
		blocks []Block
		want   []Part
	}{
		{[]Block{first, frag, end, end}, []Part{First, Middle, Last, NoMessage}},
		{[]Block{first, end}, []Part{First, Incomplete}},
		{[]Block{frag, end}, []Part{NoMessage, NoMessage}},
		{[]Block{first, frag, frag, frag, end}, []Part{First, Middle, Middle, NoMessage, NoMessage}},
	} {
		var r Reader
		var got []Part
		for _, b := range c.blocks {
			got = append(got, r.Read(b).Part)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestADSBOfAnotherLayoutIsNotReadFurther(t *testing.T) {
	for sync, want := range map[string]error{
		"1101 00 00 00 00 00 00001 01": errEncrypted,
		"1101 00 01 00 00 00 00001 00": errRelayed,
		"1101 01 00 00 00 00 00001 00": errRelayed,
		"1100 00 00 00 00 00 00001 00": nil, // the first edition
	} {
		var r Reader
		r.Read(block(SCHS, sync))
		if got := r.Read(block(SCHH, "")); !errors.Is(got.Err, want) || (got.Header == nil) != (want != nil) {
			t.Errorf("%s: got %v, want %v", sync, got.Err, want)
		}
	}
}

func FuzzReader(f *testing.F) {
	babble.Add(f, []byte{1, 0, 0x12, 0x28, 3, 0x50, 2, 0x20})
	f.Fuzz(func(t *testing.T, data []byte) {
		var r Reader
		for piece := range slices.Chunk(data, 18) {
			b := block(Channel(piece[0]%4), "")
			copy(b.Bits, bits.Unpack(piece[1:]))
			if got := r.Read(b); len(got.Message.Body) > SCHH.Bits()+maxFragments*fragmentBits {
				t.Fatalf("a message of %d bits", len(got.Message.Body))
			}
		}
	})
}
