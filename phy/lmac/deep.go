package lmac

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/bits"
)

const maxDepth = 8

// DeepCoder codes a stream of TCH/4.8 or TCH/2.4 blocks, each spread over
// several slots (8.2.4.2). Its two directions are independent.
type DeepCoder struct {
	coder   Coder
	channel Channel
	depth   int

	// The rings hold the blocks that are partly on air, as type-3 and type-4 bits.
	sending         [maxDepth][maxCodedBits]byte
	receiving       [maxDepth][maxCodedBits]int8
	sent, collected int
}

// NewDeepCoder returns a coder that interleaves over 1, 4 or 8 blocks.
func NewDeepCoder(ch Channel, depth int) (*DeepCoder, error) {
	if ch != TCH48 && ch != TCH24 {
		return nil, fmt.Errorf("%v is not interleaved over blocks, only %v and %v are", ch, TCH48, TCH24)
	}
	if depth != 1 && depth != 4 && depth != maxDepth {
		return nil, fmt.Errorf("interleaving depth is %d, want 1, 4 or 8", depth)
	}
	return &DeepCoder{channel: ch, depth: depth}, nil
}

// Encode takes the next block and appends the type-5 bits of the next slot. To
// end a stream, encode depth-1 blocks of zeros.
func (d *DeepCoder) Encode(dst bits.String, s Scrambling, type1 bits.String) bits.String {
	copy(d.sending[d.sent%maxDepth][:], d.coder.protect(d.channel, type1))
	var mixed [maxCodedBits]byte
	for k := range mixed {
		block, i := d.source(d.sent, k)
		mixed[k] = d.sending[block][i]
	}
	d.sent++
	return d.coder.scramble(dst, d.channel, s, mixed[:])
}

// Decode takes the next slot's soft bits, with zeros for any that were stolen or
// lost, and appends the block that the slot completes. The first depth-1 slots
// complete none. It reports whether it appended a block of which anything is known.
func (d *DeepCoder) Decode(dst bits.String, s Scrambling, soft []int8) (bits.String, bool) {
	type4, interleaver := d.coder.descramble(d.channel, s, soft), schemes[d.channel].interleaver
	for k, place := range interleaver {
		block, i := d.source(d.collected, k)
		d.receiving[block][interleaver[i]] = type4[place]
	}
	d.collected++
	if d.collected < d.depth {
		return dst, false
	}
	return d.coder.correct(dst, d.channel, d.receiving[(d.collected-d.depth)%maxDepth][:])
}

// source is the place in a ring of bit k of a slot.
func (d *DeepCoder) source(slot, k int) (block, i int) {
	width := maxCodedBits / d.depth
	age := k / width
	return (slot - age + maxDepth) % maxDepth, age + d.depth*(k%width)
}
