package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func noise() {
	kernel("noise", "(x []complex64, state *[4][8]uint32, rms float32)", func() {
		x, saved, rms := base("x"), word("state"), spread("rms")
		var state [4]VecVirtual
		for i := range state {
			state[i] = load(at(saved, 32*i))
		}
		loop(length("x"), 8, func() {
			uniform := apply(VPOR, integer(1), apply(VPSRLD, U8(1), xoshiro(state)))
			VCVTDQ2PS(uniform, uniform)
			size := minusLog(apply(VMULPS, float(1.0/(1<<31)), uniform))
			VSQRTPS(size, size)
			VMULPS(rms, size, size)

			// Half the angle needs only short series, and is doubled afterwards.
			half := xoshiro(state)
			VCVTDQ2PS(half, half)
			VMULPS(float(math.Pi/(1<<32)), half, half)
			square := apply(VMULPS, half, half)
			sin := apply(VMULPS, half, series(square, 1, -1.0/6, 1.0/120, -1.0/5040, 1.0/362880, -1.0/39916800))
			cos := series(square, 1, -1.0/2, 1.0/24, -1.0/720, 1.0/40320, -1.0/3628800)
			re := apply(VMULPS, size, apply(VMULPS, apply(VSUBPS, sin, cos), apply(VADDPS, sin, cos)))
			im := apply(VMULPS, size, apply(VMULPS, sin, apply(VADDPS, cos, cos)))

			low, high, out := apply(VUNPCKLPS, im, re), apply(VUNPCKHPS, im, re), YMM()
			for i, halves := range []U8{0x20, 0x31} {
				VPERM2F128(halves, high, low, out)
				VMOVUPS(out, at(x, 32*i))
			}
			advance(64, x)
		})
		for i, s := range state {
			VMOVUPS(s, at(saved, 32*i))
		}
	})
}

// xoshiro steps eight xoshiro128+ generators.
func xoshiro(s [4]VecVirtual) VecVirtual {
	result, shifted := apply(VPADDD, s[0], s[3]), apply(VPSLLD, U8(9), s[1])
	VPXOR(s[0], s[2], s[2])
	VPXOR(s[1], s[3], s[3])
	VPXOR(s[2], s[1], s[1])
	VPXOR(s[3], s[0], s[0])
	VPXOR(shifted, s[2], s[2])
	VPOR(apply(VPSLLD, U8(11), s[3]), apply(VPSRLD, U8(21), s[3]), s[3])
	return result
}

// minusLog splits v into a power of two and a factor m near 1, whose logarithm is
// twice the inverse hyperbolic tangent of (m-1)/(m+1).
func minusLog(v VecVirtual) VecVirtual {
	exponent := apply(VPSRAD, U8(23), apply(VPSUBD, float(math.Sqrt2/2), v))
	m := apply(VPSUBD, apply(VPSLLD, U8(23), exponent), v)
	ratio := apply(VDIVPS, apply(VADDPS, float(1), m), apply(VSUBPS, float(1), m))
	result := apply(VMULPS, ratio, series(apply(VMULPS, ratio, ratio), -2, -2.0/3, -2.0/5, -2.0/7))
	VCVTDQ2PS(exponent, exponent)
	VFMADD231PS(float(-math.Ln2), exponent, result)
	return result
}

// series is the polynomial in v with these coefficients, the constant first.
func series(v VecVirtual, coefficients ...float64) VecVirtual {
	last := len(coefficients) - 1
	sum := load(float(coefficients[last]))
	for i := last - 1; i >= 0; i-- {
		VFMADD213PS(float(coefficients[i]), v, sum)
	}
	return sum
}
