package dmcc

import (
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Setup is DM-SETUP, which starts a call transaction without presence check.
type Setup struct {
	Occupation
}

// Type is the message type.
func (Setup) Type() dmmac.MessageType { return dmmac.Setup }

// SetupPres is DM-SETUP PRES, which asks the called party to answer first.
type SetupPres struct {
	_ uint8 `pdu:"reserved,3"`
	Call
}

// Type is the message type.
func (SetupPres) Type() dmmac.MessageType { return dmmac.SetupPres }

// Connect is DM-CONNECT, which accepts DM-SETUP PRES.
type Connect struct {
	Mode CircuitMode `pdu:"circuit_mode_type,4"`
	_    uint8       `pdu:"reserved,8"`
}

// Type is the message type.
func (Connect) Type() dmmac.MessageType { return dmmac.Connect }

// Disconnect is DM-DISCONNECT, which refuses DM-SETUP PRES.
type Disconnect struct {
	Cause uint8 `pdu:"disconnect_cause,4"`
}

// Type is the message type.
func (Disconnect) Type() dmmac.MessageType { return dmmac.Disconnect }

// ConnectAck is DM-CONNECT ACK, which answers DM-CONNECT and starts the traffic.
type ConnectAck struct {
	Occupation
}

// Type is the message type.
func (ConnectAck) Type() dmmac.MessageType { return dmmac.ConnectAck }

// Occupied is DM-OCCUPIED, which a master repeats while it talks.
type Occupied struct {
	Occupation
}

// Type is the message type.
func (Occupied) Type() dmmac.MessageType { return dmmac.Occupied }

// TxCeased is DM-TX CEASED, which ends a transaction and starts the reservation.
type TxCeased struct {
	Invitation
	RecentUser bool `pdu:"recent_user_priority_flag,1"`
	Announcement
	Priority Priority `pdu:"priority_level,2"`
	Cause    Cause    `pdu:"cease_cause,4"`
}

// Type is the message type.
func (TxCeased) Type() dmmac.MessageType { return dmmac.TxCeased }

// Reserved is DM-RESERVED, which a master repeats during its reservation.
type Reserved struct {
	Kind uint8 `pdu:"channel_reservation_type,1"`
	Invitation
	Power
	Priority     Priority `pdu:"priority_level,2"`
	DualWatch    bool     `pdu:"dual_watch_sync_flag,1"`
	TwoFrequency bool     `pdu:"two_frequency_call_flag,1"`
}

// Type is the message type.
func (Reserved) Type() dmmac.MessageType { return dmmac.Reserved }

// Release is DM-RELEASE, which ends a call.
type Release struct {
	Cause     Cause `pdu:"release_cause,4"`
	Extension uint8 `pdu:"release_cause_extension,5,if=release_cause:15"`
}

// Type is the message type.
func (Release) Type() dmmac.MessageType { return dmmac.Release }

// Info is DM-INFO, which gives the caller's true identity.
type Info struct {
	Kind    uint8     `pdu:"information_type,3"`
	Network ident.MNI `pdu:"calling_mni,24,if=information_type:0"`
	SSI     ident.SSI `pdu:"calling_ssi,24,if=information_type:0"`
}

// Type is the message type.
func (Info) Type() dmmac.MessageType { return dmmac.Info }
