package handset

import (
	"errors"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/sclnp"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// DataConfig is how the handset's data services are built.
type DataConfig struct {
	AdvancedLink bool
	SCLNP        bool
	QoS          llc.QoS
	N262, N263   int
	Manners      DataManners
}

// DataManners are lawful ways in which advanced links differ. Those without a
// comment are explained in llc.AdvancedConfig.
type DataManners struct {
	SegmentBits  int
	ShortStart   bool
	AckEvery     int
	NoBargaining bool
	KeepsLink    bool
	// AnswerDelay is how long the link thinks before it acts on a PDU.
	AnswerDelay tdma.Span
	// ReadDelay is how long its user takes over an SDU. With any, the link has
	// room for only one window, and so sends AL-RNR.
	ReadDelay tdma.Span
	// Fragments lets the MAC start a segment in a random access, where it would
	// first ask for slots.
	Fragments bool
}

// dataService is the advanced link and its user, for one serving cell.
type dataService struct {
	link     *llc.AdvancedLink // nil until it is needed
	arrivals []dataArrival
	readAt   tdma.Time
	sent     uint8 // SDUs, so that no two in a row are alike
}

// dataArrival is a PDU that waits out AnswerDelay.
type dataArrival struct {
	pdu llc.PDU
	due tdma.Time
}

const dataPriority = 2

// SetDataManners changes the manners of a handset that is switched off.
func (h *Handset) SetDataManners(m DataManners) { h.config.Data.Manners = m }

func (h *Handset) advancedLink() *llc.AdvancedLink {
	d, c := &h.serving.data, h.config.Data
	if d.link != nil {
		return d.link
	}
	m := c.Manners
	config := llc.AdvancedConfig{
		QoS: c.QoS, N262: c.N262, N263: c.N263, Fault: h.config.Fault,
		SegmentBits: m.SegmentBits, ShortStart: m.ShortStart, AckEvery: m.AckEvery, NoBargaining: m.NoBargaining, KeepsLink: m.KeepsLink,
	}
	if m.ReadDelay > 0 {
		config.Backlog = int(c.QoS.Window)
	}
	d.link = llc.NewAdvancedLink(config)
	return d.link
}

// receiveData reports whether an LLC PDU to the handset's own address was taken.
func (h *Handset) receiveData(p llc.PDU) bool {
	if _, basic := llc.PayloadOf(p); basic || !h.config.Data.AdvancedLink {
		return false
	}
	s := h.serving
	s.data.arrivals = append(s.data.arrivals, dataArrival{p, s.next.Add(h.config.Data.Manners.AnswerDelay)})
	return true
}

// serveData runs the advanced link for one slot.
func (h *Handset) serveData() {
	s, manners := h.serving, h.config.Data.Manners
	d := &s.data
	if d.link == nil && len(d.arrivals) == 0 {
		return
	}
	link := h.advancedLink()
	for ; len(d.arrivals) > 0 && d.arrivals[0].due <= s.next; d.arrivals = d.arrivals[1:] {
		link.Receive(d.arrivals[0].pdu)
	}
	// The link's user is a test interface, which discards what it reads.
	if s.next >= d.readAt {
		if _, ok := link.Read(); ok {
			d.readAt = s.next.Add(manners.ReadDelay)
		}
	}
	link.Tick(s.mac.SignallingFrame())
	for request := link.Next(); request != nil; request = link.Next() {
		// An empty request asks for slots, so that a segment goes whole (22.3.3.0, note 1).
		if s.mac.Idle() && len(request.SDU) > s.mac.Room() && !manners.Fragments {
			s.mac.Send(&mac.Request{Priority: request.Priority})
		}
		s.mac.Send(request)
	}
}

func (h *Handset) canUseLink() error {
	switch {
	case !h.config.Data.AdvancedLink:
		return errors.New("the handset has no advanced link")
	case !h.inService():
		return errNoService
	case !h.serving.info.Services.AdvancedLink:
		return errors.New("the cell offers no advanced link")
	}
	return nil
}

// OpenLink sets up the advanced link, or resets it.
func (h *Handset) OpenLink() error {
	err := h.canUseLink()
	if err == nil {
		h.advancedLink().Connect()
	}
	return err
}

// CloseLink disconnects the advanced link.
func (h *Handset) CloseLink() error {
	err := h.canUseLink()
	if err == nil {
		h.advancedLink().Disconnect()
	}
	return err
}

// SendOverLink sends an SDU of test data over the advanced link.
func (h *Handset) SendOverLink(octets int) error {
	if err := h.canUseLink(); err != nil {
		return err
	}
	d := &h.serving.data
	d.sent++
	return h.advancedLink().Send(&llc.Transfer{SDU: nwk.Filler(octets, d.sent), Priority: dataPriority})
}

// SendPacket sends a connectionless packet.
func (h *Handset) SendPacket(to ident.SSI, text string) error {
	switch {
	case !h.config.Data.SCLNP:
		return errors.New("the handset has no SCLNP")
	case !h.inService():
		return errNoService
	case h.has(fault.SCLNPSentAsSDS):
		return h.SendText(to, text, false)
	case h.has(fault.SCLNPLosesData):
		text = ""
	}
	pdu, err := sclnp.Encode(sclnp.S1DT{Destination: to, Data: bits.Unpack([]byte(text))})
	if err != nil {
		return err
	}
	if h.has(fault.SCLNPWrongPDUType) {
		pdu.Bits[0] ^= 1
	}
	_, err = h.send(pdu, llc.Transfer{Priority: dataPriority})
	return err
}
