package mcserver

import (
	"fmt"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// The requests are whole, and come in any order. The sockets are closed first, so nothing is sent.
func TestAnyOrderOfRequests(t *testing.T) {
	l, client := authorised(t)
	flow, s, tables, calls := l.Registration.Flow, babble.New(1), babble.Tables{}, map[*Call]bool{}
	offer := fmt.Sprintf("v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio %d RTP/AVP 97\r\na=rtpmap:97 AMR-WB/16000\r\nm=application %d udp MCPTT\r\n",
		client.Address(mcnet.Speech).Port(), client.Address(mcnet.Floor).Port())
	invite := body.Parts{{Type: body.TypeSDP, Data: []byte(offer)}, body.Info{SessionType: body.Prearranged, RequestURI: "sip:g@example.org"}.Part()}.Join()
	l.host.Close()
	for i := range 3000 {
		method := babble.Pick(s, "INVITE", "INVITE", "ACK", "BYE", "CANCEL", "UPDATE", "SUBSCRIBE", "PUBLISH", "OPTIONS", "NOTIFY")
		content := babble.Pick(s, invite, invite, body.Part{Type: body.TypeSDP, Data: []byte(offer)}, body.Info{AccessToken: "good"}.Part(), body.Part{})
		to := "<sip:a@example.org>"
		if l.Call != nil && s.OneIn(2) {
			to = mcsip.Value(l.Call.dialog.Request("OPTIONS"), "From")
		}
		l.receiveSIP(mcnet.Packet{Flow: flow, Data: fmt.Appendf(nil,
			"%s sip:a@example.org SIP/2.0\r\nVia: SIP/2.0/UDP %v;branch=z9hG4bK%d\r\nFrom: <sip:a@example.org>;tag=1\r\nTo: %s\r\nCall-ID: %d\r\n"+
				"CSeq: %d %[1]s\r\nContact: <sip:a@%[2]v>\r\nEvent: %[7]s\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
			method, flow.Remote, 100+i-s.IntN(2), to, s.IntN(2), i+s.IntN(3), babble.Pick(s, "reg", "presence", "conference", "poc-settings"),
			content.Type, len(content.Data), content.Data)})
		if c := l.Call; c != nil {
			calls[c] = true
			data, _ := floor.Message{Type: floor.Type(s.IntN(16)), AckRequired: s.OneIn(2)}.Append(nil) // nothing is a datagram too
			c.receiveFloor(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Floor, Remote: c.floorPeer}, Data: data})
			if s.OneIn(10) {
				c.OtherTalks(s.OneIn(2))
			}
		}
		l.clock.Advance(time.Duration(s.IntN(1000)) * time.Millisecond)
		if l.Poll(); i%100 == 0 {
			tables.Measure(l.Server)
		}
	}
	if tables.AtMost(t, 5000, 1<<20); len(calls) < 10 {
		t.Errorf("only %d calls were taken", len(calls))
	}
}
