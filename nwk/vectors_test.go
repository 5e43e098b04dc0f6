package nwk_test

import (
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
)

type vector struct {
	Name   string
	Dir    string
	Bits   bits.String
	Expect struct {
		PDU    string
		Fields map[string]any
	}
}

func decode(uplink bool, sdu bits.String) (nwk.PDU, error) {
	if uplink {
		return nwk.DecodeUplink(sdu)
	}
	return nwk.DecodeDownlink(sdu)
}

func TestVectors(t *testing.T) {
	for _, file := range []string{"offair", "peer-tests", "synthetic"} {
		for _, v := range vectors.Rows[vector](t, "tetra-nwk/"+file+".jsonl") {
			t.Run(file+"/"+v.Name, v.check)
		}
	}
}

func (v vector) check(t *testing.T) {
	pdu, err := decode(v.Dir == "ul", v.Bits)
	if err != nil {
		t.Fatal(err)
	}
	if pdu.Name() != v.Expect.PDU {
		t.Errorf("name: got %s, want %s", pdu.Name(), v.Expect.PDU)
	}
	var fields map[string]any
	if err := json.Unmarshal(codec.AppendJSON(nil, pdu), &fields); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(v.Expect.Fields, fields); diff != "" {
		t.Errorf("fields (-want +got):\n%s", diff)
	}
	if got, err := nwk.Encode(pdu); err != nil || got.String() != v.Bits.String() {
		t.Errorf("encoded as %v, %v\nwant       %v", got, err, v.Bits)
	}
	for n := range len(v.Bits) {
		// Only an MLE PDU that has lost the whole of its nested PDU is still sound.
		if short, err := decode(v.Dir == "ul", v.Bits[:n]); err == nil && v.Expect.Fields["sdu"] == nil {
			t.Errorf("the first %d bits decode as %s", n, short.Name())
		}
	}
}

// The MAC's vectors hold further layer 3 PDUs, from other networks.
func TestSDUsOfTheMACVectors(t *testing.T) {
	type row struct {
		Name, Dir string
		Expect    struct {
			MAC []struct {
				LLC struct {
					SDU bits.String `json:"tl_sdu"`
				}
				L3 struct{ PDU string }
			}
		}
	}
	checked := 0
	for _, file := range []string{"real-blocks", "generated-blocks"} {
		for _, r := range vectors.Rows[row](t, "tetra-mac-llc/"+file+".jsonl") {
			for _, m := range r.Expect.MAC {
				if len(m.LLC.SDU) == 0 || m.L3.PDU == "" {
					continue
				}
				checked++
				pdu, err := decode(r.Dir == "ul", m.LLC.SDU)
				if err != nil || pdu.Name() != m.L3.PDU {
					t.Errorf("%s: got %v, %v, want %s", r.Name, pdu, err, m.L3.PDU)
				} else if got, err := nwk.Encode(pdu); err != nil || got.String() != m.LLC.SDU.String() {
					t.Errorf("%s: encoded as %v, %v, want %v", r.Name, got, err, m.LLC.SDU)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("found no layer 3 PDU")
	}
}
