package floor

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
)

type vector struct {
	Name, Hex string
	Expect    map[string]any
}

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// reading gives a message the keys that the vectors give tshark's.
func reading(m Message) map[string]any {
	keys := map[FieldID]string{
		0: "floor_priority", 1: "duration", 4: "granted_party_identity", 5: "permission_to_request", 6: "user_id", 7: "queue_size",
		8: "message_sequence_number", 9: "queued_user_id", 10: "source", 12: "message_type", 13: "floor_indicator", 14: "ssrc_field",
		17: "functional_alias",
	}
	r, ids := map[string]any{"subtype": m.Subtype(), "ack_required": m.AckRequired, "ssrc": m.SSRC}, []int{}
	for _, field := range m.Fields {
		ids = append(ids, int(field.ID()))
		switch f := field.(type) {
		case RejectCause:
			if r["reject_cause"] = f.Cause; f.Phrase != "" {
				r["reject_phrase"] = f.Phrase
			}
		case QueueInfo:
			r["queue_position"], r["queue_priority"] = f.Position, f.Priority
		case TrackInfo:
			r["queueing_capability"], r["participant_type"], r["participant_refs"] = f.Queueing, f.ParticipantType, f.References
		case Location:
			r["location_type"] = f.Type
		default:
			r[keys[f.ID()]] = f
		}
	}
	r["field_ids"] = ids
	return r
}

// decode returns a vector's reading, and its messages coded again.
func decode(t *testing.T, v vector) (got map[string]any, coded []byte) {
	t.Helper()
	messages, err := Parse(unhex(t, v.Hex))
	if err != nil {
		t.Fatalf("%s: %v", v.Name, err)
	}
	var names []string
	var each []map[string]any
	for _, m := range messages {
		names, each = append(names, m.Type.String()), append(each, reading(m))
		if coded, err = m.Append(coded); err != nil {
			t.Fatalf("%s: %v", v.Name, err)
		}
	}
	all := each[0]
	if len(each) > 1 {
		all = map[string]any{"messages": each}
	}
	all["pdus"] = names
	text, _ := json.Marshal(all)
	if err := json.Unmarshal(text, &got); err != nil {
		t.Fatal(err)
	}
	return got, coded
}

func TestVectorsBothWays(t *testing.T) {
	for _, v := range vectors.Rows[vector](t, "mcptt/floor.jsonl") {
		got, coded := decode(t, v)
		if diff := cmp.Diff(v.Expect, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", v.Name, diff)
		}
		if hex.EncodeToString(coded) != v.Hex {
			t.Errorf("%s: coded as %x, want %s", v.Name, coded, v.Hex)
		}
	}
}

func TestUnknownAndEarlyFieldsAreRead(t *testing.T) {
	for _, v := range vectors.Rows[vector](t, "mcptt/floor-tolerance.jsonl") {
		got, coded := decode(t, v)
		if v.Name == "early-rel13-field-ids" { // they are read as today's, and never sent
			v.Expect["field_ids"], v.Hex = []any{1.0, 0.0, 13.0}, "81cc0005112233444d4350540102001e000203000d028000"
		}
		for key, want := range v.Expect {
			if !cmp.Equal(got[key], want) {
				t.Errorf("%s: %s is %v, want %v", v.Name, key, got[key], want)
			}
		}
		if hex.EncodeToString(coded) != v.Hex {
			t.Errorf("%s: coded as %x, want %s", v.Name, coded, v.Hex)
		}
	}
}

func TestCaptureHoldsWhatIsCoded(t *testing.T) {
	capture, err := pcapgo.NewReader(bytes.NewReader(vectors.Read(t, "mcptt/floor.pcap")))
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range vectors.Rows[vector](t, "mcptt/floor.jsonl") {
		data, _, err := capture.ReadPacketData()
		if err != nil {
			t.Fatal(err)
		}
		payload := gopacket.NewPacket(data, capture.LinkType(), gopacket.Default).TransportLayer().LayerPayload()
		if _, coded := decode(t, v); !bytes.Equal(coded, payload) {
			t.Errorf("%s: coded as %x, captured as %x", v.Name, coded, payload)
		}
	}
	if _, _, err := capture.ReadPacketData(); !errors.Is(err, io.EOF) {
		t.Errorf("after the last vector: %v", err)
	}
}

func TestDamageIsNamed(t *testing.T) {
	const idle = "85cc0003 11223344 4d435054 08020001 "
	for _, c := range []struct {
		hex  string
		kept int
		want error
		text string
	}{
		{"", 0, ErrNoMessage, ""},
		{"00cc0002", 0, ErrNotRTCP, ""},
		{"80cc", 0, ErrTruncated, "RTCP header"},
		{"80ccffff 11223344 4d435054", 0, ErrTruncated, "262144 octets"},
		{"80cc0002 11223344 4d435043", 0, ErrNoMessage, ""},
		{"81cc0003 11223344 4d435054 0101001e", 0, ErrTruncated, "Floor Granted: Duration of length 1"},
		{"82cc0003 11223344 4d435054 04ff7369", 0, ErrTruncated, "Granted Party's Identity"},
		{"80cc0003 11223344 4d435054 0b0201ff", 0, ErrTruncated, "Track Info"},
		{"a0cc0003 11223344 4d435054 000000ff", 0, ErrTruncated, "padding"},
		{idle + "85cc0009", 1, ErrTruncated, ""},
		{idle + "80000001 0102030405060708090a", 0, ErrProtected, ""},
		{"80c90001 11223344 " + idle, 1, nil, ""},
	} {
		messages, err := Parse(unhex(t, c.hex))
		if len(messages) != c.kept || !errors.Is(err, c.want) || err != nil && !strings.Contains(err.Error(), c.text) {
			t.Errorf("%s: got %d messages and %v; want %d, %v and %q", c.hex, len(messages), err, c.kept, c.want, c.text)
		}
	}
	if _, err := (Message{Fields: []Field{UserID(strings.Repeat("a", 256))}}).Append(nil); err == nil {
		t.Error("a User ID of 256 octets was coded")
	}
}

func FuzzParse(f *testing.F) {
	babble.Add(f, unhex(f, "91cc0005 11223344 4d435054 01020080 00020500 0d028400"))
	babble.Add(f, unhex(f, "80cc0007 0a0b0c0d 4d435054 0b0a0102 61620000 0000004d c8000161 13010000"))
	f.Fuzz(func(t *testing.T, data []byte) {
		messages, _ := Parse(data)
		for _, m := range messages {
			coded, err := m.Append(nil)
			if again, _ := Parse(coded); err != nil || !cmp.Equal(again, []Message{m}) {
				t.Errorf("%v came back as %v (%v)", m, again, err)
			}
		}
	})
}
