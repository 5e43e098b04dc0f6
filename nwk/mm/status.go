package mm

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// DStatus is D-MM STATUS (16.9.2.5). Only energy saving is read: for any other
// status, Details is the rest of the PDU.
type DStatus struct {
	_            uint8        `pdu:"pdu_type,4,const=12"`
	Status       Status       `pdu:"status,6"`
	Details      bits.String  `pdu:"details,rest,if=status:0|3..63"`
	EnergySaving EnergySaving `pdu:"energy_saving,if=status:1|2"`
	Proprietary  bits.String  `pdu:"proprietary,type3=15"`
	Unknown      []Element    `pdu:"unknown,others,if=status:1|2"`
}

// Name is the standard's name of the PDU.
func (DStatus) Name() string { return "D-MM STATUS" }

// UStatus is U-MM STATUS (16.9.3.5), read as far as a DStatus is.
type UStatus struct {
	_            uint8       `pdu:"pdu_type,4,const=3"`
	Status       Status      `pdu:"status,6"`
	Details      bits.String `pdu:"details,rest,if=status:0|3..63"`
	EnergySaving EnergyMode  `pdu:"energy_saving_mode,3,if=status:1|2"`
	Proprietary  bits.String `pdu:"proprietary,type3=15"`
	Unknown      []Element   `pdu:"unknown,others,if=status:1|2"`
}

// Name is the standard's name of the PDU.
func (UStatus) Name() string { return "U-MM STATUS" }

// Status is the sub-type of an MM STATUS PDU (16.10.48, 16.10.48a).
type Status uint8

// The statuses of energy saving, the same in both directions.
const (
	EnergySavingRequest  Status = 1
	EnergySavingResponse Status = 2
)

func (s Status) String() string {
	switch s {
	case EnergySavingRequest:
		return "change of energy saving mode request"
	case EnergySavingResponse:
		return "change of energy saving mode response"
	}
	return fmt.Sprint(uint8(s))
}

// EnergyMode is an energy saving mode (16.10.9).
type EnergyMode uint8

// The energy saving modes; each economy group sleeps longer than the last.
const (
	StayAlive EnergyMode = iota
	EG1
	EG2
	EG3
	EG4
	EG5
	EG6
	EG7
)

func (m EnergyMode) String() string {
	return codec.Word(m, "stay alive", "EG1", "EG2", "EG3", "EG4", "EG5", "EG6", "EG7")
}

// EnergySaving is a mode and the frame in which it starts (16.10.10). Its zero
// value means stay alive.
type EnergySaving struct {
	Mode       EnergyMode `pdu:"mode,3"`
	Frame      uint8      `pdu:"frame,5"`
	Multiframe uint8      `pdu:"multiframe,6"`
}
