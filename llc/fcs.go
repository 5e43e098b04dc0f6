package llc

import (
	"errors"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Check is the state of a payload's frame check sequence.
type Check uint8

// The states of an FCS. Encoding BadFCS flips the last bit of the right one.
const (
	NoFCS Check = iota
	GoodFCS
	BadFCS
)

func (c Check) String() string { return [...]string{"no FCS", "correct FCS", "wrong FCS"}[c] }

const fcsBits = 32

// FCS is the frame check sequence of a TL-SDU of any length (annex C).
func FCS(sdu bits.String) uint32 {
	// Annex C inverts the SDU's first 32 bits, so a shorter SDU presets fewer.
	return ^divide(^uint32(0)<<max(fcsBits-len(sdu), 0), sdu)
}

func divide(register uint32, s bits.String) uint32 {
	const polynomial = 0x04C11DB7
	for _, bit := range s {
		feedback := register>>31 ^ uint32(bit)
		register = register<<1 ^ feedback*polynomial
	}
	return register
}

func (p Payload) appendFCS(s bits.String) bits.String {
	fcs := FCS(p.SDU)
	if p.Check == BadFCS {
		fcs ^= 1
	}
	return s.AppendUint(uint64(fcs), fcsBits)
}

// takeFCS cuts the FCS off the SDU and checks it.
func (p *Payload) takeFCS() error {
	end := len(p.SDU) - fcsBits
	if end < 0 {
		return errors.New("too short for its FCS")
	}
	p.Check = BadFCS
	if uint64(FCS(p.SDU[:end])) == p.SDU[end:].Uint() {
		p.Check = GoodFCS
	}
	p.SDU = p.SDU[:end]
	return nil
}
