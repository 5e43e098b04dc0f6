package handset

import (
	"cmp"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
)

// What the MLE asks of call control when the handset changes cell (14.5.1.2.4,
// 14.5.2.2.4). It calls breakCall on leaving a cell and resumeCall once it may use
// the next, and then callRestored, or endCall if the call cannot be restored.

// longestBreak is how long a call waits for a cell.
const longestBreak = 30 * time.Second

// breakCall is the MLE-BREAK indication. Only an active call outlives it.
func (h *Handset) breakCall() {
	c := &h.call
	if c.state != active && c.state != broken && c.state != restoring || h.has(fault.NoRestoration) {
		h.endCall()
		return
	}
	h.endWait()
	c.floor.demanding = c.floor.demanding || c.floor.plane == transmitting && c.floor.last == nil
	h.switchPlane(planeOff)
	c.state, c.transfer, c.timer = broken, nil, timer{h.now(), longestBreak}
}

// resumeCall is the MLE-RESUME indication. It returns the U-CALL RESTORE for the
// MLE to send, if there is a call to restore.
func (h *Handset) resumeCall() (cmce.UCallRestore, bool) {
	c := &h.call
	if c.state == broken && (h.expired(c.timer) || h.expired(c.t310)) {
		h.endCall()
	}
	if c.state != broken {
		return cmce.UCallRestore{}, false
	}
	c.state, c.timer = restoring, h.start(fault.T306, h.config.Calls.T306)
	if c.group() {
		c.timer = h.start(fault.T307, h.config.Calls.T307)
	}
	p := cmce.UCallRestore{Call: c.id, Other: cmce.To(cmp.Or(c.temporary, c.party)), Service: new(c.service)}
	if !c.floor.demanding || !h.ptt {
		p.Request, c.floor.demanding = cmce.OtherMayTransmit, false
	}
	if h.has(fault.RestoresNoAddress) {
		p.Other = cmce.To(0)
	}
	return p, true
}

// callRestored is the MLE-RESTORE confirm.
func (h *Handset) callRestored(p cmce.DCallRestore) {
	c := &h.call
	if c.state != restoring || p.Call != c.id || h.has(fault.IgnoresCallRestore) {
		return
	}
	c.state, c.timer = active, timer{}
	h.takeInfo(cmce.DInfo{
		NewCall: p.NewCall, ResetT310: p.ResetT310, Timeout: p.Timeout, TemporaryAddress: p.TemporaryAddress, Modify: p.Modify,
	})
	if c.state == active {
		h.takeGrant(p.Grant, p.Permission)
	}
}
