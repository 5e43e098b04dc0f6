package mcserver

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// FloorState is the media plane of a call.
type FloorState struct {
	// Heard is the client's latest floor messages. The owner may take them.
	Heard []floor.Message
	// Misplaced is likewise those from the client's address, but not its port.
	// They are not acted on.
	Misplaced []floor.Message
	// Damage is what was wrong with the latest datagram that could not be read.
	Damage error
	// Sent is the server's latest message, other than a Floor Ack.
	Sent floor.Message
	// Speech counts the client's packets while it had the floor, and Stray the others.
	Speech, Stray int
	// SilentFrom is when the last burst's grace ends.
	SilentFrom time.Duration

	floorPeer, speechPeer   netip.AddrPort
	ssrc                    uint32
	sequence                floor.SequenceNumber
	talker                  mcnet.Talker
	clientTalks, otherTalks bool
}

const (
	maxHeard = 1024
	// scriptedBurst leaves a human time to answer questions with PTT down.
	scriptedBurst = 10 * time.Minute
)

func keep(list []floor.Message, messages ...floor.Message) []floor.Message {
	list = append(list, messages...)
	return list[max(len(list)-maxHeard, 0):]
}

func (c *Call) receiveFloor(p mcnet.Packet) {
	s := c.server
	messages, err := floor.Parse(p.Data)
	if c.Ended || p.Remote != c.floorPeer {
		if p.Remote.Addr() == c.floorPeer.Addr() {
			c.Misplaced = keep(c.Misplaced, messages...)
		}
		s.ignore(p, "it is not from the floor participant of a call")
		return
	}
	if errors.Is(err, floor.ErrProtected) {
		s.Protection = "protected floor control"
	}
	if err != nil {
		c.Damage = err
		s.config.Watch(Event{Packet: p, Name: "unreadable floor control", Detail: err.Error()})
		return
	}
	for _, m := range messages {
		s.config.Watch(Event{Packet: p, Name: m.Type.String(), Detail: m.Details()})
		p.Data = nil // the datagram is told of once
		c.take(m)
	}
}

func (c *Call) take(m floor.Message) {
	c.Heard = keep(c.Heard, m)
	if m.Type == floor.Release {
		c.endBurst()
	}
	if m.AckRequired && m.Type != floor.Ack {
		c.transmit(m.Acknowledge(floor.ControllingFunction))
	}
	if c.arbiter != nil {
		c.arbiter.receive(m)
	}
}

func (c *Call) receiveSpeech(p mcnet.Packet) {
	if c.Ended || p.Remote != c.speechPeer || !mcnet.IsSpeech(p.Data, c.talker.PayloadType) {
		c.server.ignore(p, "it is not the speech of a call")
		return
	}
	c.server.config.Watch(Event{Packet: p, Name: "RTP"})
	switch {
	case c.clientTalks:
		c.Speech++
		if c.arbiter != nil {
			c.arbiter.hearSpeech()
		}
	case c.server.clock.Now() > c.SilentFrom:
		c.Stray++
	}
}

func (c *Call) endBurst() {
	if c.clientTalks {
		c.clientTalks, c.SilentFrom = false, c.server.clock.Now()+c.server.config.MediaGrace
	}
}

// Grant sends Floor Granted.
func (c *Call) Grant(ackRequired bool) {
	burst := scriptedBurst
	if c.arbiter != nil {
		burst = longestBurst
	}
	c.clientTalks, c.otherTalks = true, false
	c.send(floor.Message{Type: floor.Granted, AckRequired: ackRequired}, floor.Duration(burst/time.Second), floor.Priority(c.Options.Priority))
}

// Take sends Floor Taken, and then the other member's speech.
func (c *Call) Take() {
	c.endBurst()
	c.otherTalks = true
	c.sequence++
	c.send(floor.Message{Type: floor.Taken}, floor.GrantedParty(c.server.config.OtherUserID), floor.Permission(1), c.sequence)
}

// Idle sends Floor Idle.
func (c *Call) Idle() {
	c.endBurst()
	c.otherTalks = false
	c.sequence++
	c.send(floor.Message{Type: floor.Idle}, c.sequence)
}

// Deny sends Floor Deny.
func (c *Call) Deny(cause floor.RejectCause) { c.send(floor.Message{Type: floor.Deny}, cause) }

// Revoke sends Floor Revoke. The client's speech is let through until its Floor Release.
func (c *Call) Revoke(cause floor.RejectCause) { c.send(floor.Message{Type: floor.Revoke}, cause) }

// Queue sends Floor Queue Position Info.
func (c *Call) Queue(position uint8) {
	c.send(floor.Message{Type: floor.QueuePositionInfo}, floor.QueueInfo{Position: position, Priority: floor.Priority(c.Options.Priority)})
}

func (c *Call) send(m floor.Message, fields ...floor.Field) {
	m.Fields = fields
	if slices.Contains(c.server.config.Indicated, m.Type) {
		m.Fields = append(m.Fields, c.Kind.Indicator()|floor.QueueingSupported)
	}
	c.Sent = m
	c.transmit(m)
}

func (c *Call) transmit(m floor.Message) {
	m.SSRC = c.ssrc
	data, err := m.Append(nil)
	if err != nil {
		c.server.Trouble = err
	} else if c.floorPeer.IsValid() && !c.Ended {
		c.server.send(mcnet.Packet{Flow: mcnet.Flow{Channel: mcnet.Floor, Remote: c.floorPeer}, Data: data}, m.Type.String(), m.Details())
	}
}
