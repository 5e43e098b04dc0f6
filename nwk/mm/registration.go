package mm

import (
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// ULocationUpdateDemand is U-LOCATION UPDATE DEMAND (16.9.3.4).
type ULocationUpdateDemand struct {
	_                    uint8           `pdu:"pdu_type,4,const=2"`
	Type                 UpdateType      `pdu:"update_type,3"`
	AppendLA             bool            `pdu:"append_la,1"`
	Ciphering            bool            `pdu:"cipher_control,1"`
	CipheringParameters  uint16          `pdu:"ciphering_parameters,10,if=cipher_control:1"`
	Class                *ClassOfMS      `pdu:"class_of_ms,24,type2"`
	EnergySaving         *EnergyMode     `pdu:"energy_saving_mode,3,type2"`
	LA                   *LAInformation  `pdu:"la_information,type2"`
	SSI                  *ident.SSI      `pdu:"ssi,24,type2"`
	MNI                  *ident.MNI      `pdu:"mni,type2"`
	GroupDemand          *GroupDemand    `pdu:"group_demand,type3=3"`
	ReportResponse       *ReportResponse `pdu:"group_report_response,1,type3=4"`
	Authentication       bits.String     `pdu:"authentication_uplink,type3=9"`
	ExtendedCapabilities bits.String     `pdu:"extended_capabilities,type3=11"`
	Extras
}

// Name is the standard's name of the PDU.
func (ULocationUpdateDemand) Name() string { return "U-LOCATION UPDATE DEMAND" }

// DLocationUpdateAccept is D-LOCATION UPDATE ACCEPT (16.9.2.7).
type DLocationUpdateAccept struct {
	_               uint8            `pdu:"pdu_type,4,const=5"`
	Type            AcceptType       `pdu:"accept_type,3"`
	SSI             *ident.SSI       `pdu:"ssi,24,type2"`
	MNI             *ident.MNI       `pdu:"mni,type2"`
	SubscriberClass *uint16          `pdu:"subscriber_class,16,type2"`
	EnergySaving    *EnergySaving    `pdu:"energy_saving,type2"`
	SCCH            *SCCH            `pdu:"scch,6,type2"`
	DefaultLifetime *Lifetime        `pdu:"default_group_lifetime,2,type3=1"`
	RegisteredAreas []RegisteredArea `pdu:"new_registered_area,type4=2"`
	Security        bits.String      `pdu:"security_downlink,type3=3"`
	GroupAccept     *GroupAccept     `pdu:"group_accept,type3=5"`
	Authentication  bits.String      `pdu:"authentication_downlink,type3=10"`
	GroupSecurity   bits.String      `pdu:"group_security,type3=12"` // type 4: starts with its count
	CellTypeControl bits.String      `pdu:"cell_type_control,type3=13"`
	Extras
}

// Name is the standard's name of the PDU.
func (DLocationUpdateAccept) Name() string { return "D-LOCATION UPDATE ACCEPT" }

// DLocationUpdateCommand is D-LOCATION UPDATE COMMAND (16.9.2.8).
type DLocationUpdateCommand struct {
	_                   uint8       `pdu:"pdu_type,4,const=6"`
	GroupReport         bool        `pdu:"group_report,1"`
	Ciphering           bool        `pdu:"cipher_control,1"`
	CipheringParameters uint16      `pdu:"ciphering_parameters,10,if=cipher_control:1"`
	MNI                 *ident.MNI  `pdu:"mni,type2"`
	CellTypeControl     bits.String `pdu:"cell_type_control,type3=13"`
	Extras
}

// Name is the standard's name of the PDU.
func (DLocationUpdateCommand) Name() string { return "D-LOCATION UPDATE COMMAND" }

// DLocationUpdateReject is D-LOCATION UPDATE REJECT (16.9.2.9).
type DLocationUpdateReject struct {
	_                   uint8       `pdu:"pdu_type,4,const=7"`
	Type                UpdateType  `pdu:"update_type,3"`
	Cause               RejectCause `pdu:"reject_cause,5"`
	Ciphering           bool        `pdu:"cipher_control,1"`
	CipheringParameters uint16      `pdu:"ciphering_parameters,10,if=cipher_control:1"`
	MNI                 *ident.MNI  `pdu:"mni,type2"`
	CellTypeControl     bits.String `pdu:"cell_type_control,type3=13"`
	Extras
}

// Name is the standard's name of the PDU.
func (DLocationUpdateReject) Name() string { return "D-LOCATION UPDATE REJECT" }

// DLocationUpdateProceeding is D-LOCATION UPDATE PROCEEDING (16.9.2.10).
type DLocationUpdateProceeding struct {
	_   uint8     `pdu:"pdu_type,4,const=9"`
	SSI ident.SSI `pdu:"ssi,24"`
	MNI ident.MNI `pdu:"mni"`
	Extras
}

// Name is the standard's name of the PDU.
func (DLocationUpdateProceeding) Name() string { return "D-LOCATION UPDATE PROCEEDING" }

// UITSIDetach is U-ITSI DETACH (16.9.3.3).
type UITSIDetach struct {
	_   uint8      `pdu:"pdu_type,4,const=1"`
	MNI *ident.MNI `pdu:"mni,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (UITSIDetach) Name() string { return "U-ITSI DETACH" }

// LAInformation is the location area that a demand is for (16.10.34).
type LAInformation struct {
	LA   ident.LA `pdu:"la,14"`
	Zero bool     `pdu:"zero,1"`
}

// SCCH spreads handsets over the common control channels (16.10.46).
type SCCH struct {
	Information uint8 `pdu:"scch_information,4"`
	Frame18Slot uint8 `pdu:"frame18_slot,2,minus1"` // 1 to 4
}

// RegisteredArea is one location area of a new registered area (16.10.40).
type RegisteredArea struct {
	Timer LATimer    `pdu:"la_timer,3"`
	LA    ident.LA   `pdu:"la,14"`
	MCC   *ident.MCC `pdu:"mcc,10,type2"`
	MNC   *ident.MNC `pdu:"mnc,14,type2"`
}
