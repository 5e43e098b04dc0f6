package mcptt

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// sipp is a SIP client that we did not write. It starts at power-on.
type sipp struct {
	tester *tester
	output bytes.Buffer
	ended  chan error
}

func scenario(t *testing.T, k, tail string, files ...string) string {
	t.Helper()
	text := `<?xml version="1.0"?>` + "\n" + `<scenario name="client">` + "\n"
	for _, name := range files {
		part, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		text += string(part)
	}
	keys := fmt.Sprintf("aka_K=0x%s aka_OP=0x%s aka_AMF=0x8000", k, testOP)
	text = strings.NewReplacer("IMPI KEYS", DefaultConfig().PIXIT.IMPI+" "+keys).Replace(text) + tail + "</scenario>\n"
	path := filepath.Join(t.TempDir(), "scenario.xml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func startSIPp(t *testing.T, c Config, transport string, args ...string) *sipp {
	t.Helper()
	rigtest.Require(t, "sipp")
	media, err := mcnet.Open(mcnet.Config{Address: loopback}) // SIPp has no floor control: its SDP names these sockets
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(media.Close)
	s := &sipp{ended: make(chan error, 1)}
	ctx, stop := context.WithCancel(t.Context())
	t.Cleanup(stop)
	user := obliging(func(r upper.Request) {
		if r != (upper.PowerOn{}) {
			return
		}
		ip := loopback.String()
		cmd := exec.CommandContext(ctx, "sipp", append(args, s.tester.bench.host.Address(mcnet.SIPOverUDP).String(),
			"-t", transport, "-m", "1", "-nostdin", "-i", ip, "-mi", ip, "-ci", ip, "-bind_local",
			"-key", "impi", c.PIXIT.IMPI, "-key", "domain", c.PIXIT.Domain,
			"-key", "speech", fmt.Sprint(media.Address(mcnet.Speech).Port()), "-key", "floor", fmt.Sprint(media.Address(mcnet.Floor).Port()))...)
		cmd.Dir, cmd.Stderr = t.TempDir(), &s.output
		go func() { s.ended <- cmd.Run() }()
	})
	if s.tester, err = mustParse(t, c).newTester(t.Context(), tp.Env{User: user}, true); err != nil {
		t.Fatal(err)
	}
	return s
}

// walk runs steps, and demands that none fails or warns.
func (s *sipp) walk(t *testing.T, actions ...action) {
	t.Helper()
	var steps []plan
	for i, a := range actions {
		steps = append(steps, plan{step: step{fmt.Sprint(i + 1), check, 0, a}, needed: true})
	}
	o, _ := s.tester.walk(registered, steps).verdict(purpose{Number: check})
	if o.Verdict != tp.Pass || len(o.Notes) > 1 {
		t.Fatalf("%s: %s\n%q\n%v", o.Verdict, o.Reason, o.Notes, o.Log)
	}
}

func (s *sipp) awaitEnd(t *tester) {
	t.Until(t.PIXIT.StartupTime, func() bool { return len(s.ended) > 0 })
}

func TestSIPpTakesTheCall(t *testing.T) {
	for _, transport := range []string{"u1", "t1"} {
		t.Run(transport, func(t *testing.T) {
			s := startSIPp(t, externalConfig(), transport,
				"-sf", scenario(t, testK, `<pause milliseconds="600000"/>`, "register.xml"), "-oocsf", scenario(t, testK, "", "answers.xml"))
			actions := []action{invite, answersInvite}
			for _, kind := range []mcsip.Kind{mcsip.Emergency, mcsip.Normal, mcsip.ImminentPeril, mcsip.Normal} {
				actions = append(actions, reinvite("", kind), answersReinvite)
			}
			s.walk(t, append(actions, sendBye, answersBye)...)
		})
	}
}

func TestSIPpMakesACall(t *testing.T) {
	for _, transport := range []string{"u1", "t1"} {
		t.Run(transport, func(t *testing.T) {
			s := startSIPp(t, externalConfig(), transport, "-sf", scenario(t, testK, "", "register.xml", "calls.xml"))
			s.walk(t, sendsInvite, confirms, sendsBye, action{run: s.awaitEnd})
			if err := <-s.ended; err != nil || s.tester.call.Kind != mcsip.Emergency {
				t.Errorf("a call of kind %v; SIPp: %v\n%s", s.tester.call.Kind, err, &s.output)
			}
		})
	}
}

func TestSIPpWithAWrongKeyIsNotRegistered(t *testing.T) {
	s := startSIPp(t, externalConfig(), "u1", "-sf", scenario(t, strings.Repeat("77", 16), "", "register.xml"))
	r := s.tester.walk(switchOn.run, []plan{{step: step{action: action{run: s.awaitEnd}}, needed: true}})
	challenged := slices.ContainsFunc(r.Log, func(e tp.Entry) bool { return e.Name == "SIP 401 Unauthorized" })
	if err := <-s.ended; err == nil || !challenged || s.tester.server.Registration.Registered || !strings.Contains(s.output.String(), "MAC") {
		t.Errorf("challenged %v, registered %v; SIPp: %v\n%s", challenged, s.tester.server.Registration.Registered, err, &s.output)
	}
}
