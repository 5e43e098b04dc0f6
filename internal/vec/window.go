package vec

import "math"

// Kaiser is the Kaiser window with this beta, for x from -1 to 1.
func Kaiser(x, beta float64) float64 {
	return besselI0(beta*math.Sqrt(max(0, 1-x*x))) / besselI0(beta)
}

func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-12; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// Sinc is the response of an ideal low-pass filter.
func Sinc(x float64) float64 {
	switch x {
	case 0:
		return 1
	case math.Trunc(x): // where the sine is 0 only up to rounding
		return 0
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}
