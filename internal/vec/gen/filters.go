package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func filter() {
	kernel("filter", "(dst, x, taps []complex64, step int)", func() {
		dst, left, x, step := base("dst"), length("dst"), base("x"), word("step")
		SHLQ(U8(3), step)
		filterBy(dst, left, func(n int) []VecVirtual {
			runs := make([]Register, n)
			for i := range runs {
				runs[i] = copyOf(x)
				ADDQ(step, x)
			}
			return dots(runs, []Register{base("taps")}, length("taps"))
		})
	})
}

func polyphase() {
	kernel("polyphase", "(dst, x, taps []complex64, span int, places [][2]int)", func() {
		places := base("places")
		filterBy(base("dst"), length("dst"), func(n int) []VecVirtual {
			var pointers [2][]Register
			for range n {
				for i, name := range []string{"x", "taps"} {
					p, index := base(name), GP64()
					MOVQ(at(places, 8*i), index)
					LEAQ(Mem{Base: p, Index: index, Scale: 8}, p)
					pointers[i] = append(pointers[i], p)
				}
				advance(16, places)
			}
			return dots(pointers[0], pointers[1], word("span"))
		})
	})
}

// filterBy adds up and stores the sums of each n outputs, which next gives.
func filterBy(dst, left Register, next func(n int) []VecVirtual) {
	loop(left, 4, func() {
		sums := next(4)
		// Each sum is four partial ones, which a transposition lines up.
		low := apply(VADDPS, apply(VUNPCKLPD, sums[1], sums[0]), apply(VUNPCKHPD, sums[1], sums[0]))
		high := apply(VADDPS, apply(VUNPCKLPD, sums[3], sums[2]), apply(VUNPCKHPD, sums[3], sums[2]))
		first, second := YMM(), YMM()
		VPERM2F128(U8(0x20), high, low, first)
		VPERM2F128(U8(0x31), high, low, second)
		VMOVUPS(apply(VADDPS, first, second), at(dst, 0))
		advance(32, dst)
	})
	// The same additions in the same order, so that a result does not depend on its place.
	loop(left, 1, func() {
		sum := next(1)[0]
		pairs, upper := apply(VADDPS, apply(VUNPCKHPD, sum, sum), sum), XMM()
		VEXTRACTF128(U8(1), pairs, upper)
		VADDPS(upper, pairs.AsX(), upper)
		VMOVQ(upper, at(dst, 0))
		advance(8, dst)
	})
}

// dots multiplies so many samples of each run with its row of taps, or with the only row.
func dots(runs, rows []Register, left Register) []VecVirtual {
	sums, offset, t := zeros(len(runs)), GP64(), YMM()
	XORQ(offset, offset)
	from := func(p Register) Mem { return Mem{Base: p, Index: offset, Scale: 1} }
	loop(left, 4, func() {
		for i, run := range runs {
			if i < len(rows) {
				VMOVUPS(from(rows[i]), t)
			}
			VFMADD231PS(from(run), t, sums[i])
		}
		advance(32, offset)
	})
	loop(left, 2, func() {
		v := YMM()
		for i, run := range runs {
			if i < len(rows) {
				VMOVUPS(from(rows[i]), t.AsX()) // which clears the upper half
			}
			VMOVUPS(from(run), v.AsX())
			VFMADD231PS(v, t, sums[i])
		}
	})
	return sums
}

// interpolate makes four of the phases for each sample of x.
func interpolate() {
	kernel("interpolate", "(dst, x, taps []complex64, span, up int)", func() {
		dst, x, left, stride := base("dst"), base("x"), length("x"), word("up")
		SHLQ(U8(3), stride)
		loop(left, 4, func() {
			sums, taps, in := zeros(4), base("taps"), copyOf(x)
			loop(word("span"), 1, func() {
				t, v := load(at(taps, 0)), YMM()
				for i, sum := range sums {
					VBROADCASTSD(at(in, 8*i), v)
					VFMADD231PS(v, t, sum)
				}
				advance(8, in)
				ADDQ(stride, taps)
			})
			for _, sum := range sums {
				VMOVUPS(sum, at(dst, 0))
				ADDQ(stride, dst)
			}
			advance(32, x)
		})
	})
}

func correlate() {
	kernel("correlate", "(dst, x []complex64, places []int, weights []complex64)", func() {
		dst, x := base("dst"), base("x")
		loop(length("dst"), 8, func() {
			byRe, byIm, places, weights := zeros(2), zeros(2), base("places"), base("weights")
			loop(length("places"), 1, func() {
				place, re, im := GP64(), YMM(), YMM()
				MOVQ(at(places, 0), place)
				VBROADCASTSS(at(weights, 0), re)
				VBROADCASTSS(at(weights, 4), im)
				for i := range byRe {
					v := load(Mem{Base: x, Index: place, Scale: 8, Disp: 32 * i})
					VFMADD231PS(v, re, byRe[i])
					VFMADD231PS(v, im, byIm[i])
				}
				advance(8, places, weights)
			})
			for i := range byRe {
				VADDSUBPS(swapped(byIm[i]), byRe[i], byRe[i])
				VMOVUPS(byRe[i], at(dst, 32*i))
			}
			advance(64, dst, x)
		})
	})
}

func rotate() {
	kernel("rotate", "(x []complex64, turns *[16]complex64, strideRe, strideIm float32)", func() {
		x, first, re, im := base("x"), word("turns"), spread("strideRe"), spread("strideIm")
		var turns [4]VecVirtual
		for i := range turns {
			turns[i] = load(at(first, 32*i))
		}
		loop(length("x"), 16, func() {
			for i, turn := range turns {
				// Both products share one exchange, and parts from memory take none.
				other := swapped(turn)
				v, vIm := parts(at(x, 32*i))
				VFMADDSUB213PS(apply(VMULPS, other, vIm), turn, v)
				VMOVUPS(v, at(x, 32*i))
				VFMADDSUB213PS(apply(VMULPS, other, im), re, turn)
			}
			advance(128, x)
		})
	})
}

func add() {
	kernel("add", "(dst, src []complex64, gain float32)", func() {
		dst, src, gain := base("dst"), base("src"), spread("gain")
		loop(length("dst"), 4, func() {
			sum := load(at(dst, 0))
			VFMADD231PS(at(src, 0), gain, sum)
			VMOVUPS(sum, at(dst, 0))
			advance(32, dst, src)
		})
	})
}

func turns() {
	kernel("turns", "(dst, before, after []complex64)", func() {
		dst, before, after := base("dst"), base("before"), base("after")
		unit := func(from Register) VecVirtual {
			v := load(at(from, 0))
			size := apply(VADDPS, float(1e-36), powers(v))
			VSQRTPS(size, size)
			return apply(VDIVPS, size, v)
		}
		loop(length("dst"), 4, func() {
			v := unit(after)
			re, im := parts(unit(before))
			VFMSUBADD213PS(apply(VMULPS, swapped(v), im), re, v) // times the conjugate
			VMOVUPS(v, at(dst, 0))
			advance(32, dst, before, after)
		})
	})
}
