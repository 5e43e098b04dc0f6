package rig

import (
	"math"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio"
)

// level is the amplitude at which all carriers together are sent. It leaves room
// for the peaks of π/4-DQPSK, which are 3.2 dB above its mean.
const level = 0.5

// grace is how long the pump waits for one channel when another is ready.
const grace = 10 * time.Millisecond

// pieceSamples is how many of a device's samples are converted at once. A whole block
// of a HackRF would not stay in the processor's cache from one step to the next.
const pieceSamples = 8192

// pump moves samples between a wideband device and the channels. After each block
// it lets the channels answer, and then sends up to their lead. Once it has warmed
// up it allocates only to retune, or after a loss.
type pump struct {
	*session
	rate    radio.Hz    // the device's
	ratio   float64     // its samples to one of a channel's
	overlap radio.Index // how far back a new converter starts, to cover the filters
	base    radio.Index // the device's index of the channels' sample 0
	block   int         // how many samples the device delivers at once

	tuning  *tuning
	rx, tx  bank
	readTo  radio.Index // the device's index
	arrived time.Time   // when that was read
	sentTo  radio.Index // the channels' index
	wroteTo radio.Index // the device's index

	piece, narrow, one, sum []complex64
	timer                   *time.Timer
}

type converter interface {
	Process(dst, src []complex64) []complex64
}

// bank is the converters of one direction, which run in step.
type bank struct {
	offsets    []float64   // of the carriers from the radio's true centre
	converters []converter // nil if they have to start again
	next       radio.Index // of their next output
}

func newPump(s *session) *pump {
	wide := s.wide.Info()
	filters, _ := filterTime(wide.Rate, s.info.Rate) // the rates have been through it before
	return &pump{
		session: s, rate: wide.Rate, ratio: float64(wide.Rate) / float64(s.info.Rate), overlap: s.info.Rate.Samples(filters) + 2,
		block: int(max(wide.Block, 256)), piece: make([]complex64, pieceSamples), timer: time.NewTimer(grace),
	}
}

func (p *pump) run() error {
	for {
		select {
		case <-p.stop:
			return nil
		default:
		}
		if err := p.step(); err != nil {
			return err
		}
	}
}

func (p *pump) step() error {
	if t := p.wanted.Load(); t != p.tuning {
		if err := p.tune(t); err != nil {
			return err
		}
	}
	if err := p.receive(); err != nil || !p.use.transmits {
		return err
	}
	to := radio.Index(p.heardTo.Load()) + p.info.Lead
	p.await(to)
	return p.send(to)
}

func (p *pump) tune(t *tuning) error {
	centre, err := centres(p.rate, t.carriers)
	if err == nil {
		err = p.wide.Tune(centre.RX, centre.TX)
	}
	rxCentre, txCentre := float64(centre.RX), float64(centre.TX)
	if device, ok := p.wide.(stepped); ok {
		rxCentre, txCentre = device.Tuned()
	}
	rx, tx := frequencies(t.carriers)
	p.rx.aim(rx, rxCentre)
	p.tx.aim(tx, txCentre)
	if p.tuning == nil || t.group != p.tuning.group {
		p.rx.converters = nil // for the new delay
	}
	p.tuning = t
	return err
}

func (b *bank) aim(carriers []radio.Hz, centre float64) {
	var offsets []float64
	for _, f := range carriers {
		offsets = append(offsets, float64(f)-centre)
	}
	if !slices.Equal(offsets, b.offsets) {
		b.offsets, b.converters = offsets, nil
	}
}

func (b *bank) restart(next radio.Index, build func(offset float64) (converter, error)) error {
	b.next, b.converters = next, nil
	for _, offset := range b.offsets {
		c, err := build(offset)
		if err != nil {
			return err
		}
		b.converters = append(b.converters, c)
	}
	return nil
}

// anchor finds where converters can start, somewhat before a channel's sample: the
// channel's sample that, after the delay, falls most nearly on one of the device's.
// The rates are seldom whole multiples, so this gives a fraction of a device's sample.
func (p *pump) anchor(before radio.Index, delay time.Duration) (narrow, wide radio.Index) {
	best := math.Inf(1)
	for k := before - p.overlap; k > before-p.overlap-32; k-- {
		exact := float64(k)*p.ratio + delay.Seconds()*float64(p.rate)
		if off := math.Abs(exact - math.Round(exact)); off < best {
			best, narrow, wide = off, k, p.base+radio.Index(math.Round(exact))
		}
	}
	return narrow, wide
}

// receive takes a block, or as much of one as there is, and wakes the channels.
func (p *pump) receive() error {
	for left := p.block; left > 0; left -= pieceSamples {
		piece := p.piece[:min(left, pieceSamples)]
		at, n, err := p.wide.Read(piece)
		if err == nil {
			err = p.convert(piece[:n], at)
		}
		if err != nil {
			return err
		} else if n < len(piece) {
			break
		}
	}
	for _, c := range p.tuning.channels {
		c.bell.ring()
	}
	return nil
}

func (p *pump) convert(samples []complex64, at radio.Index) error {
	if p.arrived.IsZero() {
		p.base = at - radio.Index(p.rate) // a second earlier, so that no index is negative
	} else if at != p.readTo {
		p.overruns.Add(1)
		p.rx.converters = nil
	}
	p.readTo, p.arrived = at+radio.Index(len(samples)), time.Now()
	if p.rx.converters == nil {
		delay := p.tuning.delay
		narrow, wide := p.anchor(radio.Index(float64(at-p.base)/p.ratio)-p.info.Rate.Samples(delay), delay)
		samples = append(make([]complex64, at-wide), samples...)
		if err := p.rx.restart(narrow, func(offset float64) (converter, error) {
			return dsp.NewDownconverter(float64(p.rate), float64(p.info.Rate), offset)
		}); err != nil {
			return err
		}
	}
	p.deliver(samples)
	return nil
}

func (p *pump) deliver(samples []complex64) {
	listening, from := p.tuning.listening.Load(), max(radio.Index(p.heardTo.Load()), p.rx.next)
	for i, c := range p.tuning.channels {
		p.narrow = p.rx.converters[i].Process(p.narrow[:0], samples)
		fresh := p.narrow[min(int(from-p.rx.next), len(p.narrow)):]
		// A channel that nobody reads may overflow. Its reader would see the gap.
		if listening && !c.closed.Load() && c.rx.Put(fresh, from) > 0 && c.reading.Load() {
			p.overruns.Add(1)
		}
	}
	p.rx.next += radio.Index(len(p.narrow))
	p.heardTo.Store(int64(max(from, p.rx.next)))
}

// await waits until the channels have written what they will before an index.
func (p *pump) await(to radio.Index) {
	ready := func(c *channel) bool { return c.writtenTo.Load() >= int64(to) || c.idleAt.Load() >= p.heardTo.Load() }
	var timeout <-chan time.Time
	for slices.ContainsFunc(p.tuning.channels, func(c *channel) bool { return c.reading.Load() && !ready(c) }) {
		if timeout == nil && slices.ContainsFunc(p.tuning.channels, ready) {
			p.timer.Reset(p.rig.grace)
			timeout = p.timer.C
		}
		select {
		case <-p.bell:
		case <-p.stop:
			return
		case <-timeout:
			for _, c := range p.tuning.channels {
				c.reading.CompareAndSwap(!ready(c), false)
			}
		}
	}
}

func (p *pump) send(to radio.Index) error {
	if p.sentTo < to-p.info.Lead-p.info.Block { // at the start, and after a long gap
		p.sentTo, p.tx.converters = to, nil
	}
	from, to := p.sentTo, max(to, p.sentTo)
	if p.tx.converters == nil {
		var wide radio.Index
		from, wide = p.anchor(p.sentTo, 0)
		if err := p.tx.restart(wide, func(offset float64) (converter, error) {
			return dsp.NewUpconverter(float64(p.info.Rate), float64(p.rate), offset)
		}); err != nil {
			return err
		}
	}
	n := int(to - from)
	p.gather(from, to)
	piece, timed := max(int(pieceSamples/p.ratio), 1), false
	for i := 0; i < n; i += piece {
		p.mix(n, i, min(i+piece, n))
		at := max(p.wroteTo, p.tx.next)
		fresh := p.sum[min(int(at-p.tx.next), len(p.sum)):]
		if p.tx.next += radio.Index(len(p.sum)); len(fresh) == 0 {
			continue
		}
		p.wroteTo = p.tx.next
		if err := p.wide.Write(fresh, at); err != nil {
			return err
		}
		if !timed { // the first piece has the least time
			p.noteMargin(at)
			timed = true
		}
	}
	return nil
}

// gather puts each channel's samples between two indices in narrow, one after the other.
// Those before sentTo only fill new filters, and are silent.
func (p *pump) gather(from, to radio.Index) {
	n, channels := int(to-from), p.tuning.channels
	p.narrow = slices.Grow(p.narrow[:0], n*len(channels))[:n*len(channels)]
	for i, c := range channels {
		samples := p.narrow[i*n:][:n]
		clear(samples[:p.sentTo-from])
		if n > 0 && c.take(samples[p.sentTo-from:], p.sentTo) {
			p.underruns.Add(1)
		}
	}
	gain := complex(level/float32(len(channels)), 0)
	for k := range p.narrow {
		p.narrow[k] *= gain
	}
	p.sentTo = to
}

// mix converts a piece of the n samples gathered from each channel, and adds them up in sum.
func (p *pump) mix(n, from, to int) {
	p.sum = p.tx.converters[0].Process(p.sum[:0], p.narrow[from:to])
	for i, c := range p.tx.converters[1:] {
		p.one = c.Process(p.one[:0], p.narrow[(i+1)*n:][from:to])
		dsp.Add(p.sum, p.one, 1)
	}
}

// noteMargin records how early a write was. Where the device cannot tell, that is
// reckoned from its lead and the time since its last block.
func (p *pump) noteMargin(at radio.Index) {
	var margin time.Duration
	if device, ok := p.wide.(untimed); ok {
		margin = p.rate.Duration(at - device.Horizon())
	} else {
		margin = p.rate.Duration(at-p.readTo-leastLead(p.wide)) - time.Since(p.arrived)
	}
	p.leastMargin.Store(min(p.leastMargin.Load(), int64(margin)))
	p.writes.Add(1)
	if item, ok := p.rig.Margins.Reserve(); ok {
		*item = margin
		p.rig.Margins.Commit()
	}
}
