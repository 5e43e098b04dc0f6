// Package llc is the logical link control of TETRA V+D (EN 300 392-2 clauses
// 21.2 and 22): its PDUs, and the basic link, which is the same at both ends.
package llc

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// PDU is an LLC PDU, such as BLData.
type PDU interface {
	Name() string
}

// Encode returns the TM-SDU that carries p.
func Encode(p PDU) (bits.String, error) {
	s, err := codec.Append(nil, p)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name(), err)
	}
	if payload, ok := PayloadOf(p); ok && payload.Check != NoFCS {
		s[fcsFlag] = 1
		s = payload.appendFCS(s)
	}
	return s, nil
}

// fcsFlag is the bit of the PDU type that tells a basic link PDU with an FCS
// from one without.
const fcsFlag = 1

// Decode reads a TM-SDU. A wrong FCS is no error: see Payload.
func Decode(s bits.String) (PDU, error) {
	if len(s) < 4 {
		return nil, errors.New("too short for an LLC PDU type")
	}
	switch s[:4].Uint() {
	case 0, 4:
		return decodeBasic(s, func(p *BLAData) *Payload { return &p.Payload })
	case 1, 5:
		return decodeBasic(s, func(p *BLData) *Payload { return &p.Payload })
	case 2, 6:
		return decodeBasic(s, func(p *BLUData) *Payload { return &p.Payload })
	case 3, 7:
		return decodeBasic(s, func(p *BLAck) *Payload { return &p.Payload })
	case 8:
		return decodeWhole[ALSetup](s)
	case 9:
		return decodeWhole[ALData](s)
	case 10:
		return decodeWhole[ALUData](s)
	case 11:
		return decodeWhole[ALAck](s)
	case 12:
		return decodeWhole[ALReconnect](s)
	case 15:
		return decodeWhole[ALDisc](s)
	}
	return decodeWhole[Other](s)
}

func decodeWhole[P PDU](s bits.String) (PDU, error) {
	var p P
	if err := codec.DecodeAll(s, &p); err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name(), err)
	}
	return p, nil
}

func decodeBasic[P PDU](s bits.String, payload func(*P) *Payload) (PDU, error) {
	var p P
	_, err := codec.Decode(s, &p)
	if err == nil && s[fcsFlag] == 1 {
		err = payload(&p).takeFCS()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name(), err)
	}
	return p, nil
}

// Other is a PDU of type 13 (extended advanced link) or 14 (layer 2
// signalling), kept as it came.
type Other struct {
	Type uint8       `pdu:"type,4"`
	Bits bits.String `pdu:"bits,rest"`
}

// Name is the standard's name of the PDU type.
func (p Other) Name() string {
	if p.Type == 13 {
		return "supplementary LLC PDU"
	}
	return "layer 2 signalling PDU"
}
