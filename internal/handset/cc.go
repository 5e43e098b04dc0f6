package handset

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// call is the handset's one instance of call control (14.5.1, 14.5.2).
type call struct {
	state     callState
	id        cmce.CallID
	service   cmce.BasicService
	hook      bool
	owner     bool      // of a group call
	party     ident.SSI // the other user, or the group
	temporary ident.SSI // a group address that holds for this call (14.5.2.2.6)
	priority  cmce.CallPriority
	floor     floor

	transfer *llc.Transfer // of a PDU whose failure ends the call
	timer    timer         // the state's: T301, T302, T303, T306, T307 or T308
	length   time.Duration // the value of T310; 0 is infinite
	t310     timer
}

type callState uint8

const (
	idle          callState = iota
	calling                 // MO-CALL-SETUP
	ringing                 // MT-CALL-SETUP, before U-CONNECT
	answered                // MT-CALL-SETUP, after it
	active                  // CALL-ACTIVE
	broken                  // CALL-ACTIVE, with no cell
	restoring               // CALL-ACTIVE, after U-CALL RESTORE
	disconnecting           // CALL-DISCONNECT
)

func (c *call) group() bool { return c.service.Communication != cmce.PointToPoint }

// receiveCC takes a PDU to the handset or to one of its groups. A channel that is
// allocated to a group is followed only for the handset's own call (14.5.3.2).
func (h *Handset) receiveCC(pdu nwk.PDU, d mac.Delivery) {
	individual := d.To == h.config.ISSI
	id, ok := cmce.CallOf(pdu)
	setup, isSetup := pdu.(cmce.DSetup)
	switch {
	case !ok || !h.inService():
	case isSetup:
		h.incoming(setup, d)
	case !h.recognises(id, pdu, individual):
		h.unknownCall(id, pdu, individual)
	case individual:
		h.receiveOwnCall(pdu)
	case !h.talkerIgnores(pdu):
		h.serving.mac.Follow(d)
		h.receiveOwnCall(pdu)
	}
}

// recognises reports whether the identifier is that of the call, or is the
// network's first answer to U-SETUP.
func (h *Handset) recognises(id cmce.CallID, pdu nwk.PDU, individual bool) bool {
	c := &h.call
	switch {
	case c.state == idle:
		return false
	case c.id == id, h.has(fault.IgnoresCallID):
		return true
	case c.id != cmce.DummyCall || !individual:
		return false
	}
	switch pdu.(type) {
	case cmce.DCallProceeding, cmce.DAlert, cmce.DConnect:
		return true
	}
	return false
}

// unknownCall refuses an invalid call identifier (14.5.6.5.2).
func (h *Handset) unknownCall(id cmce.CallID, pdu nwk.PDU, individual bool) {
	_, release := pdu.(cmce.DRelease)
	if release && id == h.leftCall {
		h.leftCall = cmce.DummyCall
	}
	if individual && !release && !h.has(fault.InvalidIDUnanswered) {
		refusal := cmce.UDisconnect{Call: id, Cause: cmce.InvalidCallIdentifier}
		switch h.config.Fault {
		case fault.InvalidIDNotEchoed:
			refusal.Call = h.call.id
		case fault.InvalidIDWrongCause:
			refusal.Cause = cmce.CauseNotDefined
		}
		h.signalCC(refusal)
	}
	if h.has(fault.InvalidIDEndsCall) {
		h.endCall()
	}
}

func (h *Handset) receiveOwnCall(pdu nwk.PDU) {
	switch p := pdu.(type) {
	case cmce.DRelease:
		if !h.has(fault.IgnoresRelease) {
			h.cleared()
		}
	case cmce.DDisconnect:
		if h.has(fault.DisconnectEchoed) {
			h.disconnect(p.Cause)
			return
		}
		h.signalCC(cmce.URelease{Call: h.call.id, Cause: p.Cause})
		h.cleared()
	case cmce.DInfo:
		h.takeInfo(p)
	default:
		if h.call.state == active {
			h.controlTransmission(pdu)
		} else {
			h.continueSetup(pdu)
		}
	}
}

// takeInfo follows D-INFO (14.5.1.2.2, 14.5.2.2.2).
func (h *Handset) takeInfo(p cmce.DInfo) {
	c := &h.call
	if p.NewCall != nil {
		c.id = *p.NewCall
	}
	if p.Owner != nil {
		c.owner = *p.Owner
	}
	if p.SetupTimeout != nil {
		h.prolongSetup(*p.SetupTimeout)
	}
	if p.ResetT310 && c.state == active && !h.has(fault.IgnoresT310Reset) {
		h.startT310(p.Timeout)
	}
	if p.PollRequest {
		h.signalCC(cmce.UInfo{Call: c.id, PollResponse: true}) // 14.5.2.6
	}
	h.takeTemporary(p.TemporaryAddress)
	if p.Modify != nil {
		h.modify(*p.Modify)
	}
}

// modify takes a new service, or clears the call (14.5.1.2.3).
func (h *Handset) modify(m cmce.Modify) {
	switch {
	case h.has(fault.ModifyDropsCall):
		h.endCall()
	case h.has(fault.ModifyWrongCause):
		h.disconnect(cmce.UserRequested)
	case m.Duplex || !supported(m.Service) || h.config.Calls.RefusesModification:
		h.disconnect(cmce.ServiceNotAvailable)
	default:
		h.call.service = m.Service
	}
}

// supported reports whether the service is TETRA speech in clear.
func supported(s cmce.BasicService) bool {
	return s == cmce.BasicService{Communication: s.Communication}
}

func (h *Handset) takeTemporary(address *ident.SSI) {
	if address != nil {
		h.call.temporary = *address
		h.listenToGroups()
	}
}

// disconnect asks the network to clear the call (14.5.1.3.1).
func (h *Handset) disconnect(cause cmce.DisconnectCause) {
	c := &h.call
	c.state, c.t310, c.floor.t311 = disconnecting, timer{}, timer{}
	c.timer = h.start(fault.T308, h.config.Calls.T308)
	c.transfer = h.signalCC(cmce.UDisconnect{Call: c.id, Cause: cause})
	c.floor.last = c.transfer // a talker steals for it
}

// cleared ends a call at the network's word (14.5.1.3.3).
func (h *Handset) cleared() {
	if h.has(fault.KeepsCallID) {
		h.call.floor.plane = planeOff
		h.serving.mac.Leave()
		return
	}
	h.endCall()
}

func (h *Handset) endCall() {
	h.call = call{}
	if h.serving != nil {
		h.serving.mac.Leave()
		h.listenToGroups()
	}
}

// signalCC sends a PDU of call control at the call's priority (14.5.6.2).
func (h *Handset) signalCC(p nwk.PDU) *llc.Transfer {
	const emergency = 7
	if h.call.priority == cmce.EmergencyCall {
		return h.signal(p, emergency)
	}
	return h.signal(p, 0)
}
