package dmhandset

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

var power = dmcc.Power{PowerClass: 4}

const (
	// DM-INFO goes in the fourth frame of traffic, and then at this interval.
	firstInfo    = 3 * tdma.Frame
	infoInterval = 11 * tdma.Frame
)

func (h *Handset) describeCall() dmcc.Call {
	return dmcc.Call{Power: power, Priority: h.call.priority, Group: h.call.party.Group}
}

// occupation allows pre-emption, unless the handset has this fault.
func (h *Handset) occupation(forbids fault.Fault) dmcc.Occupation {
	return dmcc.Occupation{Linearisation: true, Preemption: !h.has(forbids), Call: h.describeCall()}
}

// occupy fills slot t of the handset's transaction (8.4.5.1.7).
func (h *Handset) occupy(t tdma.Time) {
	e, due := h.call.envelope, dmmac.OccupationSlot(t)
	if h.config.SendsInfo && dmmac.TrafficSlot(t) && t.Sub(dmmac.FrameOf(h.call.traffic))%infoInterval == firstInfo {
		anonymous := dmmac.Between(dmmac.Address{Type: dmmac.NoAddress}, e.To(), e.Network)
		h.plan(anonymous, dmcc.Info{Network: h.config.Network, SSI: h.config.ISSI}, dmmac.Transmission{Pattern: dmmac.StolenOnce})
	}
	h.link.Talk(e.Colour())

	switch {
	case h.has(dmfault.OccupiedSkipsFrame18):
		due = due && t.FN() != tdma.ControlFrame
	case h.has(dmfault.OccupiedInSlot4):
		due = t.TN() == 4 && dmmac.OccupationSlot(t-1)
	case h.has(dmfault.OccupiedWrongSource):
		e.FromSSI ^= 1
	case h.has(dmfault.OccupiedWrongMNI):
		e.Network.MCC ^= 1
	}
	if due {
		h.plan(e, dmcc.Occupied{Occupation: h.occupation(dmfault.OccupiedForbidsPreemption)}, dmmac.Transmission{})
	}
}

func (h *Handset) startReservation(t tdma.Time) {
	h.call.state, h.call.reservation = reserving, dmmac.Reserve(max(t, h.link.Next()), h.config.Reservation)
}

// reserve fills slot t of the handset's reservation (8.4.6.1).
func (h *Handset) reserve(t tdma.Time) {
	c := &h.call
	p := dmcc.Reserved{Invitation: dmcc.Invite(c.reservation.Remaining(t)), Power: power, Priority: c.priority}
	p.Requests, p.Changeover = !h.has(dmfault.ReservedForbidsRequests), !h.has(dmfault.ReservedForbidsChangeover)
	p.Priority ^= dmcc.Priority(h.count(dmfault.ReservedWrongPriority))
	if h.has(dmfault.ReservationNotCounted) {
		h.startReservation(t)
	}
	switch {
	case t >= c.reservation.End() && !h.has(dmfault.ReservationNeverEnds), p.Remaining == 0 && h.has(dmfault.ReservationStopsEarly):
		c.state = idle
	case t < h.free || h.data != nil || t.TN() == 1 && h.has(dmfault.ReservedOnlyInSlot3):
	case dmmac.ReservationSlot(t):
		h.plan(c.envelope, p, dmmac.Transmission{})
	}
}

// hearSlave takes what is addressed to the handset as a master.
func (h *Handset) hearSlave(m dmmac.Heard, pdu dmcc.PDU) {
	state := h.call.state
	if m.Message.To() != h.call.envelope.From() || state != calling && state != talking && state != reserving {
		return
	}
	back := dmmac.Between(h.call.envelope.From(), m.Message.From(), h.call.envelope.Network)
	if h.has(dmfault.AnswersOwnParty) {
		back = h.call.envelope
	}
	switch p := pdu.(type) {
	case dmcc.Connect:
		if state == calling {
			h.connected(p)
		}
	case dmcc.Disconnect:
		if state == calling && !h.has(dmfault.IgnoresDisconnect) {
			h.release(dmcc.UnknownCause)
		}
	case dmcc.Preempt:
		outranks := p.Priority >= dmcc.Preemptive && p.Priority > h.call.priority
		if h.grants(back, outranks, dmfault.RefusesPreemption) {
			h.preempted(back, p)
		}
	case dmcc.TxRequest:
		if state == reserving && h.grants(back, p.Priority >= h.call.priority, dmfault.RefusesChangeover) {
			h.send(back, dmcc.TxAccept{}, h.asMaster())
			h.giveWay(back, p.Priority)
		}
	case dmcc.TimingRequest: // which it has not invited
		h.send(back, dmcc.TimingAck{}, h.asMaster())
	}
}

// grants decides on a request, and sends the refusal.
func (h *Handset) grants(back dmmac.Envelope, priorityWillDo bool, refusesAll fault.Fault) bool {
	if (priorityWillDo || h.has(dmfault.AcceptsAnyPriority)) && !h.has(refusesAll) {
		return true
	}
	if !h.has(dmfault.RefusesSilently) {
		h.send(back, dmcc.Reject{Cause: dmcc.RequestNotValid}, h.asMaster())
	}
	if h.has(dmfault.RefusalEndsCall) {
		h.call.state = idle
	}
	return false
}

// preempted gives the channel up (6.2.4.1, 6.2.5.1). In occupation the word to
// the slaves takes the second half of the slots that the accept steals.
func (h *Handset) preempted(back dmmac.Envelope, p dmcc.Preempt) {
	accept, notice := h.asMaster(), h.toSlaves()
	accept.From = max(h.free, h.link.Next())
	if h.has(dmfault.AcceptsLate) {
		accept.From = accept.From.Add(h.config.DT211)
	} else if h.has(dmfault.AcceptInNormalBurst) {
		accept.Pattern, accept.Frames, accept.From = dmmac.StolenOnce, 1, dmmac.FirstFrom(accept.From, dmmac.TrafficSlot)
	}
	if notice.From = h.send(back, dmcc.PreAccept{Purpose: p.Purpose}, accept); h.call.state == talking {
		notice.From = accept.From
	}
	switch {
	case p.NewCall && h.has(dmfault.ReleasesPreempter):
		h.free = max(h.free, h.plan(back, dmcc.Release{Cause: dmcc.Preempted}, notice))
	case p.NewCall && !h.has(dmfault.NoReleaseAfterPreemption):
		h.free = max(h.free, h.plan(h.call.envelope, dmcc.Release{Cause: dmcc.Preempted}, notice))
	case !p.NewCall && h.call.state == talking:
		h.plan(h.call.envelope, h.ceased(dmcc.Preempted), notice)
	}
	if p.NewCall || h.has(dmfault.PreemptedGoesIdle) {
		h.released()
	} else {
		h.giveWay(back, p.Priority)
	}
}

// giveWay makes the requester the master of the call.
func (h *Handset) giveWay(back dmmac.Envelope, priority dmcc.Priority) {
	master := dmmac.Between(back.To(), back.From(), back.Network)
	h.call.state, h.channel = waiting, channel{master, dmcc.InReservation, priority, h.free.Add(dt207)}
}
