package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/rigtest"
)

const (
	hackRFPair = "[rig]\ndriver = 'hackrf'\ntx_serial = '925f'\nrx_serial = '0A13'\n"
	oneHackRF  = "[rig]\ndriver = 'hackrf'\ntx_serial = '925f'\n"
	onAir      = "[cell]\nfrequency = 422012500\n"
)

// program is pmrbench as a process, in a folder of its own.
type program struct {
	*exec.Cmd
	t        testing.TB
	out, log output
}

// output keeps a stream, and shows each line to a listener.
type output struct {
	text   []byte
	shown  int
	listen func(line string)
}

func (o *output) String() string { return string(o.text) }

func (o *output) Write(p []byte) (int, error) {
	o.text = append(o.text, p...)
	for o.listen != nil {
		line, _, whole := bytes.Cut(o.text[o.shown:], []byte("\n"))
		if !whole {
			break
		}
		o.shown += len(line) + 1
		o.listen(string(line))
	}
	return len(p), nil
}

// newProgram gives the command the configuration in bench.toml.
func newProgram(t testing.TB, env []string, configuration string, args ...string) *program {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Minute)
	t.Cleanup(cancel)
	p := &program{t: t, Cmd: exec.CommandContext(ctx, "pmrbench", append(args, "--config", "bench.toml")...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = t.TempDir(), env, &p.out, &p.log
	if err := os.WriteFile(filepath.Join(p.Dir, "bench.toml"), []byte(configuration), 0o666); err != nil {
		t.Fatal(err)
	}
	return p
}

// status waits for the program and its guard, and starts it if need be.
func (p *program) status() int {
	p.t.Helper()
	if p.Process == nil {
		p.start()
	}
	if p.ProcessState == nil {
		if err := p.Wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
			p.t.Fatal(err)
		}
	}
	return p.ProcessState.ExitCode()
}

func (p *program) start() {
	p.t.Helper()
	if err := p.Start(); err != nil {
		p.t.Fatal(err)
	}
}

func (p *program) String() string { return p.out.String() + p.log.String() }

// expect checks the exit status, and that the output has each pattern.
func (p *program) expect(status int, patterns ...string) {
	p.t.Helper()
	if got := p.status(); got != status {
		p.t.Fatalf("exit status %d, want %d:\n%s", got, status, p)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(p.String()) {
			p.t.Errorf("no %q in:\n%s", pattern, p)
		}
	}
}

func transmitted(b *rigtest.Bench) bool {
	return slices.ContainsFunc(slices.Concat(b.Requests(rigtest.TX), b.Requests(rigtest.RX)),
		func(r rigtest.Request) bool { return r.IsMode(rigtest.Transmitting) })
}

// expectOff checks that "mode off" was the first and the last that the units heard.
func expectOff(t *testing.T, b *rigtest.Bench, units ...int) {
	t.Helper()
	for _, unit := range units {
		if r := b.Requests(unit); len(r) == 0 || !r[0].IsMode(rigtest.Off) || !r[len(r)-1].IsMode(rigtest.Off) {
			t.Errorf("unit %d was not switched off first and last: %v", unit, r)
		}
	}
}

func TestRadiosListsHackRFs(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	newProgram(t, b.Env(), hackRFPair, "radios").expect(0,
		"HackRF One  "+rigtest.Serials[0], "firmware 2022.09.1", "Two HackRFs", "run purposes and a cell; loop time 113.3 ms")
	newProgram(t, b.Env(), hackRFPair+"rate = 20000000\nmargin = \"5ms\"\n", "radios").expect(0, "loop time 70.8 ms")
	if transmitted(b) {
		t.Error("it transmitted")
	}
}

func TestNothingIsTransmittedWhenRefused(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		configuration, args, want string
		arrange                   func(*rigtest.Bench)
	}{
		"no --transmit":        {hackRFPair + onAir, "run TP/MAC", "without --transmit", nil},
		"no frequency":         {hackRFPair, "run TP/MAC --transmit", "cell.frequency is not set", nil},
		"check, no --transmit": {hackRFPair + onAir, "radios --check", "without --transmit", nil},
		"beacon, no frequency": {oneHackRF, "radios --beacon --transmit", "cell.frequency is not set", nil},
		"fault":                {hackRFPair + onAir, "run TP/MAC --transmit --fault never-registers", "--fault is for the simulated", nil},
		"snr":                  {hackRFPair + onAir, "run TP/MAC --transmit --snr 9", "--snr is for the simulated", nil},
		"one unit":             {oneHackRF + onAir, "run TP/MAC --transmit", "half duplex", nil},
		"one unit twice":       {oneHackRF + "rx_serial = '5f'\n" + onAir, "run TP/MAC --transmit", "half duplex", nil},
		"unknown unit":         {oneHackRF + "rx_serial = 'beef'\n" + onAir, "run TP/MAC --transmit", "attached: a06063c8234e925f, 4578", nil},
		"slow loop":            {hackRFPair + "margin = '200ms'\n" + onAir, "run TP/MAC --transmit", "waits only 4", nil},
		"handset":              {hackRFPair + onAir, "handset --transmit", "cannot be a handset.* needs 5[0-9.]+ ms", nil},
		"no clock":             {hackRFPair + onAir, "run TP/MAC --transmit", "CLKOUT", func(b *rigtest.Bench) { b.ClockCable = false }},
		"old firmware":         {hackRFPair + onAir, "run TP/MAC --transmit", "update it", func(b *rigtest.Bench) { b.Units[1].API = 0x0104 }},
	} {
		t.Run(name, func(t *testing.T) {
			b := rigtest.New(t)
			if c.arrange != nil {
				b.Do(func() { c.arrange(b) })
			}
			p := newProgram(t, b.Env(), c.configuration, strings.Fields(c.args)...)
			p.expect(2, c.want)
			if _, err := os.Stat(filepath.Join(p.Dir, "runs")); transmitted(b) || err == nil {
				t.Error("it transmitted, or made a folder")
			}
		})
	}
}

func TestRigCheck(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		arrange func(*rigtest.Bench)
		status  int
		want    string
	}{
		"sound":         {func(*rigtest.Bench) {}, 0, `frequency error -?0\.[0-4] Hz(?s).*0 disturbed slots`},
		"sends nothing": {func(b *rigtest.Bench) { b.Mute = true }, 1, "FAIL  alignment .*does not hear its own"},
		"dead CLKIN":    {func(b *rigtest.Bench) { b.Mistuning = 900 }, 1, "-900 Hz off"},
		"too strong":    {func(b *rigtest.Bench) { b.Loop = 3 }, 1, "clipped.*attenuation"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := rigtest.New(t)
			b.Do(func() { c.arrange(b) })
			// The stream's index passes 2^32 after half a second.
			newProgram(t, b.Env(), hackRFPair+onAir, "radios", "--check", "--transmit", "--seconds", "0.5").expect(c.status, c.want)
			expectOff(t, b, rigtest.TX, rigtest.RX)
		})
	}
}

// upToStart is what sets a unit up for its last stream, from the sample rate on.
func upToStart(requests []rigtest.Request) []rigtest.Request {
	const setRate = 6
	from := slices.IndexFunc(requests, func(r rigtest.Request) bool { return r.Code == setRate })
	to := slices.IndexFunc(requests, func(r rigtest.Request) bool { return r.Code == rigtest.SetMode && !r.IsMode(rigtest.Off) })
	return requests[max(from, 0) : to+1]
}

func TestOneHackRFIsSetUpAsByHackRFTransfer(t *testing.T) {
	t.Parallel()
	const gains = "rx_gain = ['LNA=24', 'VGA=10']\ntx_gain = ['VGA=7']\n"
	for ours, theirs := range map[string]string{"--beacon --transmit": "-t /dev/zero -x 7", "--capture heard.cf32": "-r /dev/null -l 24 -g 10"} {
		b, reference := rigtest.New(t), rigtest.New(t)
		newProgram(t, b.Env(), oneHackRF+gains+onAir, strings.Fields("radios --seconds 0.1 "+ours)...).expect(0)
		expectOff(t, b, rigtest.TX)

		transfer := exec.CommandContext(t.Context(), "hackrf_transfer",
			strings.Fields("-d 925f -s 8000000 -b 1750000 -f 421762500 -a 0 -p 0 -n 200000 "+theirs)...)
		transfer.Env = reference.Env()
		out, _ := transfer.CombinedOutput() // its status depends on how much passed in its last second
		want := upToStart(reference.Requests(rigtest.TX))
		if diff := cmp.Diff(want, upToStart(b.Requests(rigtest.TX))); diff != "" || len(want) < 9 {
			t.Errorf("%s: requests differ (-hackrf_transfer +ours):\n%s\n%s", ours, diff, out)
		}
	}
}

func TestEveryExitSwitchesOff(t *testing.T) {
	t.Parallel()
	// SIGQUIT ends a Go program as an uncaught panic does: at once, with no deferred call.
	for _, signals := range [][]syscall.Signal{
		{syscall.SIGINT}, {syscall.SIGTERM}, {syscall.SIGINT, syscall.SIGINT}, {syscall.SIGHUP}, {syscall.SIGQUIT}, {syscall.SIGKILL},
	} {
		t.Run(fmt.Sprint(signals), func(t *testing.T) {
			t.Parallel()
			b := rigtest.New(t)
			p := newProgram(t, b.Env(), hackRFPair+onAir, "radios", "--check", "--transmit", "--seconds", "0")
			p.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
			p.start()
			b.After(400*time.Millisecond, func() {
				for _, s := range signals {
					target := -p.Process.Pid // the guard too, as from a terminal
					if s == syscall.SIGKILL {
						target = p.Process.Pid
					}
					_ = syscall.Kill(target, s)
					time.Sleep(time.Millisecond)
				}
			})
			p.status()
			if !transmitted(b) {
				t.Fatalf("it never transmitted:\n%s", p)
			}
			expectOff(t, b, rigtest.TX, rigtest.RX)
		})
	}
}

func TestOneHackRFCapturesAnothersBeacon(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	beacon := newProgram(t, b.Env(), oneHackRF+onAir, "radios", "--beacon", "--transmit", "--seconds", "0")
	sending := make(chan struct{})
	b.After(0, func() { close(sending) })
	beacon.start()
	select {
	case <-sending:
	case <-time.After(time.Minute):
		t.Fatal("the beacon did not start")
	}
	file := filepath.Join(t.TempDir(), "heard.sigmf-meta")
	newProgram(t, b.Env(), "[rig]\ndriver = 'hackrf'\nrx_serial = '0a13'", "radios", "--capture", file, "--frequency", "422012500", "--seconds", "0.5").expect(0)
	_ = beacon.Process.Signal(os.Interrupt)
	beacon.expect(0)
	out, err := exec.CommandContext(t.Context(), "pmrbench", "decode", file, "--air", "tetra-dl", "--json").Output()
	if good := bytes.Count(out, []byte(`"ok":true`)); err != nil || good < 50 {
		t.Errorf("%d good blocks, %v", good, err)
	}
}

// BenchmarkRigCheck prints the rig's own check of 20 s on the model, at true speed.
func BenchmarkRigCheck(b *testing.B) {
	bench := rigtest.New(b)
	bench.Do(func() { bench.TrueSpeed = true })
	for b.Loop() {
		p := newProgram(b, bench.Env(), hackRFPair+onAir, "radios", "--check", "--transmit", "--seconds", "20")
		p.status()
		b.Log("\n", p)
		b.ReportMetric((p.ProcessState.UserTime()+p.ProcessState.SystemTime()).Seconds()/20, "cores")
	}
}
