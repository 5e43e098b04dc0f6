package polframe

import "math/bits"

// The code of a random access burst (6.4).
const (
	// AccessBits is how much a burst carries.
	AccessBits  = 14
	accessSteps = AccessBits + 9 + 2
	accessCoded = 3 * accessSteps
)

// pack reads a validated string of 0 and 1, the first lowest.
func pack(text string) (word uint64) {
	for k := range len(text) {
		word |= uint64(text[k]&1) << k
	}
	return word
}

// training is bit k of the endless training sequence.
func (p *Parameters) training(k int) uint8 {
	n := len(p.Training)
	return p.Training[(k%n+n)%n] & 1
}

// accessBlock is the word, highest bit first, and its CRC without the first bit.
func accessBlock(word uint16) uint64 {
	v := uint64(bits.Reverse16(word) >> (16 - AccessBits))
	return v | (crc(0, v, AccessBits, crc10Generator)>>1^mask(9))<<AccessBits
}

// accessPlace is the bit of the frame that holds e(k), and the j for which that is c(j).
func (p *Parameters) accessPlace(k int) (at, j int) {
	return p.AccessStart + len(p.AccessSync) + k, 31 * k % accessCoded
}

// EncodeAccess gives the bits f of a random access burst, which fills a frame.
func (p *Parameters) EncodeAccess(word uint16, s Scrambling) (f Bits) {
	for k := range Length {
		switch i := k - p.AccessStart; {
		case i >= 0 && i < len(p.AccessSync):
			f.flip(k, p.AccessSync[i]&1)
		case i < 0 || i >= len(p.AccessSync)+accessCoded:
			f.flip(k, p.training(k))
		}
	}
	a, b := convolve(accessBlock(word))
	for k := range accessCoded {
		at, j := p.accessPlace(k)
		f.flip(at, uint8([3]uint64{b, a, a}[j%3]>>(j/3)&1)^scrambling[s&MaxScrambling].Bit(headerBits+k))
	}
	return f
}

// decodeAccess reads a random access burst from the soft bits of its frame.
func (p *Parameters) decodeAccess(soft []float32, scr Scrambling) (word uint16, ok bool) {
	const maxErrors = 10 // of the frame's bits; noise has more than 40
	var s Symbols
	s.setSoft(soft, true, pack(p.AccessSync), p.AccessStart, len(p.AccessSync))
	var steps [accessSteps]softPair
	for k := range accessCoded {
		at, j := p.accessPlace(k)
		v := int32(s.weight[at]) * (1 - 2*int32(s.hard.Bit(at)^scrambling[scr&MaxScrambling].Bit(headerBits+k)))
		if j%3 == 0 {
			steps[j/3].b += v
		} else {
			steps[j/3].a += v
		}
	}
	v, _ := viterbi(steps[:], 0)
	word = bits.Reverse16(uint16(v) << (16 - AccessBits))
	errors := p.EncodeAccess(word, scr).xor(s.hard).weight()
	return word, accessBlock(word) == v && errors <= maxErrors && s.headerErrors <= len(p.AccessSync)/8
}
