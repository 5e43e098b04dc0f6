// Package mm holds the PDUs of mobility management: registration, groups and
// energy saving (EN 300 392-2 clauses 16.9 and 16.10), and enabling and
// disabling (EN 300 392-7 annex A).
package mm

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

type (
	// Downlink is one of this package's PDUs from the network.
	Downlink interface{ Name() string }
	// Uplink is one of this package's PDUs from a handset.
	Uplink interface{ Name() string }
)

func init() {
	codec.Define[Downlink](DRaw{},
		DDisable{}, DEnable{}, DLocationUpdateAccept{}, DLocationUpdateCommand{}, DLocationUpdateReject{},
		DLocationUpdateProceeding{}, DAttachDetachGroupIdentity{}, DAttachDetachGroupIdentityAck{},
		DStatus{}, FunctionNotSupported{})
	codec.Define[Uplink](URaw{},
		UITSIDetach{}, ULocationUpdateDemand{}, UStatus{}, UAttachDetachGroupIdentity{},
		UAttachDetachGroupIdentityAck{}, UTEIProvide{}, UDisableStatus{}, FunctionNotSupported{})
}

// Element is a type 3 or 4 element for which its PDU has no field, kept as it came.
type Element = codec.Element

// Extras are the type 3 elements that most PDUs may have.
type Extras struct {
	Proprietary bits.String `pdu:"proprietary,type3=15"`
	Unknown     []Element   `pdu:"unknown,others"`
}

// FunctionNotSupported is MM PDU/FUNCTION NOT SUPPORTED (16.9.4.1), in either direction.
type FunctionNotSupported struct {
	_          uint8 `pdu:"pdu_type,4,const=15"`
	Refused    uint8 `pdu:"pdu_type,4"`
	HasDetails bool  `pdu:"has_details,1"` // the O-bit
	// Details is the type 2 elements, with their P-bits. They stay unread
	// because the first is as wide as the refused PDU makes it.
	Details bits.String `pdu:"details,rest,if=has_details:1"`
}

// Name is the standard's name of the PDU.
func (FunctionNotSupported) Name() string { return "MM PDU/FUNCTION NOT SUPPORTED" }

// DRaw is a downlink PDU of any other type, kept as it came.
type DRaw struct {
	Type uint8       `pdu:"pdu_type,4"`
	Bits bits.String `pdu:"bits,rest"`
}

// URaw is an uplink PDU of any other type, kept as it came.
type URaw DRaw

// The PDUs that are named but not read (16.10.39).
var (
	downlinkNames = map[uint8]string{0: "D-OTAR", 1: "D-AUTHENTICATION", 2: "D-CK CHANGE DEMAND"}
	uplinkNames   = map[uint8]string{0: "U-AUTHENTICATION", 4: "U-CK CHANGE RESULT", 5: "U-OTAR", 6: "U-INFORMATION PROVIDE"}
)

// Name names the PDU by its type.
func (p DRaw) Name() string {
	if name, ok := downlinkNames[p.Type]; ok {
		return name
	}
	return fmt.Sprintf("downlink MM PDU type %d", p.Type)
}

// Name names the PDU by its type.
func (p URaw) Name() string {
	if name, ok := uplinkNames[p.Type]; ok {
		return name
	}
	return fmt.Sprintf("uplink MM PDU type %d", p.Type)
}
