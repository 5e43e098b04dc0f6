package floor

import (
	"fmt"
	"strings"
)

// FieldID identifies a field (8.2.3).
type FieldID uint8

// Field is one of the types below.
type Field interface{ ID() FieldID }

type (
	// Priority is the Floor Priority. Higher wins.
	Priority uint8
	// Duration is how many seconds the granted party may talk.
	Duration uint16
	// RejectCause says why the floor is denied or revoked.
	RejectCause struct {
		Cause  uint16 `json:"cause"`
		Phrase string `json:"phrase,omitempty"`
	}
	// QueueInfo is a request's place in the queue.
	QueueInfo struct {
		Position uint8    `json:"position"`
		Priority Priority `json:"priority"`
	}
	// GrantedParty is the MCPTT ID of who has the floor.
	GrantedParty string
	// Permission is 1 if the receiver may request the floor.
	Permission uint16
	// UserID is an MCPTT ID.
	UserID string
	// QueueSize counts the queued requests.
	QueueSize uint16
	// SequenceNumber counts Floor Taken and Floor Idle together.
	SequenceNumber uint16
	// QueuedUserID is the MCPTT ID of a queued user.
	QueuedUserID string
	// Source says who sends a Floor Ack.
	Source uint16
	// TrackInfo routes a message through non-controlling functions.
	TrackInfo struct {
		Queueing        uint8    `json:"queueing_capability"`
		ParticipantType string   `json:"participant_type"`
		References      []uint32 `json:"participant_refs"`
	}
	// MessageType is what a Floor Ack acknowledges. Some clients leave the bit in
	// it that asked for the acknowledgement.
	MessageType uint8
	// Indicator is the Floor Indicator: the kind of call.
	Indicator uint16
	// SSRC is that of the granted party.
	SSRC uint32
	// FunctionalAlias is a URI for the talker's role.
	FunctionalAlias string
	// Location is where the talker is. Type 0 means that it is not given.
	Location struct {
		Type uint8  `json:"type"`
		Data []byte `json:"data,omitempty"`
	}
	// Opaque is a field whose value is not decoded.
	Opaque struct {
		Field FieldID `json:"id"`
		Value []byte  `json:"value"`
	}
)

// The bits of an Indicator, A to I.
const (
	NormalCall Indicator = 0x8000 >> iota
	BroadcastCall
	SystemCall
	EmergencyCall
	ImminentPerilCall
	QueueingSupported
	DualFloor
	TemporaryGroupCall
	MultiTalker
)

// The sources that the two ends of a call use.
const (
	Participant         Source = 0
	ControllingFunction Source = 2
)

// NotQueued is the position of a request that is not in the queue.
const NotQueued = 254

// Causes of Floor Deny (8.2.6.2) and of Floor Revoke (8.2.10.2).
var (
	DenyTaken       = RejectCause{1, "Another MCPTT client has permission"}
	DenyOther       = RejectCause{255, "Other reason"}
	RevokeTooLong   = RejectCause{2, "Media burst too long"}
	RevokePreempted = RejectCause{4, "Media Burst pre-empted"}
)

// ID implements Field.
func (Priority) ID() FieldID { return 0 }

// ID implements Field.
func (Duration) ID() FieldID { return 1 }

// ID implements Field.
func (RejectCause) ID() FieldID { return 2 }

// ID implements Field.
func (QueueInfo) ID() FieldID { return 3 }

// ID implements Field.
func (GrantedParty) ID() FieldID { return 4 }

// ID implements Field.
func (Permission) ID() FieldID { return 5 }

// ID implements Field.
func (UserID) ID() FieldID { return 6 }

// ID implements Field.
func (QueueSize) ID() FieldID { return 7 }

// ID implements Field.
func (SequenceNumber) ID() FieldID { return 8 }

// ID implements Field.
func (QueuedUserID) ID() FieldID { return 9 }

// ID implements Field.
func (Source) ID() FieldID { return 10 }

// ID implements Field.
func (TrackInfo) ID() FieldID { return 11 }

// ID implements Field.
func (MessageType) ID() FieldID { return 12 }

// ID implements Field.
func (Indicator) ID() FieldID { return 13 }

// ID implements Field.
func (SSRC) ID() FieldID { return 14 }

// ID implements Field.
func (FunctionalAlias) ID() FieldID { return 17 }

// ID implements Field.
func (Location) ID() FieldID { return 19 }

// ID implements Field.
func (o Opaque) ID() FieldID { return o.Field }

// Type is the message that is acknowledged.
func (t MessageType) Type() Type { return Type(t &^ ackBit) }

func (c RejectCause) String() string {
	if c.Phrase == "" {
		return fmt.Sprint(c.Cause)
	}
	return fmt.Sprintf("%d %q", c.Cause, c.Phrase)
}

func (q QueueInfo) String() string {
	return fmt.Sprintf("position %d at priority %d", q.Position, q.Priority)
}

func (t TrackInfo) String() string {
	return fmt.Sprintf("queueing %d for %q by %d", t.Queueing, t.ParticipantType, t.References)
}

func (l Location) String() string {
	return strings.TrimSpace(fmt.Sprintf("type %d %x", l.Type, l.Data))
}

func (o Opaque) String() string { return fmt.Sprintf("0x%x", o.Value) }

func (i Indicator) String() string {
	var set []string
	for n, name := range []string{
		"normal", "broadcast", "system", "emergency", "imminent peril", "queueing", "dual floor", "temporary group", "multi-talker",
	} {
		if i&(NormalCall>>n) != 0 {
			set = append(set, name)
		}
	}
	return fmt.Sprintf("0x%04x [%s]", uint16(i), strings.Join(set, ", "))
}
