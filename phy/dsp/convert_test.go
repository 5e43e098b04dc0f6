package dsp

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

const narrow = 72000

var wides = []struct{ rate, offset float64 }{
	{36000, 0}, {44100, -2000}, {72000, 15000}, {127_999, 30000}, {128_000, 0}, {250_000.5, -100_000},
	{1e6, 487_500}, {2_048_000, 333_333}, {8e6, 250_000}, {288_000, 0}, {20e6, -9e6},
}

func tone(hz, rate float64, n int) []complex64 {
	x := make([]complex64, n)
	for k := range x {
		x[k] = complex64(cmplx.Rect(1, 2*math.Pi*hz/rate*float64(k)))
	}
	return x
}

// worst is the largest difference in dB, away from the first and last millisecond.
func worst(got, want []complex64, rate float64) float64 {
	var most float64
	for k := int(rate / 1000); k < len(got)-int(rate/1000); k++ {
		most = max(most, cmplx.Abs(complex128(got[k]-want[k])))
	}
	return 20 * math.Log10(most)
}

type processor interface {
	Process(dst, src []complex64) []complex64
	Flush(dst []complex64) []complex64
}

func pair(t testing.TB, rate, offset float64) (*Downconverter, *Upconverter) {
	t.Helper()
	d, err := NewDownconverter(rate, narrow, offset)
	if err != nil {
		t.Fatal(err)
	}
	u, err := NewUpconverter(narrow, rate, offset)
	if err != nil {
		t.Fatal(err)
	}
	return d, u
}

func convert(p processor, x []complex64) []complex64 { return p.Flush(p.Process(nil, x)) }

// Comparing with the ideal tone checks gain, timing, phase and images at once.
func TestTonesInTheChannelPassUnchanged(t *testing.T) {
	for _, w := range wides {
		d, u := pair(t, w.rate, w.offset)
		for _, hz := range []float64{-15250, -4321, 0, 12000, 15250} {
			n := int(w.rate / 200)
			got := convert(d, tone(w.offset+hz, w.rate, n))
			if want := int(math.Ceil(float64(n) * narrow / w.rate)); len(got) != want {
				t.Errorf("%+v: %d samples, want %d", w, len(got), want)
			}
			if e := worst(got, tone(hz, narrow, len(got)), narrow); e > -70 {
				t.Errorf("down from %+v, %v Hz: error %.1f dB", w, hz, e)
			}
			got = convert(u, tone(hz, narrow, narrow/200))
			if e := worst(got, tone(w.offset+hz, w.rate, len(got)), w.rate); e > -70 {
				t.Errorf("up to %+v, %v Hz: error %.1f dB", w, hz, e)
			}
		}
	}
}

func TestTonesOutsideTheChannelAreStopped(t *testing.T) {
	for _, w := range wides {
		d, _ := pair(t, w.rate, w.offset)
		away := []float64{20750, 25000, 37000, 50000, narrow}
		for rate := w.rate / 2; rate > 50000; rate /= 2 { // what decimation folds onto the channel
			away = append(away, rate-15000, rate, rate+15000)
		}
		for _, hz := range away {
			if hz > w.rate/2 {
				continue
			}
			got := convert(d, tone(w.offset-hz, w.rate, int(w.rate/300)))
			if level := worst(got, make([]complex64, len(got)), narrow); level > -75 {
				t.Errorf("%+v: a tone %v Hz away comes through at %.1f dB", w, hz, level)
			}
		}
	}
}

func TestPiecesGiveTheSameAsTheWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, w := range wides {
		d, u := pair(t, w.rate, w.offset)
		for _, c := range []struct {
			p       processor
			x       []complex64
			outRate float64
		}{{d, tone(w.offset+5000, w.rate, int(w.rate/100)), narrow}, {u, tone(5000, narrow, narrow/100), w.rate}} {
			whole := convert(c.p, c.x)
			var got []complex64
			for x := c.x; len(x) > 0; {
				n := min(len(x), rng.IntN(50))
				got, x = c.p.Process(got, x[:n]), x[n:]
			}
			held := float64(len(whole)-len(got)) / c.outRate
			if latency := max(d.Latency(), u.Latency()).Seconds(); held > latency+1/c.outRate || latency > 1e-3 {
				t.Errorf("%T, %+v: %.6f s held back, latency %.6f s", c.p, w, held, latency)
			}
			if got = c.p.Flush(got); len(got) != len(whole) || worst(got, whole, c.outRate) > -110 {
				t.Errorf("%T, %+v: the pieces differ from the whole", c.p, w)
			}
		}
	}
}

func TestBadSamplesCountAsZero(t *testing.T) {
	for _, rate := range []float64{narrow, 500_000} {
		d, _ := pair(t, rate, 0)
		x := tone(1000, rate, 5000)
		clear(x[100:103])
		want := convert(d, x)
		x[100], x[101], x[102] = complex(float32(math.NaN()), 1), complex(0, float32(math.Inf(-1))), math.MaxFloat32
		if !slices.Equal(convert(d, x), want) {
			t.Errorf("at %v the output differs", rate)
		}
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for _, c := range []struct {
		rate, offset float64
		want         string
	}{
		{0, 0, "sample rate 0 Hz"},
		{35999, 0, "sample rate 35999 Hz"},
		{math.NaN(), 0, "sample rate NaN"},
		{math.Inf(1), 0, "sample rate +Inf"},
		{1e6, -487_501, "offset -487501 Hz"},
		{1e6, math.NaN(), "offset NaN"},
	} {
		_, down := NewDownconverter(c.rate, narrow, c.offset)
		_, up := NewUpconverter(narrow, c.rate, c.offset)
		for _, err := range []error{down, up} {
			if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want an error with %q", err, c.want)
			}
		}
	}
}

func TestConvertersDoNotAllocate(t *testing.T) {
	d, u := pair(t, 2_048_000, 100_000)
	x, out := tone(0, narrow, 1020), make([]complex64, 0, 30000)
	for _, p := range []processor{d, u} {
		if n := testing.AllocsPerRun(1, func() {
			for range 50 {
				p.Process(out, x)
			}
		}); n != 0 {
			t.Errorf("%T: %v allocations", p, n)
		}
	}
}

func BenchmarkConvert(b *testing.B) {
	const seconds = 0.01
	for _, rate := range []float64{36000, 2_048_000, 8e6, 20e6} {
		d, u := pair(b, rate, rate/10)
		run := func(name string, p processor, x []complex64) {
			b.Run(fmt.Sprintf("%s/%.0f", name, rate), func(b *testing.B) {
				var out []complex64
				for b.Loop() {
					out = p.Process(out[:0], x)
				}
				b.ReportMetric(float64(b.N)*seconds/b.Elapsed().Seconds(), "×realtime")
			})
		}
		run("down", d, tone(0, rate, int(rate*seconds)))
		run("up", u, tone(0, narrow, narrow*seconds))
	}
}
