package handset

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// floor is the state of transmission control (14.5.1.2.1, 14.5.2.2.1).
type floor struct {
	plane      plane
	permission cmce.TxPermission
	talker     ident.SSI // if the network has named one
	demanding  bool
	waiting    bool          // the state WAIT
	paused     plane         // what WAIT has interrupted
	last       *llc.Transfer // the PDU that ends the handset's transmission
	t311       timer
}

// plane is what the U-plane is switched to (14.5.1.4).
type plane uint8

const (
	planeOff plane = iota
	receiving
	transmitting
)

func (h *Handset) switchPlane(to plane) {
	f := &h.call.floor
	switch {
	case to != transmitting:
		f.t311, f.last = timer{}, nil
	case f.plane != transmitting:
		f.t311 = h.start(fault.T311, h.config.Calls.T311)
	}
	f.plane = to
}

// talkerIgnores reports whether a PDU to the group is meant for its listeners alone.
func (h *Handset) talkerIgnores(pdu nwk.PDU) bool {
	if f := &h.call.floor; f.plane != transmitting || f.last != nil {
		return false
	}
	switch pdu.(type) {
	case cmce.DTxGranted, cmce.DTxInterrupt:
		return true
	}
	return h.has(fault.TalkerIgnoresGroup)
}

func (h *Handset) controlTransmission(pdu nwk.PDU) {
	f := &h.call.floor
	switch p := pdu.(type) {
	case cmce.DTxGranted:
		h.granted(p)
	case cmce.DTxCeased:
		f.permission = p.Permission
		h.ceased()
		if h.has(fault.CeasedEndsCall) {
			h.disconnect(cmce.UserRequested)
		}
	case cmce.DTxInterrupt:
		if !h.has(fault.IgnoresInterrupt) {
			h.interrupted(p)
		}
	case cmce.DTxWait:
		if !f.waiting && !h.has(fault.IgnoresWait) {
			f.waiting, f.paused, f.permission, h.call.t310 = true, f.plane, p.Permission, timer{}
			h.switchPlane(planeOff)
		}
	case cmce.DTxContinue:
		if f.permission = p.Permission; f.waiting && p.Continue {
			h.takeGrant([...]cmce.TxGrant{cmce.NotGranted, cmce.GrantedToAnother, cmce.Granted}[f.paused], p.Permission)
		}
		h.endWait()
	}
}

// endWait starts T310 again, which does not run in the state WAIT (14.6).
func (h *Handset) endWait() {
	if h.call.floor.waiting {
		h.call.floor.waiting = false
		h.startT310(nil)
	}
}

func (h *Handset) granted(p cmce.DTxGranted) {
	f := &h.call.floor
	own := p.Transmitting != nil && p.Transmitting.SSI == h.config.ISSI
	switch {
	case p.Grant == cmce.GrantedToAnother && own: // its own grant is on the way
	case f.waiting && h.has(fault.WaitIgnoresGrant), p.Grant == cmce.Granted && h.has(fault.IgnoresTxGranted):
	case !f.demanding && h.has(fault.OthersGrantEndsCall):
		h.disconnect(cmce.TrafficCaseIncompatible)
	case p.Grant == cmce.GrantedToAnother && h.has(fault.TalksOnOthersGrant), p.Grant == cmce.NotGranted && h.has(fault.TalksWhenRefused):
		h.switchPlane(transmitting)
	case p.Grant == cmce.NotGranted && h.has(fault.RefusalMutes):
		h.switchPlane(planeOff)
	default:
		h.noteTalker(p.Transmitting)
		h.endWait()
		h.takeGrant(p.Grant, p.Permission)
	}
}

func (h *Handset) noteTalker(p *cmce.Party) {
	if p != nil {
		h.call.floor.talker = p.SSI
	}
}

// takeGrant obeys a transmission grant element, and hands back an unwanted grant.
func (h *Handset) takeGrant(grant cmce.TxGrant, permission cmce.TxPermission) {
	f := &h.call.floor
	f.permission = permission
	switch grant {
	case cmce.Granted:
		f.demanding = false
		if h.switchPlane(transmitting); !h.ptt {
			h.cease()
		}
	case cmce.NotGranted:
		f.demanding = false
	case cmce.RequestQueued:
		f.demanding = true
	case cmce.GrantedToAnother:
		h.switchPlane(receiving)
	}
}

func (h *Handset) interrupted(p cmce.DTxInterrupt) {
	h.call.floor.permission = p.Permission
	h.noteTalker(p.Transmitting)
	if p.Grant == cmce.GrantedToAnother && !h.has(fault.InterruptMutes) {
		h.switchPlane(receiving)
	} else {
		h.switchPlane(planeOff)
	}
}

func (h *Handset) demandTransmission(priority cmce.TxPriority) {
	f, demand := &h.call.floor, cmce.UTxDemand{Call: h.call.id, Priority: priority}
	if f.plane == transmitting && f.last == nil || f.permission != cmce.MayRequest || f.plane == receiving && h.has(fault.NoDemandWhileHearing) {
		return
	}
	if h.has(fault.DemandWithDummyID) {
		demand.Call = cmce.DummyCall
	}
	f.demanding = true
	h.signalCC(demand)
}

// cease ends the handset's transmission, or withdraws its demand. The U-plane
// stays on until U-TX CEASED has gone, so that it can be stolen for.
func (h *Handset) cease() {
	f := &h.call.floor
	switch {
	case h.has(fault.NoTxCeased):
		h.ceased()
	case f.plane == transmitting && f.last == nil:
		f.t311, f.last = timer{}, h.signalCC(cmce.UTxCeased{Call: h.call.id})
	case f.demanding:
		f.demanding = false
		h.signalCC(cmce.UTxCeased{Call: h.call.id})
	}
}

func (h *Handset) ceased() {
	if h.call.floor.talker = 0; h.call.floor.plane != transmitting || !h.has(fault.TalksAfterCeasing) {
		h.switchPlane(planeOff)
	}
}
