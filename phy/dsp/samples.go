package dsp

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
)

// Shift moves x up in frequency, in place: sample k is turned by phase +
// k*frequency, both in circles.
func Shift(x []complex64, phase, frequency float64) {
	if phase != 0 || frequency != 0 {
		vec.Rotate(x, cmplx.Rect(1, 2*math.Pi*phase), frequency)
	}
}

// Add adds gain times the start of src to dst.
func Add(dst, src []complex64, gain float32) { vec.Add(dst, src, gain) }

// AppendFinite appends src to dst, with zero in place of each sample that is not
// a number or so large that arithmetic on it would overflow.
func AppendFinite(dst, src []complex64) []complex64 {
	dst, added := extend(dst, len(src))
	vec.CopyFinite(added, src)
	return dst
}

// AppendFromInt8 appends samples that are given as pairs of I and Q, with a full
// scale of 128.
func AppendFromInt8(dst []complex64, src []int8) []complex64 {
	dst, added := extend(dst, len(src)/2)
	vec.FromInt8(added, src)
	return dst
}

// AppendInt8 is the inverse of AppendFromInt8. It counts the values of I or Q that
// were beyond full scale.
func AppendInt8(dst []int8, src []complex64) (out []int8, clipped int) {
	out, added := extend(dst, 2*len(src))
	return out, vec.ToInt8(added, src)
}

// extend lengthens s by n elements, which it leaves as they are.
func extend[T any](s []T, n int) (whole, added []T) {
	whole = slices.Grow(s, n)[:len(s)+n]
	return whole, whole[len(s):]
}
