package handset

import (
	"cmp"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk/cmce"
)

// CallConfig is what the standard leaves to the maker of a handset's call control.
type CallConfig struct {
	// The timers of 14.6. One that is 0 has its value in DefaultCallConfig. T301 and
	// T302 hold where the network gives none.
	T301, T302, T303, T306, T307, T308, T311 time.Duration
	// YieldsToIncoming gives up the handset's own set-up in a collision.
	YieldsToIncoming bool
	// RefusesModification clears a call whose service the network changes.
	RefusesModification bool
}

// DefaultCallConfig has each timer within its range.
func DefaultCallConfig() CallConfig {
	return CallConfig{
		T301: 30 * time.Second, T302: time.Minute, T303: time.Minute,
		T306: 5 * time.Second, T307: 7 * time.Second, T308: 5 * time.Second, T311: 30 * time.Second,
	}
}

func (c CallConfig) withDefaults() CallConfig {
	d := DefaultCallConfig()
	c.T301, c.T302, c.T303 = cmp.Or(c.T301, d.T301), cmp.Or(c.T302, d.T302), cmp.Or(c.T303, d.T303)
	c.T306, c.T307, c.T308 = cmp.Or(c.T306, d.T306), cmp.Or(c.T307, d.T307), cmp.Or(c.T308, d.T308)
	c.T311 = cmp.Or(c.T311, d.T311)
	return c
}

// timer runs on the handset's clock. The zero value is stopped.
type timer struct{ since, length time.Duration }

func (h *Handset) start(faults fault.Timer, length time.Duration) timer {
	switch h.config.Fault {
	case faults.Early:
		length /= 2
	case faults.Late:
		length *= 3
	}
	if length > 0 { // else it is infinite
		length = max(length+h.config.Manners.TimerError, time.Millisecond)
	}
	return timer{h.now(), length}
}

func (h *Handset) expired(t timer) bool { return t.length > 0 && h.now() >= t.since+t.length }

// setupTimer is T301 for the called party, and T302 for the calling one.
func (h *Handset) setupTimer(given cmce.SetupTimeout) timer {
	if h.has(fault.IgnoresSetupTimeout) {
		given = cmce.SetupPredefined
	}
	if h.call.state == calling {
		return h.start(fault.T302, cmp.Or(given.Duration(), h.config.Calls.T302))
	}
	return h.start(fault.T301, cmp.Or(given.Duration(), h.config.Calls.T301))
}

func (h *Handset) prolongSetup(given cmce.SetupTimeout) {
	c := &h.call
	if c.state != calling && c.state != ringing && c.state != answered {
		return
	}
	first := c.timer.since
	if c.timer = h.setupTimer(given); h.has(fault.InfoDoesNotRestart) {
		c.timer.since = first
	}
}

// startT310 keeps the timer's value unless it is given one.
func (h *Handset) startT310(given *cmce.CallTimeout) {
	if given != nil {
		h.call.length = given.Duration()
	}
	h.call.t310 = h.start(fault.T310, h.call.length)
}

// runCall takes the reports of the lower layers, and runs the timers (14.5.1.3.4,
// 14.5.2.3.5).
func (h *Handset) runCall() {
	c := &h.call
	if last := c.floor.last; last != nil && last.Result != llc.Pending {
		h.ceased()
	}
	settingUp := c.state == calling || c.state == ringing || c.state == answered
	switch lost := h.serving.mac.ChannelLost(); {
	case c.transfer != nil && c.transfer.Result == llc.Failed, lost && c.state == active:
		h.endCall()
	case h.expired(c.timer) && settingUp, h.expired(c.t310) && c.state == active && (!c.group() || c.owner):
		if h.has(fault.ExpiryWrongCause) {
			h.disconnect(cmce.UserRequested)
		} else {
			h.disconnect(cmce.ExpiryOfTimer)
		}
	case h.expired(c.timer), h.expired(c.t310):
		h.endCall()
	case h.expired(c.floor.t311):
		if h.cease(); h.has(fault.T311EndsCall) {
			c.timer = timer{h.now(), time.Second}
		}
	}
	h.serving.mac.Talking, h.serving.mac.Listening = c.floor.plane == transmitting, c.floor.plane == receiving
}
