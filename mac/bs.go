package mac

import (
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// BS is the MAC of a base station. Call Transmit for each downlink slot and
// Receive for each uplink slot, each in order; Transmit may run any way ahead.
type BS struct {
	Broadcast Broadcast
	Policy    Policy
	// EmptyGrants counts the slots in which a grant brought nothing.
	EmptyGrants int

	uses      [4]Use
	queues    [4]downlinkQueue
	terminals []*terminal
	bookings  map[tdma.Time]booking
	beacon    Beacon
}

// Policy is how a BS treats random access and requests for capacity.
type Policy struct {
	// Code and Frame are what the AACH offers in subslots that are not granted.
	// A Frame of 0 offers none.
	Code  AccessCode
	Frame FrameLength
	// Deaf leaves random access unanswered and its SDUs undelivered.
	Deaf bool
	// ManualGrants leaves requests for capacity to the BS's user.
	ManualGrants bool
}

// DefaultPolicy offers access code A and answers every handset that is served.
func DefaultPolicy() Policy { return Policy{Frame: TwoSubslots} }

// terminal is what the BS knows of one handset.
type terminal struct {
	address Address       // to answer it with
	label   EventLabel    // 0: none
	channel tdma.Timeslot // where it was last heard
	heard   tdma.Time     // and when
	economy Economy

	flagOwed    bool
	subslotOwed bool
	slotsOwed   int
	lastGranted tdma.Time
	uplink      Reassembly
}

// answeredBy reports whether a PDU to a can carry the random access flag, which
// must go to the address that the handset used (23.5.1.4.8).
func (t *terminal) answeredBy(a Address) bool {
	plain := a.Type
	if plain == BySSIAndLabel || plain == BySSIAndMarker {
		plain = BySSI
	}
	return a.SSI == t.address.SSI && plain == t.address.Type
}

// NewBS returns a base station that serves these handsets and no others.
func NewBS(broadcast Broadcast, served ...ident.SSI) *BS {
	b := &BS{Broadcast: broadcast, Policy: DefaultPolicy(), bookings: map[tdma.Time]booking{}}
	for _, ssi := range served {
		b.terminals = append(b.terminals, &terminal{address: To(ssi), channel: MCCH})
	}
	return b
}

// Send queues a request.
func (b *BS) Send(r *Request) {
	q := &b.queues[max(r.Channel, MCCH)-1]
	q.requests = append(q.requests, r)
}

// Define queues an ACCESS-DEFINE on the MCCH.
func (b *BS) Define(d AccessDefine) {
	q := &b.queues[MCCH-1]
	q.definitions = append(q.definitions, d)
}

// Assign changes the use of a timeslot from the next slot that is transmitted.
func (b *BS) Assign(tn tdma.Timeslot, u Use) {
	if u.Marker != b.uses[tn-1].Marker || !u.Downlink {
		b.queues[tn-1].speech = nil
	}
	b.uses[tn-1] = u
}

// SignallingFrame reports whether the downlink slot t counts for the timers of a
// handset on that timeslot.
func (b *BS) SignallingFrame(t tdma.Time) bool { return !b.uses[t.TN()-1].downlinkTraffic(t) }

// Transmit makes the downlink slot t, which is valid until the next call.
func (b *BS) Transmit(t tdma.Time) Slot {
	use := b.uses[t.TN()-1]
	// The blocks come first: a grant in them may reserve this very slot.
	blocks := b.downlinkBlocks(t, use)

	booked := b.bookings[t]
	var offer [2]accessField
	for i, owner := range booked.owners {
		if owner == nil && b.Policy.Frame != reservedSubslot {
			offer[i] = accessField{b.Policy.Code, b.Policy.Frame}
		}
	}
	if use.uplinkTraffic(t) {
		booked.traffic = true
		b.bookings[t] = booked
	}
	return Slot{Time: t, AACH: b.beacon.aach(use.accessAssign(t, offer)), Blocks: blocks}
}

func (b *BS) terminal(ssi ident.SSI) *terminal {
	for _, term := range b.terminals {
		if term.address.SSI == ssi {
			return term
		}
	}
	return nil
}
