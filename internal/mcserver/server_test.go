package mcserver

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

var (
	local = netip.MustParseAddr("127.0.0.1")
	keys  = aka.Milenage(aka.Key{1}, aka.Key{2})
)

// lab is a server, and what it has sent since the last request.
type lab struct {
	*Server
	t     *testing.T
	clock mcnet.SimulatedClock
	heard bool
	sent  []Event
	count int
}

func open(t *testing.T, listen bool) *mcnet.Host {
	t.Helper()
	host, err := mcnet.Open(mcnet.Config{Address: local, Listen: listen})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(host.Close)
	return host
}

func newLab(t *testing.T) (l *lab, client *mcnet.Host) {
	t.Helper()
	l = &lab{t: t}
	user := sip.Uri{Scheme: "sip", User: "a", Host: "example.org"}
	l.Server = New(Config{
		Service:   mcsip.Service{Domain: "example.org", IMPI: "a@example.org", IMPU: user, PSI: user, GroupID: "sip:g@example.org", AccessToken: "good", Priority: 5},
		Algorithm: keys, FreeRunning: true, Random: rand.New(rand.NewPCG(1, 2)),
		Watch: func(e Event) {
			if l.heard = true; e.Sent {
				l.sent = append(l.sent, e)
			}
		},
	}, open(t, true), &l.clock)
	return l, open(t, false)
}

// ask sends a request, and returns all that the server sends for it. Via and
// Contact name the server's own speech socket, to which nothing may go.
func (l *lab) ask(from *mcnet.Host, method, headers, content string) string {
	l.t.Helper()
	l.count++
	text := fmt.Sprintf("%s sip:a@example.org SIP/2.0\r\nVia: SIP/2.0/UDP %v;branch=z9hG4bK%d\r\nFrom: <sip:a@example.org>;tag=1\r\n"+
		"To: <sip:a@example.org>\r\nCall-ID: 1\r\nCSeq: %[3]d %[1]s\r\nContact: <sip:a@%[2]v>\r\n%[4]sContent-Length: %d\r\n\r\n%s",
		method, l.host.Address(mcnet.Speech), l.count, strings.ReplaceAll(headers, "\n", "\r\n"), len(content), content)
	if err := from.Send(mcnet.Packet{Flow: mcnet.Flow{Remote: l.host.Address(mcnet.SIPOverUDP)}, Data: []byte(text)}); err != nil {
		l.t.Fatal(err)
	}
	for l.heard, l.sent = false, nil; !l.heard; l.Poll() {
		l.host.Wait(l.t.Context(), time.Second)
	}
	var all string
	for _, e := range l.sent {
		if all += e.Name + "\n" + e.Detail; e.Remote != from.Address(e.Channel) {
			l.t.Errorf("%s went to %v", e.Name, e.Remote)
		}
	}
	return all
}

func (l *lab) want(got string, parts ...string) {
	l.t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			l.t.Errorf("no %q in:\n%s", part, got)
		}
	}
}

// credentials fetches a challenge, and answers it with the RES that change makes of the right one.
func (l *lab) credentials(from *mcnet.Host, change func([]byte)) string {
	l.t.Helper()
	l.want(l.ask(from, "REGISTER", "", ""), "401 Unauthorized", "AKAv1-MD5")
	challenge, _ := mcsip.Parse(l.sent[0].Data)
	d, _ := aka.ParseDigest(mcsip.Value(challenge, "WWW-Authenticate"))
	res, _, err := keys.Answer(d.Nonce)
	if err != nil {
		l.t.Fatal(err)
	}
	change(res)
	d.Username, d.URI, d.NC, d.CNonce = "a@example.org", "sip:example.org", "00000001", "c"
	d.Response = d.Compute(res, "REGISTER", nil)
	return "Authorization: " + d.Credentials() + "\n"
}

func unchanged([]byte) {}

const (
	infoType = "Content-Type: " + body.TypeInfo + "\n"
	settings = "Event: poc-settings\nExpires: 4294967295\n"
)

func token(text string) string { return string(body.Info{AccessToken: text}.Part().Data) }

func authorised(t *testing.T) (*lab, *mcnet.Host) {
	t.Helper()
	l, client := newLab(t)
	l.want(l.ask(client, "REGISTER", l.credentials(client, unchanged)+infoType, token("good")), "200 OK", "expires=3600", "Service-Route")
	return l, client
}

func TestWrongCredentialsAreRefused(t *testing.T) {
	l, client := newLab(t)
	l.want(l.ask(client, "REGISTER", l.credentials(client, func(res []byte) { res[7]++ }), ""), "403")
	if !errors.Is(l.Registration.Refusal, ErrWrongResponse) {
		t.Errorf("refusal: %v", l.Registration.Refusal)
	}
	right := func() string { return l.credentials(client, unchanged) }
	l.want(l.ask(client, "REGISTER", strings.Replace(right(), `response="`, `response="",old="`, 1), ""), "403")
	l.want(l.ask(client, "REGISTER", strings.Replace(right(), `="a@`, `="b@`, 1), ""), "403")
	l.want(l.ask(client, "REGISTER", strings.Replace(right(), "nc=", `auts="AAAAAAAAAAAAAAAAAAA=",nc=`, 1), ""), "403")
	if l.Registration.Registered || l.ask(client, "OPTIONS", "", "") != "" {
		t.Error("the client is served")
	}
}

func TestOnlyTheRegisteredSocketIsServed(t *testing.T) {
	l, client := newLab(t)
	other, credentials := open(t, false), l.credentials(client, unchanged)
	l.want(l.ask(other, "REGISTER", "", ""), "401")
	l.want(l.ask(client, "REGISTER", credentials, ""), "200 OK")
	l.want(l.ask(other, "REGISTER", credentials+"Expires: 0\n", ""), "401")
	if got := l.ask(other, "PUBLISH", settings+infoType, token("good")); got != "" || l.Registration.AuthorisedBy != "" {
		t.Errorf("another socket got %s", got)
	}
	l.want(l.ask(client, "MESSAGE", "", ""), "405", "Allow")
	l.clock.Advance(time.Hour)
	if l.Poll(); l.Registration.Registered {
		t.Error("the registration does not expire")
	}
}

func TestAuthorisationByPublish(t *testing.T) {
	l, client := newLab(t)
	l.ask(client, "REGISTER", l.credentials(client, unchanged), "")
	for _, content := range []string{token("bad"), "<mcpttinfo>", strings.Replace(token("good"), "Normal", "Encrypted", 1)} {
		l.want(l.ask(client, "PUBLISH", settings+infoType, content), "403", `399 example.org "101 service authorisation failed"`)
	}
	if l.Registration.AuthorisedBy != "" || !strings.Contains(l.Protection, "XML") {
		t.Errorf("authorised by %q, protection %q", l.Registration.AuthorisedBy, l.Protection)
	}
	l.want(l.ask(client, "PUBLISH", settings+infoType, token("good")), "200 OK", "Expires: 4294967295")
	l.want(l.ask(client, "PUBLISH", settings+"SIP-If-Match: "+l.published.settingsTag+"\n", ""), "200 OK", "SIP-ETag")
	l.want(l.ask(client, "PUBLISH", settings+"SIP-If-Match: stale\n", ""), "412")
	l.want(l.ask(client, "PUBLISH", "Event: poc-settings\nExpires: 0\n", ""), "200 OK")
	if _, err := l.Invite(); err == nil {
		t.Error("a client that has logged off is called")
	}
}

func TestSubscriptionsAreAnswered(t *testing.T) {
	l, client := authorised(t)
	for event, want := range map[string]string{"reg": `state="active"`, "xcap-diff": "<xcap-diff", "conference;id=2": "<users>", "presence": "<status></status>"} {
		l.want(l.ask(client, "SUBSCRIBE", "o: "+event+"\n", ""), "200 OK", "NOTIFY", "Event: "+event, "active;expires=3600", want)
	}
	l.want(l.ask(client, "SUBSCRIBE", "Event: reg\nExpires: 0\n", ""), "terminated")
	l.want(l.ask(client, "SUBSCRIBE", "Event: weather\n", ""), "489")

	const presence = "Event: presence\nContent-Type: application/pidf+xml\n"
	wish := body.Affiliation{Groups: []string{"sip:other@example.org", "sip:g@example.org"}, RequestID: "7"}.Part("")
	l.want(l.ask(client, "PUBLISH", presence, string(wish.Data)), `<status><mcpttPI10:affiliation group="sip:g@example.org" status="affiliated"/></status>`, "p-id>7<")
	l.want(l.ask(client, "PUBLISH", presence, "<presence"), "400")
	for range 2 * maxSubscriptions {
		l.ask(client, "SUBSCRIBE", "Event: reg\n", "")
	}
	if len(l.subscriptions) != maxSubscriptions {
		t.Errorf("%d subscriptions", len(l.subscriptions))
	}
}

func TestCallsThatCannotBeTaken(t *testing.T) {
	l, client := authorised(t)
	offer := fmt.Sprintf("v=0\r\nc=IN IP4 127.0.0.1\r\nm=audio %d RTP/AVP 97\r\na=rtpmap:97 AMR-WB/16000\r\nm=application %d udp MCPTT\r\na=fmtp:MCPTT mc_implicit_request\r\n",
		client.Address(mcnet.Speech).Port(), client.Address(mcnet.Floor).Port())
	whole := body.Parts{{Type: body.TypeSDP, Data: []byte(offer)}, body.Info{SessionType: body.Prearranged, RequestURI: "sip:g@example.org"}.Part()}.Join()
	invite := func(old, other string) string {
		return l.ask(client, "INVITE", "Content-Type: "+whole.Type+"\n", strings.Replace(string(whole.Data), old, other, 1))
	}
	l.want(invite("127.0.0.1", "elsewhere.invalid"), "488", "other than the one that the client registered from")
	l.want(invite("AMR-WB", "PCMU"), "488")
	l.want(invite("sip:g@", "sip:h@"), "404")
	l.want(invite("prearranged", "private"), "403")
	l.want(invite("--mcptt--", ""), "400")
	l.want(l.ask(client, "BYE", "", ""), "481")
	if l.Call != nil {
		t.Fatal("there is a call")
	}
	l.want(invite("", ""), "183", "200 OK", "isfocus", "RTP/AVP 97", "mc_priority=5;mc_implicit_request", "Floor Granted")
	l.want(invite("", ""), "486")
}
