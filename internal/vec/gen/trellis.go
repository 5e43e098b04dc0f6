package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// forward holds states 0 to 7 in one vector and 8 to 15 in another.
func forward() {
	kernel("forward", "(survivors []uint16, soft []int8, signs *[2][8][2]int8, metrics *[16]int16)", func() {
		survivors, soft, metrics := base("survivors"), base("soft"), word("metrics")
		var reversal [8]uint32
		for i := range 16 {
			reversal[i/4] |= uint32(i&8|int(bits.Reverse8(uint8(i&7))>>5)) << (i % 4 * 8)
		}
		lower, upper, order := XMM(), XMM(), load(table(reversal)).AsX()
		VMOVUPS(at(metrics, 0), lower)
		VMOVUPS(at(metrics, 16), upper)
		signs, ones := load(at(word("signs"), 0)), load(integer(0x01010101))
		// Outputs 0 and 1 go to the lower half of a vector, 2 and 3 to the upper.
		const first, second = 0x01000100, 0x03020302
		pairs := load(table([8]uint32{first, first, first, first, second, second, second, second}))

		loop(length("survivors"), 1, func() {
			v, branch, word := YMM(), XMM(), GP32()
			VPBROADCASTD(at(soft, 0), v)
			VPSHUFB(pairs, v, v)
			VPSIGNB(signs, v, v)
			VPMADDUBSW(v, ones, v)
			VEXTRACTI128(U8(1), v, branch)
			VPADDW(v.AsX(), branch, branch)

			lower0, upper0 := half(VPADDSW, branch, lower), half(VPSUBSW, branch, upper)
			lower1, upper1 := half(VPSUBSW, branch, lower), half(VPADDSW, branch, upper)
			best0, best1 := half(VPMAXSW, lower0, upper0), half(VPMAXSW, lower1, upper1)
			VPUNPCKLWD(best1, best0, lower)
			VPUNPCKHWD(best1, best0, upper)

			choices := half(VPACKSSWB, half(VPCMPGTW, lower1, upper1), half(VPCMPGTW, lower0, upper0))
			VPMOVMSKB(half(VPSHUFB, order, choices), word)
			MOVW(word.As16(), at(survivors, 0))
			advance(2, survivors)
			advance(4, soft)
		})
	})
}

func descramble() {
	kernel("descramble", "(dst, src []int8, sequence []byte)", func() {
		dst, src, sequence := base("dst"), base("src"), base("sequence")
		lowest, zero := load(integer(0x81818181)).AsX(), zeros(1)[0].AsX()
		loop(length("dst"), 16, func() {
			flip := half(VPSUBB, at(sequence, 0), zero)
			VMOVUPS(half(VPSUBB, flip, half(VPXOR, flip, half(VPMAXSB, at(src, 0), lowest))), at(dst, 0))
			advance(16, dst, src, sequence)
		})
	})
}
