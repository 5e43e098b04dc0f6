package tetra

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The steps of a call, and the initial states that they lead to.

// The hook methods.
const (
	withHook = true
	direct   = false
)

// setupTime is T301 or T302 where they are not under test.
const setupTime = cmce.Setup60s

func (t *tester) peer() *cmce.Party { return new(cmce.From(t.pixit.PeerISSI)) }

// ofCall checks that a PDU just expected belongs to the call.
func (t *tester) ofCall(p nwk.PDU) {
	id, _ := cmce.CallOf(p)
	equal(t, "call identifier of "+p.Name(), id, t.call.id)
}

func (t *tester) dSetup(grant cmce.TxGrant) cmce.DSetup {
	c := t.call
	return cmce.DSetup{Call: c.id, Timeout: c.timeout, Hook: c.hook, Service: c.service, Grant: grant, Calling: t.peer()}
}

// offer starts an individual call to the handset.
func (t *tester) offer(hook bool) {
	t.newCall(cmce.PointToPoint, hook)
	t.tell(t.dSetup(cmce.NotGranted))
}

// answer has the user answer, and expects U-CONNECT.
func (t *tester) answer() { t.ofCall(t.prompt(upper.Answer{}, layer3PDU[cmce.UConnect]()).L3) }

// takeOffer follows the handset from D-SETUP to U-CONNECT, whether or not it rings.
func (t *tester) takeOffer() {
	if _, rings := t.expect(answerToSetup).L3.(cmce.UAlert); rings {
		t.answer()
	}
}

var answerToSetup = either(layer3PDU[cmce.UAlert](), layer3PDU[cmce.UConnect]())

// moveToChannel sends the PDU that takes the handset to the call's channel. A
// group is called to it in the same frames.
func (t *tester) moveToChannel(p nwk.PDU, route mac.Route, grant cmce.TxGrant) {
	// An acknowledgement that is owed must not reach the MCCH after the handset has left.
	t.Until(t.pixit.ResponseTime, t.link.Idle)
	t.wait(tdma.Frame)
	t.setTalker(talkerOf(grant))
	copies := t.queueRepeats(p, t.allocating(route))
	if _, caller := p.(cmce.DConnect); caller && t.call.group != 0 {
		setup := t.dSetup(cmce.NotGranted)
		if setup.Calling = new(cmce.From(t.issi)); grant != cmce.NotGranted {
			setup.Grant = cmce.GrantedToAnother
		}
		t.queueRepeats(setup, t.allocating(t.toGroup()))
	}
	t.call.started = t.awaitRepeats(copies)
	t.link.Channel = t.call.slot
}

// acknowledgeConnect through-connects an incoming call.
func (t *tester) acknowledgeConnect(grant cmce.TxGrant) {
	t.moveToChannel(cmce.DConnectAcknowledge{Call: t.call.id, Timeout: t.call.timeout, Grant: grant}, t.link.Route(), grant)
}

// callGroup calls the handset's group, with the peer talking.
func (t *tester) callGroup() {
	t.moveToChannel(t.dSetup(cmce.GrantedToAnother), t.toGroup(), cmce.GrantedToAnother)
}

// dial has the user make an individual call, and checks its U-SETUP.
func (t *tester) dial(hook, talk bool) {
	t.newCall(cmce.PointToPoint, hook)
	setup := t.expectSetup(upper.Dial{To: t.pixit.PeerISSI, Direct: !hook, Talk: talk})
	equal(t, "hook method selection of U-SETUP", setup.Hook, hook)
}

// dialGroup is dial for a group call.
func (t *tester) dialGroup(group ident.SSI, talk bool) {
	t.newCall(cmce.PointToMultipoint, direct).group = group
	setup := t.expectSetup(upper.Dial{To: group, Group: true, Talk: talk})
	equal(t, "communication type of U-SETUP", setup.Service.Communication, cmce.PointToMultipoint)
}

func (t *tester) expectSetup(r upper.Dial) cmce.USetup {
	t.ptt = r.Talk
	return t.prompt(r, layer3PDU[cmce.USetup]()).L3.(cmce.USetup)
}

// Whether the user asks to talk first.
const (
	talking   = true
	listening = false
)

func (t *tester) proceed(timeout cmce.SetupTimeout) {
	t.tell(cmce.DCallProceeding{Call: t.call.id, SetupTimeout: timeout, Hook: t.call.hook})
}

func (t *tester) alert(timeout cmce.SetupTimeout) {
	t.tell(cmce.DAlert{Call: t.call.id, SetupTimeout: timeout})
}

// connect through-connects an outgoing call. The caller of a group owns the call,
// unless it is to time out: an owner would then clear it (14.5.2.3.5).
func (t *tester) connect(grant cmce.TxGrant) {
	c := t.call
	owner := c.group != 0 && c.timeout == cmce.CallInfinite
	t.moveToChannel(cmce.DConnect{Call: c.id, Timeout: c.timeout, Hook: c.hook, Grant: grant, Owner: owner}, t.link.Route(), grant)
}

// demandFloor has the user press PTT, and expects U-TX DEMAND.
func (t *tester) demandFloor() {
	t.ptt = true
	t.ofCall(t.prompt(upper.PressPTT{}, layer3PDU[cmce.UTxDemand]()).L3)
}

// answerDemand sends the handset a D-TX GRANTED of its own.
func (t *tester) answerDemand(grant cmce.TxGrant) {
	if grant == cmce.Granted {
		t.setTalker(theHandset)
	}
	t.repeat(cmce.DTxGranted{Call: t.call.id, Grant: grant}, t.link.Route())
}

// release sends D-RELEASE, and the handset back to the MCCH. The channel stays as
// it is, so that a handset which goes on using it is heard.
func (t *tester) release(cause cmce.DisconnectCause) {
	route := t.toCall()
	route.Allocation = t.allocation(0)
	t.repeat(cmce.DRelease{Call: t.call.id, Cause: cause}, route)
	t.link.Channel = mac.MCCH
}

// ringing is MT-CALL-SETUP with hook signalling, before the user has answered.
func ringing(t *tester) {
	registered(t)
	t.offer(withHook)
	t.ofCall(expectL3[cmce.UAlert](t))
}

// answered is MT-CALL-SETUP just after U-CONNECT, which is the message last expected.
func answered(hook bool) func(*tester) {
	return func(t *tester) {
		registered(t)
		t.offer(hook)
		t.takeOffer()
	}
}

// answeredEither is answered with a hook method that the handset supports.
func answeredEither(t *tester) { answered(!t.pics.Has(incomingDirect))(t) }

// inCall is CALL-ACTIVE in an individual call, with the grant given.
func inCall(grant cmce.TxGrant) func(*tester) {
	return func(t *tester) {
		if t.pics.Has(incomingDirect) || t.pics.Has(incomingHook) {
			answeredEither(t)
			t.acknowledgeConnect(grant)
		} else {
			registered(t)
			t.dial(t.pics.Has(outgoingHook), listening)
			t.connect(grant)
		}
		t.expectHeld("once it is connected")
	}
}

// talkingInCall is CALL-ACTIVE-TX in an individual call.
func talkingInCall(t *tester) {
	inCall(cmce.NotGranted)(t)
	t.demandFloor()
	t.answerDemand(cmce.Granted)
	t.expectTraffic()
}

// inGroupCall is CALL-ACTIVE in a call that the handset has made, if it makes
// any, with the grant and T310 given. With Granted, it is CALL-ACTIVE-TX.
func inGroupCall(grant cmce.TxGrant, timeout cmce.CallTimeout) func(*tester) {
	return func(t *tester) {
		if !t.pics.Has(outgoingGroup) {
			calledInGroup(cmce.PointToMultipoint, timeout)(t)
			return
		}
		registered(t)
		t.dialGroup(t.gssi, grant == cmce.Granted)
		t.call.timeout = timeout
		t.connect(grant)
		if grant == cmce.Granted {
			t.expectTraffic()
		} else {
			t.expectHeld("once it is connected")
		}
	}
}

// calledInGroup is CALL-ACTIVE-RX in a group call that the peer has made.
func calledInGroup(kind cmce.Communication, timeout cmce.CallTimeout) func(*tester) {
	return func(t *tester) {
		registered(t)
		t.newCall(kind, direct).timeout = timeout
		t.callGroup()
		t.expectHeld("after D-SETUP to its group")
	}
}
