package dmhandset

import (
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// state is that of call control (6.2).
type state uint8

const (
	idle      state = iota
	calling         // waits for DM-CONNECT
	talking         // call active, TX occupation
	reserving       // call active, TX reservation
	called          // waits for DM-CONNECT ACK
	listening       // call active, RX occupation
	waiting         // call active, RX reservation
)

type call struct {
	state    state
	party    Party
	presence bool
	priority dmcc.Priority
	left     bool      // the user has left it, so there is no late entry
	timer    tdma.Time // DT303, DT307 or DT311, by the state

	// As the master.
	envelope    dmmac.Envelope
	attempts    int
	traffic     tdma.Time // when it starts
	reservation dmmac.Reservation
}

func (c call) slave() bool { return c.state == listening || c.state == waiting }

// Call starts a new call and holds PTT down. On a busy channel that it may not
// pre-empt, nothing happens.
func (h *Handset) Call(to Party, checkPresence bool, priority dmcc.Priority) {
	h.talk(call{party: to, presence: checkPresence, priority: priority}, true)
}

// PressPTT talks in the present call, or else calls the selected group.
func (h *Handset) PressPTT(priority dmcc.Priority) {
	if h.call.state == idle {
		h.Call(Party{h.config.GSSI, true}, false, priority)
		return
	}
	h.talk(call{party: h.call.party, presence: h.call.presence, priority: priority}, false)
}

func (h *Handset) talk(c call, isNew bool) {
	if h.ptt = true; !h.ready() || h.call.state == calling || h.call.state == talking {
		return
	}
	h.acquire(c.priority, dmcc.Purpose{NewCall: isNew}, func() {
		if h.call.state == reserving && h.has(dmfault.ResumesWithoutSetup) {
			h.startTraffic(h.free)
			return
		}
		c.envelope = h.envelopeTo(c.party)
		c.presence = c.presence && !c.party.Group && !h.has(dmfault.SkipsPresenceCheck) || h.has(dmfault.AlwaysChecksPresence)
		h.call = c
		h.setUp()
	})
}

// ReleasePTT ends the handset's transaction, or its wish for one.
func (h *Handset) ReleasePTT() { h.ptt, h.access = false, nil }

// HangUp ends the call as its master, or else leaves it.
func (h *Handset) HangUp() {
	h.ReleasePTT()
	switch h.call.state {
	case reserving, calling, talking:
		if h.call.state != reserving || !h.has(dmfault.CannotClearReservation) {
			h.release(dmcc.ByUser)
		}
	case called, listening, waiting:
		h.call = call{left: true}
	}
}

// chooseTiming starts a transaction on a free channel.
func (h *Handset) chooseTiming() {
	if h.config.NewTiming && h.link.Next() >= h.free {
		h.link.Delay(h.random.Float64() * float64(tdma.Multiframe) * modem.SlotSamples)
	}
}

// setUp sends DM-SETUP or DM-SETUP PRES (6.2.1.1, 6.2.2.1).
func (h *Handset) setUp() {
	c, tx := &h.call, dmmac.Transmission{Pattern: dmmac.Opening, Frames: h.config.SetupFrames}
	if h.has(dmfault.SetupInNormalBurst) {
		tx.Pattern, tx.From = dmmac.StolenOnce, dmmac.FirstFrom(h.link.Next(), dmmac.TrafficSlot)
	}
	if !c.presence {
		h.startTraffic(h.send(c.envelope, dmcc.Setup{Occupation: h.occupation(dmfault.SetupForbidsPreemption)}, tx))
		return
	}
	end := h.send(c.envelope, dmcc.SetupPres{Call: h.describeCall()}, tx)
	c.state, c.attempts = calling, c.attempts+1
	c.timer = end.Add(h.timer(h.config.DT303, dmfault.DT303Short, dmfault.DT303Long, dmfault.DT303NeverExpires))
}

func (h *Handset) startTraffic(t tdma.Time) {
	limit := h.config.DT311
	switch {
	case h.has(dmfault.DT311Short):
		limit /= 2
	case h.has(dmfault.DT311Long):
		limit += 2 * tdma.Multiframe
	case h.has(dmfault.DT311NeverExpires):
		limit = forever
	}
	t = max(t, h.link.Next())
	h.call.state, h.call.traffic, h.call.timer = talking, t, t.Add(limit)
}

// connected takes the called party's DM-CONNECT (6.2.2.1).
func (h *Handset) connected(p dmcc.Connect) {
	switch {
	case p.Mode != dmcc.Speech && !h.has(dmfault.AcceptsAnyService):
		h.release(dmcc.UnknownCause)
	case h.has(dmfault.NoConnectAck):
		h.startTraffic(h.free)
	default:
		ack := dmcc.ConnectAck{Occupation: h.occupation(dmfault.SetupForbidsPreemption)}
		h.startTraffic(h.send(h.call.envelope, ack, h.asMaster()))
	}
}

// runCall does what is due in slot t.
func (h *Handset) runCall(t tdma.Time) {
	switch c := &h.call; {
	case c.state == calling && t >= c.timer:
		if c.attempts < h.config.DN303+h.count(dmfault.DN303TooMany)-h.count(dmfault.DN303TooFew) {
			h.setUp()
		} else {
			h.release(dmcc.UnknownCause)
		}
	case c.state == talking && t >= c.timer:
		h.cease(dmcc.TimeLimit)
	case c.state == talking && t >= c.traffic && !h.ptt:
		h.cease(dmcc.ByUser)
	case c.state == talking && t >= c.traffic:
		h.occupy(t)
	case c.state == idle && t < c.timer && h.has(dmfault.TalksAfterRelease):
		h.link.Talk(c.envelope.Colour())
	case c.state == reserving:
		h.reserve(t)
	case c.state == called && t >= c.timer, c.slave() && !h.channel.busy(t):
		c.state = idle
	}
	if h.call.left && !h.channel.busy(t) {
		h.call.left = false
	}
}

// asMaster is how a master sends a message in its present state.
func (h *Handset) asMaster() dmmac.Transmission {
	tx := dmmac.Transmission{Pattern: dmmac.Signalling, Frames: h.config.EndFrames}
	if h.call.state == talking {
		tx.Pattern = dmmac.StolenAndSynced
	}
	return tx
}

// toSlaves is asMaster for DM-TX CEASED and DM-RELEASE.
func (h *Handset) toSlaves() dmmac.Transmission {
	tx := h.asMaster()
	if h.call.state == talking && h.config.StolenOnly {
		tx.Pattern = dmmac.Stolen
	}
	return tx
}

// cease ends the occupation (6.2.4.1).
func (h *Handset) cease(cause dmcc.Cause) {
	if h.has(dmfault.ReleasesInsteadOfCeasing) {
		h.release(dmcc.ByUser)
		return
	}
	h.startReservation(h.send(h.call.envelope, h.ceased(cause), h.toSlaves()))
	if h.has(dmfault.NoReservation) {
		h.call.state = idle
	}
}

func (h *Handset) ceased(cause dmcc.Cause) dmcc.TxCeased {
	p := dmcc.TxCeased{Invitation: dmcc.Invite(h.config.Reservation), Priority: h.call.priority, Cause: cause}
	p.Requests, p.Changeover = !h.has(dmfault.CeasedForbidsRequests), !h.has(dmfault.CeasedForbidsChangeover)
	return p
}

func (h *Handset) release(cause dmcc.Cause) {
	if !h.has(dmfault.ClearsSilently) {
		h.send(h.call.envelope, dmcc.Release{Cause: cause}, h.toSlaves())
	}
	h.released()
}

func (h *Handset) released() {
	if h.call.state = idle; h.has(dmfault.ReservesAfterRelease) {
		h.startReservation(h.free)
	}
}
