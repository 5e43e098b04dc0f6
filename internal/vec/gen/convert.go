package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// differ is a predicate of VCMPPS, which also holds if one is not a number.
const differ = U8(0x04)

// copyEnergy leaves partial sums of the energy that it has copied.
func copyEnergy() {
	kernel("copyEnergy", "(dst, src []complex64, sums *[8]float32)", func() {
		dst, src, sums := base("dst"), base("src"), zeros(4)
		loop(length("dst"), 16, func() {
			for i, sum := range sums {
				v := load(at(src, 32*i))
				VFMADD231PS(v, v, sum)
				VMOVUPS(v, at(dst, 32*i))
			}
			advance(128, dst, src)
		})
		VMOVUPS(apply(VADDPS, apply(VADDPS, sums[0], sums[1]), apply(VADDPS, sums[2], sums[3])), at(word("sums"), 0))
	})
}

func fromInt8() {
	kernel("fromInt8", "(dst []complex64, src []int8)", func() {
		dst, src, scale := base("dst"), base("src"), load(float(1.0/128))
		loop(length("dst"), 4, func() {
			v := YMM()
			VPMOVSXBD(at(src, 0), v)
			VCVTDQ2PS(v, v)
			VMOVUPS(apply(VMULPS, scale, v), at(dst, 0))
			advance(32, dst)
			advance(8, src)
		})
	})
}

func toInt8() {
	kernel("toInt8", "(dst []int8, src []complex64) int", func() {
		dst, src, clipped := base("dst"), base("src"), GP64()
		XORQ(clipped, clipped)
		scale, lowest, highest := load(float(128)), load(float(-128)), load(float(127))
		order := load(table([8]uint32{0, 4, 1, 5, 2, 6, 3, 7})) // undoes the packing by halves
		loop(length("src"), 16, func() {
			var v [4]VecVirtual
			for i := range v {
				whole, changed, count := apply(VMULPS, at(src, 32*i), scale), YMM(), GP64()
				VROUNDPS(U8(0), whole, whole)
				v[i] = apply(VMINPS, highest, apply(VMAXPS, lowest, whole))
				VCMPPS(differ, v[i], whole, changed)
				VMOVMSKPS(changed, count.As32())
				POPCNTQ(count, count)
				ADDQ(count, clipped)
				VCVTPS2DQ(v[i], v[i])
			}
			packed := apply(VPACKSSWB, apply(VPACKSSDW, v[3], v[2]), apply(VPACKSSDW, v[1], v[0]))
			VMOVUPS(apply(VPERMD, packed, order), at(dst, 0))
			advance(32, dst)
			advance(128, src)
		})
		Store(clipped, ReturnIndex(0))
	})
}
