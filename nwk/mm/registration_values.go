package mm

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
)

// UpdateType says why a handset registers (16.10.35).
type UpdateType uint8

// The location update types.
const (
	RoamingLocationUpdating UpdateType = iota
	MigratingLocationUpdating
	PeriodicLocationUpdating
	ITSIAttach
	ServiceRestorationRoaming
	ServiceRestorationMigrating
	DemandLocationUpdating
	DisabledMSUpdating
)

func (t UpdateType) String() string {
	return codec.Word(t,
		"roaming location updating",
		"migrating location updating",
		"periodic location updating",
		"ITSI attach",
		"service restoration roaming location updating",
		"service restoration migrating location updating",
		"demand location updating",
		"disabled MS updating",
	)
}

// Accepted is the accept type that answers a demand of this type.
func (t UpdateType) Accepted() AcceptType {
	if t == MigratingLocationUpdating {
		return MigrationAccepted
	}
	return AcceptType(t)
}

// AcceptType says which registration is accepted (16.10.35a). Those with no
// constant come from UpdateType.Accepted.
type AcceptType uint8

// The accept types that differ from the update type of the same value.
const (
	TemporaryRegistration AcceptType = 1
	MigrationAccepted     AcceptType = 5
)

func (t AcceptType) String() string {
	switch t {
	case TemporaryRegistration:
		return "temporary registration"
	case MigrationAccepted:
		return "migrating or service restoration migrating location updating"
	}
	return UpdateType(t).String()
}

// RejectCause says why a registration is refused (16.10.42).
type RejectCause uint8

// The reject causes.
const (
	ITSIUnknown RejectCause = iota + 1
	IllegalMS
	LANotAllowed
	LAUnknown
	NetworkFailure
	Congestion
	ForwardRegistrationFailure
	ServiceNotSubscribed
	MandatoryElementError
	MessageConsistencyError
	RoamingNotSupported
	MigrationNotSupported
	NoCipherKSG
	CipherKSGNotSupported
	CipherKeyTypeNotAvailable
	CipherKeyNotAvailable
	_
	CipheringRequired
	AuthenticationFailure
	CACellNotPermitted
	DACellNotPermitted
)

func (c RejectCause) String() string {
	return codec.Word(c,
		"",
		"ITSI/ATSI unknown",
		"illegal MS",
		"LA not allowed",
		"LA unknown",
		"network failure",
		"congestion",
		"forward registration failure",
		"service not subscribed",
		"mandatory element error",
		"message consistency error",
		"roaming not supported",
		"migration not supported",
		"no cipher KSG",
		"identified cipher KSG not supported",
		"requested cipher key type not available",
		"identified cipher key not available",
		"",
		"ciphering required",
		"authentication failure",
		"use of CA cell not permitted",
		"use of DA cell not permitted",
	)
}

// LATimer is how long a registration holds in a location area (16.10.33).
type LATimer uint8

// The LA timers.
const (
	LA10min LATimer = iota
	LA30min
	LA1h
	LA2h
	LA4h
	LA8h
	LA24h
	LANoTiming
)

func (t LATimer) String() string {
	return codec.Word(t, "10m", "30m", "1h", "2h", "4h", "8h", "24h", "no timing")
}

// ClassOfMS is the capabilities that a handset declares (16.10.5).
type ClassOfMS uint32

// The capabilities, first on air first. The gap holds the version.
const (
	FrequencyDuplex ClassOfMS = 1 << (23 - iota)
	Multislot
	ConcurrentCarriers
	Voice
	NoEndToEndEncryption
	CircuitModeData
	PacketData
	FastSwitching
	DCKEncryption
	CLCHNeeded
	ConcurrentCalls
	AdvancedLink
	MinimumMode
	CarrierSpecificSignalling
	Authentication
	SCKEncryption
	_
	_
	_
	CommonSCCH
	_
	MACDBlck
	ExtendedAdvancedLink
	D8PSK
)

const versionShift = 5

// Has reports whether all these capabilities are declared.
func (c ClassOfMS) Has(capabilities ClassOfMS) bool { return c&capabilities == capabilities }

// Version is the air interface standard version number, 0 to 7.
func (c ClassOfMS) Version() uint8 { return uint8(c >> versionShift & 7) }

// WithVersion is c with that version number.
func (c ClassOfMS) WithVersion(version uint8) ClassOfMS {
	return c&^(7<<versionShift) | ClassOfMS(version&7)<<versionShift
}

func (c ClassOfMS) String() string { return fmt.Sprintf("0x%06X", uint32(c)) }
