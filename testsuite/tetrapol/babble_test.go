package tetrapol

import (
	"flag"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polport"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/polradio"
	"github.com/pmrbench/pmrbench/internal/polswitch"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var rounds = flag.Int("rounds", 1, "how often each purpose meets a babbling terminal")

// babbler registers under the terminal's address, and then sends any TSDU in any TPDU.
type babbler struct {
	babble.Source
	radio      *polradio.Radio
	register   func()
	connection *pollink.Connection
}

func (b *babbler) take(events []polradio.Event) {
	for _, e := range events {
		switch {
		case e.Event == polradio.Camped, e.Event == polradio.NoAccess:
			b.radio.RequestTTI()
		case e.Event == polradio.TTIAssigned:
			b.register()
		case e.Connection != nil:
			b.connection = e.Connection
		}
	}
	if b.radio.TTI() == polmac.Nobody || !b.radio.Idle() {
		return
	}
	octets, tsap, priority := b.Bits(8*b.IntN(30)).Pack(), pollink.TSAP(b.IntN(16)), uint8(b.IntN(16))
	switch kind := pollink.Kind(b.IntN(int(pollink.Lost))); {
	case kind == pollink.DU:
		b.radio.Datagram(tsap, priority, octets)
	case kind == pollink.CR || kind == pollink.FCR:
		b.connection, _ = b.radio.Connect(kind, tsap, priority, octets)
	case b.connection != nil:
		b.connection.Send(kind, octets)
	}
}

// babbleOnAir puts a babbler in the reference terminal's place.
func babbleOnAir(t *tester, s babble.Source) {
	c := DefaultConfig()
	r, err := polradio.New(polradio.Config{
		MAC: t.profile.MAC, Link: t.profile.Link, Plan: c.Network.plan(), Channels: []polmac.ChannelID{polmac.ChannelID(c.Network.Channel)}, Seed: s.Uint64(),
	}, t.bench.site.OpenHandset())
	if err != nil {
		panic(err)
	}
	port, frame := polport.Port{Codec: t.profile.Codec, Transport: r}, t.bench.onFrame
	b := &babbler{Source: s, radio: r, register: func() { port.Send(tsdu.URegistrationReq{Host: tsdu.Terminal(t.terminal)}) }}
	t.bench.terminal = nil
	r.PowerOn()
	t.bench.onFrame = func(f *polcell.Tapped) {
		frame(f)
		events, err := r.Run(t.network.Cell.ReadTo())
		if b.take(events); err != nil {
			panic(err)
		}
	}
	t.served(func() { t.Wait(5 * time.Second) })
}

// garble changes some of the terminal's own TSDUs, which reaches deeper into a purpose.
func garble(t *tester, s babble.Source) {
	take, odds := t.bench.onHeard, babble.Pick(s, 1, 2, 4)
	t.bench.onHeard = func(h polswitch.Heard) {
		if h.TSDU != nil && s.OneIn(odds) {
			s.Like(bits.Unpack(h.Indication.TSDU), func(b bits.String) error {
				h.TSDU, h.Err = t.profile.Codec.Decode(tsdu.Way{Uplink: true, Datagram: h.Kind == pollink.DU}, b.Pack())
				return h.Err
			})
		}
		take(h)
	}
}

func TestNoTerminalCausesAnError(t *testing.T) {
	c := DefaultConfig()
	c.Profile, c.PIXIT.GuardTime = polprofile.BuiltIn(), 20*time.Second
	c.ReferenceProfile = c.Profile
	for i, p := range purposes {
		for round := range *rounds {
			seed, spoilt, spoil := uint64(1000*i+round), p, garble
			if (i+round)%4 == 0 {
				spoil = babbleOnAir
			}
			spoilt.Body = func(t *tester) {
				spoil(t, babble.New(seed))
				p.Body(t)
			}
			run := spoilt.on(c)
			if got := run.Run(t.Context(), envFor(run, seed, "")); got.Verdict == tp.Error {
				t.Errorf("%s, round %d, in the %s: %s", p.ID, round, got.Phase, got.Reason)
			}
		}
	}
}

func TestTheTerminalEnduresAnyTSDUs(t *testing.T) {
	c := DefaultConfig()
	c.Profile = polprofile.BuiltIn()
	c.ReferenceProfile = c.Profile
	s, tables, sent := babble.New(1), babble.Tables{}, 0
	run := purpose{Body: func(t *tester) {
		for t.serving = true; t.bench.Now() < time.Minute; t.Wait(100 * time.Millisecond) {
			if m, err := t.profile.Codec.Decode(tsdu.Way{Datagram: s.OneIn(2)}, s.Bits(8*(1+s.IntN(30))).Pack()); err == nil {
				t.line.Send(m)
				sent++
			}
		}
		tables.Measure([]any{t.bench.terminal, t.network})
	}}.on(c)
	if got := run.Run(t.Context(), envFor(run, 1, "")); got.Verdict != tp.Pass || sent < 200 {
		t.Errorf("%s after %d TSDUs: %s", got.Verdict, sent, got.Reason)
	}
	tables.AtMost(t, 4096, 1<<20)
}
