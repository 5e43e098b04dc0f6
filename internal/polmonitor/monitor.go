// Package polmonitor reads TETRAPOL frames up to their TSDUs, as a bystander
// would, for logs, traces and the decode command.
package polmonitor

import (
	"bytes"
	"encoding/binary"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Monitor reads one direction of one carrier.
type Monitor struct {
	uplink     bool
	link       pollink.Parameters
	codec      *tsdu.Codec
	assemblers [polmac.TCH + 1]polmac.Assembler
	reassembly pollink.Reassembler
	latest     map[polmac.Address]pollink.Frame // the I frame to or from each address
	reading    Reading
}

// maxLinks is how many addresses' latest I frames are remembered.
const maxLinks = 1024

// New returns a monitor that reads by a profile's link parameters and codec.
func New(uplink bool, link pollink.Parameters, codec *tsdu.Codec) *Monitor {
	return &Monitor{uplink: uplink, link: link, codec: codec, latest: map[polmac.Address]pollink.Frame{}}
}

// Content is what a frame holds or completes.
type Content uint8

// The contents.
const (
	Part       Content = iota // a block of a message that is not complete
	Unreadable                // a frame that failed its check
	Voice
	Fill
	Access  // a random access burst
	Answers // the RCH
	Paging  // the PCH
	Link    // an HDLC frame
	Damaged // a message whose FCS does not hold
	Bare    // a TSDU that was given by itself
)

// Reading is a frame, read as far up as it goes. It is valid until the monitor's next.
type Reading struct {
	Uplink   bool
	Channel  polmac.Channel
	Content  Content
	Message  []byte // the blocks that the frame completes
	Repaired bool   // one of them was rebuilt from the parity

	Sender  polmac.Address // of an Access
	Answers polmac.Answers
	Paging  polmac.Paging
	Frame   pollink.Frame
	Repeat  bool // the I frame was sent before, and is not read again
	HasTPDU bool
	Segment bool // more of the TPDU is to come
	TPDU    pollink.TPDU
	TSDU    tsdu.TSDU // nil if there is none
	// StandsFor is the TSDU that the profile takes an empty TPDU for, or nil.
	StandsFor tsdu.TSDU
	Err       error

	codec *tsdu.Codec
}

func (m *Monitor) begin(channel polmac.Channel, content Content) *Reading {
	m.reading = Reading{Uplink: m.uplink, Channel: channel, Content: content, codec: m.codec}
	return &m.reading
}

// Read takes a logical channel's next frame, or nil for one that is unreadable.
func (m *Monitor) Read(channel polmac.Channel, f *polframe.Frame) *Reading {
	if f != nil && f.Voice {
		return m.begin(channel, Voice)
	}
	valid := polmac.Sealed
	if channel == polmac.PCH {
		valid = nil
	}
	message, ok := m.assemblers[channel].Add(f, valid)
	switch {
	case ok:
		r := m.ReadMessage(channel, message.Octets)
		r.Repaired = message.Repaired
		return r
	case f == nil:
		return m.begin(channel, Unreadable)
	}
	return m.begin(channel, Part)
}

// ReadAccess takes a random access burst.
func (m *Monitor) ReadAccess(sender polmac.Address) *Reading {
	r := m.begin(polmac.RACH, Access)
	r.Sender = sender
	return r
}

// ReadTSDU takes a TSDU by itself. One that has no meaning on a connection is
// tried as a datagram, and as D_TTI_ASSIGNMENT, which has no code.
func (m *Monitor) ReadTSDU(octets []byte) *Reading {
	r := m.begin(polmac.SDCH, Bare)
	r.TPDU.TSDU = octets
	r.TSDU, r.Err = m.codec.Decode(tsdu.Way{Uplink: m.uplink}, octets)
	if _, unknown := r.TSDU.(tsdu.Unknown); unknown {
		tti := len(octets) == 2 && polmac.Address(binary.BigEndian.Uint16(octets)).IsTTI()
		r.TSDU, r.Err = m.codec.Decode(tsdu.Way{Uplink: m.uplink, Datagram: true, ToRTI: tti}, octets)
	}
	return r
}

// ReadMessage takes the blocks of a whole message.
func (m *Monitor) ReadMessage(channel polmac.Channel, message []byte) *Reading {
	r, ok := m.begin(channel, Link), true
	switch r.Message = message; {
	case channel == polmac.PCH:
		r.Content = Paging
		r.Paging, ok = polmac.ParsePaging(message)
	case channel == polmac.RCH:
		r.Content = Answers
		r.Answers, ok = polmac.ParseAnswers(message)
	case polmac.IsFill(message):
		r.Content = Fill
	default:
		var err error
		if r.Frame, err = pollink.Parse(message); err == nil {
			m.readLink(r)
		}
		ok = err == nil
	}
	if !ok {
		r.Content, r.Err = Damaged, pollink.ErrFCS
	}
	return r
}

func (m *Monitor) readLink(r *Reading) {
	switch f := r.Frame; f.Command {
	case pollink.SNRM, pollink.UA:
		delete(m.latest, f.Address)
	case pollink.I:
		before, known := m.latest[f.Address]
		if r.Repeat = known && before.NS == f.NS && bytes.Equal(before.Info, f.Info); r.Repeat {
			return
		}
		if len(m.latest) == maxLinks {
			clear(m.latest)
		}
		f.Info = append(before.Info[:0], f.Info...)
		m.latest[f.Address] = f
		m.readTransport(r)
	case pollink.UI:
		m.readTransport(r)
	}
}

func (m *Monitor) readTransport(r *Reading) {
	var whole bool
	r.TPDU, whole, r.Err = m.reassembly.Add(&m.link, r.Frame)
	r.HasTPDU, r.Segment = r.Err == nil, r.Err == nil && !whole
	switch {
	case !whole:
	case len(r.TPDU.TSDU) > 0:
		way := tsdu.Way{Uplink: m.uplink, Datagram: r.TPDU.Kind == pollink.DU, ToRTI: r.Frame.Address.IsRTI()}
		r.TSDU, r.Err = m.codec.Decode(way, r.TPDU.TSDU)
	default:
		r.StandsFor = m.standIn(r.TPDU.Kind)
	}
}

// standIn: an empty TPDU confirms if its connection goes on, and else ends the transaction.
func (m *Monitor) standIn(kind pollink.Kind) (t tsdu.TSDU) {
	var confirm, end tsdu.TSDU = tsdu.DAck{}, tsdu.DEmpty{}
	if m.uplink {
		confirm, end = tsdu.UAck{}, tsdu.UEmpty{}
	}
	switch kind {
	case pollink.CC, pollink.DT, pollink.DTE:
		t = confirm
	case pollink.DR, pollink.FDR, pollink.DC:
		t = end
	default:
		return nil
	}
	if octets, err := m.codec.Encode(t); err != nil || len(octets) > 0 {
		return nil
	}
	return t
}
