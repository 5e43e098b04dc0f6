package freerun

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polmonitor"
	"github.com/pmrbench/pmrbench/internal/polswitch"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tetrapol"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// TETRAPOL is a TETRAPOL cell, which registers one terminal and connects its
// private calls. The bench's Profile must be set.
func TETRAPOL(bench tetrapol.Config, handsets int, seed uint64) (Network, error) {
	config, peer, err := bench.Switch(seed)
	if err != nil {
		return Network{}, err
	}
	if handsets < 0 || handsets > 1 {
		return Network{}, fmt.Errorf("got %d reference handsets, want 0 or 1: a TETRAPOL cell serves one terminal", handsets)
	}
	control, traffic := config.Cell.Carriers()
	return Network{
		Name: fmt.Sprintf("TETRAPOL cell on %d Hz, traffic on %d Hz, serving %v; its uplink and most of its signalling are provisional",
			control.TX, traffic.TX, config.Served[0]),
		Rate: gmsk.Rate, air: rf.TETRAPOLUplink, symbolRate: gmsk.BitRate, slot: polframe.Duration,
		carriers: []radio.Carrier{control, traffic}, handsets: handsets,
		start: func(devices []radio.Device, out Output) (station, error) {
			s := &polStation{config: config, out: out}
			return s, s.open(devices)
		},
		handset: func(_ int, seed uint64, device radio.Device) (mobile, error) {
			t, err := terminal.New(terminal.Config{
				Profile: cmp.Or(bench.ReferenceProfile, bench.Profile), Plan: config.Cell.Plan, Channels: []polmac.ChannelID{config.Cell.Control},
				Address: config.Served[0], Class: bench.PIXIT.Class, Experimental: bench.Network.Experimental, Seed: seed,
			}, device)
			return &polUser{terminal: t, peer: peer, random: rand.New(rand.NewPCG(seed, 2))}, err
		},
	}, nil
}

type polStation struct {
	config   polswitch.Config
	out      Output
	network  *polswitch.Switch
	monitor  *polmonitor.Cell
	since    time.Duration // the air time of the networks before this one
	filledTo time.Duration // the end of the last downlink frame made
}

func (s *polStation) open(devices []radio.Device) (err error) {
	s.config.Cell.Tap, s.monitor = s.journal, polmonitor.NewCell(s.config.Profile.Link, s.config.Profile.Codec)
	s.network, err = polswitch.New(s.config, devices[0], devices[1])
	return err
}

func (s *polStation) step() error {
	heard, err := s.network.Step()
	for _, h := range heard {
		s.network.Serve(h)
	}
	return err
}

func (s *polStation) now() time.Duration  { return s.since + s.network.Cell.Now() }
func (s *polStation) readTo() radio.Index { return s.network.Cell.ReadTo() }
func (s *polStation) stop()               { s.network.Cell.Stop() }
func (s *polStation) loop() time.Duration { return s.filledTo - s.network.Cell.Now() }

// move starts a new network, under a new identity, so that the terminal registers again.
func (s *polStation) move(devices []radio.Device) error {
	const baseStations = 64
	s.since, s.config.Info.Cell.BS = s.now(), (s.config.Info.Cell.BS+1)%baseStations
	return s.open(devices)
}

func (s *polStation) journal(f *polcell.Tapped) {
	e := Entry{Entry: tp.Entry{At: s.since + f.At, From: tp.Tester, Name: f.Channel.String()}}
	if f.Uplink {
		e.From = tp.Handset
		s.out.block(e.Name, !f.OK)
	} else {
		s.filledTo = f.At + polframe.Duration
	}
	r := s.monitor.Read(f)
	if r.Idle() || r.Content == polmonitor.Link && r.Frame.Command == pollink.RR {
		return
	}
	if data, comment, ok := r.Packet(); ok && s.out.Trace != nil {
		s.out.Trace(tp.Packet{At: e.At, Data: data, Comment: comment})
	}
	m := r.TSDU
	if m == nil {
		m = r.StandsFor
	}
	if m != nil {
		e.Name = tsdu.Name(m)
	}
	_, broadcast := m.(tsdu.DSystemInfo)
	e.Where, e.Detail, e.Routine = fmt.Sprint("frame ", f.Number), r.String(), m == nil && r.Err == nil || broadcast
	e.Summary = e.Detail
	s.out.log(e)
}

// polUser switches a terminal on, and then calls, talks and hangs up, over and over.
type polUser struct {
	terminal *terminal.Terminal
	peer     tsdu.RFSI
	random   *rand.Rand
	next     time.Duration
	turns    int // of PTT, down or up, in this call
}

func (u *polUser) run(to radio.Index, now time.Duration) error {
	if now >= u.next {
		u.next = now + 2*time.Second + time.Duration(u.random.Int64N(int64(2*time.Second)))
		u.act(u.terminal.State())
	}
	return u.terminal.Run(to)
}

func (u *polUser) act(s terminal.State) {
	switch t := u.terminal; {
	case !s.On:
		t.PowerOn()
	case s.Procedure == terminal.Conversation && u.turns < 2:
		u.turns++
		t.PTT(u.turns == 1)
	case s.Procedure == terminal.Conversation:
		t.Cancel()
	case s.Registered && s.Procedure == terminal.Idle:
		u.turns = 0
		_ = t.Dial(terminal.Call{To: []tsdu.RFSI{u.peer}}) // if it is refused, the next turn will do
	}
}
