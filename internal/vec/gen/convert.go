package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// Predicates of VCMPPS.
const (
	less   = U8(0x11)
	differ = U8(0x04) // also if one is not a number
)

func finite() {
	kernel("finite", "(dst, src []complex64, limit float32)", func() {
		dst, src, limit := base("dst"), base("src"), spread("limit")
		loop(length("dst"), 4, func() {
			v, keep := load(at(src, 0)), YMM()
			VCMPPS(less, limit, powers(v), keep)
			VMOVUPS(apply(VANDPS, keep, v), at(dst, 0))
			advance(32, dst, src)
		})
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
