package sdp

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
)

func TestOfferOfAnotherMake(t *testing.T) {
	s, err := Parse([]byte("v=0\no=x 7 8 IN IP4 host.example\nc=IN IP4 host.example\nm=video 9 RTP/AVP 31\n" +
		"m=audio 5004/2 RTP/AVP 0 104\nc=IN IP6 ::1\na=rtpmap:104 amr-wb/16000\n" +
		"m=application 5006 UDP MCPTT\na=fmtp:MCPTT mc_floor_ssrc=9; mc_priority=12;mc_granted;mc_implicit_request\n"))
	if err != nil {
		t.Fatal(err)
	}
	speech, _ := s.Speech()
	if pt, _ := speech.AMRWB(); pt != 104 || speech.Port != 5004 || speech.Address != netip.IPv6Loopback() {
		t.Errorf("speech: %+v", speech)
	}
	control, _ := s.Floor()
	if control.Address.IsValid() || control.FloorOptions() != (FloorOptions{Priority: 12, Granted: true, ImplicitRequest: true}) {
		t.Errorf("floor control: %+v", control)
	}
	answer := Session{Address: netip.IPv6Loopback(), Media: s.Answer(Speech(2, 104), Floor(4, FloorOptions{Granted: true}))}
	for _, want := range []string{"c=IN IP6 ::1\r\n", "m=video 0 RTP/AVP 31\r\nm=audio 2 RTP/AVP 104\r\n", "m=application 4 udp MCPTT\r\na=fmtp:MCPTT mc_granted\r\n"} {
		if !strings.Contains(string(answer.Marshal()), want) {
			t.Errorf("no %q in\n%s", want, answer.Marshal())
		}
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "v=0",
		"v=0\nspeech":                  "line 2",
		"v=0\nc=IN":                    "c= needs",
		"v=0\nm=audio 1":               "m= needs",
		"v=0\nm=audio 65536 RTP/AVP 0": "port",
		"v=0" + strings.Repeat("\nm=audio 1 RTP/AVP 0", 17): "more than 16",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	babble.Add(f, Session{Media: []Media{Speech(2, 99), Floor(4, FloorOptions{Queueing: true, Priority: 5})}}.Marshal())
	babble.Add(f, []byte("v=0\nm=application 4 udp MCPTT\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := Parse(text)
		if err != nil {
			return
		}
		speech, _ := s.Speech()
		control, _ := s.Floor()
		pt, _ := speech.AMRWB()
		answer := Session{Address: netip.IPv6Loopback(), Media: s.Answer(Speech(2, pt), Floor(4, control.FloorOptions()))}
		if again, err := Parse(answer.Marshal()); err != nil || len(again.Media) != len(s.Media) {
			t.Errorf("the answer has %d of %d streams: %v", len(again.Media), len(s.Media), err)
		}
	})
}
