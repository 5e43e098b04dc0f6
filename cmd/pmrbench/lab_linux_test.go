package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

// buildsLab reports whether a line of the manual is a step in building a lab's program.
func buildsLab(line string) bool {
	return strings.Contains(line, "../pmrbench") || strings.HasPrefix(line, "go build -mod=mod")
}

// buildLab takes such a step, offline.
func buildLab(t *testing.T, folder string, words []string) {
	top, err := filepath.Abs(clone)
	if err != nil {
		t.Fatal(err)
	}
	var args []string
	for _, word := range words[1:] {
		args = append(args, strings.Replace(word, "../pmrbench", top, 1))
	}
	shell(t, folder, append(os.Environ(), "GOPROXY=off", "GOWORK=off"), words[0], args...)
}

func TestALabsOwnModule(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for line := range strings.Lines(readManualPage(t, clone+"/docs/writing-a-purpose.md").blocks[0].text) {
		buildLab(t, folder, splitWords(line))
	}
	mylab := func(t *testing.T, env []string, configuration, args string) *program {
		p := newProgram(t, env, configuration, strings.Fields(args)...)
		p.Path, p.Args[0] = filepath.Join(folder, "mylab"), "mylab"
		return p
	}

	p := mylab(t, nil, "", "--out out")
	p.expect(0, "2 passed, 0 failed")
	if run := p.results(); len(run.Results) != 2 || run.Results[0].Ref != "Fleet requirements, 3.1" || !strings.Contains(p.file("junit.xml"), "LAB/STATUS-01") {
		t.Errorf("got %+v", run.Results)
	}
	pmrbench(t, "report", filepath.Join(p.Dir, "out"))
	mylab(t, nil, "", "--fault connects-without-alert").expect(1, "U-CONNECT, want none before the user answers", "1 passed, 1 failed")
	mylab(t, nil, "radio.snr = -10", "LAB/STATUS").expect(3, "initial state not reached")

	t.Run("refusals", func(t *testing.T) {
		b := rigtest.New(t)
		mylab(t, b.Env(), hackRFPair+onAir, "").expect(2, "^mylab: .*without --transmit")
		mylab(t, b.Env(), hackRFPair, "--transmit").expect(2, "cell.frequency is not set")
		mylab(t, b.Env(), hackRFPair+onAir, "--transmit --fault drops-status").expect(2, "--fault is for the simulated")
		if transmitted(b) {
			t.Error("it transmitted")
		}
	})
	t.Run("killed on air", func(t *testing.T) {
		b := rigtest.New(t)
		p := mylab(t, b.Env(), hackRFPair+onAir, "--transmit")
		if _, err := p.StdinPipe(); err != nil {
			t.Fatal(err)
		}
		p.start()
		b.After(200*time.Millisecond, func() { _ = p.Process.Signal(syscall.SIGKILL) })
		if p.status(); !transmitted(b) {
			t.Fatalf("it never transmitted:\n%s", p)
		}
		expectOff(t, b, rigtest.TX, rigtest.RX)
	})
}
