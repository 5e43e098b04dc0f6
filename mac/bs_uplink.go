package mac

import (
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Heard is one MAC PDU from the uplink.
type Heard struct {
	Opportunity
	PDU PDU // without a header if the block could not be parsed
	Err error
	// From is the sender: 0 for a fragment in a slot that was granted to nobody,
	// and for a label that is not in use.
	From ident.SSI
	// Granted tells reserved access from random access and stealing.
	Granted bool
	// SDU is the TM-SDU that the PDU holds or completes, if the BS accepts one.
	SDU bits.String
}

// UplinkTraffic reports whether the uplink slot t, not yet received, was given
// to traffic.
func (b *BS) UplinkTraffic(t tdma.Time) bool { return b.bookings[t].traffic }

// Receive takes the blocks of the uplink slot t: none if it was silent.
func (b *BS) Receive(t tdma.Time, blocks []Block) []Heard {
	booked := b.bookings[t]
	var heard []Heard
	var used [2]bool
	var sender *terminal
	for _, block := range blocks {
		if block.Bad || !block.Signalling() {
			continue
		}
		subslot := max(block.Half, First) - First
		owner := booked.owners[subslot]
		used[subslot] = true
		// Only on STCH does a fragment follow its start within one slot.
		if block.Channel != lmac.STCH || block.Half == First {
			sender = owner
		}
		pdus, err := ParseUplink(block)
		for _, pdu := range pdus {
			h := Heard{Opportunity: Opportunity{t, block.Half}, PDU: pdu}
			if source, ok := pdu.Source(); ok {
				sender, h.From = b.identify(source), source.SSI
			}
			if sender != nil {
				h.From, h.Granted = sender.address.SSI, sender == owner
				h.SDU = b.take(sender, h, block.Channel == lmac.SCHHU && !h.Granted)
			}
			heard = append(heard, h)
		}
		if err != nil {
			h := Heard{Opportunity: Opportunity{t, block.Half}, Err: err}
			if sender != nil {
				h.From = sender.address.SSI
			}
			heard = append(heard, h)
		}
	}
	// A grant that brought nothing may have held a fragment (23.4.3.1.2).
	for i, owner := range booked.owners {
		if owner != nil && !used[i] && (!booked.whole || !used[1-i]) {
			owner.uplink.Discard()
			if i == 0 || !booked.whole {
				b.EmptyGrants++
			}
		}
	}
	for at := range b.bookings {
		if at <= t {
			delete(b.bookings, at)
		}
	}
	return heard
}

func (b *BS) identify(source Source) *terminal {
	if source.Type == FromLabel {
		for _, term := range b.terminals {
			if term.label == source.Label && term.label != 0 {
				term.address.Type, term.address.Label = ByLabel, term.label
				return term
			}
		}
		return nil
	}
	term := b.terminal(source.SSI)
	if term != nil {
		term.address.Type = [...]AddressType{FromSSI: BySSI, FromUSSI: ByUSSI, FromSMI: BySMI}[source.Type]
	}
	return term
}

// take acts on a handset's PDU and returns the TM-SDU that it completes.
func (b *BS) take(term *terminal, h Heard, random bool) bits.String {
	if random && b.Policy.Deaf {
		return nil
	}
	term.channel, term.heard = h.Time.TN(), h.Time
	// Handsets refuse a flag that answers anything but a random access.
	term.flagOwed = term.flagOwed || random
	if asked, ok := h.PDU.Reservation(); ok && !b.Policy.ManualGrants {
		b.noteRequest(term, asked, h.Time)
	}
	if h.PDU.Encrypted() {
		return nil
	}
	if part := h.PDU.Part(); part == WholeSDU || h.PDU.IsNull() {
		term.uplink.Discard() // a handset finishes one SDU before it sends anything else
	}
	return term.uplink.Add(h.PDU)
}
