package mm

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// DAttachDetachGroupIdentity is D-ATTACH/DETACH GROUP IDENTITY (16.9.2.1).
type DAttachDetachGroupIdentity struct {
	_              uint8           `pdu:"pdu_type,4,const=10"`
	GroupReport    bool            `pdu:"group_report,1"`
	AckRequest     bool            `pdu:"ack_request,1"`
	DetachAll      bool            `pdu:"detach_all,1"`
	ReportResponse *ReportResponse `pdu:"group_report_response,1,type3=4"`
	Groups         []GroupDownlink `pdu:"groups,type4=7"`
	GroupSecurity  bits.String     `pdu:"group_security,type3=12"` // type 4: starts with its count
	Extras
}

// Name is the standard's name of the PDU.
func (DAttachDetachGroupIdentity) Name() string { return "D-ATTACH/DETACH GROUP IDENTITY" }

// DAttachDetachGroupIdentityAck is D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT (16.9.2.2).
type DAttachDetachGroupIdentityAck struct {
	_             uint8           `pdu:"pdu_type,4,const=11"`
	Reject        bool            `pdu:"reject,1"`
	Reserved      bool            `pdu:"reserved,1"`
	Groups        []GroupDownlink `pdu:"groups,type4=7"`
	GroupSecurity bits.String     `pdu:"group_security,type3=12"` // type 4: starts with its count
	Extras
}

// Name is the standard's name of the PDU.
func (DAttachDetachGroupIdentityAck) Name() string {
	return "D-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT"
}

// UAttachDetachGroupIdentity is U-ATTACH/DETACH GROUP IDENTITY (16.9.3.1).
type UAttachDetachGroupIdentity struct {
	_              uint8           `pdu:"pdu_type,4,const=7"`
	GroupReport    bool            `pdu:"group_report,1"`
	DetachAll      bool            `pdu:"detach_all,1"`
	ReportResponse *ReportResponse `pdu:"group_report_response,1,type3=4"`
	Groups         []GroupUplink   `pdu:"groups,type4=8"`
	Extras
}

// Name is the standard's name of the PDU.
func (UAttachDetachGroupIdentity) Name() string { return "U-ATTACH/DETACH GROUP IDENTITY" }

// UAttachDetachGroupIdentityAck is U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT (16.9.3.2).
type UAttachDetachGroupIdentityAck struct {
	_      uint8         `pdu:"pdu_type,4,const=8"`
	Reject bool          `pdu:"reject,1"`
	Groups []GroupUplink `pdu:"groups,type4=8"`
	Extras
}

// Name is the standard's name of the PDU.
func (UAttachDetachGroupIdentityAck) Name() string {
	return "U-ATTACH/DETACH GROUP IDENTITY ACKNOWLEDGEMENT"
}

// GroupDemand is the groups of a registration (16.10.24).
type GroupDemand struct {
	Reserved  bool          `pdu:"reserved,1"`
	DetachAll bool          `pdu:"detach_all,1"`
	Groups    []GroupUplink `pdu:"groups,type4=8"`
	Unknown   []Element     `pdu:"unknown,others"`
}

// GroupAccept is the answer to a GroupDemand (16.10.23).
type GroupAccept struct {
	Reject   bool            `pdu:"reject,1"` // at least one group is refused
	Reserved bool            `pdu:"reserved,1"`
	Groups   []GroupDownlink `pdu:"groups,type4=7"`
	Unknown  []Element       `pdu:"unknown,others"`
}

// GroupUplink is a group that a handset attaches or detaches (16.10.27).
type GroupUplink struct {
	Detach       bool             `pdu:"detach,1"`
	ClassOfUsage ClassOfUsage     `pdu:"class_of_usage,3,if=detach:0"`
	Reason       UplinkDetachment `pdu:"detach_reason,2,if=detach:1"`
	AddressType  GroupAddressType `pdu:"address_type,2"`
	GSSI         ident.SSI        `pdu:"gssi,24,if=address_type:0|1"`
	MNI          ident.MNI        `pdu:"mni,if=address_type:1"`
	VGSSI        ident.SSI        `pdu:"vgssi,24,if=address_type:2"`
}

// GroupDownlink is a group that the network attaches or detaches (16.10.22).
type GroupDownlink struct {
	Detach       bool               `pdu:"detach,1"`
	Lifetime     Lifetime           `pdu:"lifetime,2,if=detach:0"`
	ClassOfUsage ClassOfUsage       `pdu:"class_of_usage,3,if=detach:0"`
	Reason       DownlinkDetachment `pdu:"detach_reason,2,if=detach:1"`
	AddressType  GroupAddressType   `pdu:"address_type,2"`
	GSSI         ident.SSI          `pdu:"gssi,24,if=address_type:0|1|3"`
	MNI          ident.MNI          `pdu:"mni,if=address_type:1|3"`
	VGSSI        ident.SSI          `pdu:"vgssi,24,if=address_type:2|3"`
}

// ClassOfUsage is a group's class of usage, 1 to 8, less one (16.10.6).
type ClassOfUsage uint8

// GroupAddressType is the form of a group's address (16.10.15).
type GroupAddressType uint8

// The forms of a group's address.
const (
	ByGSSI GroupAddressType = iota
	ByGTSI
	ByVGSSI
	ByGTSIAndVGSSI // downlink only
)

func (t GroupAddressType) String() string {
	return codec.Word(t, "GSSI", "GTSI", "(V)GSSI", "GTSI and (V)GSSI")
}

// Lifetime says when a group must be attached again (16.10.16).
type Lifetime uint8

// The attachment lifetimes.
const (
	AttachmentNotNeeded Lifetime = iota
	AttachAtITSIAttach
	NotAllowedAtITSIAttach
	AttachAtLocationUpdate
)

func (l Lifetime) String() string {
	return codec.Word(l,
		"attachment not needed",
		"attachment for next ITSI attach required",
		"attachment not allowed for next ITSI attach",
		"attachment for next location update required",
	)
}

// UplinkDetachment says why a handset detaches a group (16.10.21).
type UplinkDetachment uint8

// The reasons of a handset.
const (
	GroupUnknownToMS UplinkDetachment = iota
	NoValidKey
	UserInitiated
	CapacityExceeded
)

func (d UplinkDetachment) String() string {
	return codec.Word(d, "unknown group identity", "no valid encryption key", "user initiated", "capacity exceeded")
}

// DownlinkDetachment says why the network detaches a group (16.10.20).
type DownlinkDetachment uint8

// The reasons of the network.
const (
	GroupUnknownToSwMI DownlinkDetachment = iota
	TemporaryDetachment1
	TemporaryDetachment2
	PermanentDetachment
)

func (d DownlinkDetachment) String() string {
	return codec.Word(d, "unknown group identity", "temporary 1 detachment", "temporary 2 detachment",
		"permanent detachment")
}

// ReportResponse ends a group report (16.10.27a).
type ReportResponse uint8

// ReportComplete is the only response defined.
const ReportComplete ReportResponse = 0

func (r ReportResponse) String() string { return codec.Word(r, "group report complete") }
