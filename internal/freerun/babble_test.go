package freerun

import (
	"errors"
	"math"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/internal/babble/tetrapeer"
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// babbler sends arbitrary bursts under the addresses of the first two handsets.
type babbler struct {
	tetrapeer.Peer
	device      radio.Device
	mux         *mac.Mux
	transmitter modem.UplinkTransmitter
	samples     [modem.SlotSamples]complex64
}

func (b *babbler) run(to radio.Index, _ time.Duration) error {
	if _, _, err := b.device.Read(b.samples[:]); err != nil || b.OneIn(2) {
		return err
	}
	blocks, subslot := b.Uplink(tetra.DefaultConfig().Handset.ISSI+ident.SSI(b.IntN(2))), 0
	if len(blocks) == 1 {
		subslot = int(blocks[0].Half)
	}
	start := (to/modem.SlotSamples + 2) * modem.SlotSamples
	samples, first := b.transmitter.Modulate(b.mux.Uplink(nil, blocks), subslot, float64(start), 0)
	return b.device.Write(samples, radio.Index(first))
}

// endure runs the simulation, which must keep its tables small, and counts the layer 3 PDUs from a party.
func endure(t *testing.T, n Network, from tp.Party, eachSlot func(*Simulation)) (pdus int) {
	t.Helper()
	s, err := n.Simulate(tp.DefaultAir(), 1, Output{Trace: func(tp.Packet) {}, Log: func(e Entry) {
		if e.From == from && !e.Routine {
			pdus++
		}
	}})
	tables := babble.Tables{}
	for slot := 0; err == nil && s.Now() < *stretch/2; slot++ {
		if eachSlot(s); slot%256 == 0 {
			tables.Measure(s)
		}
		if err = s.Step(); errors.Is(err, cell.ErrRefused) { // what might disable a handset stays off the air
			err = nil
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	tables.AtMost(t, 300, 1<<20)
	return pdus
}

func TestTheCellEnduresABabblingHandset(t *testing.T) {
	n := tetraCell(t, 3)
	network, err := tetra.DefaultConfig().Network()
	if err != nil {
		t.Fatal(err)
	}
	reference := n.handset
	n.handset = func(i int, seed uint64, device radio.Device) (mobile, error) {
		if i < 2 {
			return reference(i, seed, device)
		}
		b := &babbler{Peer: tetrapeer.New(seed), device: device, mux: mac.NewMux(network.Cell)}
		return b, device.Tune(network.Frequencies().TX, network.Frequencies().RX)
	}
	if pdus := endure(t, n, tp.Handset, func(*Simulation) {}); pdus < 500 {
		t.Errorf("only %d PDUs reached the cell", pdus)
	}
}

func TestTheHandsetEnduresABabblingCell(t *testing.T) {
	peer, last := tetrapeer.New(1), &mac.Request{Report: mac.Report{Outcome: mac.Sent}}
	issi := tetra.DefaultConfig().Handset.ISSI
	pdus := endure(t, tetraCell(t, 1), tp.Tester, func(s *Simulation) {
		c := s.station.(*tetraStation).cell
		if last.Outcome != mac.Pending {
			last = &mac.Request{SDU: peer.LLC(nwk.DecodeDownlink), Route: c.Link(issi).Route()}
			c.MAC.Send(last)
		}
	})
	if pdus < 500 {
		t.Errorf("only %d PDUs were sent", pdus)
	}
}

func TestTheHandsetsInboxIsBounded(t *testing.T) {
	issi, status := tetra.DefaultConfig().Handset.ISSI, cmce.FirstUserStatus
	h, tables := (*handset.Handset)(nil), babble.Tables{}
	endure(t, tetraCell(t, 1), tp.Tester, func(s *Simulation) {
		u := s.mobiles[0].(*user)
		if h = u.handset; h.InService() {
			u.next = math.MaxInt64 // it is left switched on
		}
		if link := s.station.(*tetraStation).cell.Link(issi); link.Idle() {
			status++
			sdu, _ := nwk.Encode(cmce.DStatus{Calling: cmce.From(7), Status: status})
			link.Send(&llc.Transfer{SDU: sdu, Route: link.Route()})
		}
	})
	if tables.Measure(h); tables["handset.Handset.inbox"] != 100 || !h.Shows(handset.Message{From: 7, IsStatus: true, Status: uint16(status - 2)}) {
		t.Errorf("it keeps %d messages, want the last 100", tables["handset.Handset.inbox"])
	}
}
