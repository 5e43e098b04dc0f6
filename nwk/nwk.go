// Package nwk turns the layer 3 PDUs of TETRA V+D (EN 300 392-2) into TL-SDUs
// and back. The PDUs themselves are plain structs in the packages mle, mm and
// cmce, in which nil stands for an absent optional element.
package nwk

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// PDU is a layer 3 PDU, such as mm.DLocationUpdateAccept.
type PDU interface {
	Name() string
}

// Protocol is the protocol discriminator that starts a TL-SDU (18.5.21).
type Protocol uint8

// The protocols.
const (
	MM         Protocol = 1
	CMCE       Protocol = 2
	SNDCP      Protocol = 4
	MLE        Protocol = 5
	Management Protocol = 6
)

const protocolBits = 3

func (p Protocol) String() string {
	return codec.Word(p, "", "MM", "CMCE", "", "SNDCP", "MLE", "TETRA management entity")
}

// Raw is a PDU of a protocol that this package does not read, kept as it came.
// Encoding it with any protocol is a way to send a malformed PDU.
type Raw struct {
	Protocol Protocol    `pdu:"protocol,3"`
	Bits     bits.String `pdu:"bits,rest"`
}

// Name names the protocol, since the PDU is not known.
func (p Raw) Name() string { return p.Protocol.String() + " PDU" }

// Encode returns the TL-SDU that carries p.
func Encode(p PDU) (bits.String, error) {
	s := make(bits.String, 0, 128)
	switch {
	case codec.Is[mm.Downlink](p), codec.Is[mm.Uplink](p):
		s = s.AppendUint(uint64(MM), protocolBits)
	case codec.Is[cmce.Downlink](p), codec.Is[cmce.Uplink](p):
		s = s.AppendUint(uint64(CMCE), protocolBits)
	case codec.Is[mle.Downlink](p), codec.Is[mle.Uplink](p):
		s = s.AppendUint(uint64(MLE), protocolBits)
	case !isRaw(p):
		return nil, fmt.Errorf("%T is no PDU that a TL-SDU carries", p)
	}
	s, err := codec.Append(s, p)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name(), err)
	}
	return s, nil
}

func isRaw(p PDU) bool {
	_, value := p.(Raw)
	pointer, _ := p.(*Raw)
	return value || pointer != nil
}

// DecodeDownlink reads a whole TL-SDU from the network. The PDU is a struct, not
// a pointer. An unknown protocol gives a Raw, and an unknown PDU type the DRaw
// of its protocol.
func DecodeDownlink(sdu bits.String) (PDU, error) {
	return decode[mm.Downlink, cmce.Downlink, mle.Downlink](sdu)
}

// DecodeUplink is DecodeDownlink for a TL-SDU from a handset.
func DecodeUplink(sdu bits.String) (PDU, error) {
	return decode[mm.Uplink, cmce.Uplink, mle.Uplink](sdu)
}

func decode[OfMM, OfCMCE, OfMLE PDU](sdu bits.String) (PDU, error) {
	var raw Raw
	if _, err := codec.Decode(sdu, &raw); err != nil {
		return nil, err
	}
	switch raw.Protocol {
	case MM:
		return decodeAs[OfMM](raw.Bits)
	case CMCE:
		return decodeAs[OfCMCE](raw.Bits)
	case MLE:
		return decodeAs[OfMLE](raw.Bits)
	}
	return raw, nil
}

func decodeAs[I PDU](s bits.String) (PDU, error) {
	member, err := codec.DecodeAs[I](s)
	// Go 1.26 converts I straight to PDU in a way that defeats later type switches.
	pdu, _ := any(member).(PDU)
	return pdu, err
}
