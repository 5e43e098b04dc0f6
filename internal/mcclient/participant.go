package mcclient

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

type floorState uint8

const (
	noPermission floorState = iota
	pendingRequest
	hasPermission
	pendingRelease
	queued
)

// sends is C100, C101 and C104: how often a message is sent in all.
const sends = 3

// participant is the floor participant of TS 24.380, 6.2.4.
type participant struct {
	clock    mcnet.Clock
	timers   body.FloorTimers
	fault    fault.Fault
	wantsAck bool
	send     func(floor.Message)
	options  sdp.FloorOptions
	kind     mcsip.Kind

	state      floorState
	notices    []Notice
	dualFloor  floor.Indicator // the G bit of the grant
	retry      retry
	t103, t132 mcnet.Timer
	mayAccept  bool // a queued request is granted
	hearing    bool
	stuck      bool // a fault has left the microphone open
}

// retry is T100, T101 or T104, of which only one runs at a time, with its counter.
type retry struct {
	mcnet.Timer
	message floor.Message
	period  time.Duration
	count   int
}

func (p *participant) enter(state floorState) {
	p.state, p.mayAccept = state, false
	p.retry.Stop()
	p.t132.Stop()
}

func (p *participant) sendUntilAnswered(m floor.Message, period time.Duration) {
	p.retry = retry{message: m, period: period}
	p.resend()
}

func (p *participant) resend() {
	p.retry.count++
	p.retry.Start(p.clock, p.retry.period)
	p.send(p.retry.message)
}

func (p *participant) notify(n Notice) {
	if !slices.Contains(p.notices, n) {
		p.notices = append(p.notices, n)
	}
}

func (p *participant) notifyUnless(f fault.Fault, n Notice) {
	if p.fault != f {
		p.notify(n)
	}
}

func (p *participant) talks() bool {
	return p.state == hasPermission || p.stuck || p.state == queued && p.fault == mcfault.TalksWhenQueued
}

func (p *participant) indicator() floor.Indicator {
	if p.options.Queueing {
		return p.kind.Indicator() | floor.QueueingSupported
	}
	return p.kind.Indicator()
}

// press is 6.2.4.3.5.
func (p *participant) press() {
	p.notices = nil
	switch {
	case p.mayAccept, p.fault == mcfault.TalksWithoutRequest:
		p.enter(hasPermission)
	case p.state == noPermission:
		priority := floor.Priority(p.options.Priority)
		if p.fault == mcfault.PriorityTooHigh {
			priority = 255
		}
		request := floor.Message{Type: floor.Request, Fields: []floor.Field{priority}}
		if p.fault != mcfault.RequestLacksIndicator {
			request.Fields = append(request.Fields, p.indicator())
		}
		p.enter(pendingRequest)
		p.sendUntilAnswered(request, p.timers.T101)
	}
}

// letGo is 6.2.4.5.3 and 6.2.4.9.6.
func (p *participant) letGo() {
	burst := p.state == hasPermission || p.mayAccept
	p.stuck = burst && p.fault == mcfault.TalksAfterRelease
	switch {
	case p.state == noPermission, p.state == pendingRelease, p.state == queued && p.fault == mcfault.StaysInQueue:
	case burst && p.fault == mcfault.NoFloorRelease:
		p.enter(noPermission)
	default:
		p.release()
	}
}

func (p *participant) release() {
	release := floor.Message{Type: floor.Release, AckRequired: p.wantsAck, Fields: []floor.Field{p.indicator() | p.dualFloor}}
	switch p.fault {
	case mcfault.ReleaseLacksIndicator:
		release.Fields = nil
	case mcfault.ReleaseSetsDualFloor:
		release.Fields[0] = p.indicator() | floor.DualFloor
	}
	p.dualFloor = 0
	p.enter(pendingRelease)
	p.sendUntilAnswered(release, p.timers.T100)
}

// askPosition is 6.2.4.9.9.
func (p *participant) askPosition() {
	if p.state == queued && p.fault != mcfault.NoPositionRequest {
		p.sendUntilAnswered(floor.Message{Type: floor.QueuePositionRequest}, p.timers.T104)
	}
}

func (p *participant) receive(m floor.Message) {
	if m.AckRequired {
		p.acknowledge(m)
	}
	indicator, _ := floor.Get[floor.Indicator](m)
	asking := p.state == pendingRequest || p.state == queued
	switch {
	case m.Type == floor.Granted && asking:
		p.dualFloor = indicator & floor.DualFloor
		p.granted()
	case m.Type == floor.Deny && asking: // 6.2.4.4.4
		p.notifyUnless(mcfault.DenyNotShown, Denied)
		p.stuck = p.fault == mcfault.TalksWhenDenied
		p.enter(noPermission)
	case m.Type == floor.QueuePositionInfo && asking: // 6.2.4.4.9
		p.notifyUnless(mcfault.QueueingNotShown, Queued)
		p.enter(queued)
	case m.Type == floor.Revoke && p.state == hasPermission && p.fault != mcfault.IgnoresRevoke: // 6.2.4.5.4
		p.notify(Revoked)
		p.dualFloor, p.stuck = indicator&floor.DualFloor, p.fault == mcfault.TalksAfterRevoke
		p.release()
	case m.Type == floor.Taken:
		if p.notify(Taken); p.state != queued {
			p.enter(noPermission)
		}
	case m.Type == floor.Idle && p.state != pendingRequest:
		p.notify(Idle)
		p.hearing = false
		p.enter(noPermission)
	}
}

func (p *participant) acknowledge(m floor.Message) {
	source := floor.Participant
	switch p.fault {
	case mcfault.NoFloorAck:
		return
	case mcfault.AckWrongType:
		m.Type = floor.Ack
	case mcfault.AckWrongSource:
		source = floor.ControllingFunction
	}
	p.send(m.Acknowledge(source))
}

// granted is 6.2.4.4.2 and 6.2.4.9.4.
func (p *participant) granted() {
	p.hearing = false
	if p.state == pendingRequest {
		p.notifyUnless(mcfault.GrantNotShown, Granted)
		p.enter(hasPermission)
	} else if !p.mayAccept {
		p.notifyUnless(mcfault.QueuedGrantNotShown, Granted)
		p.retry.Stop()
		p.t132.Start(p.clock, p.timers.T132)
		p.mayAccept = true
	}
}

func (p *participant) hearSpeech() {
	if p.state == pendingRelease {
		p.enter(noPermission)
	}
	p.hearing = true
	p.t103.Start(p.clock, p.timers.T103)
}

func (p *participant) tick() {
	if p.t103.Expired(p.clock) {
		p.hearing = false
	}
	switch {
	case p.t132.Expired(p.clock):
		p.release()
	case !p.retry.Expired(p.clock):
	case p.retry.count < sends:
		p.resend()
	case p.state == queued:
		p.release()
	default:
		if p.state == pendingRequest {
			p.notify(Unanswered)
		}
		p.enter(noPermission)
	}
}
