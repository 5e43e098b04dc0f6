package cmce

import (
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// DAlert is D-ALERT (14.7.1.1).
type DAlert struct {
	_            uint8         `pdu:"pdu_type,5,const=0"`
	Call         CallID        `pdu:"call_id,14"`
	SetupTimeout SetupTimeout  `pdu:"setup_timeout,3"`
	Reserved     bool          `pdu:"reserved,1,invert"` // false sends the usual 1
	Duplex       bool          `pdu:"duplex,1"`
	Queued       bool          `pdu:"call_queued,1"`
	Service      *BasicService `pdu:"bsi,type2"`
	Notification *Notification `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DAlert) Name() string { return "D-ALERT" }

// DCallProceeding is D-CALL PROCEEDING (14.7.1.2).
type DCallProceeding struct {
	_            uint8         `pdu:"pdu_type,5,const=1"`
	Call         CallID        `pdu:"call_id,14"`
	SetupTimeout SetupTimeout  `pdu:"setup_timeout,3"`
	Hook         bool          `pdu:"hook,1"`
	Duplex       bool          `pdu:"duplex,1"`
	Service      *BasicService `pdu:"bsi,type2"`
	Status       *CallStatus   `pdu:"call_status,3,type2"`
	Notification *Notification `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DCallProceeding) Name() string { return "D-CALL PROCEEDING" }

// DCallRestore is D-CALL RESTORE (14.7.1.3).
type DCallRestore struct {
	_                uint8         `pdu:"pdu_type,5,const=14"`
	Call             CallID        `pdu:"call_id,14"`
	Grant            TxGrant       `pdu:"tx_grant,2"`
	Permission       TxPermission  `pdu:"tx_request_permission,1"`
	ResetT310        bool          `pdu:"reset_t310,1"`
	NewCall          *CallID       `pdu:"new_call_id,14,type2"`
	Timeout          *CallTimeout  `pdu:"call_timeout,4,type2"`
	Status           *CallStatus   `pdu:"call_status,3,type2"`
	Modify           *Modify       `pdu:"modify,type2"`
	Notification     *Notification `pdu:"notification,6,type2"`
	TemporaryAddress *ident.SSI    `pdu:"temporary_address,24,type3=5"`
	DMMSAddress      bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DCallRestore) Name() string { return "D-CALL RESTORE" }

// DConnect is D-CONNECT (14.7.1.4).
type DConnect struct {
	_                uint8         `pdu:"pdu_type,5,const=2"`
	Call             CallID        `pdu:"call_id,14"`
	Timeout          CallTimeout   `pdu:"call_timeout,4"`
	Hook             bool          `pdu:"hook,1"`
	Duplex           bool          `pdu:"duplex,1"`
	Grant            TxGrant       `pdu:"tx_grant,2"`
	Permission       TxPermission  `pdu:"tx_request_permission,1"`
	Owner            bool          `pdu:"call_ownership,1"`
	Priority         *CallPriority `pdu:"call_priority,4,type2"`
	Service          *BasicService `pdu:"bsi,type2"`
	TemporaryAddress *ident.SSI    `pdu:"temporary_address,24,type2"`
	Notification     *Notification `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DConnect) Name() string { return "D-CONNECT" }

// DConnectAcknowledge is D-CONNECT ACKNOWLEDGE (14.7.1.5).
type DConnectAcknowledge struct {
	_            uint8         `pdu:"pdu_type,5,const=3"`
	Call         CallID        `pdu:"call_id,14"`
	Timeout      CallTimeout   `pdu:"call_timeout,4"`
	Grant        TxGrant       `pdu:"tx_grant,2"`
	Permission   TxPermission  `pdu:"tx_request_permission,1"`
	Notification *Notification `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DConnectAcknowledge) Name() string { return "D-CONNECT ACKNOWLEDGE" }

// DDisconnect is D-DISCONNECT (14.7.1.6).
type DDisconnect struct {
	_            uint8           `pdu:"pdu_type,5,const=4"`
	Call         CallID          `pdu:"call_id,14"`
	Cause        DisconnectCause `pdu:"disconnect_cause,5"`
	Notification *Notification   `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DDisconnect) Name() string { return "D-DISCONNECT" }

// DInfo is D-INFO (14.7.1.8).
type DInfo struct {
	_                uint8         `pdu:"pdu_type,5,const=5"`
	Call             CallID        `pdu:"call_id,14"`
	ResetT310        bool          `pdu:"reset_t310,1"`
	PollRequest      bool          `pdu:"poll_request,1"`
	NewCall          *CallID       `pdu:"new_call_id,14,type2"`
	Timeout          *CallTimeout  `pdu:"call_timeout,4,type2"`
	SetupTimeout     *SetupTimeout `pdu:"setup_timeout,3,type2"`
	Owner            *bool         `pdu:"call_ownership,1,type2"`
	Modify           *Modify       `pdu:"modify,type2"`
	Status           *CallStatus   `pdu:"call_status,3,type2"`
	TemporaryAddress *ident.SSI    `pdu:"temporary_address,24,type2"`
	Notification     *Notification `pdu:"notification,6,type2"`
	PollPercentage   *uint8        `pdu:"poll_response_percentage,6,type2"`
	PollNumber       *uint8        `pdu:"poll_response_number,6,type2"`
	DTMF             bits.String   `pdu:"dtmf,type3=1"`
	PollAddresses    bits.String   `pdu:"poll_response_addresses,type3=4"`
	Extras
}

// Name is the standard's name of the PDU.
func (DInfo) Name() string { return "D-INFO" }

// DRelease is D-RELEASE (14.7.1.9).
type DRelease struct {
	_            uint8           `pdu:"pdu_type,5,const=6"`
	Call         CallID          `pdu:"call_id,14"`
	Cause        DisconnectCause `pdu:"disconnect_cause,5"`
	Notification *Notification   `pdu:"notification,6,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DRelease) Name() string { return "D-RELEASE" }

// DSetup is D-SETUP (14.7.1.12).
type DSetup struct {
	_                uint8         `pdu:"pdu_type,5,const=7"`
	Call             CallID        `pdu:"call_id,14"`
	Timeout          CallTimeout   `pdu:"call_timeout,4"`
	Hook             bool          `pdu:"hook,1"`
	Duplex           bool          `pdu:"duplex,1"`
	Service          BasicService  `pdu:"bsi"`
	Grant            TxGrant       `pdu:"tx_grant,2"`
	Permission       TxPermission  `pdu:"tx_request_permission,1"`
	Priority         CallPriority  `pdu:"call_priority,4"`
	Notification     *Notification `pdu:"notification,6,type2"`
	TemporaryAddress *ident.SSI    `pdu:"temporary_address,24,type2"`
	Calling          *Party        `pdu:"calling,type2"`
	ExternalNumber   bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress      bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DSetup) Name() string { return "D-SETUP" }

// DTxCeased is D-TX CEASED (14.7.1.13).
type DTxCeased struct {
	_            uint8         `pdu:"pdu_type,5,const=9"`
	Call         CallID        `pdu:"call_id,14"`
	Permission   TxPermission  `pdu:"tx_request_permission,1"`
	Notification *Notification `pdu:"notification,6,type2"`
	DMMSAddress  bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DTxCeased) Name() string { return "D-TX CEASED" }

// DTxContinue is D-TX CONTINUE (14.7.1.14).
type DTxContinue struct {
	_            uint8         `pdu:"pdu_type,5,const=10"`
	Call         CallID        `pdu:"call_id,14"`
	Continue     bool          `pdu:"continue,1"`
	Permission   TxPermission  `pdu:"tx_request_permission,1"`
	Notification *Notification `pdu:"notification,6,type2"`
	DMMSAddress  bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DTxContinue) Name() string { return "D-TX CONTINUE" }

// DTxGranted is D-TX GRANTED (14.7.1.15).
type DTxGranted struct {
	_              uint8         `pdu:"pdu_type,5,const=11"`
	Call           CallID        `pdu:"call_id,14"`
	Grant          TxGrant       `pdu:"tx_grant,2"`
	Permission     TxPermission  `pdu:"tx_request_permission,1"`
	Encrypted      bool          `pdu:"encryption_control,1"`
	Reserved       bool          `pdu:"reserved,1"`
	Notification   *Notification `pdu:"notification,6,type2"`
	Transmitting   *Party        `pdu:"transmitting,type2"`
	ExternalNumber bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DTxGranted) Name() string { return "D-TX GRANTED" }

// DTxInterrupt is D-TX INTERRUPT (14.7.1.16).
type DTxInterrupt struct {
	_              uint8         `pdu:"pdu_type,5,const=13"`
	Call           CallID        `pdu:"call_id,14"`
	Grant          TxGrant       `pdu:"tx_grant,2"`
	Permission     TxPermission  `pdu:"tx_request_permission,1"`
	Encrypted      bool          `pdu:"encryption_control,1"`
	Reserved       bool          `pdu:"reserved,1"`
	Notification   *Notification `pdu:"notification,6,type2"`
	Transmitting   *Party        `pdu:"transmitting,type2"`
	ExternalNumber bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DTxInterrupt) Name() string { return "D-TX INTERRUPT" }

// DTxWait is D-TX WAIT (14.7.1.17).
type DTxWait struct {
	_            uint8         `pdu:"pdu_type,5,const=12"`
	Call         CallID        `pdu:"call_id,14"`
	Permission   TxPermission  `pdu:"tx_request_permission,1"`
	Notification *Notification `pdu:"notification,6,type2"`
	DMMSAddress  bits.String   `pdu:"dm_ms_address,type3=6"`
	Extras
}

// Name is the standard's name of the PDU.
func (DTxWait) Name() string { return "D-TX WAIT" }
