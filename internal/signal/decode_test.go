package signal_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

// block is a line of decode, or a row of the vectors' expected files.
type block struct {
	Channel, Bits string
	OK            bool
	MN, FN, TN    int
	Offset        int
	SN1           float64 `json:"sn1_sample"`
	SSI           int
	PDUs          []string
	File          string
}

func (b block) String() string {
	return strings.Replace(b.Channel, "BNCH", "SCH/HD", 1) + " " + b.Bits
}

func decode(t *testing.T, d signal.Decoding) (good []block) {
	t.Helper()
	var out bytes.Buffer
	d.JSON = true
	if warnings, err := d.Run(&out); err != nil || len(warnings) > 0 {
		t.Fatalf("%v, with the warnings %q", err, warnings)
	}
	for dec := json.NewDecoder(&out); dec.More(); {
		var b block
		if err := dec.Decode(&b); err != nil {
			t.Fatal(err)
		}
		if b.OK {
			good = append(good, b)
		}
	}
	return good
}

func decodeVector(t *testing.T, file string, o signal.Options) []block {
	t.Helper()
	return decode(t, signal.Decoding{Options: o, Path: vectors.Path(t, "tetra-phy/"+file)})
}

func compare(t *testing.T, got, want []block, same func(got, want block) bool) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d good blocks, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i].String() != want[i].String() || !same(got[i], want[i]) {
			t.Fatalf("block %d:\ngot  %#v\nwant %#v", i, got[i], want[i])
		}
	}
}

var downlink = signal.Options{Air: "tetra-dl"}

func TestDecodesBitStreams(t *testing.T) {
	for _, name := range []string{"dl-offair-testnet", "dl-offair-slip", "dl-generated"} {
		t.Run(name, func(t *testing.T) {
			want := vectors.Rows[block](t, "tetra-phy/"+name+".expect.jsonl")
			compare(t, decodeVector(t, name+".bits", downlink), want, func(got, want block) bool {
				return got.Offset == want.Offset && got.MN == want.MN && got.FN == want.FN && got.TN == want.TN
			})
		})
	}
}

func TestNamesALiveCellsRegistrationsAndGroupCall(t *testing.T) {
	var got []string
	for _, b := range decodeVector(t, "dl-offair-testnet.bits", downlink) {
		for _, name := range b.PDUs {
			if strings.HasPrefix(name, "D-") && !strings.HasPrefix(name, "D-MLE") && len(got) < 5 {
				got = append(got, fmt.Sprint(name, " ", b.SSI))
			}
		}
	}
	want := []string{"D-LOCATION UPDATE ACCEPT 101", "D-LOCATION UPDATE ACCEPT 100", "D-CALL PROCEEDING 101", "D-CONNECT 101", "D-SETUP 101"}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestDecodesOffAirIQ(t *testing.T) {
	for _, want := range vectors.Rows[block](t, "tetra-phy/dl-offair-36k.expect.jsonl") {
		got := decodeVector(t, want.File, signal.Options{Air: "tetra-dl", Rate: 36_000})
		if !slices.ContainsFunc(got, func(b block) bool { return b.String() == want.String() && math.Abs(b.SN1-want.SN1) < 1 }) {
			t.Errorf("%s: no %s at sample %v", want.File, want.Channel, want.SN1)
		}
	}
}

func TestDecodesGeneratedIQ(t *testing.T) {
	want := vectors.Rows[block](t, "tetra-phy/dl-generated.expect.jsonl")
	want = slices.DeleteFunc(want, func(b block) bool { return b.Offset >= 72*510 })
	compare(t, decodeVector(t, "dl-generated-72k.cs16", signal.Options{Air: "tetra-dl", Rate: 72_000}), want,
		func(got, want block) bool { return math.Abs(got.SN1-2*float64(want.Offset)) < 1 })

	compare(t, decodeVector(t, "ul-generated-72k.cs16", signal.Options{Air: "tetra-ul", Rate: 72_000, Cell: "901/4321/23"}),
		vectors.Rows[block](t, "tetra-phy/ul-generated-72k.expect.jsonl"),
		func(got, want block) bool { return math.Abs(got.SN1-want.SN1) < 0.5 })
}

func generate(t testing.TB, g signal.Generation) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := g.Run(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestEveryFormatCarriesTheSameCell(t *testing.T) {
	cell := signal.Options{Air: "tetra-dl", Cell: "262/1001/9"}
	read := func(name string, rate float64) []block {
		path := filepath.Join(t.TempDir(), name)
		cell.Rate = rate
		generate(t, signal.Generation{Options: cell, Seconds: 0.29, Out: path})
		if !strings.Contains(name, ".c") {
			rate = 0 // it is in the header
		}
		return decode(t, signal.Decoding{Options: signal.Options{Air: "tetra-dl", Rate: rate}, Path: path})[:57] // of 20 whole slots
	}
	want := read("idle.bits", 0)
	for name, rate := range map[string]float64{
		"a.cs8": 2_048_000, "a.cu8": 250_000, "a.cs16": 36_000, "a.cf32": 44_100.5, "a.wav": 48_000, "a.sigmf-meta": 20e6,
	} {
		t.Run(name, func(t *testing.T) {
			compare(t, read(name, rate), want, func(got, want block) bool { return got.FN == want.FN })
		})
	}
}

// watched calls a function before each read.
type watched struct {
	io.Reader
	before func()
}

func (w watched) Read(p []byte) (int, error) { w.before(); return w.Reader.Read(p) }

func TestPrintsWhileItReads(t *testing.T) {
	for _, o := range []signal.Options{{Air: "tetra-dl", Format: "bits"}, {Air: "tetra-dl", Format: "cs16", Rate: 72_000}} {
		recording := bytes.NewReader(generate(t, signal.Generation{Options: o, Seconds: 10, Out: "-"}))
		var out bytes.Buffer
		atHalf := 0
		stdin := watched{recording, func() {
			if int64(recording.Len()) > recording.Size()/2 {
				atHalf = out.Len()
			}
		}}
		if _, err := (signal.Decoding{Options: o, Path: "-", Stdin: stdin}).Run(&out); err != nil || atHalf < out.Len()*4/10 {
			t.Errorf("%s: %v; %d of %d bytes printed halfway through", o.Format, err, atHalf, out.Len())
		}
	}
}

// BenchmarkDecode shows that the live heap does not grow with the recording.
func BenchmarkDecode(b *testing.B) {
	o := signal.Options{Air: "tetra-dl", Format: "cs16", Rate: 72_000}
	const loop = 4.08 // seconds: four multiframes
	piece := generate(b, signal.Generation{Options: o, Seconds: loop, Out: "-"})
	for _, loops := range []int{2, 20, 200} {
		b.Run(fmt.Sprintf("%.0fs", loop*float64(loops)), func(b *testing.B) {
			var peak uint64
			for b.Loop() {
				var pieces []io.Reader
				for range loops {
					pieces = append(pieces, bytes.NewReader(piece), watched{bytes.NewReader(nil), func() {
						var m runtime.MemStats
						runtime.GC()
						runtime.ReadMemStats(&m)
						peak = max(peak, m.HeapAlloc-uint64(cap(piece)))
					}})
				}
				if _, err := (signal.Decoding{Options: o, Path: "-", Stdin: io.MultiReader(pieces...), JSON: true}).Run(io.Discard); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(peak)/1e6, "live-MB")
			b.ReportMetric(loop*float64(loops*b.N)/b.Elapsed().Seconds(), "x-real-time")
		})
	}
}
