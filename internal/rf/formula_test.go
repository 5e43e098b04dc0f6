package rf

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// The signals here come from the standards' formulas, sample by sample. They share
// nothing with the modems but the layout of the bits.

const level = 0.1 // amplitude, so -20 dBFS

// scene is a signal being put together.
type scene struct {
	rate   float64
	x      []complex128
	random *rand.Rand
	ideal  map[int]complex128 // the flawless symbols, by their time in half symbols
}

func newScene(rate, seconds float64) *scene {
	return &scene{rate, make([]complex128, int(rate*seconds)), rand.New(rand.NewPCG(1, 2)), map[int]complex128{}}
}

// flaws are the faults of a π/4-DQPSK transmitter.
type flaws struct {
	frequency float64
	evm       float64 // every symbol is off by this much, in any direction
	spike     float64 // and SN40 by this much more
	carrier   complex128
	gain      float64 // dB
	// ramp is the amplitude some symbols before SN0, if negative, or after the last.
	ramp func(away int) float64
}

func quickRamp(away int) float64 { return max(0, 1-math.Abs(float64(away))/4) }

func rootRaisedCosine(t float64) float64 {
	const a = 0.35
	t += 1e-7 // off the points where it is 0/0
	return (math.Sin(math.Pi*t*(1-a)) + 4*a*t*math.Cos(math.Pi*t*(1+a))) / (math.Pi * t * (1 - 16*a*a*t*t))
}

func (s *scene) bits(n int) bits.String {
	b := make(bits.String, n)
	for i := range b {
		b[i] = byte(s.random.IntN(2))
	}
	return b
}

func (s *scene) burst(kind burst.Kind) bits.String {
	data, aach := 432, 0
	switch kind {
	case burst.Control:
		data = 168
	case burst.Sync, burst.DirectSync:
		data = 336
	}
	if kind.Bits() == burst.SlotBits {
		aach = 30
	}
	return burst.Build(nil, kind, s.bits(aach), s.bits(data))
}

// dqpsk adds bits whose SN1 peaks some symbols from the start.
func (s *scene) dqpsk(b bits.String, sn1 float64, f flaws) {
	const around, reach = 30, 16
	if f.ramp == nil {
		f.ramp = quickRamp
	}
	b = append(append(s.bits(2*around+2), b...), s.bits(2*around)...)
	last, phase, gain := len(b)/2-2*around-1, s.random.Float64(), level*math.Pow(10, f.gain/20)
	for k := -around; k <= last+around; k++ {
		pair := b[2*(k+around):]
		phase += [2][2]float64{{1, 3}, {-1, -3}}[pair[0]][pair[1]] * math.Pi / 4
		symbol := cmplx.Rect(1, phase) + f.carrier + cmplx.Rect(f.evm, 2*math.Pi*s.random.Float64())
		switch {
		case k < 0:
			symbol *= complex(f.ramp(k), 0)
		case k > last:
			symbol *= complex(f.ramp(k-last), 0)
		case k == 40:
			symbol += cmplx.Rect(f.spike, phase)
		}
		peak := sn1 + float64(k-1)
		if k >= 1 && k <= last {
			s.ideal[int(math.Round(2*peak))] = cmplx.Rect(gain, phase)
		}
		for i := max(int((peak-reach)/18000*s.rate)+1, 0); symbol != 0 && i < len(s.x); i++ {
			t := float64(i)/s.rate*18000 - peak
			if t > reach {
				break
			}
			pulse := rootRaisedCosine(t) * (1 - math.Pow(t/reach, 4))
			s.x[i] += symbol * cmplx.Rect(gain*pulse, 2*math.Pi*f.frequency*float64(i)/s.rate)
		}
	}
}

// vectorError is the true RMS error of n symbols, with the very noise that fell on them.
func (s *scene) vectorError(sn1 float64, n int, frequency float64) float64 {
	const reach = 10
	step, sum := 18000/s.rate, 0.0
	for k := range n {
		peak, z := sn1+float64(k), complex128(0)
		for i := int((peak - reach) / step); float64(i)*step < peak+reach; i++ {
			z += s.x[i] * cmplx.Rect(step*rootRaisedCosine(float64(i)*step-peak), -2*math.Pi*frequency*float64(i)/s.rate)
		}
		sum += math.Pow(cmplx.Abs(z-s.ideal[int(math.Round(2*peak))])/level, 2)
	}
	return math.Sqrt(sum / float64(n))
}

// frames gives the bits m of TETRAPOL data frames.
func (s *scene) frames(n int) (m bits.String) {
	var last uint8
	for range n {
		f := polframe.Frame{Block: polframe.Block(polframe.Octets(s.bits(64)))}
		coded := polframe.Coding{Scrambling: 67}.Encode(&f)
		m, last = coded.Sliced(m, last), coded.Bit(polframe.Length-1)
	}
	return m
}

// gmsk adds bits, the middle of the first some bits from the start, by integrating
// the frequency. A negative deviation inverts them. Wobble is a phase error at
// 500 Hz, in degrees at its peak.
func (s *scene) gmsk(m bits.String, middle, frequency, deviation, wobble float64) {
	const around, steps = 8, 4
	m = append(append(s.bits(around), m...), s.bits(around)...)
	width, phase := math.Sqrt(2*math.Ln2)/(2*math.Pi*0.25), 0.0
	for i := range s.x {
		seconds := float64(i) / s.rate
		t := seconds*8000 - middle + around
		if t < 0 || t > float64(len(m)-1) {
			continue
		}
		s.x[i] += cmplx.Rect(level, phase+2*math.Pi*frequency*seconds+wobble*math.Pi/180*math.Sin(2*math.Pi*500*seconds))
		for step := range steps {
			u := t + (float64(step)+0.5)/steps*8000/s.rate
			for k := max(int(u)-3, 0); k < min(int(u)+5, len(m)); k++ {
				pulse := (math.Erf((u-float64(k)+0.5)/width) - math.Erf((u-float64(k)-0.5)/width)) / 2
				phase += 2 * math.Pi * deviation * (2*float64(m[k]) - 1) * pulse / s.rate / steps
			}
		}
	}
}

// noise adds white noise at an Es/N0 in dB.
func (s *scene) noise(esN0, symbolRate float64) *scene {
	sigma := level * math.Sqrt(s.rate/symbolRate/math.Pow(10, esN0/10)/2)
	for i := range s.x {
		s.x[i] += complex(sigma*s.random.NormFloat64(), sigma*s.random.NormFloat64())
	}
	return s
}

func (s *scene) samples() []complex64 {
	x := make([]complex64, len(s.x))
	for i, v := range s.x {
		x[i] = complex64(v)
	}
	return x
}

func newTestAnalyser(t testing.TB, in Input) *Analyser {
	t.Helper()
	a, err := NewAnalyser(in)
	if err != nil {
		t.Fatal(err)
	}
	a.Detail, a.Clock = Detail{Adjacent: true, Plots: true}, &Clock{}
	return a
}

// analyse measures the scene with slots that start at sample 0, and wants some bursts.
func (s *scene) analyse(t *testing.T, in Input, want int) []Record {
	t.Helper()
	in.Rate = s.rate
	a := newTestAnalyser(t, in)
	records := append(a.Write(0, s.samples()), a.Flush()...)
	if len(records) != want {
		t.Fatalf("got %d bursts, want %d", len(records), want)
	}
	return records
}

// handset is n normal uplink bursts, one a frame from the second slot on.
func handset(rate float64, n int, late float64, f flaws) *scene {
	s := newScene(rate, float64(4*n)*slotTime)
	for i := range n {
		s.dqpsk(s.burst(burst.Uplink), float64(255*(1+4*i)+18)+late, f)
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.4f, want %.4f ± %g", what, got, want, tolerance)
	}
}

func summarise(records []Record) *Summary {
	var s Summary
	for _, r := range records {
		s.Add(r)
	}
	return &s
}
