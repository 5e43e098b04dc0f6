package mac

import "github.com/pmrbench/pmrbench/phy/tdma"

// booking is what the BS has promised of one uplink slot.
type booking struct {
	owners  [2]*terminal // by subslot
	whole   bool
	traffic bool
}

func (t *terminal) wantsGrant() bool { return t.subslotOwed || t.slotsOwed > 0 }

// noteRequest takes a reservation requirement heard in the slot t. It states the
// handset's whole backlog, so what is already granted counts against it (23.5.2.1).
func (b *BS) noteRequest(term *terminal, asked Capacity, t tdma.Time) {
	slots, subslots := 0, 0
	for at, booked := range b.bookings {
		switch {
		case at <= t:
		case booked.whole && booked.owners[0] == term:
			slots++
		case booked.owners[0] == term || booked.owners[1] == term:
			subslots++
		}
	}
	term.subslotOwed = asked == Subslot && slots+subslots == 0
	term.slotsOwed = min(asked, SecondSubslot-1).Slots() - slots
}

// grantWith books and returns the grant, if any, that goes with the request in
// the downlink slot t.
func (b *BS) grantWith(r *Request, t tdma.Time) *Grant {
	term := b.terminal(r.To.SSI)
	var want Grant
	switch {
	case term == nil:
		return r.Grant
	case r.Grant != nil:
		want = *r.Grant
	case term.slotsOwed > 0 && term.channel == t.TN():
		want.Capacity = capacityOf(term.slotsOwed)
	case term.subslotOwed && term.channel == t.TN():
	case !r.Invite || term.lastGranted >= t || term.uplink.Open() || b.uses[t.TN()-1].uplinkTraffic(t):
		// A subslot amid the slots of a fragmented SDU would end that transfer.
		return nil
	}
	grant := b.place(want, t)
	r.Granted = grant.Opportunities(t)
	for _, o := range r.Granted {
		b.book(term, o)
	}
	return &grant
}

// place finds the earliest grant for the capacity wanted. Where several slots
// cannot be had it settles for one, and where none can, it says to wait.
func (b *BS) place(want Grant, t tdma.Time) Grant {
	capacities := []Capacity{want.Capacity}
	if want.Capacity == Subslot {
		capacities = append(capacities, SecondSubslot)
	}
	for delay := want.Delay; delay <= NextFrame18; delay++ {
		for _, capacity := range capacities {
			if g := (Grant{capacity, delay}); b.free(g.Opportunities(t)) {
				return g
			}
		}
	}
	if want.Capacity.Slots() > 1 && want.Delay != WaitForGrant {
		return b.place(Grant{OneSlot, want.Delay}, t)
	}
	return Grant{want.Capacity, WaitForGrant}
}

func (b *BS) free(opportunities []Opportunity) bool {
	for _, o := range opportunities {
		owners := b.bookings[o.Time].owners
		if b.uses[o.Time.TN()-1].uplinkTraffic(o.Time) ||
			o.Half != Second && owners[0] != nil ||
			o.Half != First && owners[1] != nil {
			return false
		}
	}
	return len(opportunities) > 0
}

func (b *BS) book(term *terminal, o Opportunity) {
	booked := b.bookings[o.Time]
	if o.Half == Whole {
		booked.owners, booked.whole = [2]*terminal{term, term}, true
		term.slotsOwed--
	} else {
		booked.owners[o.Half-First] = term
	}
	b.bookings[o.Time] = booked
	term.subslotOwed = false
	term.lastGranted = max(term.lastGranted, o.Time)
}
