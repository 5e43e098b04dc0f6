package signal_test

import (
	"bytes"
	"encoding/json"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/signal"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

type polLine struct {
	Channel, Bits, TSDU, Band string
	OK                        bool
	Frame                     *int
	Scrambling                int
	PDUs, Errors              []string
}

func polLines(t *testing.T, out *bytes.Buffer, err error) (lines []polLine) {
	t.Helper()
	for dec := json.NewDecoder(out); err == nil && dec.More(); {
		var l polLine
		err = dec.Decode(&l)
		lines = append(lines, l)
	}
	if err != nil {
		t.Fatal(err)
	}
	return lines
}

func polDecode(t *testing.T, d signal.Decoding) []polLine {
	t.Helper()
	var out bytes.Buffer
	d.JSON = true
	warnings, err := d.Run(&out)
	if len(warnings) > 0 {
		t.Error(warnings)
	}
	return polLines(t, &out, err)
}

func TestTETRAPOLStreamsYieldEveryFrameAndTSDU(t *testing.T) {
	for _, c := range []struct {
		name, file, air string
		rate            float64
		frames          int
	}{
		{"cch_uhf_scr67", ".bits", "tetrapol-dl", 0, 1000},
		{"cch_uhf_scr67", "_32k.cs16", "tetrapol-dl", 32000, 200},
		{"cch_vhf_scr5_mux1", ".bits", "tetrapol-dl", 0, 900},
		{"tch_uhf_scr118", ".bits", "tetrapol-dl", 0, 200},
		{"tch_ul_uhf_scr75", ".bits", "tetrapol-ul", 0, 100},
	} {
		t.Run(c.name+c.file, func(t *testing.T) {
			got := polDecode(t, signal.Decoding{Options: signal.Options{Air: c.air, Rate: c.rate}, Path: vectors.Path(t, "tetrapol/"+c.name+c.file)})
			if len(got) != c.frames {
				t.Fatalf("got %d frames", len(got))
			}
			type tsduRow struct {
				TSDU, Hex, TPDU string
				Index           int
			}
			tsdus := map[int]tsduRow{}
			if c.air == "tetrapol-dl" {
				for _, row := range vectors.Rows[tsduRow](t, "tetrapol/"+c.name+".tsdus.jsonl") {
					tsdus[row.Index] = row
				}
			}
			for i, want := range vectors.Rows[struct {
				Channel, Bits string
				Number        *int `json:"frame_no"`
			}](t, "tetrapol/"+c.name+".frames.jsonl")[:c.frames] {
				l, tsdu := got[i], tsdus[i]
				if !l.OK || l.Errors != nil || l.Channel != want.Channel || l.Bits != want.Bits || want.Number != nil && *l.Frame != *want.Number ||
					l.TSDU != tsdu.Hex || tsdu.Hex != "" && !slices.Equal(l.PDUs[1:], []string{strings.Fields(tsdu.TPDU)[0], tsdu.TSDU}) {
					t.Errorf("frame %d: got %+v, want %+v with %+v", i, l, want, tsdu)
				}
			}
		})
	}
}

func TestTETRAPOLPDUReadsEveryKindOfVector(t *testing.T) {
	type named struct{ TSDU, LSDU string }
	for _, file := range []string{"offair_frames", "offair_blocks", "tsdus", "encoder_frames"} {
		for _, row := range vectors.Rows[struct {
			Name, Dir, Channel, Bits string
			Expect                   struct {
				named
				HDLC named
				Info string `json:"info_bits"`
			}
		}](t, "tetrapol/"+file+".jsonl") {
			if file == "tsdus" && len(row.Bits)%64 == 0 {
				row.Channel = "TSDU"
			}
			var out bytes.Buffer
			err := signal.Dissection{Options: signal.Options{Air: "tetrapol-" + row.Dir}, Channel: row.Channel, Data: row.Bits, JSON: true}.Run(&out)
			l, want := polLines(t, &out, err)[0], row.Expect
			name := want.TSDU + want.LSDU + want.HDLC.LSDU
			if !l.OK || name != "" && !slices.Contains(l.PDUs, name) || want.Info != "" && l.Bits != want.Info {
				t.Errorf("%s, %s: %+v", file, row.Name, l)
			}
		}
	}
}

func TestTETRAPOLGeneratesWhatItDecodes(t *testing.T) {
	for _, o := range []signal.Options{{Format: "bits"}, {Format: "cs8", Rate: 250_000}, {Format: "wav", Rate: 48_000}} {
		o.Air, o.Cell = "tetrapol-dl", "2/1/99/vhf"
		data := generate(t, signal.Generation{Options: o, Seconds: 4.2, Out: "-"})
		o.Cell = ""
		got := polDecode(t, signal.Decoding{Options: o, Path: "-", Stdin: bytes.NewReader(data)})
		if len(got) != 210 || slices.ContainsFunc(got, func(l polLine) bool { return !l.OK || l.Band != "VHF" || l.Scrambling != 99 }) ||
			got[203].TSDU != "9000400216000000000063000000000001" {
			t.Errorf("%s: %d frames, the last %+v", o.Format, len(got), got[max(len(got)-7, 0):])
		}
	}
}

func TestTETRAPOLFindsNothingInAnHourOfRandomBits(t *testing.T) {
	noise := make([]byte, 8000*3600)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for i := range noise {
		noise[i] &= 1
	}
	var out bytes.Buffer
	warnings, err := signal.Decoding{Options: signal.Options{Air: "tetrapol-dl", Format: "bits"}, Path: "-", Stdin: bytes.NewReader(noise)}.Run(&out)
	if err != nil || out.Len() > 0 || len(warnings) != 1 {
		t.Errorf("%v, %v:\n%s", err, warnings, &out)
	}
}

func FuzzTETRAPOLPDU(f *testing.F) {
	babble.Add(f, []byte{0x7f, 0xff, 0x03, 0x05, 0x58, 0x12, 0x89, 0xc8}, false)
	f.Fuzz(func(t *testing.T, octets []byte, uplink bool) {
		d := signal.Dissection{Options: signal.Options{Air: map[bool]string{false: "tetrapol-dl", true: "tetrapol-ul"}[uplink]}, JSON: true}
		for i := range min(8*len(octets), 1000) {
			d.Data += string('0' + octets[i/8]>>(i%8)&1)
		}
		var out bytes.Buffer
		if d.Run(&out) == nil && !json.Valid(out.Bytes()) {
			t.Errorf("no JSON: %s", &out)
		}
	})
}

func BenchmarkDecodeTETRAPOLBits(b *testing.B) {
	const frames = 100_000
	stream := bytes.Repeat(vectors.Read(b, "tetrapol/cch_uhf_scr67.bits"), frames/1000)
	for b.Loop() {
		d := signal.Decoding{Options: signal.Options{Air: "tetrapol-dl", Format: "bits"}, Path: "-", Stdin: bytes.NewReader(stream)}
		if _, err := d.Run(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(frames*b.N)/b.Elapsed().Seconds(), "frames/s")
}
