package llc

import "github.com/pmrbench/pmrbench/phy/bits"

// Number is the one-bit number of a TL-SDU on the basic link. An N(R) repeats
// the N(S) that it acknowledges; it is not the next one expected.
type Number uint8

// Next is the number that follows n.
func (n Number) Next() Number { return n ^ 1 }

// Payload is the TL-SDU of a basic link PDU and the state of its FCS.
type Payload struct {
	SDU   bits.String `pdu:"tl_sdu,rest"`
	Check Check
}

// BLAData is BL-ADATA (21.2.2.2): an acknowledgement and a numbered SDU in one.
type BLAData struct {
	_  uint8  `pdu:"type,4"`
	NR Number `pdu:"nr,1"`
	NS Number `pdu:"ns,1"`
	Payload
}

// BLData is BL-DATA (21.2.2.3).
type BLData struct {
	_  uint8  `pdu:"type,4,const=1"`
	NS Number `pdu:"ns,1"`
	Payload
}

// BLUData is BL-UDATA (21.2.2.4).
type BLUData struct {
	_ uint8 `pdu:"type,4,const=2"`
	Payload
}

// BLAck is BL-ACK (21.2.2.1). An SDU in it is not itself acknowledged.
type BLAck struct {
	_  uint8  `pdu:"type,4,const=3"`
	NR Number `pdu:"nr,1"`
	Payload
}

// Name is the standard's name of the PDU.
func (BLAData) Name() string { return "BL-ADATA" }

// Name is the standard's name of the PDU.
func (BLData) Name() string { return "BL-DATA" }

// Name is the standard's name of the PDU.
func (BLUData) Name() string { return "BL-UDATA" }

// Name is the standard's name of the PDU.
func (BLAck) Name() string { return "BL-ACK" }

func (p Payload) payload() Payload { return p }

// PayloadOf is the payload of p, if p is of the basic link.
func PayloadOf(p PDU) (Payload, bool) {
	if basic, ok := p.(interface{ payload() Payload }); ok {
		return basic.payload(), true
	}
	return Payload{}, false
}

// Sent is the N(S) of p, if p asks to be acknowledged.
func Sent(p PDU) (Number, bool) {
	switch p := p.(type) {
	case BLData:
		return p.NS, true
	case BLAData:
		return p.NS, true
	}
	return 0, false
}

// Acknowledged is the N(R) of p, if p is an acknowledgement.
func Acknowledged(p PDU) (Number, bool) {
	switch p := p.(type) {
	case BLAck:
		return p.NR, true
	case BLAData:
		return p.NR, true
	}
	return 0, false
}
