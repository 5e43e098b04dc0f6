package main

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

// TestManual follows each page in a folder of its own: it loads every toml block,
// and runs every line of every sh block. Each must exit with 0, unless adapt
// says why not, and print what its comment quotes. These things are changed:
//
//   - run and selftest are narrowed to the first purpose that they select, unless
//     they name a fault. cell and radios --check last half a second.
//   - A rig is the modelled pair of HackRFs, with no handset. What would wait for a
//     real handset is interrupted at its first prompt, enable once it is on air, and
//     --stay once it stays.
//   - Ports are the system's choice, and addresses are on loopback.
//   - The commands of make, go, curl and prometheus are checked, not run, but for
//     those that build a lab's program.
func TestManual(t *testing.T) {
	t.Parallel()
	for _, p := range readManual(t) {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			r := reader{folder: t.TempDir()}
			for _, block := range p.blocks {
				if block.language == "toml" {
					r.load(t, block.text)
				}
			}
			for _, block := range p.blocks {
				if block.language == "sh" {
					r.follow(t, block.text)
				}
			}
		})
	}
}

// reader is someone who follows a page.
type reader struct {
	folder string
	bench  string // the page's first configuration
	saved  bool   // a command has written bench.toml
}

func (r *reader) write(t *testing.T, name, text string) string {
	return writeMCPTTFile(t, r.folder, name, text)
}

func (r *reader) load(t *testing.T, text string) {
	if strings.Contains(text, "profile.toml") {
		r.provide(t, "profile.toml")
	}
	path := r.write(t, "block.toml", text)
	if strings.Contains(text, "[tsdu.") {
		pmrbench(t, "profile", path)
		return
	}
	c, err := config.Load(path, config.Suites())
	if err == nil {
		_, err = c.Build()
	}
	if err != nil {
		t.Errorf("%v in:\n%s", err, text)
	}
	if r.bench == "" {
		r.bench = text
	}
}

func (r *reader) follow(t *testing.T, block string) {
	if strings.HasPrefix(block, "#!/bin/sh\n") {
		shell(t, r.folder, nil, "sh", "-n", r.write(t, "script", block))
		return
	}
	for line := range strings.Lines(block) {
		text, comment, _ := strings.Cut(line, "# ")
		if text = strings.TrimSuffix(strings.TrimSpace(text), " &"); text != "" {
			t.Run(text, func(t *testing.T) { r.enter(t, splitWords(text), comment) })
		}
	}
}

func (r *reader) enter(t *testing.T, words []string, comment string) {
	switch line := strings.Join(words, " "); {
	case words[0] == "pmrbench", words[0] == "./mylab":
		r.run(t, words, comment)
	case buildsLab(line):
		buildLab(t, r.folder, words)
	case words[0] == "make", words[0] == "go":
		if err := checkTool(t, words); err != nil {
			t.Error(err)
		}
	case words[0] == "prometheus" && words[1] == "--config.file":
		contentOf(t, filepath.Join(clone, words[2])) // which the tests of the metrics give to Prometheus
	case words[0] == "curl" && slices.Contains(words, "-d"):
		route := fmt.Sprintf(`"POST /%s"`, filepath.Base(words[len(words)-1]))
		if !json.Valid([]byte(words[slices.Index(words, "-d")+1])) || !strings.Contains(contentOf(t, clone+"/internal/page/page.go"), route) {
			t.Errorf("the body is not JSON, or the page has no route %s", route)
		}
	default:
		t.Error("the test does not know this form of command")
	}
}

// trial is a command of the manual, as the test runs it.
type trial struct {
	args      []string
	onRig     bool
	stopAt    string // the start of the line at which it is interrupted
	stopOnAir bool   // or once it has transmitted for a while
	status    exitStatus
}

var quoted = regexp.MustCompile(`: "(.+)"`)

func (r *reader) run(t *testing.T, words []string, comment string) {
	var saveAs string
	if i := slices.Index(words, ">"); i == len(words)-2 && i > 0 {
		words, saveAs = words[:i], words[i+1]
	}
	c := r.adapt(t, words)
	env := os.Environ()
	var rig *rigtest.Bench
	if c.onRig {
		rig = rigtest.New(t)
		env = rig.Env()
	}
	p := newProgram(t, append(env, "XDG_CONFIG_HOME="+r.folder), "")
	if p.Args, p.Dir = slices.Concat(words[:1], c.args), r.folder; words[0] != "pmrbench" {
		p.Path = words[0]
	}
	if _, err := p.StdinPipe(); err != nil { // so that prompts wait
		t.Fatal(err)
	}
	interrupt := sync.OnceFunc(func() { _ = p.Process.Signal(os.Interrupt) })
	p.log.listen = func(line string) {
		if c.stopAt != "" && strings.HasPrefix(line, c.stopAt) {
			interrupt()
		}
	}
	if p.start(); c.stopOnAir {
		rig.After(500*time.Millisecond, interrupt)
	}
	patterns := []string{regexp.QuoteMeta(c.stopAt)}
	if m := quoted.FindStringSubmatch(comment); m != nil {
		patterns = append(patterns, regexp.QuoteMeta(m[1]))
	}
	p.expect(int(c.status), patterns...)
	if rig != nil && transmitted(rig) != slices.Contains(words, "--transmit") {
		t.Errorf("transmitted: %t", transmitted(rig))
	}
	if saveAs != "" {
		r.write(t, saveAs, p.out.String())
		r.saved = r.saved || saveAs == "bench.toml"
	}
}

// adapt makes a command short, and keeps it on this machine.
func (r *reader) adapt(t *testing.T, words []string) trial {
	c, asPMRBench := trial{args: slices.Clone(words[1:])}, words[1:]
	if words[0] != "pmrbench" {
		asPMRBench = append([]string{"run"}, slices.DeleteFunc(slices.Clone(c.args), func(w string) bool { return w == "--selftest" })...)
	}
	cmd, rest, err := findCommand(asPMRBench)
	if err == nil {
		err = cmd.ParseFlags(rest)
	}
	if err != nil {
		t.Fatal(err)
	}
	given := cmd.Flags().Changed
	for _, name := range cmd.Flags().Args() {
		r.provide(t, name)
	}
	c.onRig = given("transmit") || cmd.Name() == "radios"
	external := given("config") && r.configure(t, c.onRig)
	switch name := cmd.Name(); {
	case name == "cell", name == "radios" && given("transmit"):
		c.args = append(c.args, "--seconds", "0.5")
	case name == "enable":
		c.stopOnAir, c.status = true, exitFailed // no handset has confirmed
	case name == "lte":
		c.status = exitFailed // the capture is of a network with no MCPTT bearer
	case name == "handset", name == "serve":
		t.Fatal("the test does not know how to end this command")
	case given("transmit"), external:
		c.stopAt, c.status = ">> ", exitOpen // since it is interrupted
	case given("fault"):
		c.status = exitFailed
	case words[0] == "pmrbench" && (name == "run" || name == "selftest"):
		c.args = narrowed(t, cmd, c.args)
	}
	if given("stay") {
		c.stopAt = "The bench page stays up"
	}
	// The last of two flags counts.
	if given("listen") {
		c.args = append(c.args, "--listen", "0")
	}
	if given("gsmtap") {
		c.args = append(c.args, "--gsmtap", ownSocket(t).String())
	}
	return c
}

func narrowed(t *testing.T, cmd *cobra.Command, args []string) []string {
	c, err := config.Load("", config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	suites, err := c.Build()
	if err != nil {
		t.Fatal(err)
	}
	patterns := cmd.Flags().Args()
	cases, err := runner.Select(suites, cmd.Flag("suite").Value.String(), patterns)
	if err != nil {
		t.Fatal(err)
	}
	return append(slices.DeleteFunc(args, func(w string) bool { return slices.Contains(patterns, w) }), cases[0].ID)
}

func ownSocket(t *testing.T) *net.UDPAddr {
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { socket.Close() })
	return socket.LocalAddr().(*net.UDPAddr)
}

var elsewhere = regexp.MustCompile(`(?m)^(\w*address|\w+_port|\w+_hook) *=.*\n`)

// configure writes bench.toml, and reports whether it is for an external MCPTT client.
func (r *reader) configure(t *testing.T, onRig bool) (external bool) {
	if r.saved && !onRig {
		return false
	}
	text := r.bench
	if strings.Contains(text, "[upper]") || strings.Contains(text, "soapy") {
		t.Fatal("the test has no stand-in for this page's configuration")
	}
	if external = strings.Contains(text, `"external"`); external {
		// The port is held on another address, so that nobody else is given it.
		own := fmt.Sprintf("[mcptt]\naddress = '127.0.0.2'\nsip_port = %d\nfloor_port = 0\nspeech_port = 0\nhttp_port = 0\n", ownSocket(t).Port)
		text = strings.Replace(elsewhere.ReplaceAllString(text, ""), "[mcptt]\n", own, 1)
	}
	if onRig && !strings.Contains(text, "[rig]") {
		text += hackRFPair
	}
	if onRig && !strings.Contains(text, "[cell]") {
		text += onAir
	}
	r.write(t, "bench.toml", text)
	return external
}
