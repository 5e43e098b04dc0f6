package pollink

import (
	"slices"

	"github.com/pmrbench/pmrbench/mac/polmac"
)

// maxPartial is how many segmented TSDUs may be under way. A further one takes
// the place of the oldest.
const maxPartial = 16

// Reassembler reads the TPDUs in one direction's I and UI frames.
type Reassembler struct {
	partial []partial
}

type partial struct {
	key  partialKey
	next uint8 // PACKET_NUM
	data []byte
}

type partialKey struct {
	address   polmac.Address
	command   Command
	reference uint8
}

// Add takes an I or UI frame and gives its TPDU. That has a TSDU only if it is
// whole; the TSDU may be part of the frame.
func (r *Reassembler) Add(p *Parameters, f Frame) (t TPDU, whole bool, err error) {
	if len(f.Info) < room(1) {
		return t, false, ErrTruncated
	}
	if f.Command == UI {
		return r.connectionless(f)
	}
	return r.connected(p, f)
}

func (r *Reassembler) connectionless(f Frame) (t TPDU, whole bool, err error) {
	head := f.Info[0]
	t = TPDU{Kind: DU, Priority: head >> 4 & 3, TSAP: TSAP(head & 15)}
	if head&extFlag == 0 {
		if t.TSDU = f.Info[1:]; len(f.Info) > room(1) {
			t.TSDU, err = counted(t.TSDU)
		}
		return t, err == nil, err
	}
	key, number, data, last := partialKey{f.Address, UI, f.Info[1]}, f.Info[2]%maxSegments, f.Info[3:], head&segFlag == 0
	if last {
		if data, err = counted(data); err != nil {
			return t, false, err
		}
	}
	before := r.take(key)
	if number == 0 {
		before = partial{key: key}
	}
	if number != before.next {
		return t, false, ErrSegment
	}
	t.TSDU, err = r.extend(before, data, last)
	return t, last && err == nil, err
}

func (r *Reassembler) connected(p *Parameters, f Frame) (t TPDU, whole bool, err error) {
	head, references := f.Info[0], f.Info[1]
	kind, known := p.kind(int(head & 0x1f))
	if !known || head&extFlag != 0 {
		return t, false, ErrCode
	}
	t = TPDU{Kind: kind, Source: references >> 4, Destination: references & 15}
	if kind == CR || kind == FCR {
		t.TSAP, t.Destination = TSAP(t.Destination), noReference
	}
	data, last := f.Info[2:], head&segFlag == 0
	if head&dataFlag == 0 || t.Source == noReference {
		data = nil
	} else if last {
		if data, err = counted(data); err != nil {
			return t, false, err
		}
	}
	if data, err = r.extend(r.take(partialKey{f.Address, I, references}), data, last); err != nil || !last {
		return t, false, err
	}
	if kind == CR && len(data) >= kind.prefix() {
		t.Priority = data[1] & 15
	}
	t.TSDU = data[min(kind.prefix(), len(data)):]
	return t, true, nil
}

// counted is the octets that a length octet announces.
func counted(data []byte) ([]byte, error) {
	if len(data) == 0 || int(data[0]) >= len(data) {
		return nil, ErrTruncated
	}
	return data[1:][:data[0]], nil
}

// take removes what has come so far under a key.
func (r *Reassembler) take(key partialKey) partial {
	for i, p := range r.partial {
		if p.key == key {
			r.partial = slices.Delete(r.partial, i, i+1)
			return p
		}
	}
	return partial{key: key}
}

// extend adds a segment. It gives all the data after the last, and else keeps them.
func (r *Reassembler) extend(p partial, data []byte, last bool) ([]byte, error) {
	if last && p.data == nil {
		return data, nil
	}
	if p.data, p.next = append(p.data, data...), p.next+1; len(p.data) > maxTSDU {
		return nil, ErrTooLong
	}
	if last {
		return p.data, nil
	}
	if len(r.partial) == maxPartial {
		r.partial = slices.Delete(r.partial, 0, 1)
	}
	r.partial = append(r.partial, p)
	return nil, nil
}
