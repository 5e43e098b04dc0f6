package fading

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

const rate = 72_000

// gains is the channel's gain at a frequency, over 100 s.
func gains(t *testing.T, name string, hz float64) []complex128 {
	m, err := Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	c := New(m, 800e6, rate, 1)
	var h []complex128
	x := make([]complex64, 720)
	for at := 0; at < 100*rate; at += len(x) {
		for k := range x {
			x[k] = complex64(cmplx.Rect(1, 2*math.Pi*hz/rate*float64(k))) // whole circles in each piece
		}
		c.Apply(x, int64(at))
		for k := 0; k < len(x); k += rate / 1000 {
			h = append(h, complex128(x[k])*cmplx.Rect(1, -2*math.Pi*hz/rate*float64(k-Lag)))
		}
	}
	return h[1:]
}

func correlation(a, b []complex128) (mean complex128) {
	for i := range b {
		mean += a[i] * cmplx.Conj(b[i])
	}
	return mean / complex(float64(len(b)), 0)
}

func TestRayleighStatistics(t *testing.T) {
	h := gains(t, "tu50", 0)
	for ms := range 40 {
		if got, want := real(correlation(h, h[ms:])), math.J0(2*math.Pi*20*float64(ms)/1000); math.Abs(got-want) > 0.05 {
			t.Errorf("correlation over %d ms is %.3f, want %.3f", ms, got, want)
		}
	}
	for _, level := range []float64{0.01, 0.1, 1} {
		below := slices.DeleteFunc(slices.Clone(h), func(v complex128) bool { return cmplx.Abs(v) > math.Sqrt(level) })
		if got, want := float64(len(below))/float64(len(h)), 1-math.Exp(-level); math.Abs(got/want-1) > 0.15 {
			t.Errorf("the power is below %v for %.4f of the time, want %.4f", level, got, want)
		}
	}
}

// Two frequencies fade alike as far as the delays allow.
func TestDelaySpread(t *testing.T) {
	const apart = 9000
	echo := math.Pow(10, -0.86)
	want := (1 + cmplx.Rect(echo, -2*math.Pi*apart*15e-6)) / complex(1+echo, 0)
	if got := correlation(gains(t, "HT200", apart), gains(t, "HT200", 0)); cmplx.Abs(got-want) > 0.02 {
		t.Errorf("got %.3f, want %.3f", got, want)
	}
}

func TestDopplerFollowsTheCarrier(t *testing.T) {
	m, _ := Parse("HT200")
	if got := m.Doppler(400e6); math.Abs(got-74.1) > 0.1 {
		t.Errorf("got %v Hz, want 74.1", got)
	}
}
