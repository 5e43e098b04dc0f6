package vec

import "math"

// maxPower is the power beyond which arithmetic on a sample would overflow.
const maxPower = 1e30

// CopyFinite fills dst from src, with zero in place of each sample that is not a
// number or is absurdly large.
func CopyFinite(dst, src []complex64) {
	src = src[:len(dst)]
	done := 0
	if useAVX2 {
		// If the whole has a lawful energy, so has each sample.
		var s [8]float32
		copyEnergyAVX2(dst[:len(dst)&^15], src, &s)
		if s[0]+s[1]+s[2]+s[3]+s[4]+s[5]+s[6]+s[7] < maxPower {
			done = len(dst) &^ 15
		}
	}
	for k := done; k < len(dst); k++ {
		v := src[k]
		if !(real(v)*real(v)+imag(v)*imag(v) < maxPower) {
			v = 0
		}
		dst[k] = v
	}
}

const int8Scale = 128

// FromInt8 fills dst from pairs of I and Q.
func FromInt8(dst []complex64, src []int8) {
	src = src[:2*len(dst)]
	done := 0
	if useAVX2 {
		done = len(dst) &^ 3
		fromInt8AVX2(dst[:done], src)
	}
	for k := done; k < len(dst); k++ {
		dst[k] = complex(float32(src[2*k])/int8Scale, float32(src[2*k+1])/int8Scale)
	}
}

// ToInt8 is the inverse of FromInt8, for all of src. It rounds, and counts the
// values of I or Q that it had to limit. What is not a number becomes -128.
func ToInt8(dst []int8, src []complex64) (clipped int) {
	dst = dst[:2*len(src)]
	done := 0
	if useAVX2 {
		done = len(src) &^ 15
		clipped = toInt8AVX2(dst, src[:done])
	}
	round := func(v float32) int8 {
		whole := math.RoundToEven(float64(v * int8Scale))
		if whole >= math.MinInt8 && whole <= math.MaxInt8 {
			return int8(whole)
		}
		clipped++
		if whole > 0 {
			return math.MaxInt8
		}
		return math.MinInt8
	}
	for k := done; k < len(src); k++ {
		dst[2*k], dst[2*k+1] = round(real(src[k])), round(imag(src[k]))
	}
	return clipped
}
