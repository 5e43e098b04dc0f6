package lmac

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Coder encodes and decodes blocks. It holds only scratch space, so that it
// allocates nothing; the zero value is ready for use by one goroutine.
type Coder struct {
	scrambler    scrambler
	type2, type3 [maxCodedBits]byte
	soft4        [maxCodedBits]int8
}

// Encode appends the block's type-5 bits to dst. BSCH ignores s, and data
// channels are interleaved over one block. It panics unless type1 has the
// channel's length.
func (c *Coder) Encode(dst bits.String, ch Channel, s Scrambling, type1 bits.String) bits.String {
	return c.scramble(dst, ch, s, c.protect(ch, type1))
}

// Decode appends the type-1 bits that best explain a block's soft bits (positive
// for 0, negative for 1, zero or missing for unknown) and reports whether the
// channel's check held. The data channels have none: like all others, they fail
// when no bit is known.
func (c *Coder) Decode(dst bits.String, ch Channel, s Scrambling, soft []int8) (bits.String, bool) {
	return c.correct(dst, ch, c.descramble(ch, s, soft))
}

// protect turns type-1 bits into type-3.
func (c *Coder) protect(ch Channel, type1 bits.String) bits.String {
	scheme := &schemes[ch]
	if len(type1) != scheme.bits {
		panic(fmt.Sprintf("lmac: %v takes %d bits, got %d", ch, scheme.bits, len(type1)))
	}
	if ch == AACH {
		return encodeReedMuller(c.type3[:0], type1)
	}
	type2 := scheme.block.encode(c.type2[:0], type1)
	if scheme.rcpc == nil {
		return type2
	}
	return scheme.rcpc.encode(c.type3[:0], append(type2, 0, 0, 0, 0))
}

// correct turns soft type-4 bits into type-1.
func (c *Coder) correct(dst bits.String, ch Channel, soft []int8) (bits.String, bool) {
	if ch == AACH {
		return decodeReedMuller(dst, soft)
	}
	scheme := &schemes[ch]
	var type2 bits.String
	if scheme.rcpc == nil {
		type2 = appendHard(c.type2[:0], soft)
	} else {
		var placed [maxOutputs * maxSteps]int8
		soft := soft[:len(places[ch])]
		for k, place := range places[ch] {
			placed[place] = soft[k]
		}
		type2 = scheme.rcpc.decode(c.type2[:0], placed[:])
		type2 = type2[:len(type2)-tailBits]
	}
	dst, ok := scheme.block.decode(dst, type2)
	return dst, ok && slices.ContainsFunc(soft, func(v int8) bool { return v != 0 })
}

// places undoes interleaving and puncturing in one step: it has, for each type-4
// bit of a channel, where the convolutional decoder wants it.
var places = func() (places [len(schemes)][]uint16) {
	for ch, s := range schemes {
		if s.rcpc != nil {
			places[ch] = make([]uint16, s.coded)
			for i, k := range s.interleaver {
				places[ch][k] = uint16(s.rcpc.place(i))
			}
		}
	}
	return places
}()

// scramble interleaves and scrambles type-3 bits.
func (c *Coder) scramble(dst bits.String, ch Channel, s Scrambling, type3 bits.String) bits.String {
	sequence := c.scrambler.sequence(ch, s)
	dst = append(dst, sequence[:len(type3)]...)
	type5 := dst[len(dst)-len(type3):]
	for i, k := range schemes[ch].interleaver {
		type5[k] ^= type3[i]
	}
	return dst
}

// descramble turns soft type-5 bits into type-4.
func (c *Coder) descramble(ch Channel, s Scrambling, soft []int8) []int8 {
	type4 := c.soft4[:ch.CodedBits()]
	known := min(len(soft), len(type4))
	vec.Descramble(type4[:known], soft, c.scrambler.sequence(ch, s)[:])
	clear(type4[known:])
	return type4
}

func appendHard(dst bits.String, soft []int8) bits.String {
	for _, v := range soft {
		dst = append(dst, byte(v)>>7)
	}
	return dst
}
