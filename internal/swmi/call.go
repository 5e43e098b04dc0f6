package swmi

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	// ringTime is within the time-out that the caller is given, so that the network
	// ends an unanswered call.
	ringTime     = 45 * time.Second
	setupTimeout = cmce.Setup60s
	// settleTime is how long a set-up waits for the parties' links to fall quiet.
	settleTime = 5 * time.Second
	// lateEntry is how often a group is told of its call.
	lateEntry = 2 * tdma.Multiframe
)

// call is a simplex speech call, which holds a timeslot from its U-SETUP on.
type call struct {
	id       cmce.CallID
	slot     tdma.Timeslot
	setup    cmce.USetup
	caller   *subscriber
	to       ident.SSI
	called   *subscriber // nil for a group and for the echo
	state    callState
	deadline tdma.Time // of the state; once active, of the floor's
	floor    floor

	joining  []request // callers of the group that wait for D-CONNECT
	remindAt tdma.Time
	notices  []*mac.Request // what is queued about the floor, and goes stale with it
}

type callState uint8

const (
	offered    callState = iota // the called user has yet to answer
	connecting                  // the parties have yet to be sent to the channel
	active
	releasing // D-RELEASE is on its way, on the channel
)

func (c *call) group() bool { return c.setup.Service.Communication != cmce.PointToPoint }

// marker is never one of the four values that are not for traffic (21.4.7.2).
func (c *call) marker() mac.UsageMarker { return mac.UsageMarker(4 + c.id%60) }

// parties is the handsets of an individual call.
func (c *call) parties() []*subscriber {
	if c.called == nil {
		return []*subscriber{c.caller}
	}
	return []*subscriber{c.caller, c.called}
}

// activeOn is the call that is in progress on a timeslot, or nil.
func (n *SwMI) activeOn(tn tdma.Timeslot) *call {
	return n.findCall(func(c *call) bool { return c.slot == tn && c.state == active })
}

func (n *SwMI) findCall(match func(*call) bool) *call {
	for _, c := range n.calls {
		if c != nil && c.state != releasing && match(c) {
			return c
		}
	}
	return nil
}

// receiveCall takes a PDU about a call that exists.
func (n *SwMI) receiveCall(s *subscriber, pdu nwk.PDU) {
	id, ok := cmce.CallOf(pdu)
	c := n.findCall(func(c *call) bool {
		return c.id == id && (c.group() || s.call == c) || id == cmce.DummyCall && s.call == c
	})
	switch p := pdu.(type) {
	case cmce.FunctionNotSupported, cmce.UInfo:
	case cmce.URelease:
		if c != nil {
			n.leave(c, s, p.Cause)
		}
	case cmce.UDisconnect:
		n.disconnect(c, s, p)
	default:
		if c != nil {
			n.control(c, s, pdu)
		} else if ok { // 14.5.6.5.2
			n.send(s, cmce.DRelease{Call: id, Cause: cmce.InvalidCallIdentifier})
		}
	}
}

func (n *SwMI) control(c *call, s *subscriber, pdu nwk.PDU) {
	answers := c.state == offered && s == c.called
	switch p := pdu.(type) {
	case cmce.UAlert:
		if answers {
			n.send(c.caller, cmce.DAlert{Call: c.id, SetupTimeout: setupTimeout})
		}
	case cmce.UConnect:
		if answers {
			c.setup.Hook = p.Hook
			c.state, c.deadline = connecting, n.after(settleTime)
		}
	case cmce.UTxDemand:
		if c.state == active {
			n.demand(c, request{s, p.Priority, true})
		}
	case cmce.UTxCeased:
		n.withdraw(c, s)
	}
}

// disconnect ends a call, or a member's part in a group's (14.5.1.3, 14.5.2.3).
func (n *SwMI) disconnect(c *call, s *subscriber, p cmce.UDisconnect) {
	if c != nil && s == c.caller || c != nil && !c.group() {
		n.release(c, p.Cause)
		return
	}
	if c != nil {
		n.leave(c, s, p.Cause)
	}
	if p.Cause != cmce.InvalidCallIdentifier {
		n.send(s, cmce.DRelease{Call: p.Call, Cause: p.Cause})
	}
}

// leave takes a handset out of a call. A group's goes on without it.
func (n *SwMI) leave(c *call, s *subscriber, cause cmce.DisconnectCause) {
	if !c.group() {
		n.release(c, cause)
		return
	}
	if s.call == c {
		s.call = nil
	}
	c.joining = slices.DeleteFunc(c.joining, func(r request) bool { return r.from == s })
	n.withdraw(c, s)
}

// leaveCalls is for a handset whose last word shows that it is in none.
func (n *SwMI) leaveCalls(s *subscriber) {
	for _, c := range n.calls {
		if c != nil && c.state != releasing && (c.group() || s.call == c) {
			n.leave(c, s, cmce.SwMIRequested)
		}
	}
}

// release ends a call for everyone.
func (n *SwMI) release(c *call, cause cmce.DisconnectCause) {
	n.note(c.caller.ssi, "call %d to %d ends: %v", c.id, c.to, cause)
	release, wasActive := cmce.DRelease{Call: c.id, Cause: cause}, c.state == active
	c.cancelNotices()
	c.state, c.deadline, c.floor = releasing, n.now(), floor{}
	if wasActive {
		c.deadline = n.now().Add((copies + 2) * tdma.Frame)
		n.cell.MAC.Assign(c.slot, mac.Use{Marker: c.marker()})
		for _, to := range c.addresses() {
			r := route(to, c.slot)
			r.Allocation = n.allocation(0)
			n.broadcast(release, r, copies)
		}
	}
	for _, s := range n.subscribers {
		if s.channel == c.slot {
			s.channel = mac.MCCH
		}
		if s.call != c {
			continue
		}
		s.call = nil
		if waits := slices.ContainsFunc(c.joining, func(r request) bool { return r.from == s }); s.registered && (!wasActive || waits) {
			n.send(s, release)
		}
	}
}

// addresses reaches everyone in a call.
func (c *call) addresses() []ident.SSI {
	switch {
	case c.group():
		return []ident.SSI{c.to}
	case c.called == nil:
		return []ident.SSI{c.caller.ssi}
	}
	return []ident.SSI{c.caller.ssi, c.to}
}

func (n *SwMI) allocation(slots mac.Timeslots) *mac.Allocation {
	return &mac.Allocation{Timeslots: slots, Directions: mac.BothDirections, Carrier: n.cell.Network().Carrier.Number, Monitoring: 3}
}

// notify queues a PDU that holds only until the floor changes.
func (n *SwMI) notify(c *call, p nwk.PDU, r mac.Route, times int) {
	c.notices = slices.DeleteFunc(c.notices, func(r *mac.Request) bool { return r.Outcome != mac.Pending })
	c.notices = append(c.notices, n.broadcast(p, r, times)...)
}

func (c *call) cancelNotices() {
	for _, r := range c.notices {
		r.Cancel()
	}
	c.notices = nil
}

// runCall lets a slot pass.
func (n *SwMI) runCall(c *call) {
	expired := n.now() >= c.deadline
	switch {
	case c.state == offered && expired:
		n.release(c, cmce.ExpiryOfTimer)
	case c.state == connecting && !c.group() && (expired || c.caller.settled() && (c.called == nil || c.called.settled())):
		n.connect(c)
	case c.state == connecting && c.group():
		if n.admit(c); c.state == connecting && len(c.joining) == 0 {
			n.release(c, cmce.SwMIRequested)
		}
	case c.state == active:
		n.admit(c)
		n.remind(c)
		n.runFloor(c)
	case c.state == releasing && expired:
		n.cell.MAC.Assign(c.slot, mac.Use{})
		n.calls[c.slot-firstTraffic] = nil
	}
}
