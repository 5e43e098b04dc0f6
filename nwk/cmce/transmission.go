package cmce

import "github.com/pmrbench/pmrbench/internal/codec"

// TxGrant says who may transmit (14.8.42).
type TxGrant uint8

// The transmission grants.
const (
	Granted TxGrant = iota
	NotGranted
	RequestQueued
	GrantedToAnother
)

func (g TxGrant) String() string {
	return codec.Word(g, "transmission granted", "transmission not granted", "transmission request queued",
		"transmission granted to another user")
}

// TxPermission says whether a handset may ask to transmit (14.8.43).
type TxPermission uint8

// The transmission request permissions.
const (
	MayRequest TxPermission = iota
	MayNotRequest
)

func (p TxPermission) String() string {
	return codec.Word(p, "allowed to request", "not allowed to request")
}

// TxRequest says who wants to transmit first (14.8.36).
type TxRequest uint8

// The requests to transmit.
const (
	RequestToTransmit TxRequest = iota
	OtherMayTransmit
)

func (r TxRequest) String() string {
	return codec.Word(r, "request to transmit", "other party may transmit")
}

// TxPriority is the priority of a demand to transmit (14.8.47).
type TxPriority uint8

// The priorities of a demand.
const (
	LowPriority TxPriority = iota
	HighPriority
	PreemptivePriority
	EmergencyPriority
)

func (p TxPriority) String() string {
	return codec.Word(p, "low", "high", "pre-emptive", "emergency pre-emptive")
}
