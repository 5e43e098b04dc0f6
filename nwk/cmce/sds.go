package cmce

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// DSDSData is D-SDS-DATA (14.7.1.10).
type DSDSData struct {
	_              uint8       `pdu:"pdu_type,5,const=15"`
	Calling        Party       `pdu:"calling"`
	Data           UserData    `pdu:"sds"`
	ExternalNumber bits.String `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String `pdu:"dm_ms_address,type3=6"`
	Unknown        []Element   `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (DSDSData) Name() string { return "D-SDS-DATA" }

// DStatus is D-STATUS (14.7.1.11).
type DStatus struct {
	_              uint8       `pdu:"pdu_type,5,const=8"`
	Calling        Party       `pdu:"calling"`
	Status         Status      `pdu:"status,16"`
	ExternalNumber bits.String `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String `pdu:"dm_ms_address,type3=6"`
	Unknown        []Element   `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (DStatus) Name() string { return "D-STATUS" }

// UStatus is U-STATUS (14.7.2.7).
type UStatus struct {
	_              uint8         `pdu:"pdu_type,5,const=8"`
	Area           AreaSelection `pdu:"area_selection,4"`
	Called         Destination   `pdu:"called"`
	Status         Status        `pdu:"status,16"`
	ExternalNumber bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String   `pdu:"dm_ms_address,type3=6"`
	Unknown        []Element     `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (UStatus) Name() string { return "U-STATUS" }

// USDSData is U-SDS-DATA (14.7.2.8).
type USDSData struct {
	_              uint8         `pdu:"pdu_type,5,const=15"`
	Area           AreaSelection `pdu:"area_selection,4"`
	Called         Destination   `pdu:"called"`
	Data           UserData      `pdu:"sds"`
	ExternalNumber bits.String   `pdu:"external_number,type3=2"`
	DMMSAddress    bits.String   `pdu:"dm_ms_address,type3=6"`
	Unknown        []Element     `pdu:"unknown,others"`
}

// Name is the standard's name of the PDU.
func (USDSData) Name() string { return "U-SDS-DATA" }

// Status is a pre-coded status (14.8.34).
type Status uint16

// The statuses that the standard sets apart.
const (
	EmergencyStatus Status = 0
	FirstUserStatus Status = 32768
)

// DataType is the short data type identifier (14.8.38).
type DataType uint8

// The types of short data.
const (
	UserDefined1 DataType = iota
	UserDefined2
	UserDefined3
	UserDefined4
)

func (t DataType) String() string {
	return codec.Word(t, "user defined data 1", "user defined data 2", "user defined data 3", "user defined data 4")
}

// UserData is short data. Type says which one of the other fields is sent.
type UserData struct {
	Type  DataType    `pdu:"type,2"`
	Data1 uint16      `pdu:"data1,16,if=type:0"`
	Data2 uint32      `pdu:"data2,32,if=type:1"`
	Data3 uint64      `pdu:"data3,64,if=type:2"`
	Data4 bits.String `pdu:"data4,count=length:11,if=type:3"` // see package sdstl
}

// Data4 is short data of any length up to 2047 bits.
func Data4(data bits.String) UserData { return UserData{Type: UserDefined4, Data4: data} }

// Bits is the data, of whichever type.
func (d UserData) Bits() bits.String {
	switch d.Type {
	case UserDefined1:
		return bits.String{}.AppendUint(uint64(d.Data1), 16)
	case UserDefined2:
		return bits.String{}.AppendUint(uint64(d.Data2), 32)
	case UserDefined3:
		return bits.String{}.AppendUint(d.Data3, 64)
	}
	return d.Data4
}
