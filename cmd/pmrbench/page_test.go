package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/browsertest"
	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// staying starts "run --listen --stay" with no terminal, and opens its page. stop is
// as Ctrl-C, and gives the exit status and the standard output.
func staying(t *testing.T, suites []config.Suite, args ...string) (tab browsertest.Tab, stop func() (exitStatus, string)) {
	t.Helper()
	tab = browsertest.New(t)
	null, err := os.Open(os.DevNull)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	log, logWriter := io.Pipe()
	ctx, interrupt := context.WithCancel(t.Context())
	root := newRootCommand(suites)
	root.SetArgs(append([]string{"run", "--listen", "0", "--stay"}, args...))
	root.SetContext(ctx)
	root.SetIn(null)
	root.SetOut(&out)
	root.SetErr(logWriter)
	var status exitStatus
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer logWriter.Close()
		status = execute(root)
	}()
	stop = func() (exitStatus, string) {
		interrupt()
		<-ended
		return status, out.String()
	}
	t.Cleanup(func() { _, _ = stop(); null.Close() })

	line, _ := bufio.NewReader(log).ReadString('\n')
	go func() { _, _ = io.Copy(io.Discard, log) }()
	url, ok := strings.CutPrefix(strings.TrimSpace(line), "Listening on ")
	if !ok {
		t.Fatal(line)
	}
	tab.Open(url)
	return tab, stop
}

func textIs(selector, text string) string {
	return fmt.Sprintf("document.querySelector(%q)?.textContent === %q", selector, text)
}

func TestThePageOutlastsASimulatedRun(t *testing.T) {
	dir := t.TempDir()
	tab, stop := staying(t, config.Suites(), "TP/NWK/CMCE/IC/CA/SU-01", "--fault", "answers-with-dummy-id", "--out", dir)
	tab.Until(textIs("#state", "Failed"))
	const blamed = `document.querySelector(".blamed p")?.textContent.includes("U-ALERT call_id=0")`
	tab.Until(blamed)
	for _, drawn := range []string{"#timing .dots", "#constellation .dots", "#profile .limit", "#spectrum .trace"} {
		tab.Until(fmt.Sprintf("document.querySelector(%q)", drawn))
	}
	// That fault leaves the transmitter sound.
	if got := tab.Texts("#readings .verdict"); !slices.Equal(got, slices.Repeat([]string{"in"}, 5)) {
		t.Errorf("the readings are %q", tab.Texts("#readings tr"))
	}
	if status, _ := stop(); status != exitFailed {
		t.Errorf("exit status %d", status)
	}
	tab.Open("file://" + filepath.Join(dir, "report.html"))
	tab.Until(blamed)
}

// stillBench lets no air time pass, so that nothing times out.
type stillBench struct{}

func (stillBench) Step() error        { time.Sleep(time.Millisecond); return nil }
func (stillBench) Now() time.Duration { return 0 }
func (stillBench) Where() string      { return "at the start" }
func (stillBench) Doubt() string      { return "" }

func TestAPromptIsAnsweredOnThePageAndHostileTextStaysText(t *testing.T) {
	const (
		hostile = "=1+1<img src=x onerror=alert(1)>]]>\x1b[2J\xff\x00\uffff"
		shown   = `=1+1<img src=x onerror=alert(1)>]]>\x1b[2J\xff\x00\uffff`
	)
	run := func(ctx context.Context, env tp.Env) tp.Outcome {
		p := tp.NewT(stillBench{}, env)
		return p.Execute(ctx, time.Hour, tp.Script{
			Preamble: func() { p.Ask(env.User, time.Hour, upper.PowerOn{}) },
			Body: func() {
				p.Log(tp.Handset, "U-SDS-DATA", hostile)
				p.Failf("%s", hostile)
			},
		})
	}
	suites := config.Suites()
	suites[0].Build = func(*config.Config) (tp.Suite, error) {
		return tp.Suite{Name: "tetra", External: true, Cases: []tp.Case{{ID: "TP/X-01", Run: run}}}, nil
	}
	dir, settings := t.TempDir(), filepath.Join(t.TempDir(), "bench.toml")
	if err := os.WriteFile(settings, []byte("upper.operator_timeout = '10m'\npixit.tetrapol.text = '=<img src=x>'"), 0o600); err != nil {
		t.Fatal(err)
	}
	tab, stop := staying(t, suites, "TP/X-01", "--config", settings, "--out", dir)
	tab.Until(textIs("#request", upper.PowerOn{}.String()))
	tab.Until(textIs("#state", "Running"))
	tab.Click("button[value=ready]")
	tab.Until(textIs("#state", "Failed"))
	tab.Until(textIs(".blamed p", shown) + "&&" + textIs("#shown p", shown+" (at the start)") + "&& document.images.length === 1")

	status, terminal := stop()
	if status != exitFailed || !strings.Contains(terminal, shown) {
		t.Errorf("exit status %d, with %q", status, terminal)
	}
	// JSON has no way to store an invalid byte.
	stored := strings.Replace(shown, `\xff`, "\ufffd", 1)
	tab.Open("file://" + filepath.Join(dir, "report.html"))
	tab.Until(textIs(".blamed p", stored) + `&& !document.images.length && document.querySelector("#pics").textContent.includes('"=<img src=x>"')`)
	for name, want := range map[string]string{
		"results.csv": ",'" + stored,
		"junit.xml":   strings.NewReplacer("<", "&lt;", ">", "&gt;").Replace(stored),
	} {
		if data, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Contains(data, []byte(want)) {
			t.Errorf("%s lacks %q: %v\n%s", name, want, err, data)
		}
	}
}
