//go:build amd64 && !purego

package vec

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomSamples(rng *rand.Rand, n int) []complex64 {
	x := make([]complex64, n)
	for i := range x {
		x[i] = complex(float32(rng.NormFloat64()), float32(rng.NormFloat64()))
	}
	return x
}

func randomTaps(rng *rand.Rand, n int) Taps {
	taps := make(Taps, n)
	for i := range taps {
		taps[i] = Tap(rng.NormFloat64() / math.Sqrt(float64(n)))
	}
	return taps
}

func samplesOf[T int8 | byte](values []T) (x []complex64) {
	for _, v := range values {
		x = append(x, complex(float32(v), 0))
	}
	return x
}

var (
	nan = float32(math.NaN())
	inf = float32(math.Inf(1))
	odd = []complex64{complex(nan, 0), complex(1, inf), complex(-inf, 0), 2e15, 9e14i, 127.5 / 128, -128.5 / 128, 0.5 / 128, 1.5 / 128}
)

func withOddSamples(rng *rand.Rand, n int) []complex64 {
	x := randomSamples(rng, n)
	for range n / 3 {
		x[rng.IntN(n)] = odd[rng.IntN(len(odd))]
	}
	return x
}

// Each kernel fills dst, which lies between guard samples, and may return more to compare.
var kernels = map[string]func(rng *rand.Rand, dst []complex64) []complex64{
	"Filter": func(rng *rand.Rand, dst []complex64) []complex64 {
		taps, step := randomTaps(rng, 2+2*rng.IntN(40)), 1+rng.IntN(8)
		Filter(dst, randomSamples(rng, len(dst)*step+len(taps)), taps, step)
		return nil
	},
	"Polyphase": func(rng *rand.Rand, dst []complex64) []complex64 {
		span, places := 2+2*rng.IntN(40), make([]Place, len(dst))
		for k := range places {
			places[k] = Place{rng.IntN(51), span * rng.IntN(3)}
		}
		Polyphase(dst, randomSamples(rng, 50+span), randomTaps(rng, 3*span), span, places)
		return nil
	},
	"Interpolate": func(rng *rand.Rand, dst []complex64) []complex64 {
		up, span := 4+4*rng.IntN(3), 1+rng.IntN(20)
		Interpolate(dst[:len(dst)/up*up], randomSamples(rng, len(dst)/up+span-1), randomTaps(rng, up*span), up)
		return nil
	},
	"Rotate": func(rng *rand.Rand, dst []complex64) []complex64 {
		Rotate(dst, cmplx.Rect(0.5, 7*rng.Float64()), rng.Float64()-0.5)
		return nil
	},
	"Add": func(rng *rand.Rand, dst []complex64) []complex64 {
		Add(dst, randomSamples(rng, len(dst)), -0.7)
		return nil
	},
	"Turns": func(rng *rand.Rand, dst []complex64) []complex64 {
		x := randomSamples(rng, len(dst)+3)
		x[0], x[1], x[2] = 0, x[1]*1e14, x[2]*1e-12
		Turns(dst, x, 1+rng.IntN(3))
		return nil
	},
	"Correlate": func(rng *rand.Rand, dst []complex64) []complex64 {
		places := rng.Perm(50)[:1+rng.IntN(12)]
		Correlate(dst, randomSamples(rng, len(dst)+50), places, randomSamples(rng, len(places)))
		return nil
	},
	"CopyFinite": func(rng *rand.Rand, dst []complex64) []complex64 {
		CopyFinite(dst, withOddSamples(rng, len(dst)))
		return nil
	},
	"CopyFinite with one odd sample": func(rng *rand.Rand, dst []complex64) []complex64 {
		x := randomSamples(rng, len(dst)+1)
		x[rng.IntN(len(x))] = odd[rng.IntN(len(odd))]
		CopyFinite(dst, x)
		return nil
	},
	"ToInt8 and FromInt8": func(rng *rand.Rand, dst []complex64) []complex64 {
		raw := make([]int8, 2*len(dst)+1)
		clipped := ToInt8(raw, withOddSamples(rng, len(dst)))
		FromInt8(dst, raw)
		return append(samplesOf(raw), complex(float32(clipped), 0))
	},
	"Noise": func(rng *rand.Rand, dst []complex64) []complex64 {
		noise, cut := NewNoise(rng.Uint64(), 0, 2), rng.IntN(len(dst)+1)
		if !useAVX2 {
			cut = 0
		}
		noise.Fill(dst[:cut])
		noise.Fill(dst[cut:])
		return nil
	},
	"Descramble": func(rng *rand.Rand, dst []complex64) []complex64 {
		soft, sequence := make([]int8, len(dst)+1), make([]byte, len(dst))
		for i := range sequence {
			soft[i], sequence[i] = int8(rng.Int()), byte(rng.IntN(2))
		}
		Descramble(soft[:len(dst)], soft, sequence)
		return samplesOf(soft)
	},
	"Viterbi": func(rng *rand.Rand, dst []complex64) []complex64 {
		var trellis Trellis
		for i := range 32 {
			trellis[i/16][i/2%8][i%2] = int8(1 - 2*rng.IntN(2))
		}
		// Some get the greatest weight allowed, all of it in favour of one path.
		soft, extreme := make([]int8, 4*min(len(dst), MaxWeight/127/4)), rng.IntN(4) == 0
		for i := range soft {
			soft[i] = int8(rng.IntN(255) - 127)
			if extreme {
				soft[i] = 127 * trellis[i%4/2][0][i%2]
			}
		}
		input := make([]byte, len(soft)/4)
		trellis.Viterbi(input, soft, make([]uint16, len(soft)))
		return samplesOf(input)
	},
}

func TestKernelsAgreeWithTheirPortableForms(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor has no AVX2")
	}
	defer func() { useAVX2 = true }()
	const guard = 16
	for name, kernel := range kernels {
		for seed := range 300 {
			n := seed
			if seed > 200 {
				n = 23 * seed
			}
			var results [2][]complex64
			for i := range results {
				useAVX2 = i == 0
				rng := rand.New(rand.NewPCG(uint64(seed), 0))
				x := randomSamples(rng, n+2*guard)
				results[i] = slices.Concat(kernel(rng, x[guard:][:n]), x)
			}
			for k, got := range results[0] {
				want := complex128(results[1][k])
				if !(cmplx.Abs(complex128(got)-want) <= 2e-5*min(max(1, cmplx.Abs(want)), 100)) {
					t.Fatalf("%s of %d samples: value %d is %v, and %v in the portable form", name, n, k, got, want)
				}
			}
		}
	}
}

func BenchmarkKernel(b *testing.B) {
	const n = 4096
	rng := rand.New(rand.NewPCG(1, 0))
	x, dst, taps, raw, noise := randomSamples(rng, n+64), make([]complex64, n), randomTaps(rng, 48), make([]int8, 2*n), NewNoise(1, 0, 1)
	defer func(was bool) { useAVX2 = was }(useAVX2)
	for _, k := range []struct {
		name string
		run  func()
	}{
		{"decimate by 8", func() { Filter(dst[:n/8], x, taps, 8) }},
		{"interpolate by 8", func() { Interpolate(dst, x, taps, 8) }},
		{"rotate", func() { Rotate(x[:n], 1, 0.1) }},
		{"from int8", func() { FromInt8(dst, raw) }},
		{"to int8", func() { ToInt8(raw, dst) }},
		{"noise", func() { noise.Fill(dst) }},
	} {
		for _, form := range []string{"avx2", "portable"} {
			useAVX2 = form == "avx2"
			b.Run(k.name+"/"+form, func(b *testing.B) {
				for b.Loop() {
					k.run()
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/n, "ns/sample")
			})
		}
	}
}
