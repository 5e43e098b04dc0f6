package rig

import (
	"errors"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

var (
	allowed = Options{Transmit: true}
	direct  = radio.Carrier{RX: 400_012_500, TX: 400_012_500}
	trunked = radio.Carrier{RX: 412_012_500, TX: 422_012_500}
)

func mustOpen(t *testing.T, r *Rig, rate radio.Hz, carriers ...radio.Carrier) []radio.Device {
	t.Helper()
	channels, err := r.Open(t.Context(), rate, carriers...)
	if err != nil {
		t.Fatal(err)
	}
	return channels
}

// echo sends a probe as early as the channel's lead allows, and finds it again.
func echo(t *testing.T, d radio.Device) (Alignment, bool) {
	const reach = 100
	p := newProbe(d.Info().Rate)
	now, n, err := d.Read(make([]complex64, 1))
	at := now + radio.Index(n) + d.Info().Lead + d.Info().Block
	heard := make([]complex64, len(p.samples)+2*reach)
	if err = errors.Join(err, d.Write(p.samples, at), d.(*channel).readAt(t.Context(), heard, at-reach)); err != nil {
		t.Error(err)
	}
	a, ok := p.find(heard)
	a.Delay -= d.Info().Rate.Duration(reach)
	return a, ok
}

func TestAlignsToAFractionOfASample(t *testing.T) {
	for _, c := range []struct {
		rate  radio.Hz
		delay float64
		first radio.Index
	}{
		{modemRate, 0, 0}, {modemRate, 37.25, 1<<32 - 50_000}, {modemRate, 200.5, 1 << 60}, {modemRate, -23.7, -10_000},
		{64_000, 45.4, 0}, {40_000, 3.1, 0},
	} {
		r := newRig(t, &fake{gain: 0.2, delay: c.delay, first: c.first}, allowed)
		d := mustOpen(t, r, c.rate, direct)[0]
		want := time.Duration(c.delay / fakeRate * 1e9)
		if got := r.Stats().Alignment; (got.Delay-want).Abs() > c.rate.Duration(1)/50 || math.Abs(got.Level+20.2) > 0.3 || math.Abs(got.FrequencyError) > 0.5 {
			t.Errorf("%+v: got %+v, want a delay of %v at -20.2 dB", c, got, want)
		}
		// Half of the radio's sample is the most that can be left, where the rates divide.
		if got, ok := echo(t, d); !ok || got.Delay.Abs() > 1100 || d.Losses() != (radio.Losses{}) {
			t.Errorf("%+v: a burst came back as %+v, %t, with %+v", c, got, ok, d.Losses())
		}
	}
}

func TestTwoCarriersShareARadio(t *testing.T) {
	f := &fake{gain: 0.2, delay: 37.25}
	r := newRig(t, f, allowed)
	channels := mustOpen(t, r, modemRate, direct, radio.Carrier{RX: direct.RX + 300_000, TX: direct.TX + 300_000})
	for _, d := range channels {
		d.(*channel).reading.Store(true) // the fake's time would not wait for the second goroutine
	}
	var running sync.WaitGroup
	var heard [2]Alignment
	var starts [2]radio.Index
	for i, d := range channels {
		running.Go(func() {
			defer d.Close()
			starts[i], _, _ = d.Read(make([]complex64, 1))
			// One after the other, so that each could only hear its own.
			if err := d.(*channel).readAt(t.Context(), make([]complex64, 1), starts[i]+radio.Index(1+i*modemRate/5)); err != nil {
				t.Error(err)
			}
			heard[i], _ = echo(t, d)
		})
	}
	running.Wait()
	for i, a := range heard {
		if a.Delay.Abs() > 500 || math.Abs(a.Level+26.2) > 0.3 || a.SNR < 30 || starts[i] != starts[0] {
			t.Errorf("carrier %d starts at %d of %d, and hears %+v", i, starts[i], starts, a)
		}
	}
	if !f.closed.Load() {
		t.Error("the radio is on with both channels closed")
	}
}

func TestRetunesWhileItRuns(t *testing.T) {
	f := &fake{gain: 0.2, delay: 11.5}
	d := mustOpen(t, newRig(t, f, allowed), modemRate, trunked)[0]
	if _, ok := echo(t, d); ok {
		t.Error("it hears its downlink on the uplink")
	}
	if err := errors.Join(d.Tune(trunked.TX, trunked.TX), d.(*channel).settle(t.Context())); err != nil {
		t.Fatal(err)
	}
	if got, ok := echo(t, d); !ok || got.Delay.Abs() > 500 || d.Losses() != (radio.Losses{}) {
		t.Errorf("after retuning: %+v, %t, %+v", got, ok, d.Losses())
	}
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		fake     *fake
		options  Options
		carriers []radio.Carrier
		want     string
		silent   bool
	}{
		"not allowed":  {&fake{}, Options{}, []radio.Carrier{direct}, "--transmit", true},
		"no frequency": {&fake{}, allowed, []radio.Carrier{{}}, "no default frequency", true},
		"too far":      {&fake{}, allowed, []radio.Carrier{direct, trunked}, "do not fit", true},
		"too slow":     {&fake{}, Options{Transmit: true, MaxLead: time.Millisecond}, []radio.Carrier{direct}, "only 1.0 ms", true},
		"mute":         {&fake{}, allowed, []radio.Carrier{direct}, "does not hear its own test burst", false},
		"two crystals": {&fake{gain: 0.2, mistuning: -2500}, allowed, []radio.Carrier{direct}, "-2500 Hz off", false},
		"drifting": {&fake{gain: 0.2, onRead: func(f *fake) error { f.delay = float64(4 * f.tunes); return nil }},
			allowed, []radio.Carrier{direct}, "delay moved", false},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, c.fake, c.options)
			_, err := r.Open(t.Context(), modemRate, c.carriers...)
			if err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, radio.ErrDisturbed) || !errors.Is(r.Release(), err) {
				t.Errorf("got %v, want a lasting error with %q", err, c.want)
			}
			if c.silent && c.fake.tunes > 0 || c.fake.opened > 0 && !c.fake.closed.Load() {
				t.Errorf("the radio was tuned %d times; closed: %t", c.fake.tunes, c.fake.closed.Load())
			}
		})
	}
}

func TestLossesDuringAlignmentAreNotTheRigsFault(t *testing.T) {
	f := &fake{gain: 0.2, onRead: func(f *fake) error { f.overruns.Add(1); return nil }}
	r := newRig(t, f, allowed)
	if _, err := r.Open(t.Context(), modemRate, direct); !errors.Is(err, radio.ErrDisturbed) || r.Release() != nil || f.opened != alignAttempts {
		t.Fatalf("got %v after %d starts, and then %v", err, f.opened, r.Release())
	}
	f.onRead = nil
	mustOpen(t, r, modemRate, direct)
}

func TestAGapKeepsTheAlignment(t *testing.T) {
	var gap atomic.Int64
	f := &fake{gain: 0.2, delay: 37.25, onRead: func(f *fake) error { f.next += radio.Index(gap.Swap(0)); return nil }}
	r := newRig(t, f, allowed)
	d := mustOpen(t, r, modemRate, direct)[0]
	echo(t, d)
	gap.Store(100_001)
	if err := d.(*channel).settle(t.Context()); err != nil || d.Losses().Overruns != 1 || r.Stats().Overruns != 1 {
		t.Fatalf("got %v and %+v, want one overrun", err, d.Losses())
	}
	if err := d.(*channel).readAt(t.Context(), make([]complex64, 1), radio.Index(d.(*channel).session.heardTo.Load())); err != nil {
		t.Fatal(err)
	}
	if got, ok := echo(t, d); !ok || got.Delay.Abs() > 500 {
		t.Errorf("after the gap: %+v, %t", got, ok)
	}
}

func TestALateWriteIsCounted(t *testing.T) {
	d := mustOpen(t, newRig(t, &fake{gain: 0.2}, allowed), modemRate, direct)[0]
	now, _, err := d.Read(make([]complex64, 1))
	if err = errors.Join(err, d.Write(make([]complex64, 10), now), d.(*channel).settle(t.Context())); err != nil || d.Losses().Underruns != 1 {
		t.Errorf("got %v and %+v, want one underrun", err, d.Losses())
	}
}

func TestAFailureStopsTheRadio(t *testing.T) {
	for want, fail := range map[string]func() error{
		"unplugged":          func() error { return errors.New("unplugged") },
		"defect in pmrbench": func() error { panic("bug") },
	} {
		var armed atomic.Bool
		f := &fake{gain: 0.2, onRead: func(*fake) error {
			if armed.Load() {
				return fail()
			}
			return nil
		}}
		r := newRig(t, f, allowed)
		d := mustOpen(t, r, modemRate, direct)[0]
		armed.Store(true)
		err := d.(*channel).readAt(t.Context(), make([]complex64, 1), math.MaxInt64-1)
		if !strings.Contains(err.Error(), want) || !f.closed.Load() || r.Release() == nil {
			t.Errorf("got %v, want %q; closed: %t", err, want, f.closed.Load())
		}
	}
}

func TestThePumpDoesNotAllocate(t *testing.T) {
	d := mustOpen(t, newRig(t, &fake{gain: 0.2}, allowed), modemRate, direct)[0]
	buf := make([]complex64, 256)
	step := func() {
		at, n, err := d.Read(buf)
		if err != nil || d.Write(buf[:n], at+2*d.Info().Lead) != nil {
			t.Fatal("the channel failed")
		}
	}
	for range 100 {
		step()
	}
	if n := testing.AllocsPerRun(200, step); n > 0 {
		t.Errorf("%v allocations a block", n)
	}
}

func TestCentreKeepsSpursOffTheCarriers(t *testing.T) {
	for _, c := range []struct {
		rate     radio.Hz
		carriers []radio.Hz
		want     radio.Hz
	}{
		{8_000_000, []radio.Hz{400_000_000}, 399_750_000},
		{8_000_000, []radio.Hz{400_400_000, 400_000_000}, 399_750_000},
		{512_000, []radio.Hz{400_000_000}, 399_950_000},
		{512_000, []radio.Hz{400_000_000, 400_300_000}, 400_107_700}, // not midway, where the images would swap
		{512_000, []radio.Hz{400_000_000, 400_400_000}, 0},
	} {
		if got, err := centre(c.rate, c.carriers); got != c.want || (err == nil) != (c.want != 0) {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}

func TestConfigCheck(t *testing.T) {
	for want, c := range map[string]Config{
		`need rig.driver = "hackrf"`: {Driver: None, TXSerial: "1"},
		`need rig.driver = "soapy"`:  {Driver: HackRF, TXSerial: "1", Args: "driver=lime"},
		"rig.args is not set":        {Driver: Soapy},
		"rig.rx_serial are not set":  {Driver: HackRF},
		"rig.rx_gain":                {Driver: HackRF, TXSerial: "1", RXGain: []string{"AMP=14"}},
		"rig.tx_gain":                {Driver: HackRF, TXSerial: "1", TXGain: []string{"VGA=loud"}},
		"steps of 8":                 {Driver: HackRF, TXSerial: "1", RXGain: []string{"lna = 20"}},
		"8 to 20 MS/s":               {Driver: HackRF, TXSerial: "1", Rate: 2e6},
	} {
		if err := c.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", c, err, want)
		}
	}
}
