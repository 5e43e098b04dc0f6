package dmmac

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Pattern says which slots of a frame carry the copies of a message.
type Pattern uint8

// The patterns.
const (
	Once            Pattern = iota // one DSB, in the very slot named
	Opening                        // DSBs in all four slots
	Signalling                     // DSBs in slots 1 and 3
	Stolen                         // slot 1 stolen from traffic, and DSBs only in place of DM-OCCUPIED
	StolenAndSynced                // slot 1 stolen from traffic, and a DSB in slot 3
	StolenOnce                     // half of the very slot named
)

const (
	maxFrames    = 4  // the frame countdown has two bits
	maxFragments = 15 // and their number four
	fragmentBits = 264
)

// Transmission is a message, and when and how it is to be sent.
type Transmission struct {
	Message
	Pattern Pattern
	Frames  int       // in which it is repeated, 1 to 4; 0 is 1
	From    tdma.Time // it begins in the first slot from here on that suits the pattern
	// Traffic is the colour code of the traffic from which slots are stolen.
	Traffic lmac.Scrambling
	// Meanwhile gives the DM-SDS OCCUPIED that goes between fragments.
	Meanwhile func(framesLeft int) Message
}

// Send plans a transmission, and returns the start of the frame after its last. A
// slot that is taken already stays so, except that two messages can share a stolen one.
func (l *Link) Send(tx Transmission) (end tdma.Time, err error) {
	tx.Frames = max(tx.Frames, 1)
	header, fragments := tx.cut()
	if tx.Frames > maxFrames || len(fragments) > maxFragments {
		return 0, fmt.Errorf("%v: %d frames and %d fragments are too many", tx.Type, tx.Frames, len(fragments))
	}
	if len(fragments) > 0 && !l.has(dmfault.NoFragmentationFlag) {
		header.Fragmented, header.Fragments = true, uint8(len(fragments))
	}
	body := tx.Body[:len(tx.Body)-len(slices.Concat(fragments...))]

	first := tx.begins(max(tx.From, l.next))
	end = FrameOf(first).Add(tdma.Span(tx.Frames) * tdma.Frame)
	stop := end
	switch {
	case tx.Pattern == Once || tx.Pattern == StolenOnce:
		stop = first + 1
	case tx.Type == SetupPres: // the called party needs the last slot to turn round
		stop--
	}
	if l.has(dmfault.SkipsLastRepeat) && tx.Frames > 1 {
		stop = end.Add(-tdma.Frame)
	} else if l.has(dmfault.RepeatsAfterZero) && tx.Pattern == Opening {
		stop = end.Add(tdma.Frame)
	}
	for t := first; t < stop; t++ {
		if t == first || !l.has(dmfault.CountdownStuck) {
			header.Countdown = uint8(max(end.Sub(FrameOf(t)).Frames()-1, 0))
		}
		if err := l.planCopy(t, tx, header, body); err != nil {
			return 0, err
		}
	}
	return l.planFragments(end, tx, fragments)
}

// begins is the slot of the first copy.
func (tx Transmission) begins(from tdma.Time) tdma.Time {
	switch tx.Pattern {
	case Once, StolenOnce:
		return from
	case Signalling:
		return FirstFrom(from, func(t tdma.Time) bool { return t.TN()%2 == 1 })
	}
	return FirstFrom(from, startsFrame)
}

// cut splits off what does not fit a DSB (8.5.4.1).
func (tx Transmission) cut() (h SyncH, fragments []bits.String) {
	h.Envelope = tx.Envelope
	s, _ := codec.Append(nil, h) // Pack reports a bad header
	room := SCHH.Bits() - len(s)
	if len(tx.Body) <= room {
		return h, nil
	}
	const countBits = 4
	return h, slices.Collect(slices.Chunk(tx.Body[room-countBits:], fragmentBits))
}

func (l *Link) planCopy(t tdma.Time, tx Transmission, h SyncH, body bits.String) error {
	if l.has(dmfault.AcceptChangesInRepeat) && tx.Type == PreAccept && h.Countdown == 0 {
		body = slices.Clone(body)
		body[len(body)-1] ^= 1
	}
	stealing := tx.Pattern == Stolen || tx.Pattern == StolenAndSynced
	switch {
	case tx.Pattern == StolenOnce, stealing && TrafficSlot(t):
		return l.steal(t, tx.Traffic, Data{Countdown: h.Countdown, Envelope: h.Envelope}, body)
	case tx.Pattern == Stolen && !OccupationSlot(t), (stealing || tx.Pattern == Signalling) && t.TN()%2 == 0:
		return nil
	}
	return l.synchronise(t, h, body)
}

// planFragments sends one in slot 1 of every frame from t on but frame 18 (8.4.7.5).
func (l *Link) planFragments(t tdma.Time, tx Transmission, fragments []bits.String) (end tdma.Time, err error) {
	first := t
	for i, sdu := range fragments {
		t = FirstFrom(t, TrafficSlot)
		last := i == len(fragments)-1 && !l.has(dmfault.EndSentAsFrag)
		block, err := Pack(SCHF, Frag{PDUType: typeFrag, Last: last, SDU: sdu}, nil)
		if err != nil {
			return 0, err
		}
		l.claim(t, &slot{Burst: Burst{[]Block{block}, tx.Colour()}})
		if t = t.Add(tdma.Frame); l.has(dmfault.GapAfterFirstFragment) && i == 0 {
			t = t.Add(2 * tdma.Frame)
		}
	}
	for at := first; at < t && tx.Meanwhile != nil && !l.has(dmfault.NoSDSOccupied); at++ {
		if OccupationSlot(at) && (at.TN() != 1 || !l.has(dmfault.SDSOccupiedOnlyInSlot3)) {
			m := tx.Meanwhile(t.Sub(at).Frames())
			if err := l.synchronise(at, SyncH{Envelope: m.Envelope}, m.Body); err != nil {
				return 0, err
			}
		}
	}
	return t, nil
}

// Cancel drops all that is planned.
func (l *Link) Cancel() { clear(l.plan) }
