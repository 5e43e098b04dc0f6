package monitor

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Monitor follows one direction of a carrier. It does not know who was granted
// what, so it joins the fragments of each timeslot in the order heard.
type Monitor struct {
	Direction Direction
	channels  [4]channel
	segments  segments
}

type channel struct {
	fragments mac.Reassembly
	first     mac.Header
}

// Reading is a block and what was found in it.
type Reading struct {
	Direction Direction
	Block     mac.Block
	Messages  []Message
	// First is the header that began the SDU which a last fragment here completes.
	First mac.Header
}

// Read takes the next block of the timeslot tn.
func (m *Monitor) Read(tn tdma.Timeslot, b mac.Block) Reading {
	r := Reading{Direction: m.Direction, Block: b}
	if b.Bad {
		if b.Signalling() && b.Channel != lmac.AACH {
			m.Missed(tn)
		}
		return r
	}
	parse := mac.ParseDownlink
	if m.Direction == Uplink {
		parse = mac.ParseUplink
	}
	pdus, err := parse(b)
	ch := &m.channels[tn-1]
	for _, pdu := range pdus {
		if pdu.Part() == mac.LastFragment {
			r.First = ch.first
		}
		r.Messages = append(r.Messages, m.message(ch, pdu))
	}
	if err != nil {
		r.Messages = append(r.Messages, Message{Err: err})
	}
	return r
}

// Missed tells the monitor that a block of the timeslot may have been lost.
func (m *Monitor) Missed(tn tdma.Timeslot) { m.channels[tn-1].fragments.Discard() }

func (m *Monitor) message(ch *channel, pdu mac.PDU) Message {
	switch pdu.Header.(type) {
	case mac.Sync:
		return broadcast[mle.Sync](pdu)
	case mac.SysInfo:
		return broadcast[mle.SysInfo](pdu)
	}
	if pdu.Part() == mac.FirstFragment {
		ch.first = pdu.Header
		ch.fragments.Discard()
	}
	if pdu.Encrypted() {
		return Message{MAC: pdu}
	}
	message, addressed := Dissect(m.Direction, pdu, ch.fragments.Add(pdu)), pdu
	if pdu.Part() == mac.LastFragment {
		addressed.Header = ch.first
	}
	if message.Joined = m.segments.add(addressOf(addressed), message.LLC); message.Joined != nil && message.Joined.Check == llc.GoodFCS {
		message.readLayer3(m.Direction, message.Joined.SDU)
	}
	return message
}

func broadcast[P nwk.PDU](pdu mac.PDU) Message {
	var l3 P
	if err := codec.DecodeAll(pdu.SDU, &l3); err != nil {
		return Message{MAC: pdu, Err: err}
	}
	return Message{MAC: pdu, L3: l3}
}

// Names lists the block's PDUs in air order, each lowest layer first.
func (r Reading) Names() []string {
	names := []string{}
	for _, m := range r.Messages {
		for _, pdu := range m.Layers() {
			names = append(names, pdu.Name())
		}
	}
	return names
}
