package llc_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// expectation is where the vectors put an LLC PDU and its fields.
type expectation struct {
	SDU bits.String `json:"tm_sdu"`
	LLC map[string]any
	MAC []expectation
}

func TestVectorPDUs(t *testing.T) {
	checked := 0
	for _, file := range []string{"llc-pdus", "real-blocks", "generated-blocks", "real-sequences", "generated-sequences"} {
		for _, row := range vectors.Rows[struct {
			Name   string
			Bits   bits.String
			Expect expectation
		}](t, "tetra-mac-llc/"+file+".jsonl") {
			if file == "llc-pdus" {
				row.Expect.SDU = row.Bits
			}
			for _, e := range append(row.Expect.MAC, row.Expect) {
				if e.LLC != nil {
					checked++
					t.Run(row.Name, func(t *testing.T) { checkPDU(t, e) })
				}
			}
		}
	}
	if checked < 70 {
		t.Errorf("found only %d LLC PDUs in the vectors", checked)
	}
}

func checkPDU(t *testing.T, e expectation) {
	p, err := llc.Decode(e.SDU)
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]any{"pdu": p.Name()}
	if err := json.Unmarshal(codec.AppendJSON(nil, p), &got); err != nil {
		t.Fatal(err)
	}
	if nested, ok := got["augmented"].(map[string]any); ok {
		maps.Copy(got, nested)
	}
	if payload, ok := llc.PayloadOf(p); ok {
		got["has_fcs"], got["fcs_ok"] = payload.Check != llc.NoFCS, payload.Check == llc.GoodFCS
		got["fcs"] = fmt.Sprintf("%08x", llc.FCS(payload.SDU))
	}
	for name, want := range e.LLC {
		if name != "reserved" && !cmp.Equal(got[name], want) {
			t.Errorf("%s = %v, want %v", name, got[name], want)
		}
	}
	if again, err := llc.Encode(p); err != nil || again.String() != e.SDU.String() {
		t.Errorf("encoded %v, %v; want %v", again, err, e.SDU)
	}
}

func TestVectorFCS(t *testing.T) {
	for _, row := range vectors.Rows[struct {
		Name   string
		Bits   bits.String
		Expect struct{ FCS string }
	}](t, "tetra-mac-llc/fcs.jsonl") {
		if got := fmt.Sprintf("%08x", llc.FCS(row.Bits)); got != row.Expect.FCS {
			t.Errorf("%s: FCS %s, want %s", row.Name, got, row.Expect.FCS)
		}
	}
}

func TestVectorSegments(t *testing.T) {
	for _, row := range vectors.Rows[struct {
		Name     string
		Segments []bits.String
		Expect   struct {
			PDUs []string
			NS   uint8
			SDU  bits.String `json:"tl_sdu"`
		}
	}](t, "tetra-mac-llc/al-segmentation.jsonl") {
		var joined bits.String
		for i, segment := range row.Segments {
			p, err := llc.Decode(segment)
			data, _ := p.(llc.ALData)
			if err != nil || data.Name() != row.Expect.PDUs[i] || data.NS != row.Expect.NS || int(data.SS) != i {
				t.Fatalf("%s, segment %d: got %+v, %v", row.Name, i, p, err)
			}
			if again, err := llc.Encode(data); err != nil || again.String() != segment.String() {
				t.Errorf("%s, segment %d: encoded %v, %v", row.Name, i, again, err)
			}
			joined = append(joined, data.Segment...)
		}
		if want := row.Expect.SDU.AppendUint(uint64(llc.FCS(row.Expect.SDU)), 32); joined.String() != want.String() {
			t.Errorf("%s: segments give %v, want %v", row.Name, joined, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for kind := range byte(16) {
		babble.Add(f, []byte{kind << 4, 0x55, 0xAA, 0x0F, 0xF0, 0x33}, uint8(3))
	}
	f.Fuzz(func(t *testing.T, octets []byte, spare uint8) {
		s := bits.Unpack(octets)
		p, err := llc.Decode(s[:max(len(s)-int(spare%8), 0)])
		if err != nil {
			return
		}
		encoded, err := llc.Encode(p)
		if err != nil {
			t.Fatal(err)
		}
		if again, err := llc.Decode(encoded); err != nil || codec.Format(again) != codec.Format(p) {
			t.Errorf("%+v came back as %+v, %v", p, again, err)
		}
	})
}

// No vector has this PDU, so its bits are written out from 21.2.3.7.
func TestALUFinal(t *testing.T) {
	checkPDU(t, expectation{
		SDU: bits.Must("1010" + "1" + "00000011" + "00000101" + "0110"),
		LLC: map[string]any{"pdu": "AL-UFINAL", "ns": 3.0, "ss": 5.0, "segment": "0110"},
	})
}
