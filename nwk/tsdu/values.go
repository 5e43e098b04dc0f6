package tsdu

import (
	"fmt"
	"reflect"
	"strings"
)

// Cause says why something ends or is refused (PAS 0001-3-2, 5.2).
//
// The constants of this and the following enumerations are their built-in values
// on air. A value on air that has no name is read as Unlisted plus that value.
type Cause uint16

// Unlisted is added to a value that an enumeration has no name for.
const Unlisted = 0x100

// The causes that the conformance tests name.
const (
	Normal                   Cause = 0x00
	AbnormalRelease          Cause = 0x01
	TerminalPreemption       Cause = 0x02
	ResourcePreemption       Cause = 0x03
	InsufficientTCHQuality   Cause = 0x04
	ClearedByUser            Cause = 0x05
	PowerSupplyFailure       Cause = 0x06
	ApplicationEvent         Cause = 0x07
	IdentificationError      Cause = 0x08
	UnknownCallingParty      Cause = 0x09
	BarredCallingParty       Cause = 0x0A
	BarredCalledParty        Cause = 0x0B
	ServiceNotImplemented    Cause = 0x0D
	LackOfResources          Cause = 0x0E
	OperatorDecision         Cause = 0x0F
	EndOfRinging             Cause = 0x11
	VoiceInactivity          Cause = 0x12
	HostAddressNotValid      Cause = 0x13
	AlreadyForwarded         Cause = 0x14
	InconsistentAddress      Cause = 0x15
	NetworkEvent             Cause = 0x16
	UnreachableMaster        Cause = 0x1D
	NoReply                  Cause = 0x40
	CalledPartyAbsent        Cause = 0x41
	CalledPartyBusy          Cause = 0x42
	UnreachableTerminal      Cause = 0x43
	UnknownCalledParty       Cause = 0x44
	TransferFailure          Cause = 0x47
	UserRefusal              Cause = 0x48
	UDTNotConnected          Cause = 0x61
	DownlinkTransfer         Cause = 0x62
	ApplicationTypeError     Cause = 0x64
	MessageLengthError       Cause = 0x65
	OpenChannelNotCreated    Cause = 0x80
	OpenChannelAlreadySetUp  Cause = 0x81
	UnknownOpenChannel       Cause = 0x82
	CoverageNotGuaranteed    Cause = 0x84
	CellOutOfCoverage        Cause = 0x86
	OpenChannelTimeOut       Cause = 0x87
	ActivationTimeOut        Cause = 0x88
	CommunicationChange      Cause = 0x89
	InconsistentRT           Cause = 0xE1
	UnreachableHRSW          Cause = 0xE2
	RegistrationDisabled     Cause = 0xE4
	AssignedToAttachmentCell Cause = 0xE6
	RSWSaturation            Cause = 0xE9
	RegistrationFiltered     Cause = 0xED
)

var causes = newEnumeration[Cause]("cause", false, map[Cause]string{
	Normal: "normal", AbnormalRelease: "abnormal release", TerminalPreemption: "terminal preemption",
	ResourcePreemption: "resource preemption", InsufficientTCHQuality: "insufficient TCH quality", ClearedByUser: "cleared by user",
	PowerSupplyFailure: "power supply failure", ApplicationEvent: "application event", IdentificationError: "identification error",
	UnknownCallingParty: "unknown calling party", BarredCallingParty: "service barred calling party",
	BarredCalledParty: "service barred called party", 0x0C: "software fault", ServiceNotImplemented: "service not implemented",
	LackOfResources: "lack of resources", OperatorDecision: "operator decision", 0x10: "protected call", EndOfRinging: "end of ringing",
	VoiceInactivity: "voice inactivity", HostAddressNotValid: "host address not valid", AlreadyForwarded: "already forwarded",
	InconsistentAddress: "inconsistent address", NetworkEvent: "network event", 0x17: "key error", 0x18: "intrusion",
	0x19: "encryption error", 0x1A: "terminal not configured", 0x1B: "remote RT synchronisation", 0x1C: "coverage fault",
	UnreachableMaster: "unreachable master switch", 0x1E: "non authorised MOCH", 0x20: "unknown TSDU", 0x21: "missing mandatory IE",
	0x22: "missing conditional IE", 0x23: "user erasure",

	NoReply: "no reply from called party", CalledPartyAbsent: "called party absent", CalledPartyBusy: "called party busy",
	UnreachableTerminal: "unreachable remote terminal", UnknownCalledParty: "unknown called party", 0x45: "double forwarding",
	0x46: "all called parties rejected", TransferFailure: "transfer failure", UserRefusal: "user refusal",
	0x49: "called terminal not configured", 0x4A: "address cannot be parsed", 0x4B: "unknown subaddress", 0x4C: "PABX subscriber busy",
	0x4D: "internal TDX link fault", 0x4E: "external TDX link fault", 0x4F: "internal TDX link restored",
	0x50: "external TDX link restored", 0x51: "transfer", 0x52: "silent call", 0x53: "called party warned",

	0x60: "buffer not empty", UDTNotConnected: "UDT not connected", DownlinkTransfer: "downlink transfer", 0x63: "size mismatch",
	ApplicationTypeError: "application type error", MessageLengthError: "message length error", 0x66: "encryption field error",
	0x67: "priority error", 0x68: "uplink data channel congestion", 0x69: "delivery time expired", 0x6A: "uplink transfer priority",
	0x6B: "wrong transmission parameters", 0x6C: "wrong low layer option", 0x6D: "transmission inactivity",
	0x6E: "SDP application unavailable", 0x6F: "key renewal",

	OpenChannelNotCreated: "open channel not created", OpenChannelAlreadySetUp: "open channel already set up",
	UnknownOpenChannel: "unknown open channel", 0x83: "open channel cannot be set up", CoverageNotGuaranteed: "coverage not guaranteed",
	0x85: "open channel number not valid", CellOutOfCoverage: "cell out of coverage", OpenChannelTimeOut: "maximum open channel duration",
	ActivationTimeOut: "maximum activation time", CommunicationChange: "communication change", 0x8A: "group already activated",
	0x8B: "maximum OG exceeded", 0xA0: "emergency open channel call", 0xB0: "authentication error", 0xB1: "home switch access fault",

	0xE0: "RT not valid", InconsistentRT: "inconsistent RT", UnreachableHRSW: "unreachable HRSW", 0xE3: "non explicit address",
	RegistrationDisabled: "RT registration disabled", 0xE5: "database updating",
	AssignedToAttachmentCell: "RT assigned to an attachment cell", 0xE7: "RT cannot be authenticated", 0xE8: "congestion",
	RSWSaturation: "RSW saturation", 0xEA: "MRSW saturation", 0xEB: "HRSW saturation", 0xEC: "out of window",
	RegistrationFiltered: "RT registration filtered",
})

func (c Cause) String() string { return causes.word(uint16(c)) }

// Priority is a CALL_PRIORITY.
type Priority uint16

// The priorities, rising.
const (
	NoPriority Priority = 0
	Routine    Priority = 2
	Urgent     Priority = 4
	Flash      Priority = 6
	Broadcast  Priority = 8
	Crisis     Priority = 10
	Emergency  Priority = 12
	Tower      Priority = 13
)

var priorities = newEnumeration[Priority]("priority", false, map[Priority]string{
	NoPriority: "none", Routine: "routine", Urgent: "urgent", Flash: "flash", Broadcast: "broadcast", Crisis: "crisis",
	Emergency: "emergency", Tower: "tower",
})

func (p Priority) String() string { return priorities.word(uint16(p)) }

// ParsePriority is the inverse of String.
func ParsePriority(word string) (Priority, bool) {
	value, ok := priorities.parse(key(word))
	return Priority(value), ok
}

// Hook says how the called terminal answers.
type Hook uint16

// The hook modes.
const (
	Automatic Hook = iota
	AutomaticWithTone
	Ring
)

var hooks = newEnumeration[Hook]("hook", false, map[Hook]string{Automatic: "automatic", AutomaticWithTone: "automatic with tone", Ring: "ring"})

func (h Hook) String() string { return hooks.word(uint16(h)) }

// ParseHook is the inverse of String.
func ParseHook(word string) (Hook, bool) {
	value, ok := hooks.parse(key(word))
	return Hook(value), ok
}

// Service is an application's access point: an APPLI_SAP_ID, and the TSAP of its TSDUs.
type Service uint16

// The services.
const (
	BroadcastService     Service = 0
	TransportManagement  Service = 1
	Registration         Service = 2
	PrivateCall          Service = 4
	GroupCommunication   Service = 5
	EmergencyOpenChannel Service = 6
	DataMessage          Service = 7
	TerminalManagement   Service = 8
	KeyDelivery          Service = 10
	DataFlow             Service = 11
	InformationDelivery  Service = 12
)

var services = newEnumeration[Service]("service", false, map[Service]string{
	BroadcastService: "broadcast", TransportManagement: "transport management", Registration: "registration", PrivateCall: "private call",
	GroupCommunication: "group communication", EmergencyOpenChannel: "emergency open channel", DataMessage: "data message",
	TerminalManagement: "terminal management", KeyDelivery: "key delivery", DataFlow: "data flow", InformationDelivery: "information delivery",
})

func (s Service) String() string { return services.word(uint16(s)) }

// EmergencyType is what an organisation does about an emergency.
type EmergencyType uint16

// The emergency types. Their values are invented.
const (
	DispatchCrisisChannel EmergencyType = iota + 1
	DispatchPrivateCall
)

var emergencyTypes = newEnumeration[EmergencyType]("emergency_type", true, map[EmergencyType]string{
	DispatchCrisisChannel: "dispatch acknowledge crisis open channel", DispatchPrivateCall: "dispatch emergency private call",
})

func (e EmergencyType) String() string { return emergencyTypes.word(uint16(e)) }

// enumeration names the values of one type.
type enumeration struct {
	name     string
	typ      reflect.Type
	invented bool
	words    map[uint16]string
}

var enumerations = []*enumeration{causes, priorities, hooks, services, emergencyTypes}

func newEnumeration[T ~uint16](name string, invented bool, words map[T]string) *enumeration {
	e := &enumeration{name: name, typ: reflect.TypeFor[T](), invented: invented, words: map[uint16]string{}}
	for value, word := range words {
		e.words[uint16(value)] = word
	}
	return e
}

func (e *enumeration) word(value uint16) string {
	if word, ok := e.words[value]; ok {
		return word
	}
	return fmt.Sprintf("unlisted (%#02x)", uint8(value))
}

func (e *enumeration) parse(k string) (uint16, bool) {
	for value, word := range e.words {
		if key(word) == k {
			return value, true
		}
	}
	return 0, false
}

// key is how a Values table spells a word.
func key(word string) string { return strings.ToLower(strings.ReplaceAll(word, " ", "_")) }
