package virtual

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

const rate = 72000

var quiet = math.Inf(-1)

func read(t testing.TB, r *Radio, n int) (radio.Index, []complex64) {
	t.Helper()
	buf := make([]complex64, n)
	at, got, err := r.Read(buf)
	if got != n || err != nil {
		t.Fatalf("Read gave %d of %d samples: %v", got, n, err)
	}
	return at, buf
}

func write(t testing.TB, r *Radio, samples []complex64, at radio.Index) {
	t.Helper()
	if err := r.Write(samples, at); err != nil {
		t.Fatal(err)
	}
}

func tune(t testing.TB, r *Radio, rx, tx radio.Hz) {
	t.Helper()
	if err := r.Tune(rx, tx); err != nil {
		t.Fatal(err)
	}
}

// wave is a tone of power 1 at a time in samples.
func wave(hz, sample float64) complex128 { return cmplx.Rect(1, 2*math.Pi*hz*sample/rate) }

func tone(hz float64, n int) []complex64 {
	out := make([]complex64, n)
	for i := range out {
		out[i] = complex64(wave(hz, float64(i)))
	}
	return out
}

// dB is the mean power of the samples.
func dB(samples []complex64) float64 {
	var sum float64
	for _, x := range samples {
		sum += float64(real(x)*real(x) + imag(x)*imag(x))
	}
	return 10 * math.Log10(sum/float64(len(samples)))
}

// dBAt is the power of the tone of one frequency among the samples.
func dBAt(samples []complex64, hz float64) float64 {
	var sum complex128
	for i, x := range samples {
		sum += complex128(x) * wave(-hz, float64(i))
	}
	return 20 * math.Log10(cmplx.Abs(sum)/float64(len(samples)))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.5g, want %.5g ± %.2g", what, got, want, tolerance)
	}
}

func TestCarriers(t *testing.T) {
	const centre = 390_000_000
	air := New(Config{Rate: rate, Start: 1<<40 + 5})
	rx := air.Open(Port{Noise: quiet, FullScale: -30, FrequencyError: -40})
	tune(t, rx, centre, centre)
	write(t, rx, tone(0, rate), 1<<40+5) // a radio does not hear itself
	for _, c := range []struct {
		port   Port
		offset radio.Hz
	}{
		{Port{Level: -60, FrequencyError: 100}, 0},
		{Port{Level: -75, Delay: 5 * time.Microsecond}, -25_000},
		{Port{Level: 0}, 50_000}, // out of band
	} {
		tx := air.Open(c.port)
		tune(t, tx, 0, centre+c.offset)
		write(t, tx, tone(1000, rate), 1<<40+5)
	}
	var got []complex64
	for len(got) < rate { // the phase must run on from read to read
		_, part := read(t, rx, 777)
		got = append(got, part...)
	}
	got = got[:rate]
	near(t, "own channel", dBAt(got, 1140), -30, 0.01)
	near(t, "adjacent channel", dBAt(got, -23_960), -45, 0.01)
	near(t, "everything", dB(got), 10*math.Log10(1e-3+math.Pow(10, -4.5)), 0.01)
}

func TestSettingsApplyAsWritten(t *testing.T) {
	air := New(Config{Rate: rate})
	tx, rx := air.Open(Port{Level: -10}), air.Open(Port{Noise: quiet})
	write(t, tx, tone(0, 360), 0)
	tx.SetLevel(-20)
	write(t, tx, tone(0, 360), 360)
	tune(t, tx, 0, 2000)
	write(t, tx, tone(0, 360), 720)
	tx.SetLevel(quiet)
	tune(t, tx, 0, 1e6)

	_, got := read(t, rx, 1200)
	near(t, "first level", dBAt(got[:360], 0), -10, 0.001)
	near(t, "second level", dBAt(got[360:720], 0), -20, 0.001)
	near(t, "second frequency", dBAt(got[720:1080], 2000), -20, 0.001)
	if after := dB(got[1080:]); after != quiet {
		t.Errorf("%v dB after the last write", after)
	}
}

func TestDelay(t *testing.T) {
	var worst float64
	for delay := -30 * time.Microsecond; delay < 150*time.Microsecond; delay += 2500 * time.Nanosecond {
		for hz := -18000.0; hz <= 18000; hz += 1500 {
			air := New(Config{Rate: rate})
			tx := air.Open(Port{Delay: delay - 20*time.Microsecond})
			rx := air.Open(Port{Delay: 20 * time.Microsecond, Noise: quiet})
			sent := tone(hz, 1300)
			write(t, tx, sent[:500], 0)
			write(t, tx, sent[500:], 500)
			_, got := read(t, rx, 1022) // ends where the first block's tail begins
			_, more := read(t, rx, 200)
			for i, x := range append(got, more...)[20:] {
				worst = max(worst, cmplx.Abs(complex128(x)-wave(hz, float64(i+20)-delay.Seconds()*rate)))
			}
		}
	}
	t.Logf("largest vector error %.3f %%", 100*worst)
	near(t, "largest vector error", worst, 0, 0.002)
}

func TestSeed(t *testing.T) {
	run := func(seed uint64) (a, b []complex64) {
		air := New(Config{Rate: rate, Seed: seed})
		port := Port{Noise: -50, Delay: time.Microsecond, FrequencyError: 7}
		one, two := air.Open(port), air.Open(port)
		write(t, one, tone(100, 1000), 10)
		_, a = read(t, one, 2000)
		_, b = read(t, two, 2000)
		return a, b
	}
	a, b := run(1)
	if a2, b2 := run(1); !slices.Equal(a, a2) || !slices.Equal(b, b2) {
		t.Error("equal seeds gave different samples")
	}
	other, _ := run(2)
	if a[1999] == other[1999] || a[1999] == b[1999] || b[1999] == other[1999] {
		t.Error("two seeds or two radios share their noise")
	}
}

func TestLateWrite(t *testing.T) {
	for _, c := range []struct {
		early     radio.Index // than Info.Lead allows
		heard     int
		underruns uint64
	}{{0, 100, 0}, {1, 99, 1}, {60, 40, 1}, {500, 0, 1}} {
		air := New(Config{Rate: rate})
		tx, rx := air.Open(Port{}), air.Open(Port{Noise: quiet})
		read(t, rx, 1000)
		write(t, tx, tone(0, 100), 1000+tx.Info().Lead-c.early)
		_, got := read(t, rx, 1000)
		heard := len(slices.DeleteFunc(got, func(x complex64) bool { return x == 0 }))
		if heard != c.heard || tx.Losses().Underruns != c.underruns || rx.Losses() != (radio.Losses{}) {
			t.Errorf("%+v: heard %d samples; losses %+v and %+v", c, heard, tx.Losses(), rx.Losses())
		}
	}
}

func TestSkip(t *testing.T) {
	air := New(Config{Rate: rate})
	tx, rx := air.Open(Port{}), air.Open(Port{Noise: quiet})
	rx.Skip(5000)
	rx.Skip(10) // never back
	sent := tone(300, 6000)
	write(t, tx, sent, 0) // not late: nobody listened
	if at, got := read(t, rx, 1000); at != 5000 || !slices.Equal(got, sent[5000:]) {
		t.Errorf("wrong samples, from index %d", at)
	}
	if tx.Losses() != (radio.Losses{}) || rx.Losses() != (radio.Losses{}) {
		t.Errorf("losses %+v and %+v", tx.Losses(), rx.Losses())
	}
}

func TestReaderFarBehind(t *testing.T) {
	air := New(Config{Rate: rate})
	tx, behind, off := air.Open(Port{}), air.Open(Port{Noise: quiet}), air.Open(Port{Noise: quiet})
	const total = 3 * minBacklog
	sent := tone(0, 4096)
	for at := radio.Index(0); at < total; at += 4096 {
		write(t, tx, sent, at)
	}
	if held := (len(tx.sent.blocks) + len(tx.sent.spare)) * blockSize; held > minBacklog+2*len(sent) {
		t.Errorf("%d samples held", held)
	}
	at, got := read(t, behind, 4096)
	if at == 0 || at > total-minBacklog || !slices.Equal(got, sent) || behind.Losses().Overruns != 1 {
		t.Errorf("read %.1f dB from index %d; losses %+v", dB(got), at, behind.Losses())
	}
	off.Skip(total)
	if read(t, off, 10); off.Losses().Overruns != 0 {
		t.Error("skipped samples counted as lost")
	}
}

func TestOpenAndClose(t *testing.T) {
	air := New(Config{Rate: rate, Start: 100})
	tx := air.Open(Port{Name: "cell"})
	write(t, tx, tone(0, 1000), 100)
	read(t, tx, 400)
	write(t, tx, tone(0, 1000), 1100)
	if err := tx.Write(tone(0, 1), 2099); err == nil {
		t.Error("overlapping writes were accepted")
	}

	rx := air.Open(Port{Noise: quiet})
	if at, got := read(t, rx, 100); at != 500 || dB(got) != 0 {
		t.Errorf("a radio opened late read %v dB from index %d", dB(got), at)
	}
	if err := tx.Close(); err != nil {
		t.Fatal(err)
	}
	if _, got := read(t, rx, 100); dB(got) != quiet {
		t.Error("a closed radio is still on air")
	}
	_, _, err := tx.Read(make([]complex64, 1))
	if err == nil || tx.Write(tone(0, 1), 9000) == nil || tx.Tune(1, 1) == nil {
		t.Error("a closed radio still works")
	}
}

// steady is a modem that sends a constant and measures the middle of a slot.
type steady struct{}

func (steady) Idle(radio.Slot, *complex64) {}

func (steady) Modulate(_ radio.Slot, tx *complex64, out []complex64) {
	for i := range out {
		out[i] = *tx
	}
}

func (steady) Demodulate(_ radio.Slot, window []complex64, rx *float64) {
	*rx = cmplx.Abs(complex128(window[len(window)/2]))
}

// duplex is a scheduled cell, and a handset that echoes each slot two later.
type duplex struct {
	scheduler     *radio.Scheduler[complex64, float64]
	cell, handset *Radio
	readTo        radio.Index
	buf           []complex64
}

const slot = 1020

func newDuplex(t testing.TB, noise float64, delay time.Duration) *duplex {
	air := New(Config{Rate: rate, Start: 1<<32 - 5000})
	d := &duplex{readTo: 1<<32 - 5000, buf: make([]complex64, 2*slot)}
	d.cell = air.Open(Port{Noise: noise})
	d.handset = air.Open(Port{Noise: noise, Delay: delay, FrequencyError: 80})
	tune(t, d.cell, 380e6, 390e6)
	tune(t, d.handset, 390e6, 380e6)
	var err error
	d.scheduler, err = radio.NewScheduler(d.cell, steady{},
		radio.Timing{SlotNum: slot, SlotDen: 1, Lead: 1, TxAdvance: 32, Margin: 128})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// step sends each slot's number as its amplitude, and gives the slot received.
func (d *duplex) step(t testing.TB) (radio.Slot, float64) {
	s := d.scheduler
	for n, tx, ok := s.Due(); ok; n, tx, ok = s.Due() {
		*tx = complex(float32(n), 0)
		s.Submit()
	}
	if err := s.Step(); err != nil {
		t.Fatal(err)
	}
	n, rx, _ := s.Received()
	defer s.Release()

	at, got, err := d.handset.Read(d.buf[:s.ReadTo()+256-d.readTo])
	if err != nil {
		t.Fatal(err)
	}
	d.readTo = at + radio.Index(got)
	steady{}.Modulate(n, &d.buf[s.Start(n)+slot/2-at], d.buf[slot:])
	if err := d.handset.Write(d.buf[slot:], s.Start(n+2)-32); err != nil {
		t.Fatal(err)
	}
	return n, *rx
}

func TestLockstep(t *testing.T) {
	d := newDuplex(t, -150, 10*time.Microsecond)
	for range 200 {
		if n, got := d.step(t); n >= 4 {
			near(t, fmt.Sprint("echo in slot ", n), got, float64(n-2), 0.3)
		}
	}
	if allocs := testing.AllocsPerRun(1, func() {
		for range 3000 {
			d.step(t)
		}
	}); allocs != 0 {
		t.Errorf("%v allocations in 3000 slots", allocs)
	}
	if d.cell.Losses() != (radio.Losses{}) || d.handset.Losses() != (radio.Losses{}) || d.scheduler.Stats().Late != 0 {
		t.Errorf("cell %+v, handset %+v, scheduler %+v", d.cell.Losses(), d.handset.Losses(), d.scheduler.Stats())
	}
}

// BenchmarkDuplex has both directions on air all the time, and reports the cost
// of writing, mixing and reading one sample.
func BenchmarkDuplex(b *testing.B) {
	for _, delay := range []time.Duration{0, 10 * time.Microsecond} {
		b.Run(fmt.Sprint("delay=", delay), func(b *testing.B) {
			d := newDuplex(b, -100, delay)
			b.ReportAllocs()
			for b.Loop() {
				d.step(b)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(2*slot), "ns/sample")
		})
	}
}
