package dmo

import (
	"flag"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var rounds = flag.Int("rounds", 2, "how often each purpose meets a babbling handset")

// babbler follows the channel, and sends arbitrary messages between the addresses that it hears.
type babbler struct {
	babble.Source
	odds        int
	device      *virtual.Radio
	link        *dmmac.Link
	receiver    *modem.DirectReceiver
	transmitter modem.DirectTransmitter
	envelope    dmmac.Envelope
	samples     [modem.SlotSamples]complex64
	start, read int64 // the first sample, and how many have followed
}

func (b *babbler) step() error {
	if _, _, err := b.device.Read(b.samples[:]); err != nil {
		return err
	}
	b.read += modem.SlotSamples
	b.receiver.Write(b.samples[:])
	for r := new(burst.Received); b.receiver.Next(r); {
		for _, h := range b.link.Hear(r) {
			if h.Part != dmmac.NoMessage && b.OneIn(4) {
				b.envelope = h.Message.Envelope
			}
		}
	}
	if b.OneIn(b.odds) {
		b.send()
	}
	from := b.read + modem.SlotSamples
	b.transmitter.SkipTo(from)
	for b.link.Due(from + modem.SlotSamples) {
		if blocks, out := b.link.Compose(nil); blocks != nil {
			b.transmitter.Add(out)
		}
	}
	if !b.transmitter.Read(b.samples[:]) {
		return nil
	}
	return b.device.Write(b.samples[:], radio.Index(from+b.start))
}

func (b *babbler) send() {
	e := b.envelope
	if b.OneIn(2) {
		e = dmmac.Between(e.To(), e.From(), e.Network)
	}
	if b.OneIn(8) {
		e.FromType = dmmac.AddressType(b.IntN(4))
	}
	e.Type = dmmac.MessageType(b.IntN(32))
	// What does not fit its pattern is refused, and simply not sent.
	_, _ = b.link.Send(dmmac.Transmission{
		Message: dmmac.Message{Envelope: e, Body: b.Bits(b.IntN(babble.Pick(b.Source, 30, 30, 600)))},
		Pattern: babble.Pick(b.Source, dmmac.Once, dmmac.Once, dmmac.Signalling, dmmac.StolenOnce, dmmac.StolenAndSynced),
		Frames:  b.IntN(3), Traffic: e.Colour(),
	})
}

func babbleOnAir(t *tester, s babble.Source) {
	c, slot := t.config, t.bench.onSlot
	b := &babbler{
		Source: s, odds: babble.Pick(s, 3, 10, 40), device: t.bench.site.OpenHandset(), link: dmmac.NewLink(0, 2*modem.SlotSamples),
		receiver: modem.NewDirectReceiver(), envelope: dmmac.Between(dmmac.Address{SSI: c.ISSI}, dmmac.Address{SSI: c.peer()}, c.network()),
		start: int64(t.station.ReadTo()),
	}
	b.device.Skip(t.station.ReadTo())
	err := b.device.Tune(c.frequency(), c.frequency())
	t.bench.onSlot = func(heard []message) {
		if slot(heard); err == nil {
			err = b.step()
		}
		if err != nil {
			panic(err)
		}
	}
}

// garble changes some of the handset's own messages, which reaches deeper into a purpose.
func garble(t *tester, s babble.Source) {
	slot, odds := t.bench.onSlot, babble.Pick(s, 1, 3, 10)
	t.bench.onSlot = func(heard []message) {
		for i := range heard {
			if m := &heard[i]; m.PDU != nil && s.OneIn(odds) {
				if s.OneIn(5) {
					m.Message.Type = dmmac.MessageType(s.IntN(32))
				}
				m.Message.Body = s.Like(m.Message.Body, func(body bits.String) error {
					_, _, err := dmcc.Decode(dmmac.Message{Envelope: m.Message.Envelope, Body: body})
					return err
				})
				m.PDU, m.Spare, m.Err = dmcc.Decode(m.Message)
				m.FCS = dmcc.CheckFCS(m.Message)
			}
		}
		slot(heard)
	}
}

func TestNoHandsetCausesAnError(t *testing.T) {
	c := DefaultConfig()
	c.PIXIT.GuardTime = 15 * time.Second
	forEachPurpose(t, func(t *testing.T, p purpose, first uint64) {
		for round := range uint64(*rounds) {
			spoilt := p
			spoilt.Body = func(t *tester) {
				[]func(*tester, babble.Source){garble, babbleOnAir}[round%2](t, babble.New(first+round))
				p.Body(t)
			}
			if got := runOn(t, c, spoilt, tp.PICS{}, first+round, ""); got.Verdict == tp.Error {
				t.Errorf("round %d, in the %s: %s", round, got.Phase, got.Reason)
			}
		}
	})
}
