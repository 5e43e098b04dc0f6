package dmhandset

import (
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// dt207 is the silence after which a busy channel counts as free.
const dt207 = 90 * tdma.Frame

// channel is what the handset knows of another master.
type channel struct {
	envelope dmmac.Envelope // of its last message
	state    dmcc.ChannelState
	priority dmcc.Priority
	until    tdma.Time // it is free from then on
}

func (c channel) busy(t tdma.Time) bool { return t < c.until }

// receive takes a block that is no repeat.
func (h *Handset) receive(m dmmac.Heard) {
	if m.Part == dmmac.NoMessage || m.Err != nil || h.call.state == reserving && h.has(dmfault.DeafInReservation) {
		return
	}
	h.free = max(h.free, m.End)
	if m.Part == dmmac.First || m.Part == dmmac.Middle {
		h.free = max(h.free, m.End.Add(tdma.Frame)) // the next fragment's
	}
	if sync, ok := m.Header.(dmmac.SyncH); ok && sync.Fill && len(m.Message.Body) > 0 {
		if h.has(dmfault.KeepsFillBits) {
			return
		}
		m.Message.Body = m.Message.Body[:len(m.Message.Body)-h.count(dmfault.StripsTooMuch)]
	}
	mine := h.addressed(m.Message.Envelope)
	if m.Message.Type == dmmac.SDSData && mine {
		h.receiveData(m)
	}
	if m.Part != dmmac.Whole && m.Part != dmmac.Last {
		return
	}
	pdu, _, err := dmcc.Decode(m.Message)
	if err != nil {
		return
	}
	if h.call.state != calling && h.call.state != talking {
		h.follow(m, pdu, mine)
	}
	if mine {
		h.hearSlave(m, pdu)
		h.hearDataAnswer(m, pdu)
		h.hearAnswer(m, pdu)
	}
}

// follow takes the messages of another master.
func (h *Handset) follow(m dmmac.Heard, pdu dmcc.PDU, mine bool) {
	switch p := pdu.(type) {
	case dmcc.Setup:
		h.seeOccupation(m, p.Call)
		if h.call.state = idle; mine && !h.has(dmfault.IgnoresSetup) {
			h.join(m, p.Call, listening)
		}
	case dmcc.SetupPres:
		h.seeOccupation(m, p.Call)
		if !mine {
			h.call.state = idle
		} else if !h.has(dmfault.IgnoresSetupPres) {
			h.checkedForPresence(m, p)
		}
	case dmcc.ConnectAck:
		h.seeOccupation(m, p.Call)
		if mine && h.call.state == called && !h.has(dmfault.IgnoresConnectAck) {
			h.call.state = listening
		}
	case dmcc.Occupied:
		h.seeOccupation(m, p.Call)
		if mine && (p.Group && h.call.state == idle && !h.call.left || h.call.state == waiting) {
			h.join(m, p.Call, listening) // late entry
		}
	case dmcc.TxCeased:
		h.seeReservation(m, dmmac.Reserve(m.End, p.Remaining), p.Priority)
	case dmcc.Reserved:
		h.seeReservation(m, dmmac.Reserve(m.Time, p.Remaining), p.Priority)
	case dmcc.Release:
		h.channel.until = min(h.channel.until, m.End)
	}
}

func (h *Handset) seeOccupation(m dmmac.Heard, c dmcc.Call) {
	h.channel = channel{m.Message.Envelope, dmcc.InOccupation, c.Priority, m.End.Add(dt207)}
}

func (h *Handset) seeReservation(m dmmac.Heard, r dmmac.Reservation, p dmcc.Priority) {
	// A master that has given way to us still tells its slaves.
	if h.call.state == reserving || h.has(dmfault.IgnoresCeased) {
		return
	}
	h.channel = channel{m.Message.Envelope, dmcc.InReservation, p, r.End()}
	if h.call.state == listening {
		if h.call.state = waiting; h.has(dmfault.CeasedEndsCall) {
			h.call.state = idle
		}
	}
}

// join makes the handset a slave (6.2.1.2).
func (h *Handset) join(m dmmac.Heard, c dmcc.Call, s state) {
	party := Party{m.Message.FromSSI, false}
	if c.Group {
		party = Party{m.Message.ToSSI, true}
	}
	h.call, h.access = call{state: s, party: party, presence: h.config.ChecksPresence, priority: c.Priority}, nil
}

// checkedForPresence answers DM-SETUP PRES (6.2.2.2).
func (h *Handset) checkedForPresence(m dmmac.Heard, p dmcc.SetupPres) {
	if !h.config.AcceptsPresence || p.Mode != dmcc.Speech || h.call.state != idle && h.has(dmfault.BusyInCall) {
		h.call.state = idle
		h.answer(m, dmcc.Disconnect{Cause: dmcc.CalledPartyRefuses})
		return
	}
	h.join(m, p.Call, called)
	h.call.timer = h.answer(m, dmcc.Connect{Mode: p.Mode}).Add(h.config.DT307)
}
