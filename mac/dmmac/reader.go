package dmmac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Part says how much of a message a block has.
type Part uint8

// The parts of a message.
const (
	NoMessage Part = iota
	Whole
	First      // a DMAC-SYNC that DMAC-FRAG or DMAC-END continues
	Middle     // a DMAC-FRAG
	Last       // the DMAC-END that completes it
	Incomplete // a DMAC-END, after a fragment was lost
)

// Reading is a block and what was found in it.
type Reading struct {
	Block  Block
	Header Header // nil for traffic and for what cannot be read
	Err    error

	Part Part
	// Message is all that has come of it so far.
	Message   Message
	Countdown int
}

// End is the start of the frame after the last that repeats a block of slot t.
func (r Reading) End(t tdma.Time) tdma.Time {
	return FrameOf(t).Add(tdma.Span(r.Countdown+1) * tdma.Frame)
}

// Reader reads blocks in the order of the air, and joins fragments (8.5.4.2). The
// zero value is ready for use.
type Reader struct {
	unreadable error // why the SCH/S just read rules out its SCH/H
	partial    Message
	missing    int // how many fragments of partial are still to come
}

// Read takes the next block.
func (r *Reader) Read(b Block) Reading {
	reading, unreadable := Reading{Block: b}, r.unreadable
	if r.unreadable = nil; b.Bad || !b.Channel.Signalling() {
		return reading
	}
	if b.Channel == SCHH && unreadable != nil {
		reading.Err = unreadable
		return reading
	}
	var body bits.String
	reading.Header, body, reading.Err = Parse(b)
	switch h := reading.Header.(type) {
	case Sync:
		r.unreadable = reading.Err
	case SyncH:
		reading.Part, reading.Message, reading.Countdown = Whole, Message{h.Envelope, body}, int(h.Countdown)
		if h.Fragmented {
			reading.Part, r.partial, r.missing = First, reading.Message, int(h.Fragments)
		} else if h.Type.announcesTraffic() {
			r.missing = 0
		}
	case Data:
		reading.Part, reading.Message, reading.Countdown = Whole, Message{h.Envelope, body}, int(h.Countdown)
		if h.Fragmented { // the second half of the slot has the rest
			reading.Part, r.partial, r.missing = First, reading.Message, 1
		}
	case Frag:
		reading.Part, reading.Message = r.join(h)
	}
	return reading
}

func (r *Reader) join(f Frag) (Part, Message) {
	if r.missing == 0 {
		return NoMessage, Message{}
	}
	r.partial.Body = slices.Concat(r.partial.Body, f.SDU)
	r.missing--
	switch {
	case !f.Last:
		return Middle, r.partial
	case r.missing > 0:
		r.missing = 0
		return Incomplete, r.partial
	}
	return Last, r.partial
}
