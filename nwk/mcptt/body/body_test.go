package body

import (
	"errors"
	"net/netip"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

func TestInviteBodiesBothWays(t *testing.T) {
	for _, v := range vectors.Rows[struct {
		Name, Body  string
		ContentType string `json:"content_type"`
		Expect      struct {
			Parts       []string
			AudioPort   uint16 `json:"audio_port"`
			FloorPort   uint16 `json:"floor_port"`
			SessionType string `json:"session-type"`
			Emergency   *bool  `json:"emergency-ind"`
			Alert       *bool  `json:"alert-ind"`
			Peril       *bool  `json:"imminentperil-ind"`
		}
	}](t, "mcptt/invite-bodies.jsonl") {
		e, options := v.Expect, sdp.FloorOptions{Queueing: true, Priority: 5}
		info := Info{
			SessionType: e.SessionType, Emergency: e.Emergency, Alert: e.Alert, ImminentPeril: e.Peril,
			RequestURI: "sip:user-a@mcptt.example", CallingUserID: "sip:user-b@mcptt.example", CallingGroup: "sip:group-a@mcptt.example",
		}
		offer := sdp.Session{
			ID: 1000, Version: 1, Address: netip.MustParseAddr("127.0.0.1"),
			Media: []sdp.Media{sdp.Speech(e.AudioPort, 99), sdp.Floor(e.FloorPort, options)},
		}
		written := Parts{{TypeSDP, offer.Marshal()}, info.Part()}.Join()
		if diff := cmp.Diff(v.Body, strings.ReplaceAll(string(written.Data), "--mcptt", "--b1")); diff != "" {
			t.Errorf("%s is written wrongly:\n%s", v.Name, diff)
		}

		parts, err := Split(v.ContentType, []byte(v.Body))
		if err != nil || len(parts) != 2 || !cmp.Equal([]string{parts[0].Type, parts[1].Type}, e.Parts) {
			t.Fatalf("%s: %v, %v", v.Name, parts, err)
		}
		session, _ := sdp.Parse(parts[0].Data)
		speech, _ := session.Speech()
		control, _ := session.Floor()
		if speech.Port != e.AudioPort || control.Port != e.FloorPort || control.FloorOptions() != options {
			t.Errorf("%s: SDP read as %+v", v.Name, session)
		}
		if got, err := ParseInfo(parts[1].Data); err != nil || !cmp.Equal(got, info) {
			t.Errorf("%s: mcptt-info read as %+v, %v", v.Name, got, err)
		}
	}
}

func TestBodiesOfOtherMakes(t *testing.T) {
	parts, err := Split(`Multipart/Mixed; boundary="a b"`, []byte("\r\n--a b\r\nContent-Length: 9\r\ncontent-type: Application/vnd.3gpp.mcptt-info+xml; charset=utf-8\r\n\r\n"+
		`<p:mcpttinfo xmlns:p="x"><p:mcptt-Params><p:emergency-ind> 1 </p:emergency-ind><p:anyExt/></p:mcptt-Params></p:mcpttinfo>`+"\r\n--a b--"))
	data, _ := parts.Find(TypeInfo)
	if info, errInfo := ParseInfo(data); err != nil || errInfo != nil || !cmp.Equal(info, Info{Emergency: new(true)}) {
		t.Errorf("got %+v, %v, %v", info, err, errInfo)
	}
	_, err = ParseInfo([]byte(`<mcpttinfo><mcptt-Params><mcptt-client-id type="Encrypted"><EncryptedData/></mcptt-client-id></mcptt-Params></mcpttinfo>`))
	if !errors.Is(err, ErrEncrypted) {
		t.Errorf("an encrypted element: %v", err)
	}
}

func TestBadBodiesAreRefused(t *testing.T) {
	for _, text := range []string{"--b\r\n\r\ncut short", "no boundary", strings.Repeat("--b\r\n\r\nx\r\n", 17) + "--b--"} {
		if parts, err := Split("multipart/mixed;boundary=b", []byte(text)); err == nil {
			t.Errorf("%.30q gave %d parts", text, len(parts))
		}
	}
	for _, text := range []string{
		"<other/>", "<mcpttinfo>", "<mcpttinfo>" + strings.Repeat("<a>", 20000),
		"<mcpttinfo><mcptt-Params><alert-ind>perhaps</alert-ind></mcptt-Params></mcpttinfo>",
		`<!DOCTYPE x [<!ENTITY e "a">]><mcpttinfo>&e;</mcpttinfo>`,
	} {
		if _, err := ParseInfo([]byte(text)); err == nil {
			t.Errorf("%.40q was read", text)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = `"/><x a='&--mcptt`
	want := Affiliation{ClientID: text, Groups: []string{text}, RequestID: text}
	whole := Parts{want.Part(text), {TypeSDP, []byte("\r\n--mcptt\r\n")}}.Join()
	parts, err := Split(whole.Type, whole.Data)
	if err != nil || len(parts) != 2 {
		t.Fatalf("got %d parts, %v", len(parts), err)
	}
	if got, err := ParseAffiliation(parts[0].Data); err != nil || !cmp.Equal(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzBody(f *testing.F) {
	whole := Parts{Info{ClientID: "a", Alert: new(false)}.Part(), Affiliation{Groups: []string{"g"}}.Part("u")}.Join()
	babble.Add(f, whole.Type, whole.Data)
	f.Fuzz(func(t *testing.T, contentType string, data []byte) {
		parts, _ := Split(contentType, data)
		for _, p := range parts {
			if a, err := ParseAffiliation(p.Data); err == nil {
				if _, err := ParseAffiliation(a.Part("").Data); err != nil {
					t.Error(err)
				}
			}
			if info, err := ParseInfo(p.Data); err == nil {
				if again, err := ParseInfo(info.Part().Data); err != nil || !cmp.Equal(again, info) {
					t.Errorf("%+v came back as %+v, %v", info, again, err)
				}
			}
		}
	})
}
