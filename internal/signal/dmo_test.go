package signal

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/modem"
)

type directBlock struct {
	Channel, Type1, Speech string
	PDUs                   []string
	Fields                 map[string]any
	Reassembled            *struct {
		Message string
		Fields  map[string]any
	}
}

type directRow struct {
	Name   string
	Offset int64
	Bits   bits.String
	Expect struct{ Blocks []directBlock }
}

type printedDirect struct {
	Channel, Bits string
	OK            bool
	Offset        int64
	PDUs, Errors  []string
	Decoded       []struct{ Fields map[string]any }
}

func decodeDirect(t *testing.T, d Decoding) (lines []printedDirect) {
	var out bytes.Buffer
	d.Air, d.JSON = "dmo", true
	if _, err := d.Run(&out); err != nil {
		t.Fatal(err)
	}
	for dec := json.NewDecoder(&out); dec.More(); {
		lines = append(lines, printedDirect{})
		if err := dec.Decode(&lines[len(lines)-1]); err != nil {
			t.Fatal(err)
		}
	}
	return lines
}

func (want directBlock) check(t *testing.T, name string, got printedDirect) {
	fields := map[string]any{}
	for _, layer := range got.Decoded {
		maps.Copy(fields, layer.Fields)
	}
	if want.Fields["null_pdu_flag"] == 1.0 {
		want.PDUs, want.Fields = nil, nil
	}
	if whole := want.Reassembled; whole != nil {
		want.PDUs, want.Fields = append(want.PDUs, whole.Message), maps.Clone(want.Fields)
		maps.Copy(want.Fields, whole.Fields)
	}
	if !got.OK || got.Errors != nil || got.Channel != want.Channel || got.Bits != want.Type1+want.Speech || !slices.Equal(got.PDUs, want.PDUs) {
		t.Errorf("%s: got %+v, want %+v", name, got, want)
	}
	for key, value := range want.Fields {
		if fields[key] != value {
			t.Errorf("%s: %s is %v, want %v", name, key, fields[key], value)
		}
	}
}

func TestDecodesDirectModeStreamsToldNothing(t *testing.T) {
	for _, name := range []string{"offair-a1", "offair-a2", "offair-b1", "generated"} {
		byOffset := map[int64][]printedDirect{}
		for _, l := range decodeDirect(t, Decoding{Path: vectors.Path(t, "tetra-dmo/"+name+".bits")}) {
			byOffset[l.Offset] = append(byOffset[l.Offset], l)
		}
		for _, row := range vectors.Rows[directRow](t, "tetra-dmo/"+name+".jsonl") {
			got := byOffset[row.Offset]
			if delete(byOffset, row.Offset); len(got) < len(row.Expect.Blocks) {
				t.Fatalf("%s: %d blocks", row.Name, len(got))
			}
			for i, want := range row.Expect.Blocks {
				want.check(t, row.Name, got[i])
			}
		}
		for offset, lines := range byOffset { // the captures have damaged bursts too
			if lines[0].OK {
				t.Errorf("%s: a burst at %d that is not expected: %+v", name, offset, lines)
			}
		}
	}
}

// noisyFile is cf32 samples with noise 15 dB below a burst.
func noisyFile(samples []complex64) Decoding {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range samples {
		samples[i] += complex64(complex(r.NormFloat64(), r.NormFloat64()) / 4)
	}
	data, _ := binary.Append(nil, binary.LittleEndian, samples)
	return Decoding{Options: Options{Format: "cf32", Rate: modem.Rate}, Path: stdio, Stdin: bytes.NewReader(data)}
}

func TestDecodesDirectModeFromIQOffFrequency(t *testing.T) {
	rows := vectors.Rows[directRow](t, "tetra-dmo/generated.jsonl")
	var transmitter modem.DirectTransmitter
	var samples []complex64
	for _, row := range rows {
		start := 30_000.3 + 2*float64(row.Offset-34)
		gap := make([]complex64, int(start)-len(samples))
		transmitter.Read(gap)
		samples = append(samples, gap...)
		transmitter.Add(modem.DirectBurst{Bits: row.Bits, SlotStart: start, Offset: -1000})
	}
	last := make([]complex64, modem.SlotSamples) // the file ends with the last burst's slot
	transmitter.Read(last)

	lines := decodeDirect(t, noisyFile(append(samples, last...)))
	for _, row := range rows {
		for _, want := range row.Expect.Blocks {
			if len(lines) == 0 {
				t.Fatalf("the output ends before %s", row.Name)
			}
			want.check(t, row.Name, lines[0])
			lines = lines[1:]
		}
	}
}

func TestNoiseYieldsNoDirectModeBlock(t *testing.T) {
	r, random := rand.New(rand.NewPCG(2, 2)), make([]byte, 1_000_000)
	for i := range random {
		random[i] = byte(r.IntN(2))
	}
	for _, d := range []Decoding{
		noisyFile(make([]complex64, 10*modem.Rate)),
		{Options: Options{Format: "bits"}, Path: stdio, Stdin: bytes.NewReader(random)},
	} {
		if lines := decodeDirect(t, d); len(lines) > 0 {
			t.Errorf("%s: %+v", d.Format, lines)
		}
	}
}

func TestDissectsAThirdRadiosBlocks(t *testing.T) {
	type row struct {
		Name, Bits string
		Expect     directBlock
	}
	for _, r := range vectors.Rows[row](t, "tetra-dmo/offair-blocks.jsonl") {
		var out strings.Builder
		var got printedDirect
		if err := (Dissection{Options: Options{Air: "dmo"}, Data: r.Bits, JSON: true}).Run(&out); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal([]byte(out.String()), &got); err != nil {
			t.Fatal(err)
		}
		r.Expect.Type1 = r.Bits
		r.Expect.check(t, r.Name, got)
	}
}
