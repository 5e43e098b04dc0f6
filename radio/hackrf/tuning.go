package hackrf

import "github.com/pmrbench/pmrbench/radio"

// TuningError is how many Hz above the request a HackRF One tunes, below 2.15 GHz,
// with firmware 2022.09.1 to 2024.02.1.
//
// It mixes with a whole number of MHz, and makes up the difference with a second
// synthesizer, whose steps are 30 MHz / 2^20.
func TuningError(f radio.Hz) float64 {
	const (
		megahertz = 1_000_000
		reference = 30 * megahertz
	)
	mhz := (2650*megahertz-f/7)/megahertz + f/megahertz
	// The first synthesizer has 24 bits of fraction. The firmware allows for its
	// error, to the Hz below.
	comparison := radio.Hz(80)
	if mhz > 3200 {
		comparison = 160
	}
	first := float64(mhz<<24/comparison*comparison) * megahertz / (1 << 24)
	wanted := radio.Hz(first) - f

	// The fraction is found bit by bit, with weights that are cut to whole Hz.
	rest, second := wanted%reference, float64(wanted-wanted%reference)
	for bit := 1; bit <= 20; bit++ {
		if weight := radio.Hz(reference) >> bit; rest > weight {
			rest -= weight
			second += reference / float64(int(1)<<bit)
		}
	}
	return first - second - float64(f)
}

func (u *unit) tuned(f radio.Hz) float64 {
	// Other boards and later firmware divide the frequency up differently.
	if u == nil || u.board != 2 && u.board != 4 || u.api > 0x0108 {
		return float64(f)
	}
	return float64(f) + TuningError(f)
}
