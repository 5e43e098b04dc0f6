package dmcc

import "github.com/pmrbench/pmrbench/internal/codec"

// Priority is the priority level of a transaction or request.
type Priority uint8

// The priority levels.
const (
	Normal Priority = iota
	High
	Preemptive
	Emergency
)

func (p Priority) String() string { return codec.Word(p, "normal", "high", "pre-emptive", "emergency") }

// CircuitMode is the service of a call.
type CircuitMode uint8

// Speech is the circuit mode type of TETRA speech.
const Speech CircuitMode = 0

func (m CircuitMode) String() string {
	return codec.Word(m, "speech", "TCH/7.2", "TCH/4.8, N=1", "TCH/4.8, N=4", "TCH/4.8, N=8",
		"TCH/2.4, N=1", "TCH/2.4, N=4", "TCH/2.4, N=8", "proprietary speech")
}

// ChannelState is what a pre-empting station believes the channel to be used for.
type ChannelState uint8

// The states of a busy channel.
const (
	InOccupation ChannelState = iota
	InReservation
)

func (s ChannelState) String() string {
	return codec.Word(s, "circuit mode occupation", "reservation", "short data occupation")
}

// Cause says why a transmission or a call ends.
type Cause uint8

// The causes that DM-TX CEASED and DM-RELEASE share.
const (
	UnknownCause Cause = iota
	ByUser
	Preempted
	TimeLimit // only in DM-TX CEASED
)

// The causes of DM-DISCONNECT and DM-REJECT that are sent here.
const (
	CalledPartyRefuses = 3
	RequestNotValid    = 1
	NoShortData        = 3
)

// Power is the sender's power class, and whether a slave may reduce its own.
type Power struct {
	PowerClass   uint8 `pdu:"power_class,3"`
	PowerControl bool  `pdu:"power_control_flag,1"`
}

// Call is the elements that describe a call transaction.
type Call struct {
	Power
	_            uint8       `pdu:"reserved,2"`
	DualWatch    bool        `pdu:"dual_watch_sync_flag,1"`
	TwoFrequency bool        `pdu:"two_frequency_call_flag,1"`
	Mode         CircuitMode `pdu:"circuit_mode_type,4"`
	_            uint8       `pdu:"reserved,4"`
	Priority     Priority    `pdu:"priority_level,2"`
	Encrypted    bool        `pdu:"e2e_encryption_flag,1"`
	Group        bool        `pdu:"call_type_flag,1"`
	External     bool        `pdu:"external_source_flag,1"`
	_            uint8       `pdu:"reserved,2"`
}

// Occupation is a Call, and what its master allows meanwhile.
type Occupation struct {
	TimingRequests bool `pdu:"timing_flag,1"`
	Linearisation  bool `pdu:"lch_in_frame_3_flag,1"`
	Preemption     bool `pdu:"preemption_flag,1"`
	Call
}

// Invitation is how long a master reserves the channel, and which requests it takes meanwhile.
type Invitation struct {
	Remaining      uint8 `pdu:"reservation_time_remaining,6"` // in dmmac.ReservationUnit
	TimingRequests bool  `pdu:"timing_flag,1"`
	Requests       bool  `pdu:"requests_flag,1"`
	Changeover     bool  `pdu:"changeover_requests_flag,1"`
	Bitmap         uint8 `pdu:"requests_bitmap,8,if=requests_flag:1"`
}

// Invite takes requests for changeover and pre-emption in every slot that can have them.
func Invite(remaining uint8) Invitation {
	return Invitation{Remaining: remaining, Requests: true, Changeover: true, Bitmap: 0xFF}
}

// Adjustment is a delay of the slot timing, in units of AdjustmentSymbols.
type Adjustment uint16

// AdjustmentSymbols is the unit of an Adjustment.
const AdjustmentSymbols = 5

// Announcement is a master's notice that its next transaction has another timing.
type Announcement struct {
	Announced  bool       `pdu:"timing_change_announced,1"`
	Adjustment Adjustment `pdu:"timing_adjustment,12,if=timing_change_announced:1"`
}

// Requirement is the timing that a requesting station needs.
type Requirement struct {
	Required   bool       `pdu:"timing_change_required,1"`
	Adjustment Adjustment `pdu:"timing_adjustment,12,if=timing_change_required:1"`
}

// Purpose is what the channel is pre-empted for.
type Purpose struct {
	NewCall bool  `pdu:"new_call_preemption,1"`
	Service uint8 `pdu:"type_of_preemption,4"`
}

// ForShortData is the Service of a pre-emption for short data; 0 is a call.
const ForShortData = 1
