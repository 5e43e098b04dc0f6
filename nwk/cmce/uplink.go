package cmce

import "github.com/pmrbench/pmrbench/phy/bits"

// UAlert is U-ALERT (14.7.2.1).
type UAlert struct {
	_        uint8         `pdu:"pdu_type,5,const=0"`
	Call     CallID        `pdu:"call_id,14"`
	Reserved bool          `pdu:"reserved,1,invert"` // false sends the usual 1
	Duplex   bool          `pdu:"duplex,1"`
	Service  *BasicService `pdu:"bsi,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (UAlert) Name() string { return "U-ALERT" }

// UCallRestore is U-CALL RESTORE (14.7.2.2).
type UCallRestore struct {
	_           uint8         `pdu:"pdu_type,5,const=14"`
	Call        CallID        `pdu:"call_id,14"`
	Request     TxRequest     `pdu:"request_to_transmit,1"`
	Other       Destination   `pdu:"other"`
	Service     *BasicService `pdu:"bsi,type2"`
	DMMSAddress bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (UCallRestore) Name() string { return "U-CALL RESTORE" }

// UConnect is U-CONNECT (14.7.2.3).
type UConnect struct {
	_       uint8         `pdu:"pdu_type,5,const=2"`
	Call    CallID        `pdu:"call_id,14"`
	Hook    bool          `pdu:"hook,1"`
	Duplex  bool          `pdu:"duplex,1"`
	Service *BasicService `pdu:"bsi,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (UConnect) Name() string { return "U-CONNECT" }

// UDisconnect is U-DISCONNECT (14.7.2.4).
type UDisconnect struct {
	_     uint8           `pdu:"pdu_type,5,const=4"`
	Call  CallID          `pdu:"call_id,14"`
	Cause DisconnectCause `pdu:"disconnect_cause,5"`
	Extras
}

// Name is the standard's name of the PDU.
func (UDisconnect) Name() string { return "U-DISCONNECT" }

// UInfo is U-INFO (14.7.2.6).
type UInfo struct {
	_            uint8       `pdu:"pdu_type,5,const=5"`
	Call         CallID      `pdu:"call_id,14"`
	PollResponse bool        `pdu:"poll_response,1"`
	Modify       *Modify     `pdu:"modify,type2"`
	DTMF         bits.String `pdu:"dtmf,type3=1"`
	Extras
}

// Name is the standard's name of the PDU.
func (UInfo) Name() string { return "U-INFO" }

// URelease is U-RELEASE (14.7.2.9).
type URelease struct {
	_     uint8           `pdu:"pdu_type,5,const=6"`
	Call  CallID          `pdu:"call_id,14"`
	Cause DisconnectCause `pdu:"disconnect_cause,5"`
	Extras
}

// Name is the standard's name of the PDU.
func (URelease) Name() string { return "U-RELEASE" }

// USetup is U-SETUP (14.7.2.10).
type USetup struct {
	_              uint8         `pdu:"pdu_type,5,const=7"`
	Area           AreaSelection `pdu:"area_selection,4"`
	Hook           bool          `pdu:"hook,1"`
	Duplex         bool          `pdu:"duplex,1"`
	Service        BasicService  `pdu:"bsi"`
	Request        TxRequest     `pdu:"request_to_transmit,1"`
	Priority       CallPriority  `pdu:"call_priority,4"`
	CLIR           CLIR          `pdu:"clir,2"`
	Called         Destination   `pdu:"called"`
	ExternalNumber bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (USetup) Name() string { return "U-SETUP" }

// UTxCeased is U-TX CEASED (14.7.2.11).
type UTxCeased struct {
	_           uint8       `pdu:"pdu_type,5,const=9"`
	Call        CallID      `pdu:"call_id,14"`
	DMMSAddress bits.String `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (UTxCeased) Name() string { return "U-TX CEASED" }

// UTxDemand is U-TX DEMAND (14.7.2.12).
type UTxDemand struct {
	_           uint8       `pdu:"pdu_type,5,const=10"`
	Call        CallID      `pdu:"call_id,14"`
	Priority    TxPriority  `pdu:"tx_demand_priority,2"`
	Encrypted   bool        `pdu:"encryption_control,1"`
	Reserved    bool        `pdu:"reserved,1"`
	DMMSAddress bits.String `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (UTxDemand) Name() string { return "U-TX DEMAND" }
