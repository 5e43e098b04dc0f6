package soapy_test

import (
	"errors"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/soapytest"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/soapy"
)

func TestAWriteIsHeardAtItsIndex(t *testing.T) {
	for name, c := range map[string]struct {
		start radio.Index
		model soapytest.Model
	}{
		"sound":                  {},
		"with delay":             {model: soapytest.Model{Delay: 37}},
		"short reads and writes": {model: soapytest.Model{Most: 96}},
		"one read in 3 stamped":  {model: soapytest.Model{StampEvery: 3}},
		"index passing 2^32":     {start: 1<<32 - 4*block - lead - 1000},
		"a clock from 1970":      {start: 1_800_000_000*rate + 1},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBench(t, c.start, c.model)
			b.echo(int(c.model.Delay))
			b.echo(int(c.model.Delay))
			b.wantLosses(radio.Losses{})
		})
	}
}

func TestAGapBetweenWritesIsSilentAndNoLoss(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	want := make([]complex64, 20*block)
	for _, at := range []radio.Index{lead, lead + 100, lead + 201, lead + 3000} {
		b.send(ramp(100), at)
		copy(want[at:], ramp(100))
	}
	b.expect(b.pass(b.now+lead+3100), want)
	b.wantLosses(radio.Losses{})
	wantError(t, b.Write(ramp(1), b.start+lead), "overlaps the last")
}

func TestTimestampsThatStepByOneSample(t *testing.T) {
	b := newBench(t, 1000, soapytest.Model{})
	for _, step := range []int64{1, 1, -1, -1, -1} {
		b.radio.Step(step)
		b.listen(block)
		b.echo(0)
	}
	b.wantLosses(radio.Losses{})

	b.radio.Step(-50)
	b.advance(block)
	_, _, err := b.Read(make([]complex64, block))
	wantError(t, err, "timestamps went back by 50 samples")
}

func TestAnOverflowLeavesAGapAndKeepsTheTime(t *testing.T) {
	// With sparse timestamps, what follows the overflow cannot be placed until the next.
	for every, want := range map[int]radio.Index{1: 2 * block, 4: 5 * block} {
		b := newBench(t, 0, soapytest.Model{StampEvery: every})
		b.radio.Overflow(2 * block)
		b.advance(want + block)
		at, n, err := b.Read(make([]complex64, block))
		must(t, err)
		if at-b.next != want {
			t.Fatalf("a gap of %d samples, want %d", at-b.next, want)
		}
		b.next = at + radio.Index(n)
		b.echo(0)
		b.wantLosses(radio.Losses{Overruns: 1})
	}
}

func TestAReaderThatFallsBehindHasAnOverrun(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	b.advance(600 * block)
	eventually(t, "the radio is drained", func() bool { return b.radio.ReadTo() == int64(b.now) })
	b.wantLosses(radio.Losses{Overruns: 1})
	at, n, err := b.Read(make([]complex64, 512*block))
	if err != nil || at != b.next || n != 512*block {
		t.Fatalf("read %d samples at %d (%v), want the oldest 512 blocks", n, at, err)
	}
	b.advance(block)
	if at, _, err := b.Read(make([]complex64, block)); err != nil || at < b.now-2*block {
		t.Fatalf("then read at %d (%v), want the newest samples, before %d", at, err, b.now)
	}
}

func TestLateSamplesAreDroppedAndCounted(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{Late: "silent"})
	sent := ramp(5 * block)
	b.send(sent, -block)
	want := make([]complex64, 8*block)
	copy(want[2*block:], sent[3*block:])
	b.expect(b.listen(8*block), want)
	b.wantLosses(radio.Losses{Underruns: 1})

	for _, ago := range []radio.Index{2 * block, block} {
		must(t, b.Write(ramp(10), b.now-ago))
	}
	eventually(t, "each late write is counted", func() bool { return b.Losses().Underruns == 3 })
}

func TestALateWriteThatOnlyTheRadioNotices(t *testing.T) {
	for _, late := range []string{"", "refuse"} {
		b := newBench(t, 0, soapytest.Model{Late: late})
		b.radio.SetLatency(2 * lead)
		must(t, b.Write(ramp(100), b.now+lead))
		eventually(t, "the underrun is counted", func() bool { return b.Losses().Underruns == 1 })
		if b.radio.Sent() != 0 {
			t.Error("the late write was sent")
		}
	}
}

// Only listening shows such a radio, which is why a rig must hear itself.
func TestARadioThatAcceptsWritesAndSendsNothing(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	b.radio.Mute(true)
	b.send(ramp(2000), lead)
	b.expect(b.pass(b.now+lead+2000), make([]complex64, 20*block))
	b.wantLosses(radio.Losses{})
	b.radio.Mute(false)
	b.echo(0)
}

func TestClippingIsCountedBothWays(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{Loss: -10})
	b.send([]complex64{0.5, 0.1, -1.5i}, lead)
	b.wantLosses(radio.Losses{Clipped: 1})
	b.pass(b.now + lead + 3)
	b.wantLosses(radio.Losses{Clipped: 3})
}

func TestTuningWhileStreaming(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{TuningStep: 40})
	steady := slices.Repeat([]complex64{0.5}, 2000)
	must(t, b.Tune(carrier-20_010, carrier))
	if rx, tx := b.Tuned(); rx != carrier-20_000 || tx != carrier {
		t.Errorf("tuned to %f and %f", rx, tx)
	}
	b.send(steady, lead)
	got := b.pass(b.now + lead + 2000)[lead:][:2000]
	var turn complex128
	for i := range got[1:] {
		turn += complex128(got[i+1]) * cmplx.Conj(complex128(got[i]))
	}
	if hz := cmplx.Phase(turn) / (2 * math.Pi) * rate; math.Abs(hz-20_000) > 1 {
		t.Errorf("heard the carrier at %.1f Hz, want 20000", hz)
	}

	must(t, b.Tune(carrier-10_000_000, carrier))
	b.send(steady, lead)
	b.expect(b.pass(b.now+lead+2000), make([]complex64, 20*block))
	b.wantLosses(radio.Losses{})
}

func TestTwoRadiosShareAnAir(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	other := open(t, soapy.Config{Args: b.air.Radio(soapytest.Model{Delay: 10.5}).Args()})
	other.KeepFromStart()
	must(t, other.Tune(carrier, 0))
	b.send([]complex64{0.5}, lead)
	at := b.now + lead + 10
	b.advance(20 * block)
	got := make([]complex64, b.now)
	for rest := got; len(rest) > 0; {
		_, n, err := other.Read(rest)
		must(t, err)
		rest = rest[n:]
	}
	// Half a sample from its peak, a sinc is 2/π.
	for _, s := range got[at : at+2] {
		if math.Abs(float64(real(s))-1/math.Pi) > 0.01 {
			t.Errorf("the impulse came as %v", got[at-2:at+4])
		}
	}
}

func TestAFailingRadioIsAnError(t *testing.T) {
	for name, c := range map[string]struct {
		fault func(*soapytest.Radio)
		want  string
	}{
		"unplugged": {(*soapytest.Radio).Unplug, "no such device"},
		"stalled":   {(*soapytest.Radio).Stall, "no response for 3s"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBench(t, 0, soapytest.Model{})
			c.fault(b.radio)
			_, _, err := b.Read(make([]complex64, block))
			wantError(t, err, c.want)
			wantError(t, b.Write(ramp(1), b.now+lead), c.want)
			wantError(t, b.Tune(carrier, carrier), c.want)
			must(t, b.Close())
			if b.radio.Transmitting() {
				t.Error("the transmitter is still on")
			}
		})
	}
}

func TestATransmitterThatTakesNothingIsAnError(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	b.radio.StallWrites()
	must(t, b.Write(ramp(100), b.now+lead))
	var err error
	for buf := make([]complex64, 100*block); err == nil && b.now < 60*rate; {
		b.advance(radio.Index(len(buf)))
		for b.next < b.now && err == nil {
			var n int
			b.next, n, err = b.Read(buf)
			b.next += radio.Index(n)
		}
	}
	wantError(t, err, "transmitting: no response")
}

func TestAHungDriverHangsNobodyAndIsStillToldToStop(t *testing.T) {
	t.Parallel()
	b := newBench(t, 0, soapytest.Model{})
	b.radio.Hang(true)
	defer b.radio.Hang(false)
	wantError(t, b.Tune(carrier, carrier), "no response")
	_, _, err := b.Read(make([]complex64, block))
	wantError(t, err, "no response")
	wantError(t, b.Close(), "closing: no response")
	if b.radio.Transmitting() || slices.Contains(b.radio.Calls(), "unmake") {
		t.Errorf("want the transmitter stopped and nothing freed, got %q", b.radio.Calls())
	}
}

func TestCloseStopsTheTransmitterFirstAndWakesAReader(t *testing.T) {
	b := newBench(t, 0, soapytest.Model{})
	b.send(ramp(100), lead)
	read := make(chan error)
	go func() {
		_, _, err := b.Read(make([]complex64, block))
		read <- err
	}()
	must(t, b.Close())
	must(t, b.Close())
	if err := <-read; !errors.Is(err, os.ErrClosed) {
		t.Errorf("the reader got %v", err)
	}
	calls, want := b.radio.Calls(), []string{"deactivate tx", "deactivate rx", "close tx", "close rx", "unmake"}
	if !slices.Equal(calls[len(calls)-len(want):], want) {
		t.Errorf("got the calls %q, want %q last", calls, want)
	}
}

func TestAPacedAirRunsByItself(t *testing.T) {
	air := soapytest.NewAir(t, soapytest.Clock{Slowdown: 2})
	d := open(t, soapy.Config{Args: air.Radio(soapytest.Model{}).Args()})
	must(t, d.Tune(carrier, 0))
	var next radio.Index
	for i := range 20 {
		at, n, err := d.Read(make([]complex64, block))
		must(t, err)
		if i > 0 && at != next && (at < next || d.Losses().Overruns == 0) {
			t.Fatalf("read at %d after %d, with %+v", at, next, d.Losses())
		}
		next = at + radio.Index(n)
	}
}

// BenchmarkLoop is a block read and one written, with the module's own work.
func BenchmarkLoop(b *testing.B) {
	air := soapytest.NewAir(b, soapytest.Clock{})
	d, err := soapy.Open(soapy.Config{Args: air.Radio(soapytest.Model{}).Args(), Transmit: true})
	if err != nil {
		b.Fatal(err)
	}
	defer d.Close()
	err = d.Tune(carrier, carrier)
	in, out := make([]complex64, block), ramp(block)
	b.ReportAllocs()
	for b.Loop() {
		at, n, readErr := d.Read(in)
		if err = errors.Join(err, readErr, d.Write(out[:n], at+block+lead)); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(d.Losses().Underruns), "underruns")
}
