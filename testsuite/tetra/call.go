package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// call is the network's end of a call with the handset.
type call struct {
	id      cmce.CallID
	service cmce.BasicService
	hook    bool
	group   ident.SSI // 0 in an individual call
	timeout cmce.CallTimeout
	started time.Duration // when the PDU that starts T310 went on air

	cell   *cell.Cell // that has given it a channel, or nil
	slot   tdma.Timeslot
	marker mac.UsageMarker
	talker talker
}

// talker says who has the floor, and so which directions of the channel carry traffic.
type talker uint8

const (
	nobody      talker = iota
	theHandset         // the group hears it on the downlink
	distantPeer        // on another cell, which leaves the uplink to signalling
	localPeer          // on this cell
)

// stray is the identifier of no call. It differs from testCall only in its top bit.
func (t *tester) stray() cmce.CallID {
	const id = testCall | 1<<13
	t.Postamble(func() { t.repeat(cmce.DRelease{Call: id, Cause: cmce.InvalidCallIdentifier}, t.link.Route()) })
	return id
}

// newCall prepares a call, and its release in the postamble. The first is testCall.
func (t *tester) newCall(kind cmce.Communication, hook bool) *call {
	n := len(t.calls)
	c := &call{
		id: testCall + cmce.CallID(n), service: cmce.BasicService{Communication: kind}, hook: hook,
		slot: tdma.Timeslot(2 + n%3), marker: mac.UsageMarker(9 + n),
	}
	if kind != cmce.PointToPoint {
		c.group = t.gssi
	}
	t.calls, t.call = append(t.calls, c), c
	t.Postamble(func() { t.clearUp(c) })
	return c
}

// clearUp ends a call in whatever state it is, wherever the handset listens.
func (t *tester) clearUp(c *call) {
	t.releasePTT()
	for _, id := range []cmce.CallID{c.id, cmce.DummyCall} {
		release := cmce.DRelease{Call: id, Cause: cmce.SwMIRequested}
		if c.cell != nil {
			t.queueRepeats(release, mac.Route{To: mac.To(t.issi), Channel: c.slot, Steal: true})
		}
		t.repeat(release, mac.Route{To: mac.To(t.issi)})
	}
	c.leaveChannel()
	t.link.Channel = mac.MCCH
}

// setTalker makes the call's channel show who talks, and assigns it if need be.
func (t *tester) setTalker(who talker) {
	c := t.call
	c.cell, c.talker = t.cell, who
	t.cell.MAC.Assign(c.slot, c.use())
}

func (c *call) use() mac.Use {
	return mac.Use{
		Marker:   c.marker,
		Downlink: c.talker != nobody && (c.talker != theHandset || c.group != 0),
		Uplink:   c.talker == theHandset || c.talker == localPeer,
	}
}

func talkerOf(grant cmce.TxGrant) talker {
	return [...]talker{cmce.Granted: theHandset, cmce.GrantedToAnother: distantPeer}[grant]
}

func (c *call) leaveChannel() {
	if c.cell != nil {
		c.cell.MAC.Assign(c.slot, mac.Use{})
		c.cell = nil
	}
}

// peerSpeech is what the other party says, over and over.
var peerSpeech = append(handset.SpeechFrame(0, 0), handset.SpeechFrame(0, 1)...)

// serveCall keeps a call's channel as a live cell would, for one slot.
func (t *tester) serveCall(c *call) {
	const reminder = 10 * tdma.Multiframe
	if c.cell == nil {
		return
	}
	switch c.talker {
	case nobody:
		// A handset leaves a channel on which nothing happens (23.5.6.1), and its user may be slow.
		if c.cell.Next().Sub(t.bench.epoch)%reminder == 0 {
			t.queueRepeats(t.filler, mac.Route{To: mac.To(t.issi), Channel: c.slot})
		}
	case theHandset:
		for _, burst := range c.cell.Traffic() {
			c.cell.MAC.Speak(c.slot, burst.Speech)
		}
	default:
		c.cell.MAC.Speak(c.slot, peerSpeech)
	}
}

// toGroup is the route to the call's group, where the handset listens.
func (t *tester) toGroup() mac.Route {
	route := t.link.Route()
	route.To = mac.To(t.call.group)
	return route
}

// toCall is the route of what concerns every party: to the group, if there is one.
func (t *tester) toCall() mac.Route {
	if t.call.group != 0 {
		return t.toGroup()
	}
	return t.link.Route()
}

// allocating adds the call's channel and usage marker to a route.
func (t *tester) allocating(route mac.Route) mac.Route {
	route.Allocation = t.allocation(mac.Only(t.call.slot))
	route.Allocation.CLCH = route.To.SSI == t.issi
	route.To.Type, route.To.Marker = mac.BySSIAndMarker, t.call.marker
	return route
}

func (t *tester) allocation(slots mac.Timeslots) *mac.Allocation {
	return &mac.Allocation{Timeslots: slots, Directions: mac.BothDirections, Carrier: t.cell.Network().Carrier.Number, Monitoring: 3}
}

// queueRepeats queues a PDU in BL-UDATA for four frames in a row, as live cells
// send what moves a handset or goes to a group.
func (t *tester) queueRepeats(p nwk.PDU, route mac.Route) (copies [4]*mac.Request) {
	sdu := unacknowledged(p)
	for i := range copies {
		route.NotBefore = t.cell.Next().Add(frames(i))
		copies[i] = &mac.Request{SDU: sdu, Route: route}
		t.cell.MAC.Send(copies[i])
	}
	return copies
}

// repeat is queueRepeats that waits for the last copy, and returns when the first went.
func (t *tester) repeat(p nwk.PDU, route mac.Route) time.Duration {
	return t.awaitRepeats(t.queueRepeats(p, route))
}

func (t *tester) awaitRepeats(copies [4]*mac.Request) time.Duration {
	for copies[len(copies)-1].Outcome == mac.Pending {
		t.Tick()
	}
	return t.bench.downlinkTime(copies[0].At)
}

// deliver sends a PDU by the acknowledged service, and reports whether it arrived.
func (t *tester) deliver(p nwk.PDU) bool {
	transfer := &llc.Transfer{SDU: encoded(nwk.Encode(p)), Route: t.withGrant()}
	t.link.Send(transfer)
	for transfer.Result == llc.Pending {
		t.Tick()
	}
	return transfer.Result == llc.Done
}

// tell is deliver for a stimulus, without which there is no verdict.
func (t *tester) tell(p nwk.PDU) {
	if !t.deliver(p) {
		t.Inconclusivef("the handset did not acknowledge %s", p.Name())
	}
}

// prompt has the user act, and expects the message that follows. It does not wait
// for the user's word once that has come, since the handset's timers are running.
func (t *tester) prompt(r upper.Request, want template) cell.Uplink {
	return t.promptWithin(r, want, t.pixit.ResponseTime)
}

func (t *tester) promptWithin(r upper.Request, want template, limit time.Duration) cell.Uplink {
	t.doUntil(r, want)
	if t.call != nil && t.call.cell != nil && t.call.use().Downlink {
		// T.251 then counts only frame 18, and a PDU may have to wait for it.
		limit += ((llc.T251 + 1) * tdma.Multiframe).Duration()
	}
	return t.expectWithin(want, limit)
}

// doUntil is do for a request that makes the handset send. It returns as soon as
// the handset does, whose timers will not wait for an operator to say "done".
func (t *tester) doUntil(r upper.Request, effect template) {
	start := t.forget()
	t.Ask(overtaken{t.bench.user, func() bool { return len(t.since(start, effect)) > 0 }}, t.pixit.UserTime, r)
}

// overtaken is an upper tester whose request is done as soon as its effect shows.
type overtaken struct {
	upper.Tester
	shows func() bool
}

func (o overtaken) Poll() upper.Reply {
	if reply := o.Tester.Poll(); reply.Done || !o.shows() {
		return reply
	}
	return upper.Reply{Done: true}
}

// releasePTT lets go of PTT, if it is down.
func (t *tester) releasePTT() {
	if t.ptt {
		t.ptt = false
		t.do(upper.ReleasePTT{})
		t.AwaitAction()
	}
}
