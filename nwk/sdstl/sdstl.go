// Package sdstl reads and writes what user defined data 4 carries: the SDS
// transport layer and text messages (EN 300 392-2 clauses 29.4 and 29.5).
package sdstl

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// PDU is a Transfer, a Report, an Ack or a Simple.
type PDU interface {
	Name() string
}

// Protocol is the protocol identifier that starts the data (29.4.3.9).
type Protocol uint8

// The protocols of text. From 128 on, a protocol uses the transport layer.
const (
	SimpleTextMessaging          Protocol = 2
	SimpleImmediateTextMessaging Protocol = 9
	TextMessaging                Protocol = 130
	ImmediateTextMessaging       Protocol = 137
)

func (p Protocol) transported() bool { return p >= 128 }

func (p Protocol) String() string {
	switch p {
	case SimpleTextMessaging:
		return "simple text messaging"
	case SimpleImmediateTextMessaging:
		return "simple immediate text messaging"
	case TextMessaging:
		return "text messaging"
	case ImmediateTextMessaging:
		return "immediate text messaging"
	}
	return fmt.Sprintf("protocol %d", uint8(p))
}

// Simple is data with no transport header that this package knows.
type Simple struct {
	Protocol Protocol    `pdu:"protocol,8"`
	UserData bits.String `pdu:"user_data,rest"`
}

// Name names the protocol.
func (p Simple) Name() string { return p.Protocol.String() }

// maxBits is the most that user defined data 4 holds.
const maxBits = 2047

// Encode returns p as user defined data 4.
func Encode(p PDU) (bits.String, error) {
	s, err := codec.Append(nil, p)
	if err != nil {
		return nil, fmt.Errorf("%T: %w", p, err)
	}
	if len(s) > maxBits {
		return nil, fmt.Errorf("%s: %d bits, but short data holds at most %d", p.Name(), len(s), maxBits)
	}
	return s, nil
}

// Decode reads user defined data 4.
func Decode(data bits.String) (PDU, error) {
	var p Simple
	if _, err := codec.Decode(data, &p); err != nil {
		return nil, err
	}
	if !p.Protocol.transported() {
		return p, nil
	}
	const typeBits = 4
	if len(p.UserData) < typeBits {
		return nil, fmt.Errorf("message_type: %w", codec.ErrShort)
	}
	switch p.UserData[:typeBits].Uint() {
	case 0:
		return decode[Transfer](data)
	case 1:
		return decode[Report](data)
	case 2:
		return decode[Ack](data)
	}
	return p, nil
}

func decode[P PDU](data bits.String) (PDU, error) {
	var p P
	if err := codec.DecodeAll(data, &p); err != nil {
		return nil, fmt.Errorf("%s: %w", p.Name(), err)
	}
	return p, nil
}
