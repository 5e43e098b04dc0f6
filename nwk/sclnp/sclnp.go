// Package sclnp is the specific connectionless network protocol of the first
// edition of TETRA V+D (ETS 300 392-2 clauses 26 and 27), which later editions
// have withdrawn.
//
// It is provisional: the layout in this file is invented, and no other file
// depends on its details. Package nwk does not dispatch to it, because its
// protocol discriminator now means SNDCP.
package sclnp

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Provisional says what a verdict that uses this package rests on.
const Provisional = "the layout of S1-DT is invented, and SCLNP's protocol discriminator is recalled"

// Protocol is the protocol discriminator of SCLNP.
const Protocol nwk.Protocol = 4

const (
	typeBits = 4
	typeS1DT = 15
)

// S1DT is S1-DT, a data packet from a handset.
type S1DT struct {
	_           uint8       `pdu:"type,4,const=15"`
	Destination ident.SSI   `pdu:"destination,24"`
	Data        bits.String `pdu:"user_data,rest"`
}

// Name is the standard's name of the PDU.
func (S1DT) Name() string { return "S1-DT" }

// Encode returns the layer 3 PDU that carries p.
func Encode(p S1DT) (nwk.Raw, error) {
	s, err := codec.Append(nil, p)
	if err != nil {
		return nwk.Raw{}, fmt.Errorf("%s: %w", p.Name(), err)
	}
	return nwk.Raw{Protocol: Protocol, Bits: s}, nil
}

// Decode reads S1-DT from a PDU that package nwk has left as it came.
func Decode(raw nwk.Raw) (S1DT, error) {
	var p S1DT
	if raw.Protocol != Protocol {
		return p, fmt.Errorf("protocol discriminator %d is not SCLNP", raw.Protocol)
	}
	if err := codec.DecodeAll(raw.Bits, &p); err != nil {
		return S1DT{}, fmt.Errorf("%s: %w", p.Name(), err)
	}
	if kind := raw.Bits[:typeBits].Uint(); kind != typeS1DT {
		return S1DT{}, fmt.Errorf("PDU type %d is not %s", kind, p.Name())
	}
	return p, nil
}
