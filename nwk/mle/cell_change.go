package mle

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// UPrepare is U-PREPARE (18.4.1.4.6), which announces a change of cell.
type UPrepare struct {
	_    uint8     `pdu:"pdu_type,3,const=0"`
	Cell *CellID   `pdu:"cell_id,5,type2"` // 0 asks for the neighbours
	SDU  mm.Uplink `pdu:"sdu,rest"`        // a forward registration, or nil
}

// Name is the standard's name of the PDU.
func (UPrepare) Name() string { return "U-PREPARE" }

// DNewCell is D-NEW-CELL (18.4.1.4.2).
type DNewCell struct {
	_       uint8          `pdu:"pdu_type,3,const=0"`
	Command ChannelCommand `pdu:"channel_command,2"`
	_       uint8          `pdu:"o_bit,1"`
	SDU     mm.Downlink    `pdu:"sdu,rest"`
}

// Name is the standard's name of the PDU.
func (DNewCell) Name() string { return "D-NEW-CELL" }

// DPrepareFail is D-PREPARE-FAIL (18.4.1.4.3).
type DPrepareFail struct {
	_     uint8       `pdu:"pdu_type,3,const=1"`
	Cause FailCause   `pdu:"fail_cause,2"`
	_     uint8       `pdu:"o_bit,1"`
	SDU   mm.Downlink `pdu:"sdu,rest"`
}

// Name is the standard's name of the PDU.
func (DPrepareFail) Name() string { return "D-PREPARE-FAIL" }

// URestore is U-RESTORE (18.4.1.4.7). It names the old cell's network and area
// where they differ from the new one's.
type URestore struct {
	_   uint8       `pdu:"pdu_type,3,const=4"`
	MCC *ident.MCC  `pdu:"mcc,10,type2"`
	MNC *ident.MNC  `pdu:"mnc,14,type2"`
	LA  *ident.LA   `pdu:"la,14,type2"`
	SDU cmce.Uplink `pdu:"sdu,rest"` // a cmce.UCallRestore
}

// Name is the standard's name of the PDU.
func (URestore) Name() string { return "U-RESTORE" }

// DRestoreAck is D-RESTORE-ACK (18.4.1.4.4).
type DRestoreAck struct {
	_   uint8         `pdu:"pdu_type,3,const=4"`
	_   uint8         `pdu:"o_bit,1"`
	SDU cmce.Downlink `pdu:"sdu,rest"` // a cmce.DCallRestore
}

// Name is the standard's name of the PDU.
func (DRestoreAck) Name() string { return "D-RESTORE-ACK" }

// DRestoreFail is D-RESTORE-FAIL (18.4.1.4.5).
type DRestoreFail struct {
	_     uint8     `pdu:"pdu_type,3,const=5"`
	Cause FailCause `pdu:"fail_cause,2"`
	_     uint8     `pdu:"o_bit,1"`
}

// Name is the standard's name of the PDU.
func (DRestoreFail) Name() string { return "D-RESTORE-FAIL" }

// ChannelCommand tells a handset when to leave its cell (18.5.6).
type ChannelCommand uint8

// The channel commands.
const (
	FollowMACChannelChange ChannelCommand = iota
	ChangeChannelImmediately
	NoChannelChange
)

func (c ChannelCommand) String() string {
	return codec.Word(c, "follow MAC channel change", "change channel immediately", "no channel change")
}

// FailCause says why a change of cell or a restoration is refused (18.5.7).
type FailCause uint8

// The fail causes.
const (
	TemporaryBreak FailCause = iota
	ReselectionTypeNotSupported
	MSNotAllowed
	RestorationCannotBeDone
)

func (c FailCause) String() string {
	return codec.Word(c, "enquiry not available or temporary break in service",
		"cell reselection type not supported", "MS not allowed on the cell", "restoration cannot be done")
}
