//go:build linux

package control

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestRequestsAsArguments(t *testing.T) {
	for _, c := range []struct {
		request upper.Request
		want    string
	}{
		{upper.PowerOn{}, "power-on"},
		{upper.PressPTT{Priority: 3}, "press-ptt priority=3"},
		{upper.Dial{To: 7, Talk: true}, "dial to=7 group=false direct=false priority=0 talk=true"},
		{upper.ShowsStatus{From: 7, Status: 0x8004}, "shows-status from=7 status=32772"},
		{upper.DMCall{To: 7, Priority: upper.DMHigh}, "dm-call to=7 group=false presence-check=false priority=1"},
		{upper.MCPTTSetCells{On: 2}, "mcptt-set-cells on=2"},
		{upper.PolCall{To: []string{"1", "2"}}, "pol-call to=1 to=2 priority= hook= user-priority=false"},
	} {
		if got := strings.Join(arguments(c.request), " "); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

// withScript configures a shell script, whose first argument is the file returned.
func withScript(t *testing.T, script string) (Config, string) {
	t.Helper()
	config, file := DefaultConfig(), filepath.Join(t.TempDir(), "out")
	config.Program, config.ProgramTimeout = []string{"sh", "-c", script, "script", file}, time.Minute
	return config, file
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for range 60_000 {
		if done() {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Fatalf("never happened: %s", what)
}

func finish(t *testing.T, tester *Tester, want string) {
	t.Helper()
	eventually(t, "the request is done", func() bool { return tester.Poll().Done })
	wantReply(t, tester.Poll(), want)
}

func read(file string) string {
	text, _ := os.ReadFile(file)
	return string(text)
}

func TestAProgramGetsItsArgumentsAsTheyAre(t *testing.T) {
	config, file := withScript(t, `out=$1; shift; printf '[%s]' "$PMRBENCH_KIND" "$@" "$PMRBENCH_PROMPT" >"$out"`)
	tester := open(t, config, IO{})
	tester.Begin(upper.SendText{To: 7, Text: "$(id) *; 'a'\nb"})
	finish(t, tester, done)
	want := "[action][send-text][to=7][text=$(id) *; 'a'\nb][unacknowledged=false]" + `[Send the text "$(id) *; 'a'\nb" to 7.]`
	if got := read(file); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestExitStatuses(t *testing.T) {
	for _, c := range []struct {
		script  string
		request upper.Request
		want    string
	}{
		{`test "$PMRBENCH_KIND" = question`, upper.ShowsCall{}, "yes"},
		{"exit 10", upper.ShowsCall{}, "no"},
		{"exit 10", upper.PowerOn{}, "error: the program failed: exit status 10"},
		{"echo no camera; exit 11", upper.ShowsCall{}, "error: the program cannot do it: no camera"},
		{`seq 100000; printf 'stuck\033[2J' >&2; exit 1`, upper.ShowsCall{}, `error: the program failed: exit status 1: stuck\x1b[2J`},
		{"kill -9 $$", upper.ShowsCall{}, "error: the program failed: signal: killed"},
		{"sleep 1 &", upper.PowerOn{}, done},
	} {
		config, _ := withScript(t, c.script)
		config.Operator = false
		tester := open(t, config, IO{})
		tester.Begin(c.request)
		finish(t, tester, c.want)
	}
}

func TestAProgramThatHangsIsEnded(t *testing.T) {
	config, _ := withScript(t, "sleep 100")
	config.ProgramTimeout = 20 * time.Millisecond
	tester := open(t, config, IO{})
	tester.Begin(upper.PowerOn{})
	finish(t, tester, "error: the program took longer than 20ms")

	config, file := withScript(t, `test "$2" = power-off && exit; sleep 100 & echo $! >"$1"; wait`)
	tester = open(t, config, IO{})
	tester.Begin(upper.PowerOn{})
	eventually(t, "the program starts a child", func() bool { return strings.HasSuffix(read(file), "\n") })
	tester.Begin(upper.PowerOff{})
	finish(t, tester, done)
	eventually(t, "the child ends", func() bool {
		stat := read("/proc/" + strings.TrimSpace(read(file)) + "/stat")
		return stat == "" || strings.Contains(stat, ") Z ")
	})
}

func TestOpenNamesWhatIsWrong(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "absent")
	for want, config := range map[string]Config{
		"nothing can work the handset": {},
		"upper.program":                {Program: []string{absent}},
		"upper.pei_port":               {PEIPort: absent, PEIBaud: 9600},
	} {
		if _, err := Open(config, IO{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func terminal(t *testing.T) (master, slave *os.File) {
	t.Helper()
	master, slave, err := pty.Open()
	if err != nil {
		t.Skipf("no pseudo-terminal: %v", err)
	}
	t.Cleanup(func() { _, _ = master.Close(), slave.Close() })
	return master, slave
}

func operatorSays(t *testing.T, tester *Tester, request upper.Request, answer Choice) {
	t.Helper()
	tester.Begin(request)
	eventually(t, fmt.Sprintf("the operator is asked %q", request), func() bool {
		p, ok := tester.Prompt()
		return ok && p.Text == request.String() && tester.Answer(p.ID, answer) == nil
	})
}

func TestTheChain(t *testing.T) {
	master, slave := terminal(t)
	var heard, shown screen
	go func() {
		for in := bufio.NewReader(master); ; {
			command, err := in.ReadString('\r')
			if err != nil {
				return
			}
			_, _ = io.WriteString(&heard, command)
			reply := map[string]string{"AT+GMI\r": "+GMI: A\x1b[2J\r\nOK", "AT+CTOM=1\r": "ERROR", "ATR\r": "+CME ERROR: 4"}[command]
			_, _ = io.WriteString(master, "\r\n"+cmp.Or(reply, "OK")+"\r\n")
		}
	}()
	config, file := withScript(t, `echo "$2" >>"$1"; test "$2" = power-on || exit 11`)
	config.PEIPort, config.PEITimeout = slave.Name(), time.Minute
	tester := open(t, config, IO{Out: &shown})

	tester.Begin(upper.HangUp{})
	finish(t, tester, done)
	tester.Begin(upper.PowerOn{})
	finish(t, tester, done)
	operatorSays(t, tester, upper.Register{}, Ready)
	finish(t, tester, done)
	if got := heard.String(); strings.Count(got, "ATE0\r") != 2 || !strings.Contains(got, "ATH\r") || !strings.HasSuffix(got, "ATR\r") {
		t.Errorf("want a start-up, ATH, another after the power came on, and ATR; got %q", got)
	}

	// The PEI would take ReleasePTT as done, and leave the operator's finger on the key.
	operatorSays(t, tester, upper.PressPTT{}, Ready)
	finish(t, tester, done)
	operatorSays(t, tester, upper.ReleasePTT{}, Ready)
	finish(t, tester, done)

	operatorSays(t, tester, upper.HearsSpeech{}, Cannot)
	finish(t, tester, "error: the program cannot do it; the PEI has no command for it; the operator cannot do it")
	if got, want := strings.Fields(read(file)), []string{"hang-up", "power-on", "register", "press-ptt", "hears-speech"}; !slices.Equal(got, want) {
		t.Errorf("the program was asked %q, want %q", got, want)
	}
	if !strings.Contains(shown.String(), `PEI: A\x1b[2J answers`) {
		t.Errorf("got the output %q", &shown)
	}
}

func TestALineHalfTypedInATerminalIsDropped(t *testing.T) {
	master, slave := terminal(t)
	var shown screen
	tester := open(t, DefaultConfig(), IO{In: slave, Out: &shown})
	_, _ = master.WriteString("y")
	if _, err := master.Read(make([]byte, 1)); err != nil { // its echo
		t.Fatal(err)
	}
	tester.Begin(upper.ShowsCall{})
	eventually(t, "the prompt is shown", func() bool { return shown.String() != "" })
	_, _ = master.WriteString("\nn\n")
	finish(t, tester, "no")
}
