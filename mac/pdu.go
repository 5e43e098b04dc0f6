package mac

import "github.com/pmrbench/pmrbench/phy/bits"

// Header is the header of a MAC PDU, such as Resource or Access.
type Header interface {
	Name() string
}

// PDU is a MAC PDU without its fill bits.
type PDU struct {
	Header Header
	SDU    bits.String // a TM-SDU, a fragment of one, or nothing
}

// Part says which part of a TM-SDU a PDU carries.
type Part uint8

// The parts of a TM-SDU.
const (
	NoSDU Part = iota // a Null PDU, a bare grant, a broadcast or user signalling
	WholeSDU
	FirstFragment
	MiddleFragment
	LastFragment
)

// Part tells whether the PDU carries a TM-SDU for the LLC or a fragment of one.
func (p PDU) Part() Part {
	var first bool
	switch h := p.Header.(type) {
	case Frag:
		return MiddleFragment
	case EndDown, EndUp, EndHU:
		return LastFragment
	case Resource:
		first = h.Length == firstFragment
	case Access:
		first = h.Fragmented
	case Data:
		first = h.Fragmented || h.Length == firstFragment
	case DBlck, UBlck:
	default:
		return NoSDU
	}
	switch {
	case first:
		return FirstFragment
	case len(p.SDU) > 0:
		return WholeSDU
	default:
		return NoSDU
	}
}

// IsNull reports whether this is a Null PDU, of either direction (23.4.2.2).
func (p PDU) IsNull() bool {
	switch h := p.Header.(type) {
	case Null:
		return true
	case Access:
		return h.Optional && !h.Request && h.Length == 0
	case Data:
		return !h.Request && h.Length == 0
	}
	return false
}

// Encrypted reports whether the SDU, and with it any allocation, is ciphered.
func (p PDU) Encrypted() bool {
	switch h := p.Header.(type) {
	case Resource:
		return h.Encryption != 0
	case DBlck:
		return h.Encryption != 0
	case Access:
		return h.Encrypted
	case Data:
		return h.Encrypted
	case UBlck:
		return h.Encrypted
	}
	return false
}

// Source is the address of an uplink PDU, if it has one.
func (p PDU) Source() (Source, bool) {
	switch h := p.Header.(type) {
	case Access:
		return h.Source, true
	case Data:
		return h.Source, true
	case UBlck:
		return Source{Type: FromLabel, Label: h.Label}, true
	}
	return Source{}, false
}

// Reservation is the reservation requirement of an uplink PDU, if it has one.
func (p PDU) Reservation() (Capacity, bool) {
	switch h := p.Header.(type) {
	case Access:
		return h.Reservation, h.Request
	case Data:
		return h.Reservation, h.Request
	case EndHU:
		return h.Reservation, h.Request
	case EndUp:
		return Capacity(h.LengthOrReservation & 15), h.LengthOrReservation >= endUpRequest
	case UBlck:
		return h.Reservation, h.Reservation != 15
	}
	return 0, false
}

// stealsSecondHalf reports whether the PDU, last in a stolen first half, says
// that the second half is stolen too (23.8.4).
func (p PDU) stealsSecondHalf() bool {
	switch h := p.Header.(type) {
	case Resource:
		return h.Length >= secondHalfStolen
	case Null:
		return h.Length >= secondHalfStolen
	case Data:
		return h.Length >= secondHalfStolen
	case USignal:
		return h.SecondHalfStolen
	}
	return false
}

// framing is how a header delimits its PDU.
type framing struct {
	fill   bool
	octets int  // the length indication
	sized  bool // false: no length, the PDU runs to the end of the block
}

func framingOf(header Header) framing {
	switch h := header.(type) {
	case Resource:
		return framing{h.Fill, int(h.Length), h.Length < secondHalfStolen}
	case EndDown:
		return framing{h.Fill, int(h.Length), true}
	case Access:
		return framing{h.Fill, int(h.Length), h.Optional && !h.Request}
	case EndHU:
		return framing{h.Fill, int(h.Length), !h.Request}
	case Data:
		return framing{h.Fill, int(h.Length), !h.Request && h.Length < secondHalfStolen}
	case EndUp:
		return framing{h.Fill, int(h.LengthOrReservation), h.LengthOrReservation < endUpRequest}
	case Frag:
		return framing{fill: h.Fill}
	case DBlck:
		return framing{fill: h.Fill}
	case UBlck:
		return framing{fill: h.Fill}
	}
	return framing{}
}

// framed writes f back into the header that it was read from.
func framed(header Header, f framing) Header {
	octets := uint8(f.octets)
	switch h := header.(type) {
	case Resource:
		h.Fill, h.Length = f.fill, octets
		return h
	case EndDown:
		h.Fill, h.Length = f.fill, octets
		return h
	case Access:
		h.Fill, h.Length = f.fill, octets
		return h
	case EndHU:
		h.Fill, h.Length = f.fill, octets
		return h
	case Data:
		h.Fill, h.Length = f.fill, octets
		return h
	case EndUp:
		h.Fill, h.LengthOrReservation = f.fill, octets
		return h
	case Frag:
		h.Fill = f.fill
		return h
	case DBlck:
		h.Fill = f.fill
		return h
	case UBlck:
		h.Fill = f.fill
		return h
	}
	return header
}
