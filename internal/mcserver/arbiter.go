package mcserver

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// The timers of a floor control server (TS 24.380, clause 11).
const (
	endOfMedia   = 4 * time.Second  // T1
	longestBurst = 30 * time.Second // T2
	revokeGrace  = 3 * time.Second  // T3
	inactivity   = 30 * time.Second // T4
	repeatTime   = time.Second      // T7, T8 and T20
	idleSends    = 10               // C7
	grantSends   = 3                // C20
)

// arbiter is the floor control server of a free-running call (TS 24.380, 6.3).
type arbiter struct {
	call  *Call
	clock mcnet.Clock

	state       floorState
	queued      bool // the client's request waits
	otherAsks   bool // the other member, who outranks the client, holds PTT
	t1, t2, t3  mcnet.Timer
	t4, repeat  mcnet.Timer
	again       func() // what repeat sends
	repeatsLeft int
}

type floorState uint8

const (
	idle floorState = iota
	clientHasFloor
	revoking
	otherHasFloor
)

// OtherTalks works the PTT of the other member of a free-running call, who
// pre-empts the client.
func (c *Call) OtherTalks(pressed bool) {
	a := c.arbiter
	switch a.otherAsks = pressed; {
	case pressed && a.state == clientHasFloor:
		a.revoke(floor.RevokePreempted)
	case pressed && a.state == idle, !pressed && a.state == otherHasFloor:
		a.moveOn()
	}
}

// begin starts a call that the client made.
func (a *arbiter) begin(implicitRequest, grantedInAnswer bool) {
	switch {
	case grantedInAnswer:
		a.call.clientTalks = true
		a.enterGranted()
	case implicitRequest:
		a.queued = true // so that the grant is repeated, should it overtake the 200
		fallthrough
	default:
		a.moveOn()
	}
}

func (a *arbiter) enter(state floorState) {
	*a = arbiter{call: a.call, clock: a.clock, state: state, queued: a.queued, otherAsks: a.otherAsks}
}

func (a *arbiter) enterGranted() {
	a.enter(clientHasFloor)
	a.queued = false
	a.t1.Start(a.clock, endOfMedia)
	a.t2.Start(a.clock, longestBurst)
}

func (a *arbiter) sendRepeatedly(sends int, send func()) {
	send()
	if a.again, a.repeatsLeft = send, sends-1; a.repeatsLeft > 0 {
		a.repeat.Start(a.clock, repeatTime)
	}
}

// moveOn gives a free floor to whoever waits for it.
func (a *arbiter) moveOn() {
	switch {
	case a.otherAsks:
		a.enter(otherHasFloor)
		a.call.Take()
	case a.queued:
		a.enterGranted()
		a.sendRepeatedly(grantSends, func() { a.call.Grant(false) })
	default:
		a.enter(idle)
		a.t4.Start(a.clock, inactivity)
		a.sendRepeatedly(idleSends, a.call.Idle)
	}
}

func (a *arbiter) revoke(cause floor.RejectCause) {
	a.enter(revoking)
	a.t3.Start(a.clock, revokeGrace)
	a.sendRepeatedly(int(revokeGrace/repeatTime), func() { a.call.Revoke(cause) })
}

func (a *arbiter) receive(m floor.Message) {
	switch {
	case m.Type == floor.Release:
		a.queued = false
		a.moveOn()
	case m.Type == floor.QueuePositionRequest && a.queued:
		a.call.Queue(1)
	case m.Type == floor.QueuePositionRequest:
		a.call.Queue(floor.NotQueued)
	case m.Type != floor.Request, a.state == revoking:
	case a.state == idle:
		a.enterGranted()
		fallthrough
	case a.state == clientHasFloor:
		a.call.Grant(false)
	case a.call.Options.Queueing:
		a.queued = true
		a.call.Queue(1)
	default:
		a.call.Deny(floor.DenyTaken)
	}
}

func (a *arbiter) hearSpeech() {
	if a.state == clientHasFloor {
		a.repeat.Stop()
		a.t1.Start(a.clock, endOfMedia)
	}
}

func (a *arbiter) tick() {
	switch {
	case a.t1.Expired(a.clock), a.t3.Expired(a.clock):
		a.moveOn()
	case a.t2.Expired(a.clock):
		a.revoke(floor.RevokeTooLong)
	case a.t4.Expired(a.clock):
		a.call.Release()
	case a.repeat.Expired(a.clock):
		a.sendRepeatedly(a.repeatsLeft, a.again)
	}
}
