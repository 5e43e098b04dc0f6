package t1

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Where a looped-back burst has its parts, in bits. Type 1 has only its data.
const (
	secondBlock = 216
	aachAt      = 415
	aachFlag    = 429
	firstFlag   = 431 // that of the second block comes before it
)

// Identify reads the synchronisation burst of frame 18. It reports false for any
// other burst, and for a cell that is not T1 of a type that this package knows.
func Identify(r *burst.Received) (ident.Cell, Info, bool) {
	var info Info
	if r.Kind != burst.Sync {
		return ident.Cell{}, info, false
	}
	cell, t, ok := mac.Identify(mac.NewMux(ident.Cell{}).ReadBSCH(r))
	if !ok || t.TN() != 1 || UnderTest(t) {
		return cell, info, false
	}
	bnch := decode(lmac.BNCH, cell, r.Data[lmac.BSCH.CodedBits():])
	ok = !bnch.Bad && bnch.Bits[:4].Uint() == 0b1000 && codec.DecodeAll(bnch.Bits, &info) == nil
	return cell, info, ok && info.Further == 0 && info.Reserved == 0 && channels[info.Type] != nil
}

func decode(ch lmac.Channel, cell ident.Cell, soft []int8) mac.Block {
	var coder lmac.Coder
	type1, ok := coder.Decode(nil, ch, lmac.CellScrambling(cell), soft[:ch.CodedBits()])
	return mac.Block{Channel: ch, Bits: type1, Bad: !ok}
}

// Loop is the uplink TCH/7.2 with which a handset returns a downlink burst. One
// that it missed comes back as zeros, with the error flags set.
func Loop(r *burst.Received, cell ident.Cell, kind Type) mac.Block {
	out, soft := make(bits.String, lmac.TCH72.Bits()), r.Data[:]
	put := func(at, flag int, ch lmac.Channel, soft []int8) {
		b := mac.Block{Bad: true}
		if r.Kind != burst.None {
			b = decode(ch, cell, soft)
		}
		if copy(out[at:], b.Bits); b.Bad && kind != TCH72 {
			out[flag] = 1
		}
	}
	for i, ch := range channels[kind] {
		put(i*secondBlock, firstFlag-i, ch, soft)
		soft = soft[ch.CodedBits():]
	}
	if kind != TCH72 {
		put(aachAt, aachFlag, lmac.AACH, r.AACH[:])
	}
	return mac.Block{Channel: lmac.TCH72, Bits: out}
}

// Unloop reads the blocks that a handset has returned, the AACH last. Bad is its
// error flag. It is nil if r is no normal uplink burst.
func Unloop(r *burst.Received, cell ident.Cell, kind Type) (blocks []mac.Block) {
	if r.Kind != burst.Uplink {
		return nil
	}
	data := decode(lmac.TCH72, cell, r.Data[:]).Bits
	take := func(at, flag int, ch lmac.Channel) {
		blocks = append(blocks, mac.Block{Channel: ch, Bits: data[at : at+ch.Bits()], Bad: kind != TCH72 && data[flag] == 1})
	}
	for i, ch := range channels[kind] {
		take(i*secondBlock, firstFlag-i, ch)
	}
	if kind != TCH72 {
		take(aachAt, aachFlag, lmac.AACH)
	}
	return blocks
}
