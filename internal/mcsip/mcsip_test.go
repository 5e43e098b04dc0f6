package mcsip

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/mcnet"
)

// end is a stack with no socket: what it sends is only kept.
type end struct {
	Stack
	clock mcnet.SimulatedClock
	times []time.Duration
	last  sip.Message
}

var (
	flow    = mcnet.Flow{Remote: netip.MustParseAddrPort("127.0.0.1:2")}
	someone = sip.Uri{Scheme: "sip", User: "a", Host: "example.org"}
)

func newEnd() *end {
	e := &end{}
	e.Stack = Stack{Clock: &e.clock, Random: rand.New(rand.NewPCG(1, 2)), Local: netip.MustParseAddrPort("127.0.0.1:1"), Send: func(p mcnet.Packet) {
		e.times = append(e.times, e.clock.Now())
		e.last, _ = Parse(p.Data)
	}}
	return e
}

func (e *end) run(d time.Duration) {
	for stop := e.clock.Now() + d; e.clock.Now() < stop; e.Tick() {
		e.clock.Advance(100 * time.Millisecond)
	}
}

func TestRequestsAreRepeatedOverUDPOnly(t *testing.T) {
	for _, c := range []struct {
		method  sip.RequestMethod
		channel mcnet.Channel
		want    string
	}{
		{sip.INVITE, mcnet.SIPOverUDP, "[0s 500ms 1.5s 3.5s 7.5s 15.5s 31.5s]"},
		{sip.BYE, mcnet.SIPOverUDP, "[0s 500ms 1.5s 3.5s 7.5s 11.5s 15.5s 19.5s 23.5s 27.5s 31.5s]"},
		{sip.INVITE, mcnet.SIPOverTCP, "[0s]"},
	} {
		e := newEnd()
		sent := e.Request(mcnet.Flow{Channel: c.channel}, e.NewDialog(someone, someone, someone).Request(c.method))
		if e.run(time.Minute); fmt.Sprint(e.times) != c.want || !sent.TimedOut {
			t.Errorf("%s, %v: sent at %v, timed out %v", c.method, c.channel, e.times, sent.TimedOut)
		}
	}
}

func TestInviteSurvivesLosses(t *testing.T) {
	caller, callee := newEnd(), newEnd()
	d := caller.NewDialog(someone, someone, someone)
	sent := caller.Request(flow, d.Request(sip.INVITE))
	invite := caller.last
	in := callee.Receive(flow, invite)
	callee.Respond(in, sip.StatusOK)
	if callee.Receive(flow, invite) != nil || len(callee.times) != 2 {
		t.Fatal("a repeated INVITE must get the same answer, and not be served again")
	}
	if caller.Receive(mcnet.Flow{}, callee.last); sent.Final != nil {
		t.Fatal("an answer from another source was taken")
	}
	caller.Receive(flow, callee.last)
	d.Confirm(sent.Final)
	caller.Ack(d, sent) // which is lost
	callee.run(time.Second)
	caller.Receive(flow, callee.last)
	callee.Receive(flow, caller.last)
	if callee.run(time.Minute); !in.Acked || len(callee.times) != 3 || len(caller.times) != 3 {
		t.Errorf("acked %v; the callee sent at %v and the caller at %v", in.Acked, callee.times, caller.times)
	}
}

const options = "OPTIONS sip:a@example.org SIP/2.0\r\nv: SIP/2.0/UDP a.example;branch=z9hG4bK1\r\nf: <sip:a@example.org>;tag=1\r\n" +
	"t: <sip:a@example.org>\r\ni: 1\r\nCSeq: 1 OPTIONS\r\n"

func TestFeatureTags(t *testing.T) {
	const other = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel"
	for header, want := range map[string]string{
		"m: <sip:a@b>;" + ICSITag + ";" + MCPTTTag:                                            "",
		"m: <sip:a@b>;" + MCPTTTag + `;+g.3gpp.icsi-ref="` + other + ", " + ICSI + `"`:        "",
		"a: *;" + MCPTTTag + ";require;explicit, *;" + ICSITag + ";require":                   "",
		"m: <sip:a@b>;" + ICSITag + ";" + MCPTTTag + "x":                                      MCPTTTag,
		"m: <sip:a@b>;" + MCPTTTag + `;+g.3gpp.icsi-ref="` + other + `";other="` + ICSI + `"`: "+g.3gpp.icsi-ref for MCPTT",
	} {
		m, err := Parse([]byte(options + header + "\r\n\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		if got := MissingTag(m, map[byte]string{'m': "Contact", 'a': "Accept-Contact"}[header[0]]); got != want {
			t.Errorf("%s: lacks %q, want %q", header, got, want)
		}
	}
}

func FuzzReceive(f *testing.F) {
	babble.Add(f, []byte(options+"m: *\r\nc: application/sdp\r\n\r\nv=0\r\n"))
	babble.Add(f, []byte(strings.Replace(options, "OPTIONS sip:a@example.org SIP/2.0", "SIP/2.0 200 OK", 1)+"\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Parse(data)
		if err != nil {
			return
		}
		_, _ = ReadPayload(m)
		e := newEnd()
		if in := e.Receive(flow, m); in != nil {
			e.Respond(in, sip.StatusOK)
			e.Request(flow, in.Dialog().Request(sip.BYE))
			if len(e.times) != 2 {
				t.Errorf("%d messages were sent, want 2", len(e.times))
			}
		}
	})
}
