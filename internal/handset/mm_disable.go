package handset

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mm"
)

// disabling is the state of EN 300 392-7 clause 5, which outlives a power cycle.
// The handset has no keys, so it asks for no authentication.
type disabling struct {
	equipment, subscription mm.DisableState
	recalled                bool // the state comes from before the last power-on
	lifted                  bool // it has been enabled since then
}

func (d disabling) state() mm.DisableState { return max(d.equipment, d.subscription) }

// Disabled is whether the network has disabled the handset, and how.
func (h *Handset) Disabled() mm.DisableState { return h.disabled.state() }

// barred reports whether the handset must keep from all but registration.
func (h *Handset) barred() bool {
	d := h.disabled
	switch {
	case h.has(fault.DisabledTakesCalls), h.has(fault.DisableNeedsUpdate) && d.recalled && !h.mm.registered:
		return false
	case h.has(fault.EnableLeavesCallsOff) && d.lifted:
		return true
	}
	return d.state() != mm.Enabled
}

func (h *Handset) disable(p mm.DDisable) {
	state := mm.TemporarilyDisabled
	if p.Permanent && !h.has(fault.PermanentAsTemporary) {
		state = mm.PermanentlyDisabled
	}
	before := h.disabled
	if h.obey(p.Target, p.Challenge != nil, state, fault.DisableTargetUnchecked) {
		h.endCall()
	}
	if h.has(fault.IgnoresDisable) {
		h.disabled = before
	}
}

func (h *Handset) enable(p mm.DEnable) {
	if h.has(fault.IgnoresEnable) || h.has(fault.StoredDisableSticks) && h.disabled.recalled {
		return
	}
	if h.obey(p.Target, p.Challenge != nil, mm.Enabled, fault.EnableTargetUnchecked) {
		h.disabled.lifted = true
	}
}

// obey changes the state of what the target names, if that is this handset, and
// tells the network the result.
func (h *Handset) obey(target mm.Target, challenged bool, to mm.DisableState, unchecked fault.Fault) bool {
	d, result := &h.disabled, mm.Successful
	if target.Subscription && (target.MNI != h.config.Network || target.SSI != h.config.ISSI) && !h.has(unchecked) {
		result |= mm.AddressMismatch
	}
	if target.Equipment && target.TEI != h.config.Mobility.TEI {
		result |= mm.TEIMismatch
	}
	if challenged {
		result = mm.AuthenticationNotSupported
	}
	obeyed := result == mm.Successful && d.state() != mm.PermanentlyDisabled
	if obeyed && target.Equipment {
		d.equipment = to
	}
	if obeyed && target.Subscription {
		d.subscription = to
	}
	h.signal(mm.UDisableStatus{Equipment: d.equipment, Subscription: d.subscription, Result: result}, mmPriority)
	return obeyed
}

// storeDisabling is what a power cycle does to the state.
func (h *Handset) storeDisabling() {
	h.disabled.recalled, h.disabled.lifted = h.disabled.state() != mm.Enabled, false
	if h.has(fault.DisableNotStored) {
		h.disabled = disabling{}
	}
}

// dead reports whether a permanent disable has silenced the handset. It first
// finishes what it had to say.
func (h *Handset) dead() bool {
	return h.disabled.state() == mm.PermanentlyDisabled && (h.serving == nil || h.serving.idle())
}
