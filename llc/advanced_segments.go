package llc

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// SDUNumbers is the modulus of N(S) on the original advanced link.
const SDUNumbers = 8

// Segments cuts a payload, with its FCS if it has one, into the PDUs of SDU ns
// (22.3.3.2.1). The first holds up to first bits and the others up to size. None
// asks for an acknowledgement.
func Segments(p Payload, ns uint8, first, size int) []ALData {
	rest := slices.Clone(p.SDU)
	if p.Check != NoFCS {
		rest = p.appendFCS(rest)
	}
	var pdus []ALData
	for n := first; len(rest) > 0; n = size {
		n = min(max(n, 1), len(rest))
		pdus = append(pdus, ALData{Final: n == len(rest), NS: ns, SS: uint8(len(pdus)), Segment: rest[:n:n]})
		rest = rest[n:]
	}
	return pdus
}

// Assembly puts the segments of one SDU together (22.3.3.2.2). The zero value
// has none.
type Assembly struct {
	segments []bits.String // by S(S); nil is missing
	count    int           // 0 until the last segment has come
}

// Add stores a segment, in the place of any that had its number.
func (a *Assembly) Add(p ALData) {
	for len(a.segments) <= int(p.SS) {
		a.segments = append(a.segments, nil)
	}
	a.segments[p.SS] = append(bits.String{}, p.Segment...)
	if p.Final {
		a.count = int(p.SS) + 1
	}
}

// oldestMissing may be the segment after the last one received.
func (a *Assembly) oldestMissing() int {
	if i := slices.IndexFunc(a.segments, func(s bits.String) bool { return s == nil }); i >= 0 {
		return i
	}
	return len(a.segments)
}

func (a *Assembly) bits() (n int) {
	for _, s := range a.segments {
		n += len(s)
	}
	return n
}

// Payload is the SDU and the state of its FCS, once no segment is missing.
func (a *Assembly) Payload() (p Payload, complete bool) {
	if a.count == 0 || a.oldestMissing() < a.count {
		return p, false
	}
	p.SDU = slices.Concat(a.segments[:a.count]...)
	if p.takeFCS() != nil {
		p.Check = BadFCS
	}
	return p, true
}

// Block acknowledges what has come of SDU nr, segment by segment (22.3.3.2.3).
func (a *Assembly) Block(nr uint8) AckBlock {
	const lastSegment = 255
	oldest := min(a.oldestMissing(), lastSegment)
	b := AckBlock{NR: nr, Length: 1, SR: uint8(oldest)}
	for i := oldest + 1; i < len(a.segments) && b.Length < AckWrongFCS-1; i++ {
		var received uint64
		if a.segments[i] != nil {
			received = 1
		}
		b.Bitmap = b.Bitmap.AppendUint(received, 1)
		b.Length++
	}
	return b
}

// The lengths of an AckBlock that speak of the whole SDU.
const (
	AckWhole    = 0
	AckWrongFCS = 63
)

// Missing lists the segments that a selective block marks as not received.
func (b AckBlock) Missing() []int {
	if b.Length == AckWhole || b.Length == AckWrongFCS {
		return nil
	}
	missing := []int{int(b.SR)}
	for i, received := range b.Bitmap {
		if received == 0 {
			missing = append(missing, int(b.SR)+1+i)
		}
	}
	return missing
}

// Meaning says in words what the block reports of its SDU.
func (b AckBlock) Meaning() string {
	switch b.Length {
	case AckWhole:
		return "received whole"
	case AckWrongFCS:
		return "wrong FCS"
	}
	return "missing segments " + fmt.Sprint(b.Missing())
}
