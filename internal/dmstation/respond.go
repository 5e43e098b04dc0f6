package dmstation

import (
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Answer is how the station treats a kind of message.
type Answer uint8

// The answers.
const (
	Accept Answer = iota
	Refuse
	Ignore
)

// Policy is set beforehand, since an answer cannot wait for a purpose that is
// itself waiting for the handset's user.
type Policy struct {
	Setup    Answer           // DM-SETUP PRES
	Mode     dmcc.CircuitMode // offered in DM-CONNECT
	Data     Answer           // DM-SDS DATA
	Requests Answer           // for pre-emption, changeover or a timing change
}

// Peer is what the station knows of the handset as a master.
type Peer struct {
	State    State
	Envelope dmmac.Envelope // of its last transaction
	Group    bool
	Until    tdma.Time // the end of its reservation
}

func (p *Peer) watch(m Message) {
	switch pdu := m.PDU.(type) {
	case dmcc.Setup:
		*p = Peer{State: Occupying, Envelope: m.Message.Envelope, Group: pdu.Group}
	case dmcc.SetupPres:
		*p = Peer{State: Calling, Envelope: m.Message.Envelope}
	case dmcc.ConnectAck, dmcc.Occupied:
		p.State = Occupying
	case dmcc.TxCeased:
		if p.State == Occupying {
			p.State, p.Until = Reserving, dmmac.Reserve(m.End, pdu.Remaining).End()
		}
	case dmcc.Reserved:
		p.State, p.Envelope, p.Until = Reserving, m.Message.Envelope, dmmac.Reserve(m.Time, pdu.Remaining).End()
	case dmcc.Release, dmcc.PreAccept, dmcc.TxAccept, dmcc.Connect:
		p.State = NotMaster
	}
}

// PeerState is the handset's state as a master now.
func (s *Station) PeerState() State {
	if s.Peer.State == Reserving && s.Slot() >= s.Peer.Until {
		return NotMaster
	}
	return s.Peer.State
}

// respond answers the first copy of a message.
func (s *Station) respond(m Message) {
	if m.Message.To() == s.identity() {
		s.respondAsCalled(m)
	}
	if s.call.state != NotMaster && m.Message.To() == s.call.envelope.From() {
		s.respondAsMaster(m)
	}
}

func (s *Station) respondAsCalled(m Message) {
	switch {
	case m.Message.Type == dmmac.SetupPres:
		s.answer(m, s.Policy.Setup, dmcc.Connect{Mode: s.Policy.Mode}, dmcc.Disconnect{Cause: dmcc.CalledPartyRefuses})
	case m.Message.Type == dmmac.SDSData && m.Part != dmmac.First && m.Part != dmmac.Middle:
		var ack dmcc.SDSAck
		if m.PDU == nil {
			ack.Result = dmcc.NotComplete
		} else if m.FCS == llc.BadFCS {
			ack.Result = dmcc.FCSFailed
		}
		s.answer(m, s.Policy.Data, ack, dmcc.Reject{Cause: dmcc.NoShortData})
	}
}

// answer goes in slots 1 and 3 from the frame after the message, or as soon after as can be.
func (s *Station) answer(m Message, a Answer, accept, refuse dmcc.PDU) {
	if a == Ignore {
		return
	}
	back := dmmac.Between(s.identity(), m.Message.From(), m.Message.Network)
	s.send(back, [...]dmcc.PDU{Accept: accept, Refuse: refuse}[a], dmmac.Transmission{Pattern: dmmac.Signalling, Frames: s.config.AnswerFrames})
	s.Used.AnswerSlots = true
}

func (s *Station) respondAsMaster(m Message) {
	switch m.PDU.(type) {
	case dmcc.Connect:
		if s.call.state == Calling {
			s.call.from = s.send(s.call.envelope, dmcc.ConnectAck{Occupation: s.occupation()}, s.asMaster())
			s.call.state, s.Used.AnswerSlots = Occupying, true
		}
	case dmcc.Disconnect:
		if s.call.state == Calling {
			s.Release()
		}
	case dmcc.Preempt, dmcc.TxRequest, dmcc.TimingRequest:
		if s.Policy.Requests != Ignore {
			s.decide(m, s.Policy.Requests == Accept)
		}
	}
}

// decide answers a request (8.5.7.2.3).
func (s *Station) decide(m Message, accept bool) {
	back, tx := dmmac.Between(s.call.envelope.From(), m.Message.From(), s.call.envelope.Network), s.asMaster()
	tx.From, s.Used.AnswerSlots = max(s.free, s.link.Next()), true
	timing, isTiming := m.PDU.(dmcc.TimingRequest)
	preempt, isPreempt := m.PDU.(dmcc.Preempt)
	switch {
	case isTiming && accept:
		s.call.adjustment = timing.Adjustment
		s.send(back, dmcc.TimingAck{Accepted: true, Announcement: dmcc.Announcement{Announced: true, Adjustment: timing.Adjustment}}, tx)
	case isTiming:
		s.send(back, dmcc.TimingAck{}, tx)
	case !accept:
		s.send(back, dmcc.Reject{Cause: dmcc.RequestNotValid}, tx)
	case !isPreempt:
		s.send(back, dmcc.TxAccept{}, tx)
		s.call = call{}
	default:
		s.send(back, dmcc.PreAccept{Purpose: preempt.Purpose}, tx)
		// In occupation, the slaves are told in the other half of the stolen slots.
		if s.call.state == Occupying && preempt.NewCall {
			s.plan(s.call.envelope, dmcc.Release{Cause: dmcc.Preempted}, tx)
		} else if s.call.state == Occupying {
			s.plan(s.call.envelope, s.ceased(dmcc.Preempted), tx)
		}
		s.call = call{}
	}
}
