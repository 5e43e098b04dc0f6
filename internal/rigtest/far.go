//go:build linux

package rigtest

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// FarSide is a station at the far end of the cables, such as a reference handset.
type FarSide interface {
	// Run receives up to a sample index, and transmits whatever that calls for.
	Run(to radio.Index) error
}

// Attach puts a station at the far end. Its device runs in lockstep with the model,
// at a rate that must be a multiple of 500 S/s.
func (b *Bench) Attach(rate radio.Hz, build func(radio.Device) FarSide) {
	b.Do(func() {
		now := rate.Samples(b.now)
		f := &farRadio{bench: b, rate: rate, heardTo: now, rx: radio.NewQueue(1 << 16), tx: radio.NewQueue(1 << 16)}
		f.side, b.far = build(f), f
	})
}

// User makes the far side's upper tester safe to use beside the model.
func (b *Bench) User(user upper.Tester) upper.Tester { return lockedUser{b, user} }

type lockedUser struct {
	bench *Bench
	user  upper.Tester
}

func (u lockedUser) Begin(r upper.Request) { u.bench.Do(func() { u.user.Begin(r) }) }

func (u lockedUser) Poll() (reply upper.Reply) {
	u.bench.Do(func() { reply = u.user.Poll() })
	return reply
}

// farRadio is the far side's radio.Device.
type farRadio struct {
	bench   *Bench
	side    FarSide
	rate    radio.Hz
	carrier radio.Carrier
	rx, tx  *radio.Queue

	down                 *dsp.Downconverter
	up                   *dsp.Upconverter
	downOffset, upOffset float64
	heardTo, sentTo      radio.Index
	narrow, wide         []complex64
	used                 int // of wide
}

// farLead covers a tick and both converters.
const farLead = 2*tick + time.Millisecond

func (f *farRadio) Info() radio.Info {
	return radio.Info{Name: "far side", Rate: f.rate, Lead: f.rate.Samples(farLead), FullScale: -60}
}

func (f *farRadio) Losses() radio.Losses { return radio.Losses{} }
func (f *farRadio) Close() error         { return nil }

func (f *farRadio) Tune(rx, tx radio.Hz) error {
	f.carrier = radio.Carrier{RX: rx, TX: tx}
	return nil
}

func (f *farRadio) Read(buf []complex64) (radio.Index, int, error) {
	samples, at := f.rx.Peek()
	if len(samples) == 0 {
		return 0, 0, errors.New("a read beyond the model's time")
	}
	n := copy(buf, samples)
	f.rx.Discard(n)
	return at, n, nil
}

func (f *farRadio) Write(samples []complex64, at radio.Index) error {
	if f.tx.Put(samples, at) > 0 {
		return errors.New("too much is queued")
	}
	return nil
}

// hear takes one tick of what a unit at this centre sends.
func (f *farRadio) hear(sent []complex64, centre float64) {
	start := f.rate.Samples(f.bench.now)
	f.narrow = f.narrow[:0]
	if offset := float64(f.carrier.RX) - centre; offset != f.downOffset || f.down == nil {
		f.down, f.downOffset = nil, offset
		if math.Abs(offset) < passband {
			f.down, _ = dsp.NewDownconverter(float64(Rate), float64(f.rate), offset)
		} else {
			start += f.rate.Samples(tick)
		}
		f.narrow = append(f.narrow, make([]complex64, start-f.heardTo)...)
	}
	if f.down != nil {
		f.narrow = f.down.Process(f.narrow, sent)
	}
	for i := range f.narrow {
		f.narrow[i] += complex64(0.003 * complex(rand.NormFloat64(), rand.NormFloat64()))
	}
	f.rx.Put(f.narrow, f.heardTo)
	f.heardTo += radio.Index(len(f.narrow))
}

// send gives one tick of what a unit at this centre gets, or nil if it gets nothing.
func (f *farRadio) send(centre float64) []complex64 {
	f.wide, f.used = slices.Delete(f.wide, 0, f.used), 0
	if offset := float64(f.carrier.TX) - centre; offset != f.upOffset || f.up == nil {
		f.up, f.upOffset, f.wide, f.sentTo = nil, offset, f.wide[:0], f.rate.Samples(f.bench.now)
		if math.Abs(offset) >= passband {
			f.take()
			return nil
		}
		f.up, _ = dsp.NewUpconverter(float64(f.rate), float64(Rate), offset)
	}
	for len(f.wide) < tickSamples {
		f.wide = f.up.Process(f.wide, f.take())
	}
	f.used = tickSamples
	return f.wide[:tickSamples]
}

// take gives the next millisecond of what has been written.
func (f *farRadio) take() []complex64 {
	f.narrow = append(f.narrow[:0], make([]complex64, f.rate.Samples(time.Millisecond))...)
	f.tx.Take(f.narrow, f.sentTo)
	f.sentTo += radio.Index(len(f.narrow))
	return f.narrow
}
