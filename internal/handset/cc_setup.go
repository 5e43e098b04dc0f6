package handset

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
)

// originate sends U-SETUP (14.5.1.1.2, 14.5.2.1.2).
func (h *Handset) originate(r CallRequest) {
	c := call{state: calling, party: r.To, hook: !r.Direct && !r.Group, priority: r.Priority}
	if r.Group && !h.has(fault.GroupCallAsIndividual) {
		c.service.Communication = cmce.PointToMultipoint
	}
	setup := cmce.USetup{Hook: c.hook != h.has(fault.HookBitInverted), Service: c.service, Priority: r.Priority, Called: cmce.To(r.To)}
	if !r.Talk {
		setup.Request = cmce.OtherMayTransmit
	}
	h.call, h.ptt = c, r.Talk
	h.call.timer, h.call.transfer = h.start(fault.T303, h.config.Calls.T303), h.signalCC(setup)
}

// continueSetup takes the network's answers to U-SETUP and U-CONNECT.
func (h *Handset) continueSetup(pdu nwk.PDU) {
	c := &h.call
	switch p := pdu.(type) {
	case cmce.DCallProceeding:
		if c.state == calling && !h.has(fault.IgnoresProceeding) {
			h.proceed(p.Call, p.SetupTimeout)
		}
	case cmce.DAlert:
		if c.id != cmce.DummyCall && h.has(fault.LateAlertEndsCall) {
			h.disconnect(cmce.TrafficCaseIncompatible)
		}
		if c.state == calling && !h.has(fault.IgnoresAlert) {
			h.proceed(p.Call, p.SetupTimeout)
		}
	case cmce.DConnect:
		if c.state == calling && !h.has(fault.IgnoresConnect) && (c.id != cmce.DummyCall || !h.has(fault.ConnectNeedsID)) {
			h.connected(p)
		}
	case cmce.DConnectAcknowledge:
		if c.state == answered && !h.has(fault.IgnoresConnectAck) {
			h.activate(p.Timeout, p.Grant, p.Permission)
		}
	}
}

func (h *Handset) proceed(id cmce.CallID, timeout cmce.SetupTimeout) {
	h.call.id, h.call.transfer, h.call.timer = id, nil, h.setupTimer(timeout)
}

func (h *Handset) connected(p cmce.DConnect) {
	c := &h.call
	c.id, c.owner = p.Call, p.Owner
	if p.Service != nil {
		c.service = *p.Service
	}
	if c.group() {
		h.takeTemporary(&c.party) // a caller need not be a member (14.5.2.2.6)
	}
	h.takeTemporary(p.TemporaryAddress)
	if h.has(fault.IgnoresConnectGrant) {
		p.Grant = cmce.NotGranted
	}
	h.activate(p.Timeout, p.Grant, p.Permission)
}

// activate enters CALL-ACTIVE.
func (h *Handset) activate(timeout cmce.CallTimeout, grant cmce.TxGrant, permission cmce.TxPermission) {
	h.call.state, h.call.timer, h.call.transfer = active, timer{}, nil
	h.startT310(&timeout)
	h.takeGrant(grant, permission)
}

// incoming takes D-SETUP, which for a group comes again and again for late entry.
func (h *Handset) incoming(p cmce.DSetup, d mac.Delivery) {
	c := &h.call
	offered := call{id: p.Call, service: p.Service, hook: p.Hook, priority: p.Priority}
	if p.Calling != nil {
		offered.party = p.Calling.SSI
	}
	own := offered.party == h.config.ISSI
	switch {
	case c.state == calling && c.id == p.Call && offered.group() && !own:
		h.join(offered, p, d) // the network has merged two calls to the group (14.5.2.1.2)
	case c.state != idle && c.id == p.Call:
	case offered.group():
		sameGroup := c.state == calling && c.party == d.To
		if supported(p.Service) && p.Call != h.leftCall && !sameGroup && h.makeRoom(offered) {
			h.join(offered, p, d)
		}
	case d.To != h.config.ISSI:
	case !supported(p.Service):
		h.signalCC(cmce.UDisconnect{Call: p.Call, Cause: cmce.ServiceNotAvailable})
	case h.makeRoom(offered):
		h.ring(offered)
	}
}

// makeRoom reports whether the handset takes a call on offer, and clears whichever
// of two calls it does not keep (14.5.1.1.3, 14.5.2.1.3, 14.5.6.5.3).
func (h *Handset) makeRoom(offered call) bool {
	c := &h.call
	colliding := c.state == calling && c.id == cmce.DummyCall
	if c.state == idle || colliding && h.has(fault.CollisionUnsignalled) {
		return true
	}
	yields := colliding && h.config.Calls.YieldsToIncoming
	refusal := cmce.UDisconnect{Call: offered.id, Cause: cmce.CalledPartyBusy}
	if yields != (colliding && h.has(fault.CollisionWrongID)) {
		refusal = cmce.UDisconnect{Call: c.id, Cause: cmce.UserRequested}
	}
	if refusal.Call != offered.id || !offered.group() { // a group call is refused silently
		h.signalCC(refusal)
	}
	if colliding && h.has(fault.CollisionDropsBoth) {
		h.endCall()
		h.leftCall = offered.id
		return false
	}
	return yields
}

// join enters a group call, which takes no signalling (14.5.2.1.1).
func (h *Handset) join(offered call, p cmce.DSetup, d mac.Delivery) {
	h.call, h.leftCall = offered, cmce.DummyCall
	h.call.party, h.call.floor.talker = d.To, offered.party
	h.takeTemporary(p.TemporaryAddress)
	h.serving.mac.Follow(d)
	h.activate(p.Timeout, p.Grant, p.Permission)
}

// ring answers an individual D-SETUP, and offers simplex for duplex (14.5.1.1.1).
func (h *Handset) ring(offered call) {
	h.call = offered
	if offered.hook && h.has(fault.ConnectsWithoutAlert) || !offered.hook && !h.has(fault.AlertsOnDirectSetup) {
		h.connect()
		return
	}
	h.call.state, h.call.transfer = ringing, h.signalCC(cmce.UAlert{Call: h.answerID()})
	if h.has(fault.ForgetsRingingCall) {
		h.endCall()
	}
}

func (h *Handset) connect() {
	c := &h.call
	c.state = answered
	c.timer, c.transfer = h.setupTimer(cmce.SetupPredefined), h.signalCC(cmce.UConnect{Call: h.answerID(), Hook: c.hook, Duplex: h.duplex()})
}

func (h *Handset) answerID() cmce.CallID {
	if h.has(fault.AnswersWithDummyID) {
		return cmce.DummyCall
	}
	return h.call.id
}
