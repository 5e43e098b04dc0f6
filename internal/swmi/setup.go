package swmi

import (
	"slices"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const firstTraffic tdma.Timeslot = 2

// setUp takes U-SETUP (14.5.1.1.2, 14.5.2.1.2). A duplex call is offered simplex,
// and a call to a group that has one joins it.
func (n *SwMI) setUp(s *subscriber, p cmce.USetup) {
	n.leaveCalls(s)
	c := &call{setup: p, caller: s, to: n.resolve(p.Called), state: connecting, deadline: n.after(settleTime)}
	if cause, refused := n.refusal(c); refused {
		n.refuse(c, cause)
		return
	}
	if running := n.findCall(func(other *call) bool { return c.group() && other.to == c.to }); running != nil {
		c = running
	} else if !n.open(c) {
		n.refuse(c, cmce.Congestion)
		return
	}
	s.call = c
	n.note(s.ssi, "calls %d: call %d, on timeslot %d", c.to, c.id, c.slot)
	n.deliver(s, cmce.DCallProceeding{Call: c.id, SetupTimeout: setupTimeout, Hook: p.Hook}, outboxSize, n.unreachable(c, s))
	if c.group() {
		c.joining = append(c.joining, request{from: s, talks: p.Request == cmce.RequestToTransmit})
	} else if c.called = n.bySSI[c.to]; c.called != nil {
		c.called.call, c.state, c.deadline = c, offered, n.after(ringTime)
		n.deliver(c.called, c.dSetup(cmce.NotGranted, s.ssi), outboxSize, n.unreachable(c, c.called))
	}
}

// unreachable gives what follows if a party does not acknowledge the set-up.
func (n *SwMI) unreachable(c *call, s *subscriber) func() {
	return func() {
		if s.call == c && c.state != active {
			n.leave(c, s, cmce.CalledPartyNotReachable)
		}
	}
}

func (n *SwMI) refusal(c *call) (cause cmce.DisconnectCause, refused bool) {
	service, called := c.setup.Service, n.bySSI[c.to]
	switch {
	case service != cmce.BasicService{Communication: service.Communication}: // not TETRA speech in clear
		return cmce.ServiceNotAvailable, true
	case c.group():
		return cmce.UnknownTETRAIdentity, !n.isGroup(c.to)
	case c.to == n.config.Echo:
		return 0, false
	case called == nil:
		return cmce.UnknownTETRAIdentity, true
	case !called.registered:
		return cmce.CalledPartyNotReachable, true
	}
	// One who is in a group's call decides for itself.
	return cmce.CalledPartyBusy, called == c.caller || called.call != nil && !called.call.group()
}

func (n *SwMI) refuse(c *call, cause cmce.DisconnectCause) {
	n.note(c.caller.ssi, "cannot call %d: %v", c.to, cause)
	n.send(c.caller, cmce.DRelease{Cause: cause})
}

// open gives a call a timeslot and an identifier, if a timeslot is free.
func (n *SwMI) open(c *call) bool {
	const identifiers = 1<<14 - 1
	free := slices.Index(n.calls[:], nil)
	if free < 0 {
		return false
	}
	for taken := true; taken; {
		n.lastCall = n.lastCall%identifiers + 1
		taken = n.findCall(func(other *call) bool { return other.id == n.lastCall }) != nil
	}
	c.id, c.slot, n.calls[free] = n.lastCall, firstTraffic+tdma.Timeslot(free), c
	return true
}

func (c *call) dSetup(grant cmce.TxGrant, calling ident.SSI) cmce.DSetup {
	return cmce.DSetup{
		Call: c.id, Hook: c.setup.Hook && !c.group(), Service: c.setup.Service, Grant: grant,
		Priority: c.setup.Priority, Calling: new(cmce.From(calling)),
	}
}

// toChannel is the route of a PDU that takes its addressee to the call's timeslot.
func (n *SwMI) toChannel(c *call, to ident.SSI, from tdma.Timeslot) mac.Route {
	r := route(to, from)
	r.To.Type, r.To.Marker = mac.BySSIAndMarker, c.marker()
	r.Allocation = n.allocation(mac.Only(c.slot))
	r.Allocation.CLCH = !n.isGroup(to)
	return r
}

// connect through-connects an individual call. Like live cells, it repeats the PDUs
// that move a handset, whose acknowledgement would come on another channel.
func (n *SwMI) connect(c *call) {
	c.state = active
	n.setTalker(c, request{from: c.caller, talks: c.setup.Request == cmce.RequestToTransmit})
	n.broadcast(cmce.DConnect{Call: c.id, Hook: c.setup.Hook, Grant: c.grantFor(c.caller)}, n.toChannel(c, c.caller.ssi, c.caller.channel), copies)
	if s := c.called; s != nil {
		n.broadcast(cmce.DConnectAcknowledge{Call: c.id, Grant: c.grantFor(s)}, n.toChannel(c, s.ssi, s.channel), copies)
	}
	for _, s := range c.parties() {
		s.channel = c.slot
	}
	n.note(c.caller.ssi, "call %d to %d is connected", c.id, c.to)
}

// admit connects a group's callers, each once its link is quiet. The first starts the call.
func (n *SwMI) admit(c *call) {
	i := slices.IndexFunc(c.joining, func(r request) bool { return r.from.settled() || n.now() >= c.deadline })
	if i < 0 {
		return
	}
	r, first := c.joining[i], c.state == connecting
	c.joining, c.state = slices.Delete(c.joining, i, i+1), active
	s := r.from
	if first {
		c.caller = s
		n.setTalker(c, r)
	} else if c.floor.attended = true; r.talks && c.floor.free() {
		n.grant(c, r)
	}
	n.broadcast(cmce.DConnect{Call: c.id, Grant: c.grantFor(s), Owner: s == c.caller}, n.toChannel(c, s.ssi, s.channel), copies)
	s.channel = c.slot
	if first {
		n.callGroup(c, copies)
		n.note(s.ssi, "call %d to %d is connected", c.id, c.to)
	}
}

// remind repeats D-SETUP for those who come late (14.5.2.1.1).
func (n *SwMI) remind(c *call) {
	if c.group() && n.now() >= c.remindAt {
		n.callGroup(c, 1)
	}
}

func (n *SwMI) callGroup(c *call, times int) {
	setup := c.dSetup(c.grantFor(nil), c.caller.ssi)
	if talker := n.talking(c); talker != 0 {
		setup.Calling = new(cmce.From(talker))
	}
	n.notify(c, setup, n.toChannel(c, c.to, mac.MCCH), times)
	c.remindAt = n.now().Add(lateEntry)
	for _, s := range n.subscribers {
		if times > 1 && s.member(c.to) && s.call == nil && s.channel == mac.MCCH {
			s.channel = c.slot
		}
	}
}
