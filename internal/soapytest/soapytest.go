// Package soapytest gives tests radios that are reached through the real
// libSoapySDR, by a module of its own. Up to four share an air, from any process:
//
//	air := soapytest.NewAir(t, soapytest.Clock{Slowdown: 4})
//	base, handset := air.Radio(soapytest.Model{Delay: 37.25}), air.Radio(soapytest.Model{})
//	device, err := soapy.Open(soapy.Config{Args: base.Args(), Transmit: true})
//
// A radio hears every transmitter, its own too, whose centre is less than half
// the sample rate from its own, shifted by the difference. All must use one
// rate. Gains are read back but change no level. A receiver that is a quarter of
// a second behind overflows, and a late write is not sent.
package soapytest

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Clock is the time of an air.
type Clock struct {
	// Slowdown makes a second of air last this many. 0 is 1.
	Slowdown int
	// Manual stops the clock but for [Air.Advance]. Receivers then start at
	// Start, and never overflow by themselves.
	Manual bool
	// Start is the number of the first sample.
	Start int64
}

// Model is a kind of radio. The zero value is a sound LimeSDR.
type Model struct {
	Driver, Hardware string  // its keys
	Delay            float64 // of its receiver, in samples
	Loss             float64 // from any transmitter to its receiver, in dB
	Noise            float64 // in dBFS; 0 is -70
	TuningStep       int     // of its synthesizers, in Hz
	Most             int     // samples in one read or write
	StampEvery       int     // reads to a timestamp; 0 is 1, and -1 is never
	HalfDuplex       bool
	NoClock          bool // it reports no hardware time
	// Ignores names a setter that does nothing: rate, frequency, gain, agc or antenna.
	Ignores string
	// Late is what a late write gives: a report afterwards, "refuse" or "silent".
	Late string
}

// The words at the start of the air's file, in the order of module.cpp.
const (
	clockManual = iota
	clockNow
	clockSlowdown
	clockStart
	clockWords = 8
)

// The words of each radio, which follow them.
const (
	unplugged = iota
	stalled
	hung
	blocked
	mute
	lose
	step
	latency
	sent
	transmitting
	readTo
	writtenTo
	radioWords = 16
)

const ports = 4

// Air joins radios.
type Air struct {
	t      testing.TB
	file   *os.File
	radios int
}

// NewAir makes an air that lasts as long as the test. It calls [Require].
func NewAir(t testing.TB, clock Clock) *Air {
	t.Helper()
	Require(t)
	// The name of t.TempDir may hold commas, which device arguments cannot.
	dir, err := os.MkdirTemp("", "soapytest") //nolint:usetesting // as above
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	file, err := os.Create(filepath.Join(dir, "air"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	a := &Air{t: t, file: file}
	a.store(clockWords+ports*radioWords-1, 0)
	a.store(clockManual, flag(clock.Manual))
	a.store(clockSlowdown, int64(max(clock.Slowdown, 1)))
	a.store(clockStart, clock.Start)
	return a
}

// Advance moves a manual clock on.
func (a *Air) Advance(samples int64) { a.store(clockNow, a.load(clockNow)+samples) }

func (a *Air) store(word int, value int64) {
	if _, err := a.file.WriteAt(binary.NativeEndian.AppendUint64(nil, uint64(value)), int64(8*word)); err != nil {
		a.t.Error(err)
	}
}

func (a *Air) load(word int) int64 {
	var b [8]byte
	if _, err := a.file.ReadAt(b[:], int64(8*word)); err != nil {
		a.t.Error(err)
	}
	return int64(binary.NativeEndian.Uint64(b[:]))
}

func flag(on bool) int64 {
	if on {
		return 1
	}
	return 0
}

// Radio is a radio on an air. Its faults can be worked while it is open.
type Radio struct {
	air   *Air
	port  int
	model Model
}

// Radio adds a radio.
func (a *Air) Radio(model Model) *Radio {
	a.t.Helper()
	if a.radios == ports {
		a.t.Fatalf("an air has room for %d radios", ports)
	}
	a.radios++
	return &Radio{air: a, port: a.radios - 1, model: model}
}

// Args are the device arguments that open the radio.
func (r *Radio) Args() string { return "driver=soapytest," + r.settings() }

func (r *Radio) settings() string {
	m := r.model
	return fmt.Sprintf("air=%s,port=%d,serial=%d,key=%s,hardware=%s,delay=%g,loss=%g,noise=%g,tuning_step=%d,"+
		"most=%d,stamp_every=%d,half_duplex=%d,no_clock=%d,ignores=%s,late=%s",
		r.air.file.Name(), r.port, r.port+1, cmp.Or(m.Driver, "FX3"), cmp.Or(m.Hardware, "LimeSDR-USB"),
		m.Delay, m.Loss, cmp.Or(m.Noise, -70), m.TuningStep,
		m.Most, cmp.Or(m.StampEvery, 1), flag(m.HalfDuplex), flag(m.NoClock), m.Ignores, m.Late)
}

// Attach makes the driver "lime" find the radios, with serial numbers from 1,
// in this process and its children. It returns the variable that it set.
func Attach(t testing.TB, radios ...*Radio) string {
	var lines []string
	for _, r := range radios {
		lines = append(lines, r.settings())
	}
	const name = "SOAPYTEST_ATTACHED"
	t.Setenv(name, strings.Join(lines, "\n"))
	return name + "=" + os.Getenv(name)
}

func (r *Radio) store(word int, value int64) { r.air.store(clockWords+r.port*radioWords+word, value) }
func (r *Radio) load(word int) int64         { return r.air.load(clockWords + r.port*radioWords + word) }

// Unplug makes every call fail.
func (r *Radio) Unplug() { r.store(unplugged, 1) }

// Stall makes reads and writes time out.
func (r *Radio) Stall() { r.store(stalled, 1) }

// StallWrites makes only writes time out.
func (r *Radio) StallWrites() { r.store(blocked, 1) }

// Hang makes reads, writes and setters not return, whatever their time-out.
func (r *Radio) Hang(on bool) { r.store(hung, flag(on)) }

// Mute makes the radio accept writes and send nothing.
func (r *Radio) Mute(on bool) { r.store(mute, flag(on)) }

// Overflow makes the receiver lose that many samples, once.
func (r *Radio) Overflow(samples int64) { r.store(lose, samples) }

// Step moves the timestamps of both directions against the samples.
func (r *Radio) Step(samples int64) { r.store(step, r.load(step)+samples) }

// SetLatency makes a write late unless it is that many samples ahead.
func (r *Radio) SetLatency(samples int64) { r.store(latency, samples) }

// Sent counts the samples other than zero that the radio has put on the air.
func (r *Radio) Sent() int64 { return r.load(sent) }

// Transmitting reports whether the transmit stream is active.
func (r *Radio) Transmitting() bool { return r.load(transmitting) != 0 }

// ReadTo is the end of the last read.
func (r *Radio) ReadTo() int64 { return r.load(readTo) }

// WrittenTo is the end of the last write that the radio accepted.
func (r *Radio) WrittenTo() int64 { return r.load(writtenTo) }

// Calls lists the calls so far but for reads and writes, such as "gain rx LNA=18",
// "frequency tx 390000000", "deactivate tx" and "unmake".
func (r *Radio) Calls() []string {
	text, err := os.ReadFile(fmt.Sprint(r.air.file.Name(), ".", r.port))
	if err != nil {
		return nil // it was never opened
	}
	return strings.Split(strings.TrimSpace(string(text)), "\n")
}
