// Package vec has the inner loops of the signal path. Each has a portable form,
// and an AVX2 form that is chosen at run time and agrees with it up to rounding.
// The build tag purego leaves only the portable forms.
package vec

//go:generate go run -C gen . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg vec

import (
	"math"
	"math/cmplx"
)

// Taps is the taps of a real filter, each held twice: for I and for Q.
type Taps []complex64

// Tap is a filter tap of this weight.
func Tap(weight float64) complex64 { return complex(float32(weight), float32(weight)) }

// Filter sets dst[k] to the sum of taps[i] * x[k*step+i]. It takes an even number
// of taps, at least 2, and a positive step.
func Filter(dst, x []complex64, taps Taps, step int) {
	if len(dst) == 0 {
		return
	}
	_, _ = taps[1], x[(len(dst)-1)*step+len(taps)-1]
	if useAVX2 {
		filterAVX2(dst, x, taps, step)
		return
	}
	for k := range dst {
		dst[k] = dot(taps, x[k*step:])
	}
}

// Place is where an output's samples and its taps begin.
type Place = [2]int

// Polyphase sets dst[k] to the sum of x[p[0]+i] * taps[p[1]+i] for i below span,
// where p is places[k]. The span must be even and at least 2.
func Polyphase(dst, x []complex64, taps Taps, span int, places []Place) {
	places = places[:len(dst)]
	for _, p := range places {
		_, _ = x[p[0]:][span-1], taps[p[1]:][span-1]
	}
	if useAVX2 {
		polyphaseAVX2(dst, x, taps, span, places)
		return
	}
	for k, p := range places {
		dst[k] = dot(taps[p[1]:][:span], x[p[0]:])
	}
}

func dot(taps Taps, x []complex64) complex64 {
	x = x[:len(taps)]
	// Two sums, so that an addition need not wait for the one before.
	var re0, im0, re1, im1 float32
	for i := 1; i < len(taps); i += 2 {
		re0 += real(taps[i-1]) * real(x[i-1])
		im0 += real(taps[i-1]) * imag(x[i-1])
		re1 += real(taps[i]) * real(x[i])
		im1 += real(taps[i]) * imag(x[i])
	}
	return complex(re0+re1, im0+im1)
}

// Interpolate sets dst[k*up+p] to the sum of taps[i*up+p] * x[k+i]. The factor up
// must be a multiple of 4, and the lengths of dst and taps multiples of it.
func Interpolate(dst, x []complex64, taps Taps, up int) {
	inputs, span := len(dst)/up, len(taps)/up
	if inputs == 0 {
		return
	}
	_, _ = taps[up-1], x[inputs+span-2]
	done := 0
	if useAVX2 {
		done = inputs &^ 3
		for p := 0; p < up; p += 4 {
			interpolateAVX2(dst[p:], x[:done], taps[p:], span, up)
		}
	}
	for k := done; k < inputs; k++ {
		in := x[k:][:span]
		for p := 0; p < up; p += 2 {
			var re0, im0, re1, im1 float32
			for i, v := range in {
				t := taps[i*up+p:][:2]
				re0, im0 = re0+real(t[0])*real(v), im0+real(t[0])*imag(v)
				re1, im1 = re1+real(t[1])*real(v), im1+real(t[1])*imag(v)
			}
			dst[k*up+p], dst[k*up+p+1] = complex(re0, im0), complex(re1, im1)
		}
	}
}

// Rotate multiplies x[k] by first, and turns it by k*frequency circles.
func Rotate(x []complex64, first complex128, frequency float64) {
	const (
		lanes = 16
		// The kernel's phasors are single precision, so they are renewed this often.
		run = 64 * lanes
	)
	turn, step := first, cmplx.Rect(1, 2*math.Pi*frequency)
	if useAVX2 && len(x) >= 2*lanes {
		stride := power(step, lanes)
		for len(x) >= lanes {
			var turns [lanes]complex64
			for i, t := 0, turn; i < lanes; i, t = i+1, t*step {
				turns[i] = complex64(t)
			}
			n := min(run, len(x)&^(lanes-1))
			rotateAVX2(x[:n], &turns, float32(real(stride)), float32(imag(stride)))
			x, turn = x[n:], turn*power(stride, n/lanes)
		}
	}
	for k, v := range x {
		x[k] = complex64(complex128(v) * turn)
		turn *= step
	}
}

func power(v complex128, n int) complex128 {
	result := complex128(1)
	for ; n > 0; n, v = n>>1, v*v {
		if n&1 == 1 {
			result *= v
		}
	}
	return result
}

// Add adds gain * src[k] to each dst[k].
func Add(dst, src []complex64, gain float32) {
	src = src[:len(dst)]
	done := 0
	if useAVX2 {
		done = len(dst) &^ 3
		addAVX2(dst[:done], src, gain)
	}
	for k := done; k < len(dst); k++ {
		dst[k] += complex(gain*real(src[k]), gain*imag(src[k]))
	}
}

// Turns sets dst[k] to the turn from x[k] to x[k+lag], with a magnitude of 1. Next
// to silence it is 0.
func Turns(dst, x []complex64, lag int) {
	before, after := x[:len(dst)], x[lag:][:len(dst)]
	done := 0
	if useAVX2 {
		done = len(dst) &^ 3
		turnsAVX2(dst[:done], before, after)
	}
	for k := done; k < len(dst); k++ {
		// Each is scaled first: their product's power would not fit a float32.
		a, b := unit(after[k]), unit(before[k])
		dst[k] = complex(real(a)*real(b)+imag(a)*imag(b), imag(a)*real(b)-real(a)*imag(b))
	}
}

func unit(v complex64) complex64 {
	const tiny = 1e-36
	scale := 1 / float32(math.Sqrt(float64(real(v)*real(v)+imag(v)*imag(v)+tiny)))
	return complex(real(v)*scale, imag(v)*scale)
}

// Correlate sets dst[k] to the sum of weights[i] * x[k+places[i]]. There must be
// at least one place, and none negative.
func Correlate(dst, x []complex64, places []int, weights []complex64) {
	if len(dst) == 0 {
		return
	}
	_, weights = places[0], weights[:len(places)]
	for _, place := range places {
		_, _ = x[place], x[place+len(dst)-1]
	}
	done := 0
	if useAVX2 {
		done = len(dst) &^ 7
		correlateAVX2(dst[:done], x, places, weights)
	}
	for k := done; k < len(dst); k++ {
		var re, im float32
		for i, place := range places {
			v, w := x[k+place], weights[i]
			re += real(v)*real(w) - imag(v)*imag(w)
			im += real(v)*imag(w) + imag(v)*real(w)
		}
		dst[k] = complex(re, im)
	}
}
