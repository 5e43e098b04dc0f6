package dsp

import (
	"math"
	"math/cmplx"
)

// Shift moves x up in frequency, in place: sample k is turned by phase +
// k*frequency, both in circles.
func Shift(x []complex64, phase, frequency float64) {
	if phase == 0 && frequency == 0 {
		return
	}
	turn, step := cmplx.Rect(1, 2*math.Pi*phase), cmplx.Rect(1, 2*math.Pi*frequency)
	for k, v := range x {
		x[k] = complex64(complex128(v) * turn)
		turn *= step
	}
}

// AppendFinite appends src to dst, with zero in place of each sample that is not
// a number or so large that arithmetic on it would overflow.
func AppendFinite(dst, src []complex64) []complex64 {
	const maxPower = 1e30
	dst = append(dst, src...)
	added := dst[len(dst)-len(src):]
	for k, v := range added {
		if !(real(v)*real(v)+imag(v)*imag(v) < maxPower) {
			added[k] = 0
		}
	}
	return dst
}
