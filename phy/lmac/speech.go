package lmac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// The coding of speech (EN 300 395-2, 5.4 to 5.6). The bits of a codec frame are
// sorted by sensitivity: class 0 goes unprotected, class 1 is coded, and class 2
// is coded more strongly and checked.

const (
	frameBits  = 137
	class0Bits = 51
	class1Bits = 56
	class2Bits = 30
)

// sensitivityOrder lists B1 to B137 in the order in which they are sent.
var sensitivityOrder = [frameBits]uint8{
	// class 0
	35, 36, 37, 38, 39, 40, 41, 42, 43, 47, 48, 56, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 74, 75, 83, 88,
	89, 90, 91, 92, 93, 94, 95, 96, 97, 101, 102, 110, 115, 116, 117, 118, 119, 120, 121, 122, 123, 124,
	128, 129, 137,
	// class 1
	58, 85, 112, 54, 81, 108, 135, 50, 77, 104, 131, 45, 72, 99, 126, 55, 82, 109, 136, 5, 13, 34, 8, 16,
	17, 22, 23, 24, 25, 26, 6, 14, 7, 15, 60, 87, 114, 46, 73, 100, 127, 44, 71, 98, 125, 33, 49, 76, 103,
	130, 59, 86, 113, 57, 84, 111,
	// class 2
	18, 19, 20, 21, 31, 32, 53, 80, 107, 134, 1, 2, 3, 4, 9, 10, 11, 12, 27, 28, 29, 30, 52, 79, 106, 133,
	51, 78, 105, 132,
}

var (
	fullSpeech = &speechCode{frames: 2, generator: 1<<7 | 1<<3 | 1, degree: 7, overallParity: true}
	halfSpeech = &speechCode{frames: 1, generator: 1<<4 | 1<<1 | 1, degree: 4}

	fullSpeechRCPC = newRCPC(speechMother, 2*class0Bits,
		segment{2 * class1Bits, 168, rate8of12}, segment{2*class2Bits + 8 + tailBits, 162, rate8of18})
	halfSpeechRCPC = newRCPC(speechMother, class0Bits,
		segment{class1Bits, 84, rate8of12}, segment{class2Bits + 4 + tailBits, 81, rate8of17})
)

// speechCode sorts the bits of one or two frames and adds class 2's parity.
type speechCode struct {
	frames        int
	generator     uint
	degree        int
	overallParity bool
}

func (c *speechCode) encode(dst, type1 bits.String) bits.String {
	for _, b := range sensitivityOrder {
		for f := range c.frames {
			dst = append(dst, type1[f*frameBits+int(b)-1])
		}
	}
	return c.appendParity(dst, dst[len(dst)-c.frames*class2Bits:])
}

func (c *speechCode) decode(dst, type2 bits.String) (bits.String, bool) {
	n := c.frames * frameBits
	dst = append(dst, type2[:n]...)
	type1 := dst[len(dst)-n:]
	for i, b := range sensitivityOrder {
		for f := range c.frames {
			type1[f*frameBits+int(b)-1] = type2[i*c.frames+f]
		}
	}
	var parity [8]byte
	return dst, slices.Equal(c.appendParity(parity[:0], type2[n-c.frames*class2Bits:n]), type2[n:])
}

// appendParity divides by the generator. Unlike the signalling CRC, it takes the
// first bit as the lowest coefficient and sends the lowest first.
func (c *speechCode) appendParity(dst, class2 bits.String) bits.String {
	var remainder uint
	var overall byte
	for _, b := range slices.Backward(class2) {
		remainder = remainder<<1 ^ uint(b)<<c.degree
		remainder ^= c.generator * (remainder >> c.degree)
		overall ^= b
	}
	for i := range c.degree {
		b := byte(remainder>>i) & 1
		dst = append(dst, b)
		overall ^= b
	}
	if c.overallParity {
		dst = append(dst, overall)
	}
	return dst
}
