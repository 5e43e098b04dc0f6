package polframe

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
)

var (
	framesAPoint = flag.Int("frames", 1000, "how many frames each point of a loss curve has")
	noiseTime    = flag.Duration("noise", time.Minute, "how much noise must yield no frame")
)

func randomFrames(seed uint64, n int, voice bool) []Frame {
	random, frames := rand.NewChaCha8([32]byte{byte(seed)}), make([]Frame, n)
	for i := range frames {
		f := &frames[i]
		if f.Voice = voice; voice {
			_, _ = random.Read(f.Speech[:])
		} else {
			_, _ = random.Read(f.Block[:])
			f.FN = uint8(i % 4)
		}
	}
	return frames
}

// readAll has a framer read all that was written to a source.
func readAll(source Source) (frames []Received) {
	framer := NewFramer(source)
	framer.End()
	for r := (Received{}); framer.Next(&r); {
		frames = append(frames, r)
	}
	return frames
}

// score gives the share of frames that did not come out whole, and counts those that came out wrong.
func score(sent []Frame, got []Received, first float64) (lost float64, wrong int) {
	good := 0
	for _, r := range got {
		if i := int(math.Round((r.Start - first) / Length)); r.OK && i >= 0 && i < len(sent) && r.Frame == sent[i] {
			good++
		} else if r.OK {
			wrong++
		}
	}
	return 1 - float64(good)/float64(len(sent)), wrong
}

func sliced(c Coding, frames []Frame) (m []byte) {
	var last uint8
	for i := range frames {
		f := c.Encode(&frames[i])
		m, last = f.Sliced(m, last), f.Bit(Length-1)
	}
	return m
}

func TestLossWithBitErrors(t *testing.T) {
	for _, point := range []struct {
		band          Band
		errors, limit float64
	}{{UHF, 0.005, 0.001}, {UHF, 0.01, 0.005}, {UHF, 0.02, 0.03}, {VHF, 0.001, 0.03}} {
		sent, random := randomFrames(1, 10**framesAPoint, false), rand.New(rand.NewPCG(1, 2))
		m := sliced(Coding{point.band, 67}, sent)
		for k := range m {
			if random.Float64() < point.errors {
				m[k] ^= 1
			}
		}
		var r BitReceiver
		r.Write(m)
		lost, wrong := score(sent, readAll(&r), 0)
		t.Logf("%v with %.1f %% of bits wrong: %.3f %% of frames lost, %d wrong", point.band, 100*point.errors, 100*lost, wrong)
		if lost >= point.limit {
			t.Errorf("that is not under %g %%", 100*point.limit)
		}
	}
}

// channel is what a signal goes through.
type channel struct {
	snr, offset float64
	inverted    bool
	drift       float64 // of the sender's clock, as a ratio
	neighbour   float64 // the gain of a signal 10 kHz higher
}

func modulated(c Coding, frames []Frame, inverted bool) (x []complex64) {
	m := gmsk.NewModulator(inverted, 0.4)
	for i := range frames {
		x = Modulate(x, &m, c.Encode(&frames[i]))
	}
	return m.Append(x, 0, 8)
}

func (ch channel) loss(c Coding, sent []Frame) (lost float64, wrong int) {
	x := modulated(c, sent, ch.inverted)
	if ch.drift != 0 {
		converter, _ := dsp.NewDownconverter(gmsk.Rate*(1+ch.drift), gmsk.Rate, 0)
		x = converter.Flush(converter.Process(nil, x))
	}
	dsp.Shift(x, 0.3, ch.offset/gmsk.Rate)
	other := make([]complex64, len(x)+3)
	if ch.neighbour != 0 {
		copy(other, modulated(Coding{UHF, 9}, randomFrames(9, len(sent), false), false))
		dsp.Shift(other, 0, 10_000.0/gmsk.Rate)
		dsp.Add(x, other[3:], float32(ch.neighbour))
	}
	vec.NewNoise(1, 0, math.Sqrt(gmsk.BitSamples/math.Pow(10, ch.snr/10))).Fill(other)
	dsp.Add(x, other, 1)
	r := NewReceiver()
	r.Write(x)
	return score(sent, readAll(r), gmsk.DelayBits)
}

func TestLossAgainstNoise(t *testing.T) {
	limits := [...]map[float64]float64{UHF: {2: 0.2, 3: 0.04, 4: 0.01, 5: 0.002}, VHF: {1: 0.1, 2: 0.02, 3: 0.005, 5: 0.002}}
	for band, limit := range limits {
		for snr := 0.0; snr <= 6; snr++ {
			lost, wrong := channel{snr: snr, offset: 700}.loss(Coding{Band(band), 67}, randomFrames(2, *framesAPoint, false))
			t.Logf("%v at %g dB: %.3f %% of frames lost, %d wrong", Band(band), snr, 100*lost, wrong)
			if most, ok := limit[snr]; ok && lost > most {
				t.Errorf("that is over %g %%", 100*most)
			}
		}
	}
}

func TestFindsAnySignalInTheChannel(t *testing.T) {
	for i, ch := range []channel{
		{offset: -3000}, {offset: 3000, inverted: true}, {offset: 1000}, {offset: -1020, inverted: true}, {offset: 2000},
		{drift: 100e-6}, {drift: -100e-6},
		{neighbour: 10}, {neighbour: 1, offset: 1500}, {neighbour: 10, offset: -3000},
	} {
		for _, voice := range []bool{false, true} {
			ch.snr = 14
			c := Coding{Band(i % 2), Scrambling(i * 14)}
			if lost, _ := ch.loss(c, randomFrames(uint64(i), 100, voice)); lost > 0 {
				t.Errorf("%+v, %v, voice %v: lost %g %%", ch, c, voice, 100*lost)
			}
		}
	}
}

func TestRejectsTheNeighbour(t *testing.T) {
	for dB := 30.0; dB <= 44; dB += 2 {
		lost, _ := channel{snr: 30, neighbour: math.Pow(10, dB/20)}.loss(Coding{UHF, 67}, randomFrames(3, *framesAPoint/4, false))
		t.Logf("a neighbour %g dB stronger: %.2f %% of frames lost", dB, 100*lost)
		if dB <= 34 && lost > 0 {
			t.Error("that is too many")
		}
	}
}

func TestNoiseYieldsNoFrame(t *testing.T) {
	samples, slicer, uplink := NewReceiver(), new(BitReceiver), NewUplinkReceiver(DefaultParameters())
	framers := []*Framer{NewFramer(samples), NewFramer(slicer)}
	noise, x, m := vec.NewNoise(5, 0, 1), make([]complex64, Samples+2*uplink.Margin()), make([]byte, Length)
	for i := range *noiseTime / Duration {
		noise.Fill(x)
		for k := range m {
			m[k] = byte(math.Float32bits(real(x[k])) >> 31)
		}
		samples.Write(x[:Samples])
		slicer.Write(m)
		for _, framer := range framers {
			if r := (Received{}); framer.Next(&r) {
				t.Fatalf("after %v: %+v", i*Duration, r)
			}
		}
		var b Burst
		if uplink.Receive(x, Coding{UHF, 5}, i%2 == 0, &b); b.Present {
			t.Fatalf("after %v: %+v", i*Duration, b)
		}
	}
}

func TestFramerFollowsSlipsAndChanges(t *testing.T) {
	sent, random := randomFrames(4, 30, false), rand.New(rand.NewPCG(3, 4))
	noise := make([]byte, 40*Length+7)
	for k := range noise {
		noise[k] = byte(random.IntN(2))
	}
	first := sliced(Coding{UHF, 3}, sent[:10])
	copy(first[4*Length:], noise[:Length])
	var r BitReceiver
	for _, part := range [][]byte{noise, first, {1, 0, 1}, sliced(Coding{UHF, 3}, sent[10:20]), sliced(Coding{VHF, 90}, sent[20:]), noise} {
		r.Write(part)
	}
	got := readAll(&r)
	if len(got) != len(sent) {
		t.Fatalf("got %d frames of %d", len(got), len(sent))
	}
	for i, f := range got {
		if f.OK != (i != 4) || f.OK && f.Frame != sent[i] {
			t.Errorf("frame %d: %+v", i, f)
		}
	}
}

// burst is a window of the uplink receiver, with a burst that is late by so many samples.
func burst(r *UplinkReceiver, f Bits, late, offset, snr float64) []complex64 {
	transmitter := NewBurstTransmitter(r.parameters)
	x, first := transmitter.Begin(nil, float64(r.Margin())+late)
	x = transmitter.End(transmitter.Frame(x, f))
	dsp.Shift(x, 0.1, offset/gmsk.Rate)
	window := make([]complex64, Samples+2*r.Margin())
	vec.NewNoise(f[1], 0, 0.1*math.Sqrt(gmsk.BitSamples/math.Pow(10, snr/10))).Fill(window)
	dsp.Add(window[first:][:len(x)], x, 0.1)
	return window
}

func TestMeasuresBursts(t *testing.T) {
	p, c := DefaultParameters(), Coding{VHF, 71}
	r := NewUplinkReceiver(p)
	for i, f := range randomFrames(5, 49, false) {
		late, offset, snr := float64(i-24)*0.41, float64(i%7-3)*1000, float64(15+i%3*10)
		access, bits := i%2 == 1, c.Encode(&f)
		if access {
			bits = p.EncodeAccess(uint16(i*300), c.Scrambling)
		}
		var b Burst
		r.Receive(burst(r, bits, late, offset, snr), c, access, &b)
		if !b.OK || access && b.Word != uint16(i*300) || !access && b.Frame != f || math.Abs(b.Timing-late/gmsk.BitSamples) > 0.06 ||
			math.Abs(b.Frequency-offset) > 1.5 || math.Abs(b.Power+20) > 0.4 || math.Abs(b.SNR-snr) > 1.5 {
			t.Errorf("%.2f samples late, %g Hz high, %g dB: %+v", late, offset, snr, b)
		}
	}
	var b Burst
	window := burst(r, Coding{UHF, 1}.Encode(&Frame{}), 0, 900, 20)
	if n := testing.AllocsPerRun(5, func() { r.Receive(window, c, false, &b) }); n > 0 || !b.Present || b.OK {
		t.Errorf("a burst in another coding: %+v, with %g allocations", b, n)
	}
}

func FuzzFramer(f *testing.F) {
	babble.Add(f, sliced(Coding{UHF, 1}, randomFrames(1, 3, false)))
	f.Fuzz(func(t *testing.T, data []byte) {
		x := make([]complex64, 0, len(data))
		for _, v := range data {
			x = append(x, complex(math.Float32frombits(uint32(v)<<24), float32(v)))
		}
		slicer, samples := new(BitReceiver), NewReceiver()
		slicer.Write(data)
		samples.Write(x)
		if n := len(readAll(slicer)) + len(readAll(samples)); n > len(data)/100 {
			t.Errorf("%d frames in %d bits", n, len(data))
		}
	})
}

func BenchmarkReceiver(b *testing.B) {
	r := NewReceiver()
	r.Write(modulated(Coding{UHF, 67}, randomFrames(1, 4, false), false))
	lock, _ := r.Find(0)
	var out Received
	for name, step := range map[string]func(){"read": func() { r.Read(lock, &out) }, "find": func() { r.Find(0) }} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				step()
			}
		})
	}
}
