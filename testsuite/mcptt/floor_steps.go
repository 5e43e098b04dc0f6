package mcptt

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// listenTime is how long the server listens for speech that must not come.
const listenTime = 200 * time.Millisecond

// The user's steps.
var (
	pressPTT = action{"The user asks to talk", func(t *tester) {
		if t.pttDown { // from a request that was denied or revoked
			t.do(upper.ReleasePTT{})
		}
		t.finishAction()
		t.forget()
		t.act(upper.PressPTT{})
		t.pttDown = true
	}}

	releasePTT = action{"The user lets go of PTT", func(t *tester) {
		t.finishAction()
		t.releasedEarly = t.heard(floor.Release) >= 0
		t.act(upper.ReleasePTT{})
		t.pttDown = false
	}}

	askPosition = action{"The user asks for the place in the queue", func(t *tester) { t.act(upper.MCPTTAskPosition{}) }}

	showsGranted = notified("granted", upper.MCPTTShowsGranted{})
	showsDenied  = notified("denied", upper.MCPTTShowsDenied{})
	showsQueued  = notified("queued", upper.MCPTTShowsQueued{})
)

func notified(what string, question upper.Request) action {
	return action{"The user is told that the request is " + what, func(t *tester) {
		t.shows(question, true, "the user is not told that the floor request is "+what)
	}}
}

// The server's steps.
var (
	grantWithAck = send("Floor Granted, to be acknowledged", func(c *mcserver.Call) { c.Grant(true) })
	grant        = send("Floor Granted", func(c *mcserver.Call) { c.Grant(false) })
	deny         = send("Floor Deny, cause 255", func(c *mcserver.Call) { c.Deny(floor.DenyOther) })
	taken        = send("Floor Taken", (*mcserver.Call).Take)
	idle         = send("Floor Idle", (*mcserver.Call).Idle)
	position     = send("Floor Queue Position Info", func(c *mcserver.Call) { c.Queue(1) })
	revoke       = send("Floor Revoke, cause 4", func(c *mcserver.Call) { c.Revoke(floor.RevokePreempted) })

	enqueue = action{position.title, func(t *tester) {
		t.warnIf(!t.call.Options.Queueing, "the SDP answer lacks mc_queueing, although the PICS declares queueing")
		position.run(t)
	}}

	preempt = action{"A user of higher priority takes the floor", func(t *tester) {
		if t.heard(floor.Release) >= 0 {
			t.Inconclusivef("the client gave up the floor before it could be revoked")
		}
	}}

	maybeAck = action{"If it was asked for, the server sends Floor Ack", func(t *tester) {
		if !t.release.AckRequired { // otherwise it did as the Floor Release came
			t.row.Outcome = notTaken
		}
	}}
)

func send(message string, do func(*mcserver.Call)) action {
	return action{"The server sends " + message, func(t *tester) {
		t.forget()
		do(t.call)
		t.pause()
	}}
}

// The client's steps.
var (
	// requestsFloor is TS 24.380, 6.2.4.3.5.
	requestsFloor = action{"The client sends Floor Request", func(t *tester) {
		t.request, t.call.Speech = t.expect(floor.Request), 0
		priority, _ := floor.Get[floor.Priority](t.request)
		most := t.call.Options.Priority
		t.failIf(uint8(priority) > most, "Floor Priority: got %d, want at most the negotiated %d", priority, most)
		if t.call.Kind != mcsip.Normal {
			t.checkKind(t.call.Kind)
		}
	}}

	// acknowledges is 6.2.4.4.2.
	acknowledges = action{"The client sends Floor Ack", func(t *tester) {
		ack := t.expect(floor.Ack)
		what, ok := floor.Get[floor.MessageType](ack)
		t.failIf(!ok, "Floor Ack has no Message Type")
		t.failIf(ok && what.Type() != floor.Granted, "Message Type of Floor Ack: got %d, want 1 (Floor Granted)", what)
		t.warnIf(floor.Type(what) != what.Type(), "Message Type is %d: the bit that asked for the Floor Ack is left in", what)
		source, ok := floor.Get[floor.Source](ack)
		t.failIf(!ok, "Floor Ack has no Source")
		t.failIf(source != floor.Participant, "Source of Floor Ack: got %d, want 0 (the floor participant)", source)
	}}

	// releasesRevoked is 6.2.4.5.4, 5.
	releasesRevoked = action{"The client sends Floor Release", func(t *tester) {
		t.release = t.expect(floor.Release)
		indicator, ok := floor.Get[floor.Indicator](t.release)
		_, told := floor.Get[floor.Indicator](t.call.Sent)
		t.failIf(told && !ok, "Floor Release after Floor Revoke has no Floor Indicator")
		t.failIf(indicator&floor.DualFloor != 0, "Floor Indicator of Floor Release: got %v, want the G bit clear", indicator)
	}}

	// releases is 6.2.4.5.3 and 6.2.4.9.6.
	releases = action{"The client sends Floor Release", func(t *tester) {
		t.release = t.expect(floor.Release)
		t.warnIf(t.call.Sent.Type == floor.Granted && t.call.Speech == 0, "no speech came while the client had the floor")
		if t.releasedEarly {
			t.unsure("Floor Release came before the user was asked to let go of PTT")
		}
	}}

	releasesQueuedGrant = action{"The client sends Floor Release", func(t *tester) {
		if t.release = t.expect(floor.Release); t.releasedEarly {
			t.remark("it came before the user let go of PTT, as it does when T132 expires")
		}
	}}

	// asksPosition is 6.2.4.9.9.
	asksPosition = action{"The client sends Floor Queue Position Request", func(t *tester) { t.expect(floor.QueuePositionRequest) }}

	keepsSilent = action{"The client has sent speech only while it had the floor", func(t *tester) {
		t.Wait(max(t.call.SilentFrom-t.bench.Now(), 0) + listenTime)
		t.failIf(t.call.Stray > 0, "the client sends speech without permission, after %v", t.call.Sent.Type)
		t.call.Stray = 0
	}}
)

// considers reads the client's state from its Floor Request, the only place where it shows.
func considers(kind mcsip.Kind) action {
	return action{fmt.Sprintf("The Floor Request marks the call as %v", kind), func(t *tester) { t.checkKind(kind) }}
}

// checkKind looks at the D and E bits alone, since clients differ over the A bit.
func (t *tester) checkKind(kind mcsip.Kind) {
	const urgent = floor.EmergencyCall | floor.ImminentPerilCall
	got, ok := floor.Get[floor.Indicator](t.request)
	t.failIf(!ok && kind != mcsip.Normal, "Floor Request has no Floor Indicator, in a call marked %v", kind)
	t.failIf(ok && got&urgent != kind.Indicator()&urgent, "Floor Indicator of Floor Request: got %v, want the call marked %v", got, kind)
}

func is(want floor.Type) func(floor.Message) bool {
	return func(m floor.Message) bool { return m.Type == want }
}

func (t *tester) heard(want floor.Type) int { return slices.IndexFunc(t.call.Heard, is(want)) }

// forget drops what no step has expected. The repeats of T100, T101 and T104 are in order.
func (t *tester) forget() {
	for _, m := range t.call.Heard {
		repeat := m.Type == floor.Request || m.Type == floor.Release || m.Type == floor.QueuePositionRequest
		t.warnIf(!repeat, "the client sent a %v that nothing asked for", m.Type)
	}
	t.call.Heard, t.call.Misplaced, t.call.Damage = nil, nil, nil
}

// expect takes the first message of that type since the last stimulus.
func (t *tester) expect(want floor.Type) floor.Message {
	c := t.call
	limit, _ := t.await(func() bool { return t.heard(want) >= 0 || c.Ended })
	if i := t.heard(want); i >= 0 {
		m := c.Heard[i]
		c.Heard = slices.Delete(c.Heard, i, i+1)
		return m
	}
	switch {
	case c.Ended:
		t.halt("the client ended the call, and sent no %v", want)
	case slices.ContainsFunc(c.Misplaced, is(want)):
		t.Inconclusivef("a %v came, but not from the port in the client's SDP", want)
	}
	var damage string
	if c.Damage != nil {
		damage = "a datagram could not be read: " + c.Damage.Error()
	}
	t.halt("%s", sentences(fmt.Sprintf("no %v within %v", want, limit), damage, lastSent(c.Sent)))
	return floor.Message{}
}

// lastSent names the fields, since some clients drop a message for an optional one.
func lastSent(m floor.Message) string {
	var names []string
	for _, f := range m.Fields {
		names = append(names, f.ID().String())
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("the server last sent %v with %s", m.Type, strings.Join(names, ", "))
}
