package pollink

import (
	"errors"
	"fmt"
)

// Kind is the type of a TPDU, and so of a transport primitive.
type Kind uint8

// The TPDUs. Each may carry a TSDU.
const (
	DU  Kind = iota // connectionless data
	CR              // connect request
	CC              // connect confirm
	FCR             // fast connect request, which needs no confirm
	DR              // disconnect request
	FDR             // fast disconnect request, which needs no confirm
	DC              // disconnect confirm
	DT              // data
	DTE             // data
	// Lost is no TPDU. It says that a connection ended without one.
	Lost
)

var kindNames = [...]string{"DU", "CR", "CC", "FCR", "DR", "FDR", "DC", "DT", "DTE", "lost"}

func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return fmt.Sprintf("TPDU %d", uint8(k))
	}
	return kindNames[k]
}

// codes is how many codes the TPDU takes: one for each quality of service.
func (k Kind) codes() int {
	if k <= FCR {
		return 8
	}
	return 1
}

// prefix is how many octets of the data come before the TSDU.
func (k Kind) prefix() int { return [Lost + 1]int{CR: 2, CC: 1}[k] }

// TSAP names an application.
type TSAP uint8

// The TSAP identifiers.
const (
	Broadcast           TSAP = 0
	TransportManagement TSAP = 1
	Registration        TSAP = 2
	PrivateCall         TSAP = 4
	GroupCommunication  TSAP = 5
	Emergency           TSAP = 6
	DataMessage         TSAP = 7
	TerminalManagement  TSAP = 8
	KeyDelivery         TSAP = 10
	DataFlow            TSAP = 11
	InformationDelivery TSAP = 12
)

// TPDU is a whole transport message, before segmentation or after reassembly.
type TPDU struct {
	Kind     Kind
	TSAP     TSAP  // of DU, CR and FCR
	Priority uint8 // PRIO of a DU, 0 to 3, or CALL_PRIORITY of a CR, 0 to 15
	// Source and Destination are the two ends' references to a connection.
	Source, Destination uint8
	TSDU                []byte
}

const (
	extFlag  = 0x80
	segFlag  = 0x40
	dataFlag = 0x20
	// noReference stands for a destination whose reference is not known yet. As a
	// source, it reports that the destination's connection is gone.
	noReference = 15
	maxSegments = 64 // N452
	// maxTSDU is the longest TSDU that is reassembled.
	maxTSDU = maxSegments * 87
)

// Segments gives the information fields of the frames that carry t. Reference
// tells the segments of one DU from those of the next.
func (p *Parameters) Segments(t TPDU, reference uint8) ([][]byte, error) {
	split := p.connected
	if t.Kind == DU {
		split = func(t TPDU) [][]byte { return p.connectionless(t, reference) }
	}
	segments := split(t)
	if len(segments) > maxSegments {
		return nil, fmt.Errorf("a TSDU of %d octets needs more than %d segments", len(t.TSDU), maxSegments)
	}
	return segments, nil
}

func (p *Parameters) connectionless(t TPDU, reference uint8) (segments [][]byte) {
	head, data, size := t.Priority&3<<4|byte(t.TSAP&15), t.TSDU, room(p.MaxBlocks)
	if len(data) == room(1)-1 {
		return [][]byte{append([]byte{head}, data...)}
	}
	if len(data) <= size-2 {
		return [][]byte{appendDU(nil, t)}
	}
	for len(data) > size-4 {
		segments = append(segments, append([]byte{extFlag | segFlag | head, extFlag | reference, byte(len(segments))}, data[:size-3]...))
		data = data[size-3:]
	}
	return append(segments, append([]byte{extFlag | head, extFlag | reference, byte(len(segments)), byte(len(data))}, data...))
}

// appendDU appends an unsegmented DU in the form that has a length, which needs
// more than one block.
func appendDU(dst []byte, t TPDU) []byte {
	dst = append(append(dst, t.Priority&3<<4|byte(t.TSAP&15), byte(len(t.TSDU))), t.TSDU...)
	for n := 2 + len(t.TSDU); n <= room(1); n++ {
		dst = append(dst, 0)
	}
	return dst
}

func (p *Parameters) connected(t TPDU) (segments [][]byte) {
	code, data, size := byte(p.code(t.Kind)+p.QoS%t.Kind.codes()), make([]byte, t.Kind.prefix()), room(p.MaxBlocks)
	if t.Kind == CR || t.Kind == FCR {
		t.Destination = uint8(t.TSAP)
	}
	if t.Kind == CR {
		data[1] = t.Priority & 15
	}
	references := t.Source<<4 | t.Destination&15
	if data = append(data, t.TSDU...); len(data) == 0 {
		return [][]byte{{code, references}}
	}
	for len(data) > size-3 {
		segments = append(segments, append([]byte{segFlag | dataFlag | code, references}, data[:size-2]...))
		data = data[size-2:]
	}
	return append(segments, append([]byte{dataFlag | code, references, byte(len(data))}, data...))
}

// Why a TPDU cannot be read.
var (
	ErrTruncated = errors.New("the TPDU is longer than its frame")
	ErrCode      = errors.New("the TPDU's code is unknown")
	ErrSegment   = errors.New("a segment of the TSDU is missing")
	ErrTooLong   = errors.New("the TSDU is too long")
)
