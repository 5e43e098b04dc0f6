//go:build linux

// Package rigtest models two HackRFs, the cables between them and a handset, for
// tests. A program started with its environment reaches them through the real
// libhackrf, over a stand-in for libusb.
//
// The model is our reading of the firmware. It has not been compared with a radio.
package rigtest

import (
	_ "embed" // for the stand-in's source
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

//go:embed testdata/libusb.c
var standIn string

// The units, and their serial numbers. Either can do either.
const (
	TX = iota
	RX
)

// Serials has the units' serial numbers.
var Serials = [2]string{"0000000000000000a06063c8234e925f", "0000000000000000457863dc2b1f0a13"}

// Bench is the model. Change its exported fields only within Do.
type Bench struct {
	Units [2]Unit
	Cables
	// TrueSpeed keeps the clock on the wall's time, whatever becomes of the program.
	// Otherwise it waits whenever the program has work to do, so that a starved
	// machine loses no samples.
	TrueSpeed bool

	t        testing.TB
	folder   string
	mu       sync.Mutex
	memory   []byte
	hosts    map[int32]*host
	requests []Request
	now      time.Duration
	far      *farRadio
	onAir    time.Duration
	alarms   []alarm
}

// Require skips the test unless these programs are there, or fails it if
// $PMRBENCH_REQUIRE_TOOLS is set.
func Require(t testing.TB, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			missing(t, program)
		}
	}
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("PMRBENCH_REQUIRE_TOOLS") != "" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing", what)
}

// New builds the stand-in and starts the model, until the test ends.
func New(t testing.TB) *Bench {
	t.Helper()
	Require(t, "gcc", "hackrf_transfer") // which brings libhackrf
	if !cgo {
		missing(t, "cgo")
	}
	folder, err := os.MkdirTemp("", "rig") //nolint:usetesting // a socket's path must be short
	must(t, err)
	t.Cleanup(func() { os.RemoveAll(folder) })
	b := &Bench{t: t, folder: folder, hosts: map[int32]*host{}, Cables: newCables()}
	for i := range b.Units {
		b.Units[i] = Unit{Attached: true, API: 0x0106, bench: b, number: i}
	}
	b.build()
	b.share()
	listener, err := net.Listen("unixpacket", filepath.Join(folder, "socket"))
	must(t, err)
	var running sync.WaitGroup
	stop := make(chan struct{})
	running.Go(func() { keepTime(stop, b.step) })
	running.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			running.Go(func() { b.serve(conn, stop) })
		}
	})
	t.Cleanup(func() {
		close(stop)
		listener.Close()
		running.Wait()
		must(t, syscall.Munmap(b.memory))
	})
	return b
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (b *Bench) build() {
	gcc := exec.Command("gcc", "-shared", "-fPIC", "-pthread", "-o", filepath.Join(b.folder, "libusb-1.0.so.0"), "-x", "c", "-")
	gcc.Stdin = strings.NewReader(standIn)
	if out, err := gcc.CombinedOutput(); strings.Contains(string(out), "libusb.h: No such file") {
		missing(b.t, "the package libusb-1.0-0-dev")
	} else if err != nil {
		b.t.Fatalf("gcc: %v\n%s", err, out)
	}
}

func (b *Bench) share() {
	file, err := os.Create(filepath.Join(b.folder, "memory"))
	must(b.t, err)
	defer file.Close()
	const size = headerBytes + 2*slots*slotBytes
	must(b.t, file.Truncate(size))
	b.memory, err = syscall.Mmap(int(file.Fd()), 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED)
	must(b.t, err)
}

// Env is the environment of a program that is to find the two units, and no other
// radio: SoapySDR sees no module.
func (b *Bench) Env() []string {
	empty := filepath.Join(b.folder, "none")
	return append(os.Environ(), "RIGTEST_DIR="+b.folder, "LD_LIBRARY_PATH="+b.folder, "SOAPY_SDR_ROOT="+empty, "SOAPY_SDR_PLUGIN_PATH="+empty)
}

// Do calls f between two ticks of the clock.
func (b *Bench) Do(f func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	f()
}

type alarm struct {
	at time.Duration
	f  func()
}

// After calls f once, as Do would, when a unit has transmitted for that much longer.
func (b *Bench) After(d time.Duration, f func()) {
	b.Do(func() { b.alarms = append(b.alarms, alarm{b.onAir + d, f}) })
}

func (b *Bench) ringAlarms() {
	b.onAir += tick
	b.alarms = slices.DeleteFunc(b.alarms, func(a alarm) bool {
		if a.at <= b.onAir {
			a.f()
		}
		return a.at <= b.onAir
	})
}

// Requests lists the control requests that a unit has had, but for those of its state.
func (b *Bench) Requests(unit int) (list []Request) {
	b.Do(func() {
		list = slices.DeleteFunc(slices.Clone(b.requests), func(r Request) bool { return r.Unit != unit })
	})
	return list
}
