package rig

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
)

const (
	fakeRate  = 512_000
	fakeBlock = 768
	fakeLead  = 3 * fakeBlock
	modemRate = 72_000
)

// fake is a timestamped radio that hears itself. Its time passes as it is read, so
// no test depends on the machine's speed.
type fake struct {
	first     radio.Index
	delay     float64 // samples
	mistuning float64 // Hz
	gain      float32
	// onRead, if not nil, runs on the pump's goroutine.
	onRead func(*fake) error

	next          radio.Index
	carrier       radio.Carrier
	air           []complex64 // a ring, by index
	opened, tunes int
	closed        atomic.Bool
	overruns      atomic.Uint64
	underruns     atomic.Uint64
}

var interpolator = dsp.NewFilter(8, 256, func(t float64) float64 {
	if t == 0 {
		return 1
	}
	return math.Sin(math.Pi*t) / (math.Pi * t) * (0.5 + 0.5*math.Cos(math.Pi*t/8))
})

func newRig(t *testing.T, f *fake, o Options) *Rig {
	t.Helper()
	r, err := New(DefaultConfig(), o)
	if err != nil {
		t.Fatal(err)
	}
	r.grace = time.Minute
	r.open = func(use) (radio.Device, error) {
		f.next, f.air = f.first, make([]complex64, 1<<17)
		f.opened++
		f.closed.Store(false)
		f.overruns.Store(0)
		return f, nil
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

func (f *fake) Info() radio.Info {
	return radio.Info{Name: "fake", Rate: fakeRate, Lead: fakeLead, Block: fakeBlock, RealTime: true}
}

func (f *fake) Tune(rx, tx radio.Hz) error {
	f.carrier = radio.Carrier{RX: rx, TX: tx}
	f.tunes++
	return nil
}

func (f *fake) at(i radio.Index) *complex64 { return &f.air[i&radio.Index(len(f.air)-1)] }

func (f *fake) Read(buf []complex64) (radio.Index, int, error) {
	if f.onRead != nil {
		if err := f.onRead(f); err != nil {
			return 0, 0, err
		}
	}
	const reach = 8
	whole := radio.Index(math.Ceil(f.delay))
	var sent [fakeBlock + 2*reach + 1]complex64
	for i := range sent {
		sent[i] = *f.at(f.next - whole - reach + radio.Index(i))
	}
	buf = buf[:fakeBlock]
	interpolator.Sample(buf, sent[:], reach+float64(whole)-f.delay, 1)
	shift := (float64(f.carrier.TX-f.carrier.RX) + f.mistuning) / fakeRate
	if math.Abs(shift) > 0.5 {
		clear(buf)
	}
	dsp.Shift(buf, shift*float64(f.next-f.first), shift)
	for i := range buf {
		buf[i] = buf[i]*complex(f.gain, 0) + 0.05 + complex64(cmplx.Rect(0.002*rand.Float64(), 7*rand.Float64()))
		*f.at(f.next - 1<<14 + radio.Index(i)) = 0
	}
	f.next += fakeBlock
	return f.next - fakeBlock, fakeBlock, nil
}

func (f *fake) Write(samples []complex64, at radio.Index) error {
	if at < f.next+fakeLead {
		f.underruns.Add(1)
	}
	for i, v := range samples {
		*f.at(at + radio.Index(i)) = v
	}
	return nil
}

func (f *fake) Losses() radio.Losses {
	return radio.Losses{Overruns: f.overruns.Load(), Underruns: f.underruns.Load()}
}

func (f *fake) Close() error {
	f.closed.Store(true)
	return nil
}
