package handset

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// CallRequest is a simplex speech call that the user makes.
type CallRequest struct {
	To       ident.SSI
	Group    bool
	Direct   bool // set-up, in place of hook signalling
	Priority cmce.CallPriority
	Talk     bool // PTT is down, until ReleasePTT
}

// Call starts a call.
func (h *Handset) Call(r CallRequest) error {
	switch {
	case r.To > ident.Everyone || r.Priority > cmce.EmergencyCall:
		return fmt.Errorf("cannot call %d at priority %d: an identity has 24 bits, and a priority 4", r.To, r.Priority)
	case !h.inService():
		return errNoService
	case h.call.state != idle:
		return errors.New("the handset is in a call")
	}
	h.originate(r)
	return nil
}

// Dial starts an individual call with hook signalling.
func (h *Handset) Dial(to ident.SSI) error { return h.Call(CallRequest{To: to}) }

// Answer takes the call that is ringing (14.5.1.1.1).
func (h *Handset) Answer() error {
	switch {
	case h.call.state != ringing:
		return errors.New("no call is ringing")
	case h.has(fault.AnswerAlertsAgain):
		h.signalCC(cmce.UAlert{Call: h.call.id})
	default:
		h.connect()
	}
	return nil
}

// HangUp ends the call, if there is one. A group call that is not the handset's
// own is only left, and not entered again (14.5.1.3.1, 14.5.2.3.1).
func (h *Handset) HangUp() {
	switch c := &h.call; {
	case c.state == idle, c.state == disconnecting:
	case c.state == broken, c.state == restoring, h.has(fault.HangsUpSilently):
		h.endCall()
	case c.state == ringing:
		h.disconnect(cmce.RejectedByCalledParty)
	case c.state == active && c.group() && !c.owner:
		h.cease()
		h.leftCall = c.id
		h.endCall()
	default:
		h.disconnect(cmce.UserRequested)
	}
}

// PressPTT asks to talk in the call. With no call, it calls the handset's group.
func (h *Handset) PressPTT(priority cmce.TxPriority) error {
	switch h.call.state {
	case idle:
		return h.Call(CallRequest{To: h.config.GSSI, Group: true, Talk: true})
	case active:
		h.demandTransmission(min(priority, cmce.EmergencyPriority))
	}
	h.ptt = true
	return nil
}

// ReleasePTT ends the handset's transmission, or withdraws its demand for one.
func (h *Handset) ReleasePTT() {
	if h.ptt = false; h.call.state == active {
		h.cease()
	}
}

// CallDisplay is what the handset shows of its call. It is zero with no call.
type CallDisplay struct {
	Party     ident.SSI // the other user, or the group
	Group     bool
	Ringing   bool
	Connected bool
	Talking   bool
	Listening bool
	Talker    ident.SSI // whom it listens to, if the network has said
}

// CurrentCall is what the handset shows of its call, and whether it has one.
func (h *Handset) CurrentCall() (CallDisplay, bool) {
	c := &h.call
	d := CallDisplay{
		Party: c.party, Group: c.group(), Ringing: c.state == ringing, Connected: c.state == active,
		Talking: c.floor.plane == transmitting, Listening: c.floor.plane == receiving,
	}
	if d.Listening {
		d.Talker = c.floor.talker
	}
	return d, c.state != idle
}

// InService reports whether the handset can make calls and send messages.
func (h *Handset) InService() bool { return h.inService() }
