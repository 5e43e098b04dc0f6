// Package polswitch is the network's side of the TETRAPOL application layer, on
// top of one cell. Its user hears typed TSDUs, and either answers them itself or
// has Serve do so.
package polswitch

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/polcell"
	"github.com/pmrbench/pmrbench/internal/polport"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/radio"
)

// Config describes a network of one cell.
type Config struct {
	Profile *polprofile.Profile
	// Cell gets its parameters, its SystemInfo and its Serves from the other fields.
	Cell   polcell.Config
	Info   tsdu.DSystemInfo
	Served []tsdu.RFSI // the only terminals that are answered
	// TuningTime is how long a terminal is given to find a traffic channel.
	TuningTime time.Duration
	// Sent, if not nil, is told of each TSDU that is queued.
	Sent func(tsdu.TSDU)
}

// Switch is a cell and the terminals that it serves.
type Switch struct {
	Cell *polcell.Cell

	config Config
	codec  *tsdu.Codec
	lines  []*Line
}

// Line is the switch's end of the dialogue with one terminal.
type Line struct {
	Address tsdu.RFSI

	sw       *Switch
	terminal *polcell.Terminal // nil until it has asked to register
	port     polport.Port
	last     tsdu.TSDU     // that was sent to it
	startAt  time.Duration // when D_CALL_START is due, or 0
}

// Heard is an event of the cell. If that is a message, it has a Line, and a TSDU or an Err.
type Heard struct {
	polcell.Event
	Line *Line
	TSDU tsdu.TSDU
	Err  error
}

// New puts a cell on air. Traffic may be nil.
func New(config Config, control, traffic radio.Device) (s *Switch, err error) {
	s = &Switch{config: config, codec: config.Profile.Codec}
	for _, address := range config.Served {
		s.lines = append(s.lines, &Line{Address: address, sw: s})
	}
	cell := config.Cell
	cell.MAC, cell.Link = config.Profile.MAC, config.Profile.Link
	cell.Serves = func(octets []byte) bool { return s.registering(octets) != nil }
	if cell.SystemInfo, err = s.codec.Encode(config.Info); err != nil {
		return nil, err
	}
	s.Cell, err = polcell.New(cell, control, traffic)
	return s, err
}

// Line is that of a served terminal, or nil.
func (s *Switch) Line(address tsdu.RFSI) *Line {
	if i := slices.IndexFunc(s.lines, func(l *Line) bool { return l.Address == address }); i >= 0 {
		return s.lines[i]
	}
	return nil
}

// registering is the line whose U_REGISTRATION_REQ octets are, or nil.
func (s *Switch) registering(octets []byte) *Line {
	m, err := s.codec.DecodeAs(tsdu.URegistrationReq{}, octets)
	if err != nil {
		return nil
	}
	return s.Line(m.(tsdu.URegistrationReq).Host.RFSI)
}

// Info is the D_SYSTEM_INFO on air.
func (s *Switch) Info() tsdu.DSystemInfo { return s.config.Info }

// Announce replaces it.
func (s *Switch) Announce(info tsdu.DSystemInfo) error {
	octets, err := s.codec.Encode(info)
	if err != nil {
		return err
	}
	s.config.Info = info
	return s.Cell.Announce(octets)
}

// Step runs the cell for one frame.
func (s *Switch) Step() (heard []Heard, err error) {
	events, err := s.Cell.Step()
	for _, e := range events {
		h := Heard{Event: e}
		if e.Event != polcell.Message || s.read(&h) {
			heard = append(heard, h)
		}
	}
	for _, l := range s.lines {
		if l.startAt > 0 && s.Cell.Now() >= l.startAt {
			l.startAt = 0
			l.Send(tsdu.DCallStart{})
		}
	}
	return heard, err
}

// read reports whether a message concerns the application.
func (s *Switch) read(h *Heard) bool {
	if i := slices.IndexFunc(s.lines, func(l *Line) bool { return l.terminal == h.Terminal }); i >= 0 {
		h.Line = s.lines[i]
	} else if h.Line = s.registering(h.Indication.TSDU); h.Line != nil {
		h.Line.bind(h.Terminal)
	} else {
		return false
	}
	h.TSDU, h.Err = h.Line.port.Receive(h.Indication)
	// These two share a code.
	_, switched := h.Line.last.(tsdu.DCallSwitch)
	if _, connects := h.TSDU.(tsdu.UCallConnect); connects && switched {
		h.TSDU, h.Err = s.codec.DecodeAs(tsdu.UCallSwitch{}, h.Indication.TSDU)
	}
	return h.TSDU != nil || h.Err != nil
}

func (l *Line) bind(t *polcell.Terminal) {
	if l.terminal != nil {
		l.terminal.Drop()
	}
	l.terminal, l.port = t, polport.Port{Codec: l.sw.codec, Transport: t, Network: true}
}

// Send queues a TSDU for the terminal, or for all if it is one of those. It
// fills in what the network knows: its cell, its traffic channel, which it puts
// on air, and in mobility management the terminal's own address.
func (l *Line) Send(m tsdu.TSDU) *pollink.Request {
	s, c := l.sw, l.sw.config.Cell.Traffic
	m = tsdu.With(m, s.config.Info.Cell)
	if _, assigns := tsdu.Field[tsdu.Channel](m); assigns {
		m = tsdu.With(m, tsdu.Channel{ID: uint16(c.Channel), UChScrambling: uint8(c.Uplink), DChScrambling: uint8(c.Downlink)})
		if err := s.Cell.OpenTraffic(); err != nil {
			return pollink.Failed(err)
		}
	}
	switch m.(type) {
	case tsdu.DRegistrationAck, tsdu.DRegistrationNak, tsdu.DForcedRegistration:
		m = tsdu.With(m, tsdu.Terminal(l.Address))
	}
	if l.last = m; s.config.Sent != nil {
		s.config.Sent(m)
	}
	if channel, ok := broadcastOn(m); ok && s.codec.Carrier(m) == tsdu.DU {
		return s.broadcast(channel, m)
	}
	if l.terminal == nil {
		return pollink.Failed(pollink.ErrLinkLost)
	}
	return l.port.Send(m)
}

// broadcastOn is the channel of a TSDU that goes to all terminals.
func broadcastOn(m tsdu.TSDU) (polmac.Channel, bool) {
	switch m.(type) {
	case tsdu.DCallStart, tsdu.DGroupIdle, tsdu.DGroupEnd:
		return polmac.SCH, true
	case tsdu.DForcedRegistration, tsdu.DGroupList, tsdu.DGroupComposition, tsdu.DAdditionalParticipants, tsdu.DCrisisNotification,
		tsdu.DGroupActivation, tsdu.DGroupReject, tsdu.DEmergencyNotification, tsdu.DECHActivation, tsdu.DECHReject,
		tsdu.DBroadcast, tsdu.DDatagramNotify, tsdu.DDatagram:
		return polmac.SDCH, true
	}
	return 0, false
}

func (s *Switch) broadcast(on polmac.Channel, m tsdu.TSDU) *pollink.Request {
	octets, err := s.codec.Encode(m)
	if err != nil {
		return pollink.Failed(err)
	}
	var priority uint8
	if _, activates := tsdu.Field[tsdu.Channel](m); activates {
		priority = 3 // as a live network sends D_GROUP_ACTIVATION
	}
	return s.Cell.Send(on, polmac.All, polport.TSAP(s.codec, m), priority, octets)
}
