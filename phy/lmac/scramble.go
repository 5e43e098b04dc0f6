package lmac

import "github.com/pmrbench/pmrbench/phy/ident"

// Scrambling is the 30 bits that select a scrambling sequence (8.2.5.2). The
// zero value is that of the BSCH.
type Scrambling uint32

// CellScrambling is the scrambling of a cell, in both directions. Colour code 0
// selects that of the BSCH, whatever the network.
func CellScrambling(c ident.Cell) Scrambling {
	if c.Colour == 0 {
		return 0
	}
	return Scrambling(c.MCC)<<20 | Scrambling(c.MNC)<<6 | Scrambling(c.Colour)
}

// sequence starts anew in every block.
func (s Scrambling) sequence() (p [maxCodedBits]byte) {
	const taps = 0xDB710641
	register := uint32(s)<<2 | 3
	for k := range p {
		p[k] = parity(register & taps)
		register = register>>1 | uint32(p[k])<<31
	}
	return p
}

var bschSequence = Scrambling(0).sequence()

// scrambler remembers the sequence of the last cell.
type scrambler struct {
	last Scrambling
	bits [maxCodedBits]byte
}

func (c *scrambler) sequence(ch Channel, s Scrambling) *[maxCodedBits]byte {
	if ch == BSCH || s == 0 {
		return &bschSequence
	}
	if s != c.last {
		c.last, c.bits = s, s.sequence()
	}
	return &c.bits
}
