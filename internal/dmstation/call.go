package dmstation

import (
	"time"

	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	// repeats is in how many frames the station sends its messages as a master.
	repeats = 2
	// longest is the longest reservation that can be announced. The station renews
	// it when only renewAt is left, since its user may be waiting for a person.
	longest, renewAt = 63, 3
	// answerTime is how long the station leaves the channel to an answer.
	answerTime = 4 * tdma.Frame
)

// State is what a station does as a master.
type State uint8

// The states.
const (
	NotMaster State = iota
	Calling         // waits for DM-CONNECT
	Occupying
	Reserving
)

// Call describes a transaction of the station's.
type Call struct {
	To            ident.SSI
	Group         bool
	PresenceCheck bool
	Pseudo        ident.SSI // the source address, unless 0
}

type call struct {
	state       State
	envelope    dmmac.Envelope
	description dmcc.Call
	from        tdma.Time // when the state begins on air, or goes on after a pause
	reservation dmmac.Reservation
	adjustment  dmcc.Adjustment // granted, for the next transaction
}

// Used says which rules of uncertain source the station has relied on. Its owner may reset it.
type Used struct {
	AnswerSlots  bool // where an answer goes
	RequestSlots bool
	Renewal      bool // of a reservation, without a transaction
}

// State is the station's state as a master.
func (s *Station) State() State { return s.call.state }

// Call sets up a speech call at normal priority, and talks until Cease or Release.
func (s *Station) Call(c Call) {
	from := s.identity()
	if c.Pseudo != 0 {
		from = dmmac.Address{Type: dmmac.PseudoSSI, SSI: c.Pseudo}
	}
	if a := s.call.adjustment; a != 0 {
		const symbolSamples = 4
		s.link.Delay(float64(a) * dmcc.AdjustmentSymbols * symbolSamples)
	}
	tx := s.opening()
	s.call = call{envelope: dmmac.Between(from, dmmac.Address{SSI: c.To}, s.config.Network), description: dmcc.Call{Group: c.Group}}
	if c.PresenceCheck {
		s.call.state = Calling
		s.send(s.call.envelope, dmcc.SetupPres{Call: s.call.description}, tx)
		return
	}
	s.call.state, s.call.from = Occupying, s.send(s.call.envelope, dmcc.Setup{Occupation: s.occupation()}, tx)
}

// opening starts a transaction where neither it nor its answer meets DM-RESERVED
// or DM-OCCUPIED: in frame 1, 7 or 13.
func (s *Station) opening() dmmac.Transmission {
	from := max(s.free, s.link.Next())
	if s.call.state != NotMaster || s.Peer.State != NotMaster {
		from = dmmac.FirstFrom(from, func(t tdma.Time) bool { return t.FN()%6 == 1 && t.TN() == 1 })
	}
	return dmmac.Transmission{Pattern: dmmac.Opening, Frames: repeats, From: from}
}

func (s *Station) occupation() dmcc.Occupation {
	return dmcc.Occupation{TimingRequests: true, Linearisation: true, Preemption: true, Call: s.call.description}
}

// asMaster is how the station sends a message in its present state.
func (s *Station) asMaster() dmmac.Transmission {
	if s.call.state == Occupying {
		return dmmac.Transmission{Pattern: dmmac.StolenAndSynced, Frames: repeats}
	}
	return dmmac.Transmission{Pattern: dmmac.Signalling, Frames: repeats}
}

// Cease ends the station's transaction, and reserves the channel.
func (s *Station) Cease() { s.reserve(s.send(s.call.envelope, s.ceased(dmcc.ByUser), s.asMaster())) }

func (s *Station) ceased(cause dmcc.Cause) dmcc.TxCeased {
	p := dmcc.TxCeased{Invitation: dmcc.Invite(longest), Cause: cause}
	if a := s.call.adjustment; a != 0 { // it fits only without the bitmap
		p.Requests, p.Changeover, p.Announcement = false, false, dmcc.Announcement{Announced: true, Adjustment: a}
	}
	return p
}

// TakeOver makes the station the master of the call that the handset has given
// up, and reserves the channel without talking.
func (s *Station) TakeOver(handset ident.SSI) {
	to := dmmac.Address{SSI: handset}
	if s.Peer.Group {
		to = s.Peer.Envelope.To()
	}
	s.call = call{envelope: dmmac.Between(s.identity(), to, s.Peer.Envelope.Network)}
	s.reserve(max(s.free, s.link.Next()))
}

func (s *Station) reserve(from tdma.Time) {
	s.call.state, s.call.from, s.call.reservation = Reserving, from, dmmac.Reserve(from, longest)
}

// Release ends the station's call, if it has one.
func (s *Station) Release() {
	if s.call.state != NotMaster {
		s.send(s.call.envelope, dmcc.Release{Cause: dmcc.ByUser}, s.asMaster())
		s.call = call{}
	}
}

// Request sends one request to the handset as a master, from any identity, and
// returns when its slot starts.
func (s *Station) Request(from ident.SSI, p dmcc.PDU) time.Duration {
	t := dmmac.RequestSlot(max(s.free, s.link.Next()), s.config.RequestFrame)
	master := s.Peer.Envelope
	s.send(dmmac.Between(dmmac.Address{SSI: from}, master.From(), master.Network), p, dmmac.Transmission{From: t})
	s.Used.RequestSlots = true
	return airTime(s.link.Start(t))
}

// SendData sends short data that is to be acknowledged, once.
func (s *Station) SendData(to ident.SSI, data dmcc.ShortData) {
	e, tx := dmmac.Between(s.identity(), dmmac.Address{SSI: to}, s.config.Network), s.opening()
	tx.Meanwhile = dmcc.Meanwhile(e, data.Transaction)
	s.call.from = s.send(e, dmcc.SDSData{ShortData: data}, tx).Add(answerTime)
}

// runCall fills slot t of the station's occupation or reservation.
func (s *Station) runCall(t tdma.Time) {
	switch c := &s.call; {
	case t < c.from:
	case c.state == Occupying:
		s.link.Talk(c.envelope.Colour())
		if dmmac.OccupationSlot(t) {
			s.plan(c.envelope, dmcc.Occupied{Occupation: s.occupation()}, dmmac.Transmission{})
		}
	case c.state == Reserving && dmmac.ReservationSlot(t):
		if c.reservation.Remaining(t) <= renewAt {
			c.reservation, s.Used.Renewal = dmmac.Reserve(t, longest), true
		}
		s.plan(c.envelope, dmcc.Reserved{Invitation: dmcc.Invite(c.reservation.Remaining(t))}, dmmac.Transmission{})
	}
}
