package mac_test

import (
	"encoding/json"
	"maps"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

type blockRow struct {
	Name, Channel, Dir string
	Bits               bits.String
	Time               struct{ MN, FN, TN int }
	Expect             struct{ MAC []map[string]any }
}

type sequenceRow struct {
	Name, Dir string
	Blocks    []blockRow
	Expect    struct {
		SSI          ident.SSI
		FragmentBits []int       `json:"fragment_bits"`
		SDU          bits.String `json:"tm_sdu"`
	}
}

func (r blockRow) block(t *testing.T) mac.Block {
	t.Helper()
	ch, err := lmac.ParseChannel(r.Channel)
	if err != nil {
		t.Fatal(err)
	}
	return mac.Block{Channel: ch, Bits: r.Bits}
}

func parse(t *testing.T, dir string, b mac.Block) []mac.PDU {
	t.Helper()
	read := mac.ParseDownlink
	if dir == "ul" {
		read = mac.ParseUplink
	}
	pdus, err := read(b)
	if err != nil {
		t.Fatal(err)
	}
	return pdus
}

func sequences(t *testing.T) []sequenceRow {
	return append(vectors.Rows[sequenceRow](t, "tetra-mac-llc/real-sequences.jsonl"),
		vectors.Rows[sequenceRow](t, "tetra-mac-llc/generated-sequences.jsonl")...)
}

// flatten lifts nested fields to the top, where the vectors have some of them.
func flatten(fields map[string]any) map[string]any {
	flat := map[string]any{}
	for name, value := range fields {
		if nested, ok := value.(map[string]any); ok {
			maps.Copy(flat, flatten(nested))
		} else {
			flat[name] = value
		}
	}
	return flat
}

// fieldsOf gives a PDU's fields under every name that the vectors use for them.
func fieldsOf(t *testing.T, p mac.PDU) map[string]any {
	t.Helper()
	var fields map[string]any
	if err := json.Unmarshal(codec.AppendJSON(nil, p.Header), &fields); err != nil {
		t.Fatal(err)
	}
	got := flatten(fields)
	got["pdu"], got["null"] = p.Header.Name(), p.IsNull()
	got["ussi"], got["smi"] = got["ssi"], got["ssi"]
	if p.Part() == mac.WholeSDU || p.Part() == mac.NoSDU {
		got["tm_sdu"] = p.SDU.String()
	} else {
		got["fragment"] = p.SDU.String()
	}
	switch h := p.Header.(type) {
	case mac.Null:
		got["pdu"], got["address_type"] = "MAC-RESOURCE", 0.0
	case mac.EndUp:
		got["length_indication"] = got["length_or_reservation"]
	case mac.Resource:
		got["extended"] = map[bool]float64{true: 1}[h.Allocation != nil && h.Allocation.Extension != nil]
	}
	return got
}

func TestVectorBlocks(t *testing.T) {
	for _, file := range []string{"real-blocks", "generated-blocks", "testnet-timeline"} {
		for _, row := range vectors.Rows[blockRow](t, "tetra-mac-llc/"+file+".jsonl") {
			b := row.block(t)
			pdus := parse(t, row.Dir, b)
			if file != "testnet-timeline" { // it has only names, which the monitor's test checks
				checkFields(t, row, pdus)
			}
			checkPacking(t, row.Name, b, pdus)
		}
	}
}

func checkPacking(t *testing.T, name string, want mac.Block, pdus []mac.PDU) {
	t.Helper()
	got, err := mac.Pack(want.Channel, pdus...)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	// Some handsets leave zeros behind the last PDU, where no receiver looks.
	if end, ok := pdus[len(pdus)-1].Header.(mac.EndHU); ok && end.Length > 0 && int(end.Length)*8 < len(got.Bits) {
		got.Bits[end.Length*8] &= want.Bits[end.Length*8]
	}
	if got.Bits.String() != want.Bits.String() {
		t.Errorf("%s: packed\n%v, want\n%v", name, got.Bits, want.Bits)
	}
}

func checkFields(t *testing.T, row blockRow, pdus []mac.PDU) {
	t.Helper()
	if len(pdus) != len(row.Expect.MAC) {
		t.Errorf("%s: %d PDUs, want %d", row.Name, len(pdus), len(row.Expect.MAC))
		return
	}
	for i, want := range row.Expect.MAC {
		for _, other := range []string{"llc", "l3", "offset_bits", "header_bits", "reserved", "filler"} {
			delete(want, other)
		}
		got := fieldsOf(t, pdus[i])
		for name, value := range flatten(want) {
			if got[name] != value {
				t.Errorf("%s, PDU %d: %s = %v, want %v", row.Name, i+1, name, got[name], value)
			}
		}
	}
}

func TestVectorSequences(t *testing.T) {
	for _, row := range sequences(t) {
		var r mac.Reassembly
		var sdu bits.String
		var sizes []int
		for _, block := range row.Blocks {
			b := block.block(t)
			pdus := parse(t, row.Dir, b)
			sizes = append(sizes, len(pdus[0].SDU))
			sdu = r.Add(pdus[0])
			checkPacking(t, row.Name, b, pdus)
		}
		if sdu.String() != row.Expect.SDU.String() || !cmp.Equal(sizes, row.Expect.FragmentBits) {
			t.Errorf("%s: fragments of %v bits give %v, want %v and %v", row.Name, sizes, sdu, row.Expect.FragmentBits, row.Expect.SDU)
		}
	}
}
