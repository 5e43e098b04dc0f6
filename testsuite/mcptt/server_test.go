package mcptt

import (
	"encoding/xml"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcclient"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// TestFreeRunningServer follows what the server sends. In a script, a word with
// a ! is the server's command, a duration is a wait, and any other is the client's.
func TestFreeRunningServer(t *testing.T) {
	for _, c := range []struct {
		name, script, want string
		fault              fault.Fault
		noQueue            bool
	}{
		{name: "burst", script: "mcptt-call press-ptt 9s release-ptt hang-up", want: "0 Idle, 0 Granted, 9 Ack, 9 Idle"},
		{name: "too long", script: "call! press-ptt 30s", want: "0 Idle, 0 Granted, 30 Revoke 2, 30 Ack, 30 Idle"},
		{name: "pre-emption", script: "call! press-ptt press-ptt! release-ptt!", want: "0 Idle, 0 Granted, 0 Revoke 4, 0 Ack, 0 Taken, 0 Idle"},
		{
			name: "revoke ignored", script: "call! press-ptt press-ptt! 3s", fault: mcfault.IgnoresRevoke,
			want: "0 Idle, 0 Granted, 0 Revoke 4, 1 Revoke 4, 2 Revoke 4, 3 Taken",
		},
		{name: "end of media", script: "call! press-ptt release-ptt 4s", fault: mcfault.NoFloorRelease, want: "0 Idle, 0 Granted, 4 Idle"},
		{name: "deny", script: "call! press-ptt! press-ptt", noQueue: true, want: "0 Idle, 0 Taken, 0 Deny 1"},
		{
			name: "queue", script: "call! press-ptt! press-ptt mcptt-ask-position release-ptt! 1s press-ptt 5s",
			want: "0 Idle, 0 Taken, 0 Queue Position Info, 0 Queue Position Info, 0 Granted, 1 Granted",
		},
		{
			name: "kinds of call", script: "mcptt-call emergency press-ptt normal release-ptt peril! press-ptt normal! hang-up!",
			want: "0 Idle, 0 Granted (emergency), 0 Ack, 0 Idle, 0 Granted (imminent peril), 0 BYE",
		},
		{
			name: "inactivity", script: "call! 31s",
			want: "0 Idle, 1 Idle, 2 Idle, 3 Idle, 4 Idle, 5 Idle, 6 Idle, 7 Idle, 8 Idle, 9 Idle, 30 BYE",
		},
	} {
		var sent []string
		var b *bench
		env := tp.Env{Fault: string(c.fault), PICS: tp.PICS{"queueing": !c.noQueue}}
		b, err := mustParse(t, DefaultConfig()).newBench(t.Context(), env, true, func(e mcserver.Event) {
			if !e.Sent || e.Channel != mcnet.Floor && e.Name != "SIP BYE" {
				return
			}
			_, line, _ := strings.Cut(e.Name, " ")
			if cause, ok := strings.CutPrefix(e.Detail, "Reject Cause "); ok {
				line += " " + cause[:1]
			}
			if kind := b.server.Call.Kind; kind != mcsip.Normal && strings.Contains(e.Detail, kind.String()) {
				line += fmt.Sprintf(" (%v)", kind)
			}
			sent = append(sent, fmt.Sprint(int(b.Now().Seconds()), " ", line))
		})
		if err != nil {
			t.Fatal(err)
		}
		playScript(t, b, b.user.(*simulatedUser).client, "power-on "+c.script)
		if got := strings.Join(sent, ", "); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func playScript(t *testing.T, b *bench, client *mcclient.Client, script string) {
	t.Helper()
	defer b.close()
	for word := range strings.FieldsSeq(script) {
		wait, err := time.ParseDuration(word)
		if err != nil {
			end := clientCommands(client, DefaultConfig().PIXIT.GroupID)
			if strings.HasSuffix(word, "!") {
				end = serverCommands(b.server)
			}
			if reply := end.reply(strings.TrimSuffix(word, "!")); reply != "ok" {
				t.Errorf("%s: %s: %s", script, word, reply)
			}
			wait = 5 * tick
		}
		for stop := b.Now() + wait; b.Now() < stop; {
			if err := b.Step(); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func xmlTokens(t *testing.T, document string) (tokens []string) {
	t.Helper()
	for d := xml.NewDecoder(strings.NewReader(document)); ; {
		token, _ := d.Token()
		switch token := token.(type) {
		case nil:
			return tokens
		case xml.CharData:
			tokens = append(tokens, strings.Fields(string(token))...)
		default:
			tokens = append(tokens, fmt.Sprint(token))
		}
	}
}

func TestInitialConfigurationIsServed(t *testing.T) {
	c := DefaultConfig()
	web, err := mcserver.ServeConfig(netip.AddrPortFrom(loopback, 0), c.Network.HTTPPath, c.PIXIT.initialConfig())
	if err != nil {
		t.Fatal(err)
	}
	defer web.Close()
	fetch := func(method, path, etag string) (*http.Response, string) {
		request, _ := http.NewRequestWithContext(t.Context(), method, "http://"+web.Address.String()+path, nil)
		request.Header.Set("If-None-Match", etag)
		response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
		if err != nil {
			t.Fatal(err)
		}
		defer response.Body.Close()
		text, _ := io.ReadAll(response.Body)
		return response, string(text)
	}
	response, document := fetch("GET", "/xcap-root/org.3gpp.mcptt.ue-init-config/users/1/1", "")
	cached, _ := fetch("GET", c.Network.HTTPPath, response.Header.Get("ETag"))
	missing, _ := fetch("GET", "/", "")
	put, _ := fetch("PUT", c.Network.HTTPPath, "")
	got := fmt.Sprint(response.Header.Get("Content-Type"), " ", cached.StatusCode, missing.StatusCode, put.StatusCode)
	if got != "application/vnd.3gpp.mcptt-ue-init-config+xml 304 404 405" {
		t.Errorf("got %s", got)
	}
	inClear := strings.ReplaceAll(string(vectors.Read(t, "mcptt/ue-init-config.xml")), "enabled>true<", "enabled>false<")
	if diff := cmp.Diff(xmlTokens(t, inClear), xmlTokens(t, document)); diff != "" {
		t.Error(diff)
	}
}

// externalConfig has ports that the system chooses, and patience for a busy machine.
func externalConfig() Config {
	c := DefaultConfig()
	c.Network.Client, c.Network.SIPPort, c.Network.HTTPPort = external, 0, 0
	c.PIXIT.ResponseTime, c.PIXIT.ActionTime, c.PIXIT.StepPause = 30*time.Second, time.Minute, tick
	return c
}

// obliging carries out every request by a function.
type obliging func(upper.Request)

func (o obliging) Begin(r upper.Request) { o(r) }
func (obliging) Poll() upper.Reply       { return upper.Reply{Done: true} }

func TestHooks(t *testing.T) {
	rigtest.Require(t, "touch", "false", "sleep")
	file := filepath.Join(t.TempDir(), "a $HOME; b")
	for _, c := range []struct {
		hook   []string
		limit  time.Duration
		reason string
	}{
		{[]string{"touch", file}, time.Minute, ""},
		{nil, time.Minute, ""},
		{[]string{"false"}, time.Minute, "the hook for cell 2: exit status 1"},
		{[]string{"sleep", "600"}, 100 * time.Millisecond, "it took longer than 100ms"},
	} {
		config := externalConfig()
		config.Network.T1Hook, config.Network.ReleaseHook, config.Network.HookTimeout = c.hook, c.hook, c.limit
		var asked []upper.Request
		walker := prepare(t, config, tp.Env{User: obliging(func(r upper.Request) { asked = append(asked, r) })})
		r := walker.walk(func(*tester) {}, []plan{{step: step{"17", 0, 0, releaseConnection}, needed: true}, {step: procedures[3].Steps[0], needed: true}})
		if !strings.Contains(r.Reason, c.reason) || (r.Verdict == tp.Pass) != (c.reason == "") || strings.Contains(r.Steps[0].Detail, "warning") != (c.reason != "") {
			t.Errorf("%q: %s: %s; %+v", c.hook, r.Verdict, r.Reason, r.Steps[0])
		}
		if slices.Contains(asked, upper.Request(upper.MCPTTSetCells{On: 2})) != (c.hook == nil) {
			t.Errorf("%q: the upper tester was asked %v", c.hook, asked)
		}
	}
	if _, err := os.Stat(file); err != nil {
		t.Errorf("the hook did not get its argument as it was: %v", err)
	}
}
