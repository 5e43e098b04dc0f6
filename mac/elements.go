package mac

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// EventLabel is a 10-bit stand-in for an address on one channel (23.4.1.2.3).
type EventLabel uint16

// UsageMarker says in the AACH what a slot is used for (21.4.7.2).
type UsageMarker uint8

// The markers below those of traffic.
const (
	Unallocated     UsageMarker = 0
	AssignedControl UsageMarker = 1
	CommonControl   UsageMarker = 2
)

// Traffic reports whether the marker stands for a call.
func (m UsageMarker) Traffic() bool { return m >= 4 }

// AddressType is the form of a downlink address (21.4.3.1).
type AddressType uint8

// The forms of a downlink address.
const (
	BySSI AddressType = iota + 1
	ByLabel
	ByUSSI
	BySMI
	BySSIAndLabel // assigns the label
	BySSIAndMarker
	BySMIAndLabel
)

// Address is the address of a MAC-RESOURCE. SSI also holds a USSI or an SMI.
type Address struct {
	Type   AddressType `pdu:"address_type,3"`
	SSI    ident.SSI   `pdu:"ssi,24,if=address_type:1|3|4|5|6|7"`
	Label  EventLabel  `pdu:"event_label,10,if=address_type:2|5|7"`
	Marker UsageMarker `pdu:"usage_marker,6,if=address_type:6"`
}

// To is the plain address of a handset or a group.
func To(ssi ident.SSI) Address { return Address{Type: BySSI, SSI: ssi} }

// SourceType is the form of an uplink address (21.4.2.1).
type SourceType uint8

// The forms of an uplink address.
const (
	FromSSI SourceType = iota
	FromLabel
	FromUSSI
	FromSMI
)

// Source is the address of an uplink PDU. SSI also holds a USSI or an SMI.
type Source struct {
	Type  SourceType `pdu:"address_type,2"`
	SSI   ident.SSI  `pdu:"ssi,24,if=address_type:0|2|3"`
	Label EventLabel `pdu:"event_label,10,if=address_type:1"`
}

// Capacity is an amount of uplink, as asked for (21.5.4) or granted (21.5.6).
type Capacity uint8

// The capacities with a meaning of their own; the others count slots.
const (
	Subslot       Capacity = 0 // granted: the first subslot
	OneSlot       Capacity = 1
	SecondSubslot Capacity = 15 // asked for: more than 68 slots
)

var capacitySlots = []int{0, 1, 2, 3, 4, 5, 6, 8, 10, 13, 17, 24, 34, 51, 68}

// Slots is the number of whole slots, 0 for a subslot.
func (c Capacity) Slots() int {
	if int(c) >= len(capacitySlots) {
		return 0
	}
	return capacitySlots[c]
}

// capacityOf rounds a number of slots up to the next that can be coded.
func capacityOf(slots int) Capacity {
	i, _ := slices.BinarySearch(capacitySlots, slots)
	return Capacity(min(i, len(capacitySlots)-1))
}

// Room for a TM-SDU in the PDUs that continue a fragmented uplink (23.4.2.1.2).
const (
	endHURoom = 85
	endRoom   = 258
	fragRoom  = 264
)

// CapacityFor is what a handset must ask for when rest bits remain after the
// first fragment (23.4.2.1.2).
func CapacityFor(rest int) Capacity {
	switch {
	case rest <= endHURoom:
		return Subslot
	case rest <= endRoom:
		return OneSlot
	default:
		return capacityOf(2 + (rest-endRoom-1)/fragRoom)
	}
}

// Delay is the granting delay: 0 to 13 opportunities, or one of two codes.
type Delay uint8

// The delays with a meaning of their own.
const (
	NextFrame18  Delay = 14
	WaitForGrant Delay = 15
)

// Grant is the basic slot granting element (21.5.6).
type Grant struct {
	Capacity Capacity `pdu:"capacity_allocation,4"`
	Delay    Delay    `pdu:"granting_delay,4"`
}

// Half is a part of a slot: a subslot on the uplink, a block on the downlink.
type Half uint8

// The parts of a slot.
const (
	Whole Half = iota
	First
	Second
)

// Opportunity is an uplink slot or subslot.
type Opportunity struct {
	Time tdma.Time
	Half Half
}

func (o Opportunity) String() string {
	if o.Half == Whole {
		return o.Time.String()
	}
	return fmt.Sprintf("%v, subslot %d", o.Time, o.Half)
}

// Opportunities lists what the grant gives, when delay 0 is the slot base
// (23.5.2.2.2). A grant that starts in a linearisation subslot gives nothing.
func (g Grant) Opportunities(base tdma.Time) []Opportunity {
	at := base.Add(tdma.Span(g.Delay) * tdma.Frame)
	switch g.Delay {
	case WaitForGrant:
		return nil
	case NextFrame18:
		at = base.Add(tdma.Span(tdma.ControlFrame-base.FN()%tdma.ControlFrame) * tdma.Frame)
	}
	switch {
	case g.Capacity == SecondSubslot:
		return []Opportunity{{at, Second}}
	case at.HasCLCH():
		return nil
	case g.Capacity == Subslot:
		return []Opportunity{{at, First}}
	}
	var slots []Opportunity
	for ; len(slots) < g.Capacity.Slots(); at = at.Add(tdma.Frame) {
		if !at.HasCLCH() {
			slots = append(slots, Opportunity{at, Whole})
		}
	}
	return slots
}

// Timeslots is a set of timeslots, with slot 1 in the top bit of four.
type Timeslots uint8

// Only is the set of the one timeslot tn.
func Only(tn tdma.Timeslot) Timeslots { return 0b10000 >> tn }

// Has reports whether tn is in the set.
func (s Timeslots) Has(tn tdma.Timeslot) bool { return s&Only(tn) != 0 }

// AllocationType says what becomes of the current channel (21.5.2).
type AllocationType uint8

// The allocation types.
const (
	Replace AllocationType = iota
	Add
	QuitAndGo
	ReplacePlusCSS
)

// Directions says which directions of a channel are allocated (21.5.2).
type Directions uint8

// The values of "up/downlink assigned".
const (
	Augmented Directions = iota // a longer form, which is not supported
	DownlinkOnly
	UplinkOnly
	BothDirections
)

// Allocation is the channel allocation element (21.5.2).
type Allocation struct {
	Type           AllocationType `pdu:"allocation_type,2"`
	Timeslots      Timeslots      `pdu:"timeslots,4"` // none: back to the control channel
	Directions     Directions     `pdu:"up_down,2"`
	CLCH           bool           `pdu:"clch_permission,1"`
	CellChange     bool           `pdu:"cell_change,1"`
	Carrier        uint16         `pdu:"carrier,12"`
	Extension      *Band          `pdu:"extension,flag"`
	Monitoring     uint8          `pdu:"monitoring_pattern,2"`
	Frame18Pattern uint8          `pdu:"frame18_monitoring_pattern,2,if=monitoring_pattern:0"`
}

// channel is the lowest allocated timeslot, or that of the MCCH.
func (a Allocation) channel() tdma.Timeslot {
	for tn := MCCH; tn <= 4; tn++ {
		if a.Timeslots.Has(tn) {
			return tn
		}
	}
	return MCCH
}

// MCCH is the timeslot of the main control channel.
const MCCH tdma.Timeslot = 1
