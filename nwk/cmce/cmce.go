// Package cmce holds the PDUs of the circuit mode control entity: calls, status
// and short data (EN 300 392-2 clauses 14.7 and 14.8).
package cmce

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
		DAlert{}, DCallProceeding{}, DConnect{}, DConnectAcknowledge{}, DDisconnect{}, DInfo{},
		DRelease{}, DSetup{}, DStatus{}, DTxCeased{}, DTxContinue{}, DTxGranted{}, DTxWait{},
		DTxInterrupt{}, DCallRestore{}, DSDSData{}, DFacility{}, FunctionNotSupported{})
	codec.Define[Uplink](URaw{},
		UAlert{}, UConnect{}, UDisconnect{}, UInfo{}, URelease{}, USetup{}, UStatus{},
		UTxCeased{}, UTxDemand{}, UCallRestore{}, USDSData{}, FunctionNotSupported{})
}

// Element is a type 3 element for which its PDU has no field, kept as it came.
type Element = codec.Element

// Extras are the type 3 elements that every call control PDU may have.
type Extras struct {
	Facility    bits.String `pdu:"facility,type3=3"`
	Proprietary bits.String `pdu:"proprietary,type3=15"`
	Unknown     []Element   `pdu:"unknown,others"`
}

// DFacility is D-FACILITY (14.7.1.7), which carries supplementary services.
type DFacility struct {
	_       uint8     `pdu:"pdu_type,5,const=16"`
	PDUs    []SSPDU   `pdu:"ss_pdus,count=count:4"`
	Unknown []Element `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (DFacility) Name() string { return "D-FACILITY" }

// SSPDU is a supplementary service PDU (EN 300 392-9).
type SSPDU struct {
	Bits bits.String `pdu:"bits,count=length:11"`
}

// FunctionNotSupported is CMCE FUNCTION NOT SUPPORTED (14.7.3.2), in either direction.
type FunctionNotSupported struct {
	_       uint8       `pdu:"pdu_type,5,const=31"`
	Refused uint8       `pdu:"pdu_type,5"`
	HasCall bool        `pdu:"has_call_id,1"`
	Call    CallID      `pdu:"call_id,14,if=has_call_id:1"`
	Pointer uint8       `pdu:"pointer,8"` // 0 refuses the PDU type itself
	Extract bits.String `pdu:"extract,count=length:8,if=pointer:1..255"`
	Unknown []Element   `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (FunctionNotSupported) Name() string { return "CMCE FUNCTION NOT SUPPORTED" }

// DRaw is a downlink PDU of any other type, kept as it came.
type DRaw struct {
	Type uint8       `pdu:"pdu_type,5"`
	Bits bits.String `pdu:"bits,rest"`
}

// Name names the PDU by its type.
func (p DRaw) Name() string { return fmt.Sprintf("downlink CMCE PDU type %d", p.Type) }

// URaw is an uplink PDU of any other type, kept as it came.
type URaw DRaw

// Name names the PDU by its type.
func (p URaw) Name() string {
	if p.Type == 16 {
		return "U-FACILITY"
	}
	return fmt.Sprintf("uplink CMCE PDU type %d", p.Type)
}
