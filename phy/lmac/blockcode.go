package lmac

import (
	"encoding/binary"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// blockCode maps type-1 bits to type-2 bits, less the tail, and back. Both
// methods append to dst.
type blockCode interface {
	encode(dst, type1 bits.String) bits.String
	decode(dst, type2 bits.String) (type1 bits.String, ok bool)
}

// unchecked adds nothing.
type unchecked struct{}

func (unchecked) encode(dst, type1 bits.String) bits.String { return append(dst, type1...) }

func (unchecked) decode(dst, type2 bits.String) (bits.String, bool) {
	return append(dst, type2...), true
}

// crc16 is the (K1+16, K1) code of the signalling channels (8.2.3.3).
type crc16 struct{}

const crcBits = 16

func (c crc16) encode(dst, type1 bits.String) bits.String {
	return append(dst, type1...).AppendUint(c.sum(type1), crcBits)
}

func (c crc16) decode(dst, type2 bits.String) (bits.String, bool) {
	n := len(type2) - crcBits
	return append(dst, type2[:n]...), c.sum(type2[:n]) == type2[n:].Uint()
}

func (crc16) sum(type1 bits.String) uint64 {
	r := uint16(0xFFFF)
	for ; len(type1) >= 8; type1 = type1[8:] {
		// The multiplication gathers the eight bits in the top byte.
		octet := binary.LittleEndian.Uint64(type1) * 0x8040201008040201 >> 56
		r = r<<8 ^ crcTable[byte(r>>8)^byte(octet)]
	}
	for _, b := range type1 {
		r = crcStep(r ^ uint16(b)<<15)
	}
	return uint64(^r)
}

func crcStep(r uint16) uint16 {
	const polynomial = 1<<12 | 1<<5 | 1
	return r<<1 ^ polynomial&-(r>>15)
}

// crcTable makes eight steps at once.
var crcTable = func() (table [256]uint16) {
	for i := range table {
		table[i] = uint16(i) << 8
		for range 8 {
			table[i] = crcStep(table[i])
		}
	}
	return table
}()
