package hackrf

import (
	"math"
	"testing"

	"github.com/pmrbench/pmrbench/radio"
)

// The limits were worked out separately, from the arithmetic of firmware 2024.02.1.
func TestTuningErrorOverTheBand(t *testing.T) {
	low, high := math.Inf(1), math.Inf(-1)
	for f := radio.Hz(380_012_500); f < 470e6; f += 25_000 {
		low, high = min(low, TuningError(f)), max(high, TuningError(f))
	}
	if math.Abs(low+3.8) > 0.6 || math.Abs(high-28.6) > 0.6 {
		t.Errorf("got %.2f to %.2f Hz, want -3.8 to 28.6", low, high)
	}
}

func TestCountsSamplesAtTheConvertersLimit(t *testing.T) {
	if got := atLimit([]int8{0, 126, 127, -127, -128, -1}); got != 2 {
		t.Errorf("got %d, want 2", got)
	}
}
