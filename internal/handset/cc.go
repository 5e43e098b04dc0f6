package handset

import (
	"errors"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// call is the one individual call that the handset can have (14.5.1).
type call struct {
	state  callState
	id     cmce.CallID
	offer  cmce.DSetup   // of an incoming call
	setup  *llc.Transfer // of an outgoing one
	expiry time.Duration // of the state's timer; 0 if none runs
}

type callState uint8

const (
	idle callState = iota
	calling
	ringing
	answered
	active
	disconnecting
)

// The timers of 14.6.
const (
	t301 = 30 * time.Second
	t303 = 60 * time.Second
	t308 = 5 * time.Second
)

const ccPriority = 0

// Dial starts an individual call with hook signalling (14.5.1.1.2).
func (h *Handset) Dial(to ident.SSI) error {
	switch {
	case !h.inService():
		return errNoService
	case h.call.state != idle:
		return errors.New("the handset is in a call")
	}
	setup, err := h.send(cmce.USetup{Hook: true, Called: cmce.To(to)}, llc.Transfer{Priority: ccPriority})
	if err == nil {
		h.call = call{state: calling, setup: setup, expiry: h.now() + t303}
	}
	return err
}

// Answer takes the call that is ringing (14.5.1.1.1).
func (h *Handset) Answer() error {
	if h.call.state != ringing {
		return errors.New("no call is ringing")
	}
	h.connect()
	return nil
}

// HangUp ends the call, if there is one (14.5.1.3.1).
func (h *Handset) HangUp() {
	if h.call.state != idle && h.call.state != disconnecting {
		h.disconnect(cmce.UserRequested)
	}
}

func (h *Handset) receiveCC(pdu nwk.PDU) {
	c := &h.call
	ours := func(id cmce.CallID) bool {
		return c.state != idle && (id == c.id || c.id == cmce.DummyCall)
	}
	switch p := pdu.(type) {
	case cmce.DSetup:
		h.incoming(p)
	case cmce.DCallProceeding:
		if c.state == calling && ours(p.Call) {
			c.id = p.Call
		}
	case cmce.DConnect:
		if c.state == calling && ours(p.Call) {
			h.throughConnect(p.Call, p.Grant, p.Timeout)
		}
	case cmce.DConnectAcknowledge:
		if c.state == answered && ours(p.Call) {
			h.throughConnect(p.Call, p.Grant, p.Timeout)
		}
	case cmce.DDisconnect:
		if ours(p.Call) {
			h.signal(cmce.URelease{Call: p.Call, Cause: p.Cause}, ccPriority)
			h.endCall()
		}
	case cmce.DRelease:
		if ours(p.Call) {
			h.endCall()
		}
	}
}

func (h *Handset) incoming(p cmce.DSetup) {
	switch {
	case !h.inService(), h.call.state != idle && h.call.id == p.Call:
	case h.call.state != idle:
		h.signal(cmce.UDisconnect{Call: p.Call, Cause: cmce.CalledPartyBusy}, ccPriority)
	case p.Hook && !h.has(fault.ConnectsWithoutAlert):
		h.call = call{state: ringing, id: p.Call, offer: p}
		h.signal(cmce.UAlert{Call: p.Call, Duplex: p.Duplex}, ccPriority)
	default:
		h.call = call{id: p.Call, offer: p}
		h.connect()
	}
}

func (h *Handset) connect() {
	c := &h.call
	c.state, c.expiry = answered, h.now()+t301
	h.signal(cmce.UConnect{Call: c.id, Hook: c.offer.Hook, Duplex: c.offer.Duplex}, ccPriority)
}

func (h *Handset) throughConnect(id cmce.CallID, grant cmce.TxGrant, t310 cmce.CallTimeout) {
	h.call = call{state: active, id: id}
	if d := t310.Duration(); d > 0 {
		h.call.expiry = h.now() + d
	}
	h.serving.mac.Talking = grant == cmce.Granted
}

func (h *Handset) disconnect(cause cmce.DisconnectCause) {
	h.call = call{state: disconnecting, id: h.call.id, expiry: h.now() + t308}
	h.signal(cmce.UDisconnect{Call: h.call.id, Cause: cause}, ccPriority)
}

func (h *Handset) endCall() {
	h.call = call{}
	h.serving.mac.Leave()
}

func (h *Handset) runCallTimers() {
	c := &h.call
	switch expired := c.expiry != 0 && h.now() >= c.expiry; {
	case c.setup != nil && c.setup.Result == llc.Failed, expired && c.state == disconnecting:
		h.endCall()
	case expired:
		h.disconnect(cmce.ExpiryOfTimer)
	}
}
