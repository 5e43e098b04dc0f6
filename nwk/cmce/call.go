package cmce

import "github.com/pmrbench/pmrbench/internal/codec"

// CallID is the 14-bit call identifier, which the network chooses (14.8.3).
type CallID uint16

// DummyCall stands in until the network has chosen an identifier.
const DummyCall CallID = 0

// BasicService is the basic service information (14.8.2). Its zero value is an
// individual speech call in clear.
type BasicService struct {
	Mode          CircuitMode   `pdu:"circuit_mode,3"`
	Encrypted     bool          `pdu:"e2e_encrypted,1"`
	Communication Communication `pdu:"communication,2"`
	// SpeechOrSlots is the codec (0 is TETRA's) or, for data, the slots a frame less one.
	SpeechOrSlots uint8 `pdu:"speech_or_slots,2"`
}

// Modify changes the service of a call (14.8.26).
type Modify struct {
	Duplex  bool         `pdu:"duplex,1"`
	Service BasicService `pdu:"bsi"`
}

// CircuitMode is the traffic channel of a call (14.8.17a).
type CircuitMode uint8

// The circuit modes. The number is the interleaving depth.
const (
	Speech CircuitMode = iota
	Unprotected
	LowProtection1
	LowProtection4
	LowProtection8
	HighProtection1
	HighProtection4
	HighProtection8
)

func (m CircuitMode) String() string {
	return codec.Word(m, "TCH/S", "TCH/7.2", "TCH/4.8 N=1", "TCH/4.8 N=4", "TCH/4.8 N=8",
		"TCH/2.4 N=1", "TCH/2.4 N=4", "TCH/2.4 N=8")
}

// Communication says who takes part in a call (14.8.17c).
type Communication uint8

// The communication types.
const (
	PointToPoint Communication = iota
	PointToMultipoint
	AcknowledgedMultipoint
	Broadcast
)

func (c Communication) String() string {
	return codec.Word(c, "point-to-point", "point-to-multipoint", "point-to-multipoint acknowledged", "broadcast")
}

// CallPriority is 0 for none, else from 1 (lowest) to 15 (14.8.12).
type CallPriority uint8

// The ends of the pre-emptive priorities.
const (
	LowestPreemptive CallPriority = 12
	EmergencyCall    CallPriority = 15
)

// CallStatus says how a set-up is going (14.8.13).
type CallStatus uint8

// The call statuses.
const (
	CallProgressing CallStatus = iota
	CallQueued
	SubscriberPaged
	CallContinue
	HangTimeExpired
)

func (s CallStatus) String() string {
	return codec.Word(s, "call is progressing", "call is queued", "requested subscriber is paged",
		"call continue", "hang time expired")
}

// Notification is the notification indicator of a supplementary service (EN 300 392-9).
type Notification uint8

// The notifications of late entry.
const (
	LateEntryBroadcast Notification = iota
	LateEntryAcknowledgement
	LateEntryPaging
)

// DisconnectCause says why a call ends (14.8.18).
type DisconnectCause uint8

// The disconnect causes.
const (
	CauseNotDefined DisconnectCause = iota
	UserRequested
	CalledPartyBusy
	CalledPartyNotReachable
	EncryptionNotSupported
	Congestion
	TrafficCaseNotAllowed
	TrafficCaseIncompatible
	ServiceNotAvailable
	PreemptiveUse
	InvalidCallIdentifier
	RejectedByCalledParty
	NoIdleCCEntity
	ExpiryOfTimer
	SwMIRequested
	AcknowledgedServiceNotCompleted
	UnknownTETRAIdentity
	SSSpecific
	UnknownExternalIdentity
	OtherRestorationFailed
	EncryptionRequired
	ConcurrentSetupNotSupported
	SameDMGate
	NonOwnerRequested
)

func (c DisconnectCause) String() string {
	return codec.Word(c,
		"cause not defined or unknown",
		"user requested disconnect",
		"called party busy",
		"called party not reachable",
		"called party does not support encryption",
		"congestion in infrastructure",
		"not allowed traffic case",
		"incompatible traffic case",
		"requested service not available",
		"pre-emptive use of resource",
		"invalid call identifier",
		"call rejected by the called party",
		"no idle CC entity",
		"expiry of timer",
		"SwMI requested disconnection",
		"acknowledged service not completed",
		"unknown TETRA identity",
		"SS-specific disconnection",
		"unknown external subscriber identity",
		"call restoration of the other user failed",
		"called party requires encryption",
		"concurrent set-up not supported",
		"called party is under the same DM-GATE",
		"non-call owner requested disconnection",
	)
}
