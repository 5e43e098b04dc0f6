package mac

import (
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Sync is SYNC (21.4.4.2). Its SDU is D-MLE-SYNC.
type Sync struct {
	SystemCode       uint8            `pdu:"system_code,4"`
	Colour           ident.ColourCode `pdu:"colour_code,6"`
	Timeslot         tdma.Timeslot    `pdu:"timeslot,2,minus1"`
	Frame            uint8            `pdu:"frame,5"`
	Multiframe       uint8            `pdu:"multiframe,6"`
	SharingMode      uint8            `pdu:"sharing_mode,2"`
	ReservedFrames   uint8            `pdu:"ts_reserved_frames,3"`
	UPlaneDTX        bool             `pdu:"u_plane_dtx,1"`
	Frame18Extension bool             `pdu:"frame18_extension,1"`
	Reserved         bool             `pdu:"reserved,1"`
}

// at returns the PDU for the slot t.
func (s Sync) at(t tdma.Time) Sync {
	s.Timeslot, s.Frame, s.Multiframe = t.TN(), uint8(t.FN()), uint8(t.MN())
	return s
}

// SysInfoOption says which optional field a SYSINFO carries.
type SysInfoOption uint8

// The optional fields of SYSINFO.
const (
	EvenMultiframeMap SysInfoOption = iota
	OddMultiframeMap
	DefaultAccessCode
	ExtendedServices
)

// SysInfo is SYSINFO (21.4.4.1). Its SDU is D-MLE-SYSINFO.
type SysInfo struct {
	_ uint8 `pdu:"type,4,const=8"`
	Carrier
	CommonSCCH      uint8         `pdu:"common_scch,2"`
	MaxTxPower      uint8         `pdu:"ms_txpwr_max_cell,3"` // 10 + 5v dBm
	MinRxLevel      uint8         `pdu:"rxlev_access_min,4"`  // -125 + 5v dBm
	AccessParameter uint8         `pdu:"access_parameter,4"`  // -53 + 2v dBm
	DownlinkTimeout uint8         `pdu:"radio_downlink_timeout,4"`
	HasCCK          bool          `pdu:"cck_flag,1"`
	Hyperframe      uint16        `pdu:"hyperframe,16,if=cck_flag:0"`
	CCK             uint16        `pdu:"cck_id,16,if=cck_flag:1"`
	Option          SysInfoOption `pdu:"optional_field,2"`
	CommonFrames    uint32        `pdu:"common_frames,20,if=optional_field:0|1"`
	Access          AccessRules   `pdu:"access_code_a,if=optional_field:2"`
	Services        Services      `pdu:"extended_services,if=optional_field:3"`
}

// Services is the extended services broadcast element (21.4.4.1).
type Services struct {
	Security        uint8 `pdu:"security_information,8"`
	SDSTLAddressing uint8 `pdu:"sds_tl_addressing,2"`
	GCK             bool  `pdu:"gck_supported,1"`
	Section         uint8 `pdu:"section,2"`
	SectionBits     uint8 `pdu:"section_bits,7"`
}

// AccessRules are the random access parameters of one access code (23.5.1.4.1).
type AccessRules struct {
	IMM         uint8     `pdu:"imm,4"` // 0 always randomise, 15 never, else within so many frames
	WT          uint8     `pdu:"wt,4"`  // frames to wait for an answer
	Nu          uint8     `pdu:"nu,4"`  // transmissions in all; 0 bars the code
	LongFrames  bool      `pdu:"frame_length_factor,1"`
	Timeslots   Timeslots `pdu:"timeslot_pointer,4"` // none: the downlink's own
	MinPriority uint8     `pdu:"min_pdu_priority,3"`
}

// AccessCode is one of the four classes of random access, A to D.
type AccessCode uint8

// The access codes.
const (
	CodeA AccessCode = iota
	CodeB
	CodeC
	CodeD
)

// Restriction says which handsets an access code is for.
type Restriction uint8

// The restrictions of an ACCESS-DEFINE.
const (
	Unrestricted Restriction = iota
	ToClasses
	ToGroup
)

// AccessDefine is ACCESS-DEFINE (21.4.4.3).
type AccessDefine struct {
	_        uint8      `pdu:"type,4,const=9"`
	Assigned bool       `pdu:"assigned_channel,1"`
	Code     AccessCode `pdu:"access_code,2"`
	AccessRules
	Restriction Restriction `pdu:"optional_field,2"`
	Classes     uint16      `pdu:"subscriber_class,16,if=optional_field:1"`
	GSSI        ident.SSI   `pdu:"gssi,24,if=optional_field:2"`
	_           uint8       `pdu:"filler,3,const=4"`
}

// Name is the standard's name of the PDU.
func (Sync) Name() string { return "SYNC" }

// Name is the standard's name of the PDU.
func (SysInfo) Name() string { return "SYSINFO" }

// Name is the standard's name of the PDU.
func (AccessDefine) Name() string { return "ACCESS-DEFINE" }
