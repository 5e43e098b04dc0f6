package dmcc

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// SDSUData is DM-SDS UDATA, short data that is not acknowledged.
type SDSUData struct {
	ShortData
}

// Type is the message type.
func (SDSUData) Type() dmmac.MessageType { return dmmac.SDSUData }

// SDSData is DM-SDS DATA, short data that DM-SDS ACK or DM-REJECT answers.
type SDSData struct {
	ShortData
}

// Type is the message type.
func (SDSData) Type() dmmac.MessageType { return dmmac.SDSData }

// SDSOccupied is DM-SDS OCCUPIED, which goes between the fragments of short data.
type SDSOccupied struct {
	Transaction
}

// Type is the message type.
func (SDSOccupied) Type() dmmac.MessageType { return dmmac.SDSOccupied }

// SDSAck is DM-SDS ACK, which answers DM-SDS DATA.
type SDSAck struct {
	HasFCS bool   `pdu:"fcs_flag,1"`
	Result Result `pdu:"acknowledgement_type,4"`
	AckData
	FCS uint32 `pdu:"fcs,32,if=fcs_flag:1"`
}

// Type is the message type.
func (SDSAck) Type() dmmac.MessageType { return dmmac.SDSAck }

// Transaction describes a short data transaction.
type Transaction struct {
	Remaining  uint8    `pdu:"sds_time_remaining,4"` // frames
	WithinCall bool     `pdu:"sds_transaction_type,1"`
	Priority   Priority `pdu:"priority_level,2"`
}

// Meanwhile is the dmmac.Transmission.Meanwhile of a transaction.
func Meanwhile(e dmmac.Envelope, t Transaction) func(framesLeft int) dmmac.Message {
	return func(framesLeft int) dmmac.Message {
		t.Remaining = uint8(min(framesLeft, 15))
		m, _ := Encode(e, SDSOccupied{t}) // the data itself has the same fields
		return m
	}
}

// ShortData is the content of DM-SDS DATA and DM-SDS UDATA.
type ShortData struct {
	Transaction
	HasFCS      bool      `pdu:"fcs_flag,1"`
	Addressed   bool      `pdu:"additional_addressing_flag,1"`
	AddressType uint8     `pdu:"additional_address_type,4,if=additional_addressing_flag:1"`
	Network     ident.MNI `pdu:"calling_mni,24,if=additional_address_type:1"`
	SSI         ident.SSI `pdu:"calling_ssi,24,if=additional_address_type:1"`
	Data
	FCS uint32 `pdu:"fcs,32,if=fcs_flag:1"`
}

// DataType is the short data type identifier.
type DataType uint8

// The types of short data.
const (
	UserData1 DataType = iota
	UserData2
	UserData3
	UserData4
	Status
)

func (t DataType) String() string {
	return codec.Word(t, "user data 1", "user data 2", "user data 3", "user data 4", "status")
}

// Data is a status or user defined data. Only the field that Kind names is sent.
type Data struct {
	Kind   DataType    `pdu:"sdti,4"`
	Data1  uint16      `pdu:"user_data_1,16,if=sdti:0"`
	Data2  uint32      `pdu:"user_data_2,32,if=sdti:1"`
	Data3  uint64      `pdu:"user_data_3,64,if=sdti:2"`
	Data4  bits.String `pdu:"user_data_4,count=length_indicator:11,if=sdti:3"`
	Status uint16      `pdu:"precoded_status,16,if=sdti:4"`
}

// AckData is Data in DM-SDS ACK, where one acknowledgement type alone has it.
type AckData struct {
	Kind   DataType    `pdu:"sdti,4,if=acknowledgement_type:1"`
	Data1  uint16      `pdu:"user_data_1,16,if=sdti:0"`
	Data2  uint32      `pdu:"user_data_2,32,if=sdti:1"`
	Data3  uint64      `pdu:"user_data_3,64,if=sdti:2"`
	Data4  bits.String `pdu:"user_data_4,count=length_indicator:11,if=sdti:3"`
	Status uint16      `pdu:"precoded_status,16,if=sdti:4"`
}

// Result is the acknowledgement type of DM-SDS ACK.
type Result uint8

// The acknowledgement types.
const (
	Received Result = iota
	ReceivedWithData
	FCSFailed
	NotComplete
)

func (r Result) String() string {
	return codec.Word(r, "received", "received, with data", "FCS failed", "not completely received")
}
