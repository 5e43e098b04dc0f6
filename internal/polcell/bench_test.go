package polcell_test

import (
	"bytes"
	"encoding/hex"
	"math"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polradio"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// systemInfo is that of a live cell.
var systemInfo, _ = hex.DecodeString("9003600216000a000101470083f50004df")

// registration stands for the TSDU by which the cell knows its terminal.
var registration = []byte{0x20, 1, 2, 3}

type setup struct {
	cell     polcell.Config
	terminal polradio.Config
	snr      float64
	error    float64 // of the terminal's frequency
	wrap     func(radio.Device) radio.Device
}

func defaults() setup {
	plan := polmac.Plan{Base: 390e6, Spacing: 10_000, Duplex: 10e6}
	return setup{
		snr: 30, error: 400, wrap: func(d radio.Device) radio.Device { return d },
		cell: polcell.Config{
			MAC: polmac.DefaultParameters(), Link: pollink.DefaultParameters(), Plan: plan, Control: 10,
			Coding: polframe.Coding{Scrambling: 67}, Traffic: polmac.Assignment{Channel: 11, Uplink: 75, Downlink: 118},
			SystemInfo: systemInfo, Serves: func(tsdu []byte) bool { return bytes.Equal(tsdu, registration) }, Epoch: 1234, Lead: 2,
		},
		terminal: polradio.Config{
			MAC: polmac.DefaultParameters(), Link: pollink.DefaultParameters(), Plan: plan, Channels: []polmac.ChannelID{30, 10, 20}, Seed: 1,
		},
	}
}

// bench is cells and a terminal on the virtual air, with what each end has reported.
type bench struct {
	testing.TB
	setup
	air    *virtual.Air
	cells  []*polcell.Cell
	cell   *polcell.Cell
	radio  *polradio.Radio
	heard  []polcell.Event
	events []polradio.Event
}

func (b *bench) port() virtual.Port {
	return virtual.Port{Level: -70, FullScale: -30, Noise: -70 - b.snr - 10*math.Log10(gmsk.BitRate)}
}

func newBench(t testing.TB, s setup) *bench {
	t.Helper()
	b := &bench{TB: t, setup: s, air: virtual.New(virtual.Config{Rate: gmsk.Rate, Seed: s.terminal.Seed, Start: 5000})}
	b.cell = b.addCell(s.cell)
	port := b.port()
	port.Delay, port.FrequencyError = 10*time.Microsecond, s.error
	var err error
	if b.radio, err = polradio.New(s.terminal, s.wrap(b.air.Open(port))); err != nil {
		t.Fatal(err)
	}
	b.radio.PowerOn()
	return b
}

func (b *bench) addCell(config polcell.Config) *polcell.Cell {
	b.Helper()
	c, err := polcell.New(config, b.wrap(b.air.Open(b.port())), b.wrap(b.air.Open(b.port())))
	if err != nil {
		b.Fatal(err)
	}
	b.cells = append(b.cells, c)
	return c
}

func (b *bench) step() {
	for _, c := range b.cells {
		heard, err := c.Step()
		if err != nil {
			b.Fatal(err)
		}
		b.heard = append(b.heard, heard...)
	}
	events, err := b.radio.Run(b.cell.ReadTo())
	if err != nil {
		b.Fatal(err)
	}
	b.events = append(b.events, events...)
}

// within steps until done, and reports whether that came in time.
func (b *bench) within(limit time.Duration, done func() bool) bool {
	for end := b.cell.Now() + limit; !done(); b.step() {
		if b.cell.Now() >= end {
			return false
		}
	}
	return true
}

func (b *bench) wait(d time.Duration) { b.within(d, func() bool { return false }) }

const patience = 30 * time.Second

// next drops events up to the first that matches.
func next[E any](b *bench, events *[]E, match func(E) bool) (e E, ok bool) {
	ok = b.within(patience, func() bool {
		for len(*events) > 0 {
			if e, *events = (*events)[0], (*events)[1:]; match(e) {
				return true
			}
		}
		return false
	})
	return e, ok
}

func (b *bench) atCell(kind polcell.EventKind) polcell.Event {
	b.Helper()
	found, ok := next(b, &b.heard, func(e polcell.Event) bool { return e.Event == kind })
	if !ok {
		b.Fatalf("the cell had no event of kind %d by %v", kind, b.cell.Now())
	}
	return found
}

func (b *bench) atRadio(kind polradio.EventKind) polradio.Event {
	b.Helper()
	found, ok := next(b, &b.events, func(e polradio.Event) bool { return e.Event == kind })
	if !ok {
		b.Fatalf("the terminal had no event of kind %d by %v", kind, b.cell.Now())
	}
	return found
}

func (b *bench) check(got pollink.Indication, kind pollink.Kind, tsdu []byte) *pollink.Connection {
	b.Helper()
	if got.Kind != kind || !bytes.Equal(got.TSDU, tsdu) {
		b.Fatalf("got %v %x, want %v %x", got.Kind, got.TSDU, kind, tsdu)
	}
	return got.Connection
}

func (b *bench) up(kind pollink.Kind, tsdu []byte) *pollink.Connection {
	b.Helper()
	return b.check(b.atCell(polcell.Message).Indication, kind, tsdu)
}

func (b *bench) down(kind pollink.Kind, tsdu []byte) *pollink.Connection {
	b.Helper()
	return b.check(b.atRadio(polradio.Message).Indication, kind, tsdu)
}

func (b *bench) finish(r *pollink.Request) error {
	b.Helper()
	if !b.within(patience, func() bool { return r.Done }) {
		b.Fatal("the request never ended")
	}
	return r.Err
}

func (b *bench) register() *polcell.Terminal {
	b.Helper()
	b.atRadio(polradio.Camped)
	b.radio.RequestTTI()
	terminal, _ := b.cell.AssignTTI(b.atCell(polcell.Access).From)
	if got := b.atRadio(polradio.TTIAssigned).To; got != terminal.TTI {
		b.Fatalf("the terminal took TTI %v, not %v", got, terminal.TTI)
	}
	own, _ := b.radio.Connect(pollink.CR, pollink.Registration, 2, registration)
	c := b.up(pollink.CR, registration)
	c.Send(pollink.CC, nil)
	c.Send(pollink.DR, []byte{0x22})
	b.down(pollink.CC, nil)
	b.down(pollink.DR, []byte{0x22})
	own.Send(pollink.DC, nil)
	if b.up(pollink.DC, nil); c.Open() || own.Open() || c.TSAP != pollink.Registration || c.Priority != 2 {
		b.Fatalf("after the registration: %+v at the cell, %+v at the terminal", c, own)
	}
	return terminal
}
