package soapy_test

import (
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/soapytest"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/soapy"
)

const (
	carrier = 390_000_000
	rate    = 512_000
	block   = 768
	lead    = 10_240
)

// bench is one radio on an air whose clock the test moves, so that nothing
// depends on how fast the machine is.
type bench struct {
	*soapy.Device
	t     *testing.T
	air   *soapytest.Air
	radio *soapytest.Radio
	start radio.Index
	now   radio.Index // on the air
	next  radio.Index // the end of the last read
}

// newBench gives a radio that hears its own carrier, and has read up to now.
func newBench(t *testing.T, start radio.Index, model soapytest.Model) *bench {
	t.Helper()
	air := soapytest.NewAir(t, soapytest.Clock{Manual: true, Start: int64(start)})
	b := &bench{t: t, air: air, radio: air.Radio(model), start: start, now: start}
	b.Device = open(t, soapy.Config{Args: b.radio.Args(), Transmit: true})
	b.KeepFromStart()
	b.advance(4 * block)
	must(t, b.Tune(carrier, carrier))
	for b.next < b.now {
		at, n, err := b.Read(make([]complex64, block))
		must(t, err)
		b.next = at + radio.Index(n)
	}
	return b
}

func (b *bench) advance(n radio.Index) {
	b.air.Advance(int64(n))
	b.now += n
}

// listen lets n samples pass, and returns them. They must come unbroken.
func (b *bench) listen(n radio.Index) []complex64 {
	b.t.Helper()
	b.advance(n)
	all := make([]complex64, n)
	for rest := all; len(rest) > 0; {
		at, n, err := b.Read(rest[:min(len(rest), 1000)])
		must(b.t, err)
		if at != b.next {
			b.t.Fatalf("read at %d, want %d", at, b.next)
		}
		b.next, rest = at+radio.Index(n), rest[n:]
	}
	return all
}

// send writes samples that many ahead of now, and waits until the radio has them.
func (b *bench) send(samples []complex64, ahead radio.Index) {
	b.t.Helper()
	must(b.t, b.Write(samples, b.now+ahead))
	eventually(b.t, "the write reaches the radio", func() bool { return b.radio.WrittenTo() >= int64(b.now+ahead)+int64(len(samples)) })
}

// pass listens to 20 blocks, at a pace that lets the driver end a burst in time.
func (b *bench) pass(burstEnd radio.Index) []complex64 {
	b.t.Helper()
	all := b.listen((burstEnd - b.now - 1) / block * block)
	eventually(b.t, "the burst is ended", func() bool { return b.radio.WrittenTo() > int64(burstEnd) })
	return append(all, b.listen(20*block-radio.Index(len(all)))...)
}

// echo sends a ramp, and checks that it is heard delay samples after its time.
func (b *bench) echo(delay int) {
	b.t.Helper()
	sent := ramp(2000)
	b.send(sent, lead)
	want := make([]complex64, 20*block)
	copy(want[lead+delay:], sent)
	b.expect(b.pass(b.now+lead+2000), want)
}

func (b *bench) expect(got, want []complex64) {
	b.t.Helper()
	for i := range want {
		if d := got[i] - want[i]; real(d)*real(d)+imag(d)*imag(d) > 1e-5 {
			b.t.Fatalf("sample %d is %v, want %v", i, got[i], want[i])
		}
	}
}

func (b *bench) wantLosses(want radio.Losses) {
	b.t.Helper()
	if got := b.Losses(); got != want {
		b.t.Fatalf("losses: got %+v, want %+v", got, want)
	}
}

// ramp gives samples that each differ from their neighbours and from silence.
func ramp(n int) []complex64 {
	samples := make([]complex64, n)
	for i := range samples {
		samples[i] = complex(0.1+float32(i%37)/50, -float32(i%11)/20)
	}
	return samples
}

func open(t *testing.T, config soapy.Config) *soapy.Device {
	t.Helper()
	d, err := soapy.Open(config)
	must(t, err)
	t.Cleanup(func() { _ = d.Close() })
	return d
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Fatalf("got the error %v, want one with %q", err, text)
	}
}

// eventually waits for something that a stream's goroutine does.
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
