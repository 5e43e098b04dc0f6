package rf

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
)

const noiseEVM = 0.0316 // at an Es/N0 of 30 dB

// frequencyBound is the Cramér-Rao bound, in Hz, for n symbols with this vector error.
func frequencyBound(n int, evm float64) float64 {
	return 18000 / (2 * math.Pi) * evm * math.Sqrt(6/float64(n*(n*n-1)))
}

// train lays out bursts of one kind, and gives the symbols at which their SN1 peak.
func train(air Air, kind burst.Kind, n int, late float64, f flaws) (s *scene, sn1 []float64) {
	s = newScene(72000, float64(n+2)*slotTime)
	var continuous bits.String
	for i := range n {
		at, k := float64(255*(i+1))+late+18, kind
		switch {
		case air == TETRADownlink:
			at, continuous = at-17, append(continuous, s.burst(kind)...)
		case air == Direct && i == 0:
			k = burst.DirectSync
		case kind == burst.Control && i%2 == 1:
			at += 127.5
		}
		if sn1 = append(sn1, at); air != TETRADownlink {
			s.dqpsk(s.burst(k), at, f)
		}
	}
	if air == TETRADownlink {
		s.dqpsk(continuous, sn1[0], f)
	}
	return s.noise(30, 18000), sn1
}

func TestEveryKindOfBurstAt30dB(t *testing.T) {
	const n = 16
	kinds := map[Air][]burst.Kind{
		TETRAUplink:   {burst.Control, burst.Uplink, burst.UplinkSplit},
		TETRADownlink: {burst.Sync, burst.Downlink},
		Direct:        {burst.DirectSync, burst.Direct},
	}
	for _, c := range []struct{ late, frequency, evm float64 }{{0.013, 0, 0}, {-0.21, -87.3, 0.05}, {0.37, 140, 0.10}, {5.6, -1000, 0.20}} {
		for air, list := range kinds {
			for _, kind := range list {
				t.Run(fmt.Sprint(kind, c), func(t *testing.T) {
					s, sn1 := train(air, kind, n, c.late, flaws{frequency: c.frequency, evm: c.evm})
					records, evm := s.analyse(t, Input{Air: air}, n), math.Hypot(c.evm, noiseEVM)
					// Beyond the limit on vector error, the distortion is noise enough to move single readings.
					timing, frequency, points := 1.0/32, 2.0, 0.005
					if c.evm > 0.10 {
						frequency, points = max(2, 3*frequencyBound(kind.Bits()/2, evm)), 0.01
					}
					var worst [3]float64
					for i, r := range records {
						truth := s.vectorError(sn1[i], kind.Bits()/2, c.frequency)
						near(t, "SN1", r.SN1/4, sn1[i], timing)
						near(t, "timing", *r.Timing, c.late, timing)
						near(t, "frequency", r.Frequency, c.frequency, frequency)
						near(t, "RMS vector error", r.EVMRMS, truth, points)
						near(t, "power", r.Power, -20+10*math.Log10(1+evm*evm), 0.1+2*c.evm)
						worst = [3]float64{max(worst[0], math.Abs(*r.Timing-c.late)), max(worst[1], math.Abs(r.Frequency-c.frequency)), max(worst[2], 100*math.Abs(r.EVMRMS-truth))}
					}
					sum := summarise(records)
					near(t, "mean timing", sum.timing.mean(), c.late, 1.0/64)
					near(t, "mean frequency", sum.frequency.mean(), c.frequency, 1)
					near(t, "mean vector error", sum.evmRMS.mean(), evm, 0.005)
					if got := records[n-1].Burst; got != strings.TrimPrefix(kind.String(), "split ") {
						t.Errorf("the burst is called %q", got)
					}
					t.Logf("worst errors: %.3f symbols, Hz and points", worst)
				})
			}
		}
	}
}

func TestFrequencyOfTheShortestBurstIsNearTheBound(t *testing.T) {
	const n = 200
	s, _ := train(TETRAUplink, burst.Control, n, 0.3, flaws{frequency: 55})
	var got []float64
	for _, r := range s.analyse(t, Input{Air: TETRAUplink}, n) {
		got = append(got, r.Frequency)
	}
	mean, deviation := stat.MeanStdDev(got, nil)
	near(t, "mean", mean, 55, 0.06)
	near(t, "standard deviation over the bound", deviation/frequencyBound(103, noiseEVM), 1, 0.15)
	t.Logf("standard deviation %.3f Hz, bound %.3f Hz", deviation, frequencyBound(103, noiseEVM))
}

func TestCarrierAndPeak(t *testing.T) {
	for _, r := range handset(72000, 4, 0.4, flaws{frequency: 300, carrier: 0.06 - 0.08i}).noise(30, 18000).analyse(t, Input{Air: TETRAUplink}, 4) {
		near(t, "carrier", r.Carrier, 0.10, 0.005)
		near(t, "vector error beside a carrier", r.EVMRMS, noiseEVM, 0.005)
		near(t, "Es/N0", r.EsN0, 30, 1)
	}
	for _, r := range handset(72000, 4, 0, flaws{spike: 0.4}).analyse(t, Input{Air: TETRAUplink}, 4) {
		near(t, "peak", r.EVMPeak, 0.4*(1-3.0/231), 0.003) // the fit takes its share
		near(t, "RMS of one wrong symbol", r.EVMRMS, 0.4/math.Sqrt(231), 0.001)
		near(t, "that symbol in the constellation", math.Hypot(float64(r.Constellation[39][0]), float64(r.Constellation[39][1])), 1.4, 0.01)
	}
	for _, r := range handset(72000, 2, 0.1, flaws{}).analyse(t, Input{Air: TETRAUplink}, 2) {
		near(t, "the meter's own vector error", r.EVMRMS, 0, 0.001)
	}
}

func TestAdjacentChannelsAndSpectrum(t *testing.T) {
	const rate, offset = 250000, 20000
	s := handset(rate, 1, 0, flaws{frequency: offset})
	want := map[float64]float64{-75000: -72, -50000: -55, -25000: -41, 25000: -58, 50000: -66, 75000: -30}
	for _, away := range []float64{-75000, -50000, -25000, 25000, 50000, 75000} {
		s.dqpsk(s.bits(462), 255+18, flaws{frequency: offset + away, gain: want[away]})
	}
	r := s.analyse(t, Input{Air: TETRAUplink, Offset: offset}, 1)[0]
	if len(r.Adjacent) != 6 {
		t.Fatalf("got %v, want six channels", r.Adjacent)
	}
	band := func(centre float64) (sum float64) {
		for i, dB := range r.Spectrum.DB {
			if math.Abs(r.Spectrum.First+float64(i)*r.Spectrum.Step-centre) < 12500 {
				sum += linear(float64(dB)) * r.Spectrum.Step / 1000
			}
		}
		return decibels(sum)
	}
	for _, c := range r.Adjacent {
		near(t, fmt.Sprint("power at ", c.Offset), c.Power, want[c.Offset], 0.3)
	}
	near(t, "the spectrum's own channel", band(0), 0, 0.3)
	near(t, "the spectrum at 75 kHz", band(75000), -30, 0.3)

	// A click while the power rises is in no mean.
	s = handset(rate, 1, 0, flaws{})
	s.dqpsk(nil, 255+18-8, flaws{frequency: 25000, gain: -35, ramp: func(int) float64 { return 0 }})
	for _, c := range s.analyse(t, Input{Air: TETRAUplink}, 1)[0].Adjacent {
		if c.Power > -80 {
			t.Errorf("the meter's own floor at %v Hz is %v dBc", c.Offset, c.Power)
		}
		t.Logf("floor at %v Hz: %v dBc", c.Offset, c.Power)
		if c.Offset == 25000 {
			near(t, "the click", *c.RampPeak, -35-10*math.Log10(1-0.35/4), 0.3)
		}
	}
}

func TestProfileFollowsTheRamp(t *testing.T) {
	ramp := func(away int) float64 { return math.Exp(-math.Abs(float64(away)) / 6) }
	p := summarise(handset(72000, 3, 0.3, flaws{ramp: ramp}).analyse(t, Input{Air: TETRAUplink}, 3)).Report(DefaultLimits(), Rig{}).Profiles[0]
	if p.First != -21 || len(p.DB) != 21+231+20+1 || p.Bursts != 3 {
		t.Fatalf("the profile has %d points from %v, of %d bursts", len(p.DB), p.First, p.Bursts)
	}
	for i, dB := range p.DB {
		symbol := i - 21
		near(t, fmt.Sprint("symbol ", symbol), float64(dB), 20*math.Log10(ramp(symbol-min(max(symbol, 0), 231))), 0.2)
	}
	if want := []Ceiling{{-21, -16, -70}, {-16, 0, 6}, {231, 246, 3}, {246, 251, -70}}; !slices.Equal(p.Mask, want) {
		t.Errorf("the mask is %v, want %v", p.Mask, want)
	}
}

func TestGMSKAt30dB(t *testing.T) {
	const n, noisePhase = 6, 1.77 // degrees, from an Es/N0 of 30 dB in 15.3 kHz
	for _, c := range []struct{ late, frequency, deviation, wobble float64 }{
		{0.07, 0, 2000, 0}, {-0.3, 63.5, -2000, 6}, {4.45, -1000, 2000, 16}, {0.2, 1000, -2020, 0},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			s := newScene(40000, (n+2)*0.02)
			s.gmsk(s.frames(n), 160.5+c.late, c.frequency, c.deviation, c.wobble)
			// The worst wobble is as much as 20 % of vector error, and moves single readings.
			slack := 1.0
			if c.wobble > 10 {
				slack = 2
			}
			var timing, frequency, deviation []float64
			for i, r := range s.noise(30, 8000).analyse(t, Input{Air: TETRAPOLUplink}, n) {
				if r.Burst != framed {
					t.Fatalf("burst %d is %s", i, r.Burst)
				}
				near(t, "SN1", r.SN1/5, float64(160*(i+1))+0.5+c.late, slack/32)
				near(t, "timing", *r.Timing, c.late, slack/32)
				near(t, "frequency", r.Frequency, c.frequency, 2)
				near(t, "deviation", *r.Deviation, math.Abs(c.deviation), 5+2*c.wobble)
				near(t, "power", r.Power, -20, 0.1)
				timing, frequency = append(timing, *r.Timing-c.late), append(frequency, r.Frequency-c.frequency)
				deviation = append(deviation, *r.Deviation-math.Abs(c.deviation))
				if want := math.Hypot(c.wobble/math.Sqrt2, noisePhase); math.Abs(c.deviation) == 2000 {
					near(t, "RMS phase error", *r.PhaseRMS, want, 0.28*slack) // half a point of vector error
					near(t, "peak phase error", *r.PhasePeak, c.wobble+3*noisePhase, 2*noisePhase)
				}
			}
			inf := math.Inf(1)
			t.Logf("worst errors: %.3f bits, %.2f Hz, %.1f Hz of deviation", floats.Norm(timing, inf), floats.Norm(frequency, inf), floats.Norm(deviation, inf))
		})
	}
}

func TestGMSKFrameIsFoundWhereverItStarts(t *testing.T) {
	for start := 160.0; start < 320; start += 3.7 {
		s := newScene(40000, 0.08)
		s.gmsk(s.frames(1), start, 300, -2000, 0)
		r := s.noise(25, 8000).analyse(t, Input{Air: TETRAPOLUplink}, 1)[0]
		near(t, "SN1 of a "+r.Burst, r.SN1/5, start, 1.0/32)
	}
}

func TestGMSKThatCannotBeReadIsMeasured(t *testing.T) {
	for _, deviation := range []float64{1600, 2000, 2400} {
		s := newScene(40000, 1.06)
		s.gmsk(s.bits(50*160), 213.3, 700, deviation, 0)
		for _, r := range s.noise(30, 8000).analyse(t, Input{Air: TETRAPOLUplink}, 50) {
			near(t, "deviation", *r.Deviation, deviation, 5)
			near(t, "frequency", r.Frequency, 700, 2)
			near(t, "the place on the grid of bits", math.Remainder(r.SN1/5-213.3, 1), 0, 1.0/32)
			if r.Burst != unframed || r.Timing != nil {
				t.Errorf("got a %s with timing %v", r.Burst, r.Timing)
			}
		}
	}
}

func readCS16(t testing.TB, name string) []complex64 {
	var x []complex64
	for pair := range slices.Chunk(vectors.Read(t, name), 4) {
		x = append(x, complex(float32(int16(binary.LittleEndian.Uint16(pair)))/32768, float32(int16(binary.LittleEndian.Uint16(pair[2:])))/32768))
	}
	return x
}

func TestIndependentUplink(t *testing.T) {
	type row struct {
		Burst string
		SN1   float64 `json:"sn1_sample"`
	}
	want := slices.Compact(vectors.Rows[row](t, "tetra-phy/ul-generated-72k.expect.jsonl"))
	a := newTestAnalyser(t, Input{Air: TETRAUplink, Rate: 72000})
	a.Clock.Start = -4 // its maker counts a slot from one symbol later than the standard
	got := append(a.Write(0, readCS16(t, "tetra-phy/ul-generated-72k.cs16")), a.Flush()...)
	if len(got) != len(want) {
		t.Fatalf("got %d bursts, want %d", len(got), len(want))
	}
	for i, r := range got {
		if r.Burst != want[i].Burst {
			t.Errorf("burst %d: got %s, want %s", i, r.Burst, want[i].Burst)
		}
		near(t, "SN1", r.SN1, want[i].SN1, 0.02)
		near(t, "timing", *r.Timing, 0, 0.005)
		near(t, "frequency", r.Frequency, 0, 0.5)
		near(t, "vector error", r.EVMRMS, 0.011, 0.002)
	}
	if report := summarise(got).Report(DefaultLimits(), Rig{}); report.Verdict != Pass {
		t.Error(report.Failures())
	}
}
