package polframe

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// slicedHeader is m1 to m7 in their places. Bit m0 depends on the frame before.
const slicedHeader = (header ^ header<<1) & 0xfe

// gatherOctet packs eight bits, one to a byte.
func gatherOctet(m []byte) uint64 {
	return binary.LittleEndian.Uint64(m) & 0x0101010101010101 * 0x0102040810204080 >> 56
}

// slice takes a frame as a discriminator and slicer give it: a byte for each bit,
// 1 for the higher frequency.
func (s *Symbols) slice(m []byte, inverted bool) {
	var packed Bits
	for i := range Length / 8 {
		packed[i/8] |= gatherOctet(m[8*i:]) << (i % 8 * 8)
	}
	if inverted {
		packed = packed.xor(onwards(0))
	}
	s.sliced, s.headerErrors = true, bits.OnesCount64(packed[0]&0xfe^slicedHeader)
	// Since f7 is known to be 0, an error in the header does no harm.
	packed[0] &^= 0xff
	var carry uint64
	for w, f := range packed {
		for shift := 1; shift < 64; shift *= 2 {
			f ^= f << shift
		}
		s.hard[w] = f ^ carry
		carry = -(s.hard[w] >> 63)
	}
	s.hard[2] &= mask(Length - 128)
}

// Sliced appends the bits m, as a slicer gives them on a downlink. Before is the last bit f of the frame before.
func (b Bits) Sliced(dst []byte, before uint8) []byte {
	for k := range Length {
		dst, before = append(dst, b.Bit(k)^before), b.Bit(k)
	}
	return dst
}

// alternate is what inversion adds to the bits f.
func alternate(inverted bool) uint64 {
	if inverted {
		return 0xaaaaaaaaaaaaaaaa
	}
	return 0
}

// agreement correlates soft bits with a word, whose first bit is lowest.
func agreement(soft []float32, word uint64) (sum float32) {
	for k, v := range soft {
		sum += v * float32(1-2*int(word>>k&1))
	}
	return sum
}

// setSoft takes the soft bits of a frame from the demodulator. Their sign is
// settled by the n bits of word, which start at bit at.
func (s *Symbols) setSoft(soft []float32, inverted bool, word uint64, at, n int) {
	const unit = 40 // the weight of a clean bit
	flip := alternate(inverted)
	if agreement(soft[at:at+n], word^flip>>(at%2)) < 0 {
		flip = ^flip
	}
	s.sliced, s.hard = false, Bits{flip, flip, flip & mask(Length-128)}
	for k, v := range soft[:Length] {
		raw := math.Float32bits(v)
		s.hard.flip(k, uint8(raw>>31))
		s.weight[k] = uint8(min(int32(math.Float32frombits(raw&^(1<<31))*unit), math.MaxUint8))
	}
	s.headerErrors = 0
	for k := range n {
		s.headerErrors += int(s.hard.Bit(at+k) ^ uint8(word>>k&1))
	}
}

func (s *Symbols) setFrame(soft []float32, inverted bool) {
	s.setSoft(soft, inverted, header, 0, headerBits)
	s.hard[0] &^= mask(headerBits)
}
