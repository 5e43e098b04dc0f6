package tsdu

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
)

type expectation struct {
	TSDU    string
	Hex     string
	TSDUHex string `json:"tsdu_hex"`
	Fields  map[string]json.RawMessage
}

func TestVectors(t *testing.T) {
	var all []expectation
	for _, file := range []string{"tsdus.jsonl", "offair_blocks.jsonl"} {
		for _, row := range vectors.Rows[struct {
			Layer, Hex string
			Expect     expectation
		}](t, "tetrapol/"+file) {
			if row.Expect.Hex = row.Expect.TSDUHex; row.Layer == "tsdu" {
				row.Expect.Hex = row.Hex
			}
			if row.Expect.TSDU != "" {
				all = append(all, row.Expect)
			}
		}
	}
	for _, stream := range []string{"cch_uhf_scr67", "cch_vhf_scr5_mux1", "tch_uhf_scr118"} {
		all = append(all, vectors.Rows[expectation](t, "tetrapol/"+stream+".tsdus.jsonl")...)
	}
	if len(all) != 125 {
		t.Errorf("%d TSDUs in the vectors, want 125", len(all))
	}
	for _, want := range all {
		t.Run(want.TSDU, func(t *testing.T) { checkVector(t, want) })
	}
}

func checkVector(t *testing.T, want expectation) {
	octets, _ := hex.DecodeString(want.Hex)
	c := Default()
	got, err := c.Decode(Way{Uplink: want.TSDU[0] == 'U', ToRTI: want.TSDU == "D_TTI_ASSIGNMENT"}, octets)
	if err != nil || Name(got) != want.TSDU {
		t.Fatalf("got %s, %v", Name(got), err)
	}
	if again, err := c.Encode(got); err != nil || !bytes.Equal(again, octets) {
		t.Errorf("encodes as %x, %v; want %x", again, err, octets)
	}
	values := map[string][]string{"CODOP": {fmt.Sprint(octets[0])}}
	decoder := json.NewDecoder(bytes.NewReader(c.JSON(got)))
	decoder.UseNumber()
	flatten(t, decoder, "", "", values)
	for name, value := range want.Fields {
		name, nth, numbered := strings.Cut(name, "#")
		found := values[name]
		if i := 0; numbered {
			_, _ = fmt.Sscan(nth, &i)
			if members, ok := values["MEMBER"]; ok && (name == "GROUP_ID" || name == "NETWORK_OG") {
				found = members
			}
			found = found[min(i-1, len(found)):]
		}
		if len(found) == 0 || found[0] != strings.Trim(string(value), `"`) {
			t.Errorf("%s#%s: got %v, want %s, in %s", name, nth, found, value, c.Text(got))
		}
	}
}

// vectorNames has the fields that the vectors call by other names than ours in
// upper case. A # stands for the length of a list.
var vectorNames = map[string][]string{
	"key.type": {"KEY_TYPE"}, "key.index": {"KEY_INDEX"}, "activation.kind": {"ACT_KIND"}, "activation.hook": {"ACT_HOOK"},
	"channel.id": {"CHANNEL_ID"}, "cell.bs": {"BS_ID"}, "cell.rsw": {"RSW_ID"}, "cell.format": {"CELL_FORMAT"},
	"open_channels.priority": {"CALL_PRIORITY"}, "talkgroups.group_id": {"LOCAL_TKG"}, ".groups": {"MEMBER"}, "lists.groups": {"MEMBER"},
	".channels": {"CHANNEL_ID"}, "#groups": {"OG_NB"}, "#neighbours": {"NUMBER"}, "#channels": {"NB_DDCH"}, "#talkgroups": {"COUNT"},
}

// flatten lists the values of the next JSON value in order, by the vectors' names.
func flatten(t *testing.T, d *json.Decoder, parent, name string, values map[string][]string) {
	token, err := d.Token()
	if err != nil {
		t.Fatal(err)
	}
	add := func(names []string, value any) {
		for _, n := range names {
			values[n] = append(values[n], fmt.Sprint(value))
		}
	}
	n := 0
	switch token {
	case json.Delim('{'):
		for d.More() {
			member, _ := d.Token()
			flatten(t, d, name, member.(string), values)
		}
	case json.Delim('['):
		for ; d.More(); n++ {
			flatten(t, d, parent, name, values)
		}
		add(vectorNames["#"+name], n)
	default:
		add(slices.Concat(vectorNames[parent+"."+name], []string{strings.ToUpper(name)}), token)
		return
	}
	_, _ = d.Token()
}
