package rf

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
)

var airs = []Air{TETRADownlink, TETRAUplink, Direct, TETRAPOLDownlink, TETRAPOLUplink}

func TestPiecesAndGaps(t *testing.T) {
	const rate, origin = 288000, int64(1) << 40
	x := handset(rate, 4, 0.2, flaws{frequency: 40}).noise(30, 18000).samples()
	a := newTestAnalyser(t, Input{Air: TETRAUplink, Rate: rate})
	a.Clock.Start = float64(origin)
	var got []Record
	for at := 0; at < len(x); at += 331 {
		// This loses the middle of the second burst.
		if at < 22000 || at > 23000 {
			got = append(got, a.Write(origin+int64(at), x[at:min(at+331, len(x))])...)
		}
	}
	if late := a.Flush(); len(got) != 3 || len(late) != 0 {
		t.Fatalf("got %d bursts, and %d more at the end; want 3 and 0", len(got), len(late))
	}
	for i, slot := range []float64{1, 9, 13} {
		near(t, "SN1", got[i].SN1-float64(origin), 16*(255*slot+18.2), 0.5)
		near(t, "timing", *got[i].Timing, 0.2, 1.0/32)
		near(t, "frequency", got[i].Frequency, 40, 2)
	}
	// A radio that starts again counts from the start.
	a.Clock = nil
	if got = a.Write(0, x); len(got) != 4 || got[0].Timing != nil {
		t.Errorf("got %d bursts after a restart, want 4 with no timing", len(got))
	}
}

func TestSilenceGivesNothingAndFillsNothing(t *testing.T) {
	noise := newScene(72000, 10).noise(0, 18000).samples()
	for _, air := range airs {
		a := newTestAnalyser(t, Input{Air: air, Rate: 72000})
		for name, x := range map[string][]complex64{"noise": noise, "zeros": make([]complex64, 72000), "a carrier": slices.Repeat([]complex64{0.1}, 72000)} {
			if got := append(a.Write(0, x), a.Flush()...); len(got) > 0 {
				t.Errorf("%s: found %d bursts in %s", air, len(got), name)
			}
		}
		if held := cap(a.wide.samples) + cap(a.channel.samples); held > 100000 {
			t.Errorf("%s: holds %d samples", air, held)
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, in := range []Input{{Air: "gsm", Rate: 72000}, {Air: Direct}, {Air: Direct, Rate: 72000, Offset: 40000}} {
		if _, err := NewAnalyser(in); err == nil {
			t.Errorf("%+v is accepted", in)
		}
	}
}

// FuzzAnalyser writes any samples over part of a sound signal.
func FuzzAnalyser(f *testing.F) {
	tetra, pol := handset(72000, 1, 0, flaws{}).samples(), newScene(72000, 0.08)
	pol.gmsk(pol.frames(2), 160.5, 0, 2000, 0)
	for _, value := range []float32{0, 1e9, 1e30, float32(math.NaN())} {
		f.Add(slices.Repeat(binary.LittleEndian.AppendUint32(nil, math.Float32bits(value)), 3), uint16(1800))
	}
	f.Fuzz(func(t *testing.T, data []byte, at uint16) {
		for air, x := range map[Air][]complex64{TETRAUplink: slices.Clone(tetra), TETRAPOLUplink: pol.samples()} {
			for i := range len(data) / 4 {
				x[(int(at)+i)%len(x)] = complex(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])), 0)
			}
			a := newTestAnalyser(t, Input{Air: air, Rate: 72000})
			records := append(a.Write(0, x), a.Flush()...)
			if _, err := json.Marshal([]any{records, summarise(records).Report(DefaultLimits(), Rig{})}); err != nil {
				t.Error(err)
			}
		}
	})
}

// BenchmarkAnalyser gives the share of one core that real time takes.
func BenchmarkAnalyser(b *testing.B) {
	busy, _ := train(TETRAUplink, burst.Uplink, 70, 0, flaws{})
	pol := newScene(40000, 1.04)
	pol.gmsk(pol.frames(50), 160.5, 0, 2000, 0)
	wide := handset(2e6, 2, 0, flaws{}).noise(30, 18000)
	for _, c := range []struct {
		name   string
		air    Air
		signal *scene
		detail Detail
	}{
		{"every slot", TETRAUplink, busy, Detail{}},
		{"with plots", TETRAUplink, busy, Detail{Plots: true}},
		{"noise", TETRAUplink, newScene(72000, 1).noise(30, 18000), Detail{}},
		{"one slot in four", TETRAUplink, wide, Detail{}},
		{"with everything", TETRAUplink, wide, Detail{true, true}},
		{"every frame", TETRAPOLUplink, pol.noise(30, 8000), Detail{}},
		{"noise", TETRAPOLUplink, newScene(40000, 1).noise(30, 8000), Detail{}},
	} {
		b.Run(fmt.Sprintf("%s/%.0f/%s", c.air, c.signal.rate, c.name), func(b *testing.B) {
			a, x, index := newTestAnalyser(b, Input{Air: c.air, Rate: c.signal.rate}), c.signal.samples(), int64(0)
			a.Detail = c.detail
			for b.Loop() {
				a.Write(index, x)
				index += int64(len(x))
			}
			b.ReportMetric(100*b.Elapsed().Seconds()*c.signal.rate/float64(index), "%core")
		})
	}
}
