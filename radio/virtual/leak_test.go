package virtual

import (
	"errors"
	"math"
	"math/cmplx"
	"testing"
)

func TestOnlyALeakingRadioHearsItself(t *testing.T) {
	air := New(Config{Rate: 72_000})
	rig := air.Open(Port{Name: "rig", Noise: math.Inf(-1), Level: -20})
	handset := air.Open(Port{Name: "handset", Noise: math.Inf(-1), Level: -20})
	air.Leak("rig", 20)
	if err := errors.Join(rig.Write([]complex64{1}, 10), handset.Write([]complex64{1}, 30)); err != nil {
		t.Fatal(err)
	}
	for r, want := range map[*Radio][2]float64{rig: {1, 0.1}, handset: {0.1, 0}} {
		buf := make([]complex64, 40)
		if _, _, err := r.Read(buf); err != nil {
			t.Fatal(err)
		}
		for i, at := range []int{10, 30} {
			if got := cmplx.Abs(complex128(buf[at])); math.Abs(got-want[i]) > 1e-4 {
				t.Errorf("%s hears %.4f at sample %d, want %v", r.Info().Name, got, at, want[i])
			}
		}
	}
}
