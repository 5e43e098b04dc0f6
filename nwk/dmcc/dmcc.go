// Package dmcc holds the 21 messages of TETRA direct mode between two mobile
// stations (EN 300 396-3, 9.4 and 9.5): those of call control, and the four of
// layer 2 that share their elements. Each struct is the message-dependent
// elements, followed by the DM-SDU.
package dmcc

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// PDU is the content of a message.
type PDU interface {
	Type() dmmac.MessageType
}

var decoders = map[dmmac.MessageType]func(bits.String) (PDU, int, error){
	dmmac.Reserved: decode[Reserved], dmmac.SDSOccupied: decode[SDSOccupied],
	dmmac.TimingRequest: decode[TimingRequest], dmmac.TimingAck: decode[TimingAck],
	dmmac.Setup: decode[Setup], dmmac.SetupPres: decode[SetupPres], dmmac.Connect: decode[Connect],
	dmmac.Disconnect: decode[Disconnect], dmmac.ConnectAck: decode[ConnectAck], dmmac.Occupied: decode[Occupied],
	dmmac.Release: decode[Release], dmmac.TxCeased: decode[TxCeased], dmmac.TxRequest: decode[TxRequest],
	dmmac.TxAccept: decode[TxAccept], dmmac.Preempt: decode[Preempt], dmmac.PreAccept: decode[PreAccept],
	dmmac.Reject: decode[Reject], dmmac.Info: decode[Info],
	dmmac.SDSUData: decode[SDSUData], dmmac.SDSData: decode[SDSData], dmmac.SDSAck: decode[SDSAck],
}

func decode[P PDU](body bits.String) (PDU, int, error) {
	var p P
	used, err := codec.Decode(body, &p)
	return p, used, err
}

// Decode reads a whole message. spare is how many bits follow its last element,
// which a later edition of the standard may have added.
func Decode(m dmmac.Message) (p PDU, spare int, err error) {
	decoder, ok := decoders[m.Type]
	if !ok {
		return nil, 0, fmt.Errorf("%v is not one of MS to MS operation", m.Type)
	}
	p, used, err := decoder(m.Body)
	if err != nil && m.Type == dmmac.Reserved {
		// The first edition lacks the last two flags.
		p, used, err = decoder(append(slices.Clip(m.Body), 0, 0))
		used = min(used, len(m.Body))
	}
	if err != nil {
		return nil, 0, fmt.Errorf("%v: %w", m.Type, err)
	}
	return p, len(m.Body) - used, nil
}

// Encode puts a PDU in an envelope, whose type it sets. It sends the FCS that the
// PDU has: see WithFCS.
func Encode(e dmmac.Envelope, p PDU) (dmmac.Message, error) {
	e.Type = p.Type()
	body, err := codec.Append(nil, p)
	if err != nil {
		return dmmac.Message{}, fmt.Errorf("%v: %w", e.Type, err)
	}
	return dmmac.Message{Envelope: e, Body: body}, nil
}
