package signal_test

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

const wideRate = 250_000

var recordedAirs = []string{"tetra-dl", "tetra-ul", "dmo", "tetrapol-dl", "tetrapol-ul"}

// onAir is about half a second of an air interface at wideRate, on centre, with no noise.
func onAir(t *testing.T, air string) []complex64 {
	var x []complex64
	rate := float64(modem.Rate)
	switch air {
	case "tetra-dl", "tetrapol-dl":
		data := generate(t, signal.Generation{Options: signal.Options{Air: air, Format: "cf32", Rate: rate}, Seconds: 0.5, Out: "-"})
		x = make([]complex64, len(data)/8)
		_, _ = binary.Decode(data, binary.LittleEndian, x)
	case "tetra-ul":
		for pair := range slices.Chunk(vectors.Read(t, "tetra-phy/ul-generated-72k.cs16"), 4) {
			x = append(x, complex(float32(int16(binary.LittleEndian.Uint16(pair))), float32(int16(binary.LittleEndian.Uint16(pair[2:])))))
		}
	case "dmo":
		var transmitter modem.DirectTransmitter
		for i, row := range vectors.Rows[struct{ Bits bits.String }](t, "tetra-dmo/generated.jsonl")[:20] {
			transmitter.Add(modem.DirectBurst{Bits: row.Bits, SlotStart: float64(len(x) + modem.SlotSamples)})
			x = append(x, make([]complex64, 2*modem.SlotSamples)...)
			transmitter.Read(x[2*i*modem.SlotSamples:])
		}
	case "tetrapol-ul":
		x, rate = polUplink(), gmsk.Rate
	}
	up, err := dsp.NewUpconverter(rate, wideRate, 0)
	if err != nil {
		t.Fatal(err)
	}
	x = append(up.Flush(up.Process(nil, x)), make([]complex64, wideRate/50)...)
	var peak float32
	for _, v := range x {
		peak = max(peak, real(v))
	}
	return mapped(x, func(v complex64) complex64 { return v * complex(0.25/peak, 0) })
}

// polUplink is bursts of data frames, and random access bursts between them.
func polUplink() (x []complex64) {
	parameters, coding := polframe.DefaultParameters(), polframe.Coding{Scrambling: 67}
	transmitter := polframe.NewBurstTransmitter(parameters)
	for burst := range 4 {
		samples, first := transmitter.Begin(nil, float64((1+7*burst)*polframe.Samples))
		for i := range byte(5) {
			if burst == 2 {
				samples = transmitter.Frame(samples, parameters.EncodeAccess(0x1234, coding.Scrambling))
				break
			}
			samples = transmitter.Frame(samples, coding.Encode(&polframe.Frame{Block: polframe.Block{i, byte(burst), 0x5A, 77 * i}}))
		}
		x = append(append(x, make([]complex64, int(first)-len(x))...), transmitter.End(samples)...)
	}
	return x
}

func mapped(x []complex64, f func(complex64) complex64) []complex64 {
	y := make([]complex64, len(x))
	for i, v := range x {
		y[i] = f(v)
	}
	return y
}

func moved(x []complex64, hz float64) []complex64 {
	y := slices.Clone(x)
	dsp.Shift(y, 0, hz/wideRate)
	return y
}

func sum(x, y []complex64) []complex64 {
	z := make([]complex64, max(len(x), len(y)))
	dsp.Add(z[:len(x)], x, 1)
	dsp.Add(z[:len(y)], y, 1)
	return z
}

// received adds noise, about 30 dB below a carrier in its channel, and DC.
func received(x []complex64, dc complex64) []complex64 {
	r := rand.New(rand.NewPCG(1, 2))
	return mapped(x, func(v complex64) complex64 {
		return v + dc + complex64(complex(r.NormFloat64(), r.NormFloat64())/70)
	})
}

func mirrored(x []complex64) []complex64 {
	return mapped(x, func(v complex64) complex64 { return complex(imag(v), real(v)) })
}

func le(values ...any) []byte {
	var data []byte
	for _, v := range values {
		if x, ok := v.([]complex64); ok { // as numbers, for speed
			numbers := make([]float32, 0, 2*len(x))
			for _, z := range x {
				numbers = append(numbers, real(z), imag(z))
			}
			v = numbers
		}
		data, _ = binary.Append(data, binary.LittleEndian, v)
	}
	return data
}

// result is what a command printed.
type result struct {
	lines     []resultLine
	said      string // notes and warnings
	encrypted bool
}

type resultLine struct {
	Channel, Bits, Burst string
	OK                   bool
	Sample               float64
	SN1                  float64 `json:"sn1_sample"`
	Frequency            float64 `json:"freq_error_hz"`
	EVM                  float64 `json:"evm_rms"`
}

// run gives a command a file, or with the path "-" data through a pipe.
func run(t *testing.T, command, path string, data []byte, o signal.Options) (r result) {
	t.Helper()
	o.Note = func(line string) {
		if strings.HasPrefix(line, "encrypted") { // as some of the uplink's random payloads are
			r.encrypted = true
			return
		}
		r.said += line + "\n"
	}
	if o.Air == "tetra-ul" && o.Cell == "" {
		o.Cell = "901/4321/23"
	}
	var out bytes.Buffer
	var warnings []string
	var err error
	if command == "measure" {
		_, warnings, err = signal.Measurement{Options: o, Path: path, Stdin: bytes.NewBuffer(data), JSON: true, Limits: rf.DefaultLimits()}.Run(&out)
	} else {
		warnings, err = signal.Decoding{Options: o, Path: path, Stdin: bytes.NewBuffer(data), JSON: true}.Run(&out)
	}
	for dec := json.NewDecoder(&out); err == nil && dec.More(); {
		r.lines = append(r.lines, resultLine{})
		err = dec.Decode(&r.lines[len(r.lines)-1])
	}
	if err != nil {
		t.Fatal(err)
	}
	r.said += strings.Join(warnings, "\n")
	return r
}

func pipe(t *testing.T, command string, x []complex64, o signal.Options) result {
	t.Helper()
	o.Format, o.Rate = "cf32", wideRate
	return run(t, command, "-", le(x), o)
}

// same compares with the result of the clean file, from which the frequency is hz off.
func (r result) same(t *testing.T, clean result, hz float64) {
	t.Helper()
	if len(r.lines) != len(clean.lines) || len(clean.lines) < 10 {
		t.Fatalf("%d lines, want %d; it said: %s", len(r.lines), len(clean.lines), r.said)
	}
	for i, want := range clean.lines {
		got := r.lines[i]
		if want.Frequency != 0 || got.Frequency != 0 {
			want.Frequency += hz
		}
		if got.Channel != want.Channel || got.Burst != want.Burst || got.OK != want.OK || got.OK && got.Bits != want.Bits ||
			math.Abs(got.SN1+got.Sample-want.SN1-want.Sample) > 3 || math.Abs(got.Frequency-want.Frequency) > 30 || math.Abs(got.EVM-want.EVM) > 0.02 {
			t.Fatalf("line %d:\ngot  %+v\nwant %+v\nit said: %s", i, got, want, r.said)
		}
	}
}

func (r result) says(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(r.said, phrase) || phrase == "" && r.said != "" {
			t.Errorf("it said %q, want %q", r.said, phrase)
		}
	}
}

func TestAReceiversFaultsLeaveTheResultOfTheCleanFile(t *testing.T) {
	for _, air := range recordedAirs {
		for _, command := range []string{"decode", "measure"} {
			t.Run(command+" "+air, func(t *testing.T) {
				x := onAir(t, air)
				clean := pipe(t, command, received(x, 0), signal.Options{Air: air})
				clean.says(t, "")
				for _, c := range []struct {
					name      string
					at, error float64
					dc        complex64
					mirror    bool
					flags     signal.Options
					says      string
				}{
					{name: "offset given", at: -75_000, dc: 0.3, flags: signal.Options{Offset: -75_000}},
					{name: "frequency given", at: 50_000, flags: signal.Options{Frequency: 390.05e6, Centre: 390e6}},
					{name: "off centre", at: 62_500, dc: 0.3i, says: "using the one at +62."},
					{name: "DC on the channel", dc: 0.3 - 0.2i, says: "DC spike of -9 dBFS was taken off"},
					{name: "4 kHz off", at: 4200, error: 4200},
					{name: "8 kHz off", at: -8000, error: -8000, says: "using the one at -"},
					{name: "18 kHz off", at: 18_000, error: 18_000, says: "using the one at +1"},
					{name: "30 kHz off", at: -29_000, error: -29_000, says: "using the one at -2"},
					{name: "off the offset given", at: 66_000, error: 16_000, flags: signal.Options{Offset: 50_000}, says: "from where it should be"},
					{name: "mirrored", mirror: true, says: "mirrored"},
					{name: "mirrored, offset in the file", at: 50_000, mirror: true, flags: signal.Options{Offset: -50_000}, says: "mirrored"},
					{name: "mirrored, offset on air", at: 50_000, mirror: true, flags: signal.Options{Offset: 50_000}, says: "mirrored"},
					{name: "all at once", at: 7000, error: 7000, dc: 0.4, mirror: true, says: "mirrored"},
				} {
					t.Run(c.name, func(t *testing.T) {
						y := received(moved(x, c.at), c.dc)
						if c.flags.Air = air; c.mirror {
							y = mirrored(y)
						}
						got := pipe(t, command, y, c.flags)
						got.same(t, clean, c.error)
						if c.says != "" || c.error == 0 {
							got.says(t, c.says)
						}
					})
				}
			})
		}
	}
}

func TestFindsACarrierThatComesAfterALongSilence(t *testing.T) {
	for _, air := range []string{"tetra-ul", "dmo", "tetrapol-ul"} {
		x := append(make([]complex64, wideRate*34/10), onAir(t, air)...) // it straddles the end of a window
		for _, command := range []string{"decode", "measure"} {
			clean := pipe(t, command, received(x, 0), signal.Options{Air: air})
			pipe(t, command, mirrored(received(moved(x, 50_000), 0.1)), signal.Options{Air: air}).same(t, clean, 0)
		}
	}
}

func TestANeighbourIsNeverTakenForTheChannel(t *testing.T) {
	x, o := onAir(t, "tetra-ul"), signal.Options{Air: "tetra-ul", Format: "cf32", Rate: wideRate}
	t.Run("one that is busy first", func(t *testing.T) {
		late, path := append(make([]complex64, 3*wideRate), x...), filepath.Join(t.TempDir(), "x")
		if err := os.WriteFile(path, le(received(sum(late, moved(x, 50_000)), 0)), 0o666); err != nil {
			t.Fatal(err)
		}
		run(t, "decode", path, nil, o).same(t, pipe(t, "decode", received(late, 0), o), 0)
	})
	x = onAir(t, "tetra-dl")
	for name, c := range map[string]struct {
		x     []complex64
		flags signal.Options
		says  []string
	}{
		"offset 0 given": {moved(x, 25_000), signal.Options{OffsetGiven: true}, []string{"decodes with --offset 25000"}},
		"two":            {sum(moved(x, 50_000), moved(x, -75_000)), signal.Options{}, []string{"with --offset 50000", "with --offset -75000"}},
	} {
		t.Run(name, func(t *testing.T) {
			c.flags.Air = "tetra-dl"
			got := pipe(t, "decode", received(c.x, 0), c.flags)
			if got.says(t, c.says...); len(got.lines) > 0 {
				t.Errorf("%d lines", len(got.lines))
			}
		})
	}
}

func TestATransmittersOwnCarrierIsStillMeasured(t *testing.T) {
	got := pipe(t, "measure", received(onAir(t, "tetra-dl"), 0.04), signal.Options{Air: "tetra-dl"})
	got.says(t, "may be the transmitter's own")
}

func TestSaysWhatItSawWhenNothingDecodes(t *testing.T) {
	tetra, pol := received(onAir(t, "tetra-dl"), 0), received(onAir(t, "tetrapol-dl"), 0)
	noise := received(make([]complex64, wideRate/4), 0)
	tone := moved(slices.Repeat([]complex64{0.1}, len(noise)), 40_000)
	var audio []int16
	for i := range wideRate {
		audio = append(audio, int16(9000*math.Sin(float64(i)/9)))
	}
	type testCase struct {
		says, air, format string
		rate              float64
		data              []byte
	}
	cases := []testCase{
		{"no carrier stands out", "dmo", "cf32", wideRate, le(noise)},
		{"+40.0 kHz, a tone", "tetra-dl", "cf32", wideRate, le(sum(noise, tone))},
		{"is silent", "tetra-dl", "cu8", wideRate, bytes.Repeat([]byte{127}, 9000)},
		{"are clipped", "tetra-dl", "cs8", wideRate, integers(mapped(noise, func(v complex64) complex64 { return 60 * v }), 8, false)},
		{"is text", "tetra-dl", "cs8", wideRate, bytes.Repeat([]byte("0.25,-0.5\r\n"), 900)},
		{"--format bits", "tetra-dl", "cs8", wideRate, bytes.Repeat([]byte{0, 1, 1}, 900)},
		{"are real", "tetrapol-dl", "cf32", wideRate, le(mapped(noise, func(v complex64) complex64 { return complex(real(v), 0) }))},
		{"read in pairs", "tetra-dl", "cs16", 48_000, le(audio)},
		{"try --format cs16", "tetra-dl", "cs8", wideRate, integers(tetra, 16, false)},
		{"try --format cs16", "tetra-dl", "cf32", wideRate, integers(tetra, 16, false)},
		{"try --format cf32", "tetrapol-dl", "cs16", wideRate, le(pol)},
		{"try --format cs8", "tetra-dl", "cs16", wideRate, integers(tetra, 8, false)},
		{"try --format cu8", "tetra-dl", "cs8", wideRate, integers(tetra, 8, true)},
		{"try --format cs8", "tetrapol-dl", "cu8", wideRate, integers(pol, 8, false)},
		{"decodes with --air tetra-dl", "tetrapol-dl", "cf32", wideRate, le(tetra)},
		{"decodes with --air tetra-dl", "dmo", "cf32", wideRate, le(tetra)},
		{"decodes with --air tetrapol-dl --offset -50000", "tetra-dl", "cf32", wideRate, le(moved(pol, -50_000))},
		{"decodes with --air tetrapol-ul", "tetra-dl", "cf32", wideRate, le(received(onAir(t, "tetrapol-ul"), 0))},
		{"decodes with --air dmo", "tetrapol-ul", "cf32", wideRate, le(received(onAir(t, "dmo"), 0))},
		{"try --air tetra-ul --cell", "dmo", "cf32", wideRate, le(received(onAir(t, "tetra-ul"), 0))},
	}
	for _, rate := range []float64{48_000, 240_000, 2_048_000} {
		cases = append(cases, testCase{"decodes with --rate 250000", "tetra-dl", "cf32", rate, le(moved(tetra, 30_000))},
			testCase{"decodes with --rate 250000", "tetrapol-dl", "cf32", rate, le(pol)})
	}
	for _, c := range cases {
		t.Run(fmt.Sprint(c.says, c.air, c.format, c.rate), func(t *testing.T) {
			run(t, "decode", "-", c.data, signal.Options{Air: c.air, Format: c.format, Rate: c.rate}).says(t, c.says)
		})
	}
	pipe(t, "measure", pol, signal.Options{Air: "tetra-dl"}).says(t, "no burst found", "decodes with --air tetrapol-dl")
	pipe(t, "decode", onAir(t, "tetra-ul"), signal.Options{Air: "tetra-ul", Cell: "1/1/1"}).says(t, "--cell")
	run(t, "decode", vectors.Path(t, "tetra-dmo/generated.bits"), nil, signal.Options{Air: "tetrapol-dl"}).says(t, "decode with --air dmo")
}
