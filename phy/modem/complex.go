package modem

import "math"

// tiny keeps silence from dividing by zero.
const tiny = 1e-150

// norm is the squared magnitude.
func norm(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

func scale(v complex128, k float64) complex128 { return complex(real(v)*k, imag(v)*k) }

// unit has v's angle and magnitude 1, unless v is 0.
func unit(v complex128) complex128 { return scale(v, 1/math.Sqrt(norm(v)+tiny)) }

// decibels converts a power ratio. Silence is -200, not minus infinity.
func decibels(ratio float64) float64 { return 10 * math.Log10(max(ratio, 1e-20)) }
