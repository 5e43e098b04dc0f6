package mac

import "github.com/pmrbench/pmrbench/phy/tdma"

// Use is what a base station does with a timeslot. The zero value is the MCCH in
// slot 1, and nothing in the others. Giving slot 1 to a call starts minimum mode
// (23.3.3).
type Use struct {
	Marker UsageMarker // of the call that has the timeslot
	// Downlink and Uplink say which directions carry traffic; the others carry
	// the call's signalling.
	Downlink, Uplink bool
}

func (u Use) assigned() bool { return u.Marker != Unallocated }

func (u Use) downlinkTraffic(t tdma.Time) bool { return u.Downlink && t.FN() != tdma.ControlFrame }

func (u Use) uplinkTraffic(t tdma.Time) bool { return u.Uplink && t.FN() != tdma.ControlFrame }

// accessAssign is the AACH of the slot t, given what its uplink subslots offer
// (21.4.7.2).
func (u Use) accessAssign(t tdma.Time, offer [2]accessField) AccessAssign {
	if t.HasCLCH() {
		offer[0] = accessField{length: clchSubslot}
	}
	first, second := offer[0].pack(), offer[1].pack()
	frame18 := t.FN() == tdma.ControlFrame
	switch {
	case t.TN() == MCCH && !u.assigned():
		// Handsets miss grants if the MCCH shows any other header.
		return AccessAssign{forCommon, first, second}
	case frame18 && !u.assigned():
		return AccessAssign{forCommonAndAssigned, uint8(clchSubslot), uint8(reservedSubslot)}
	case frame18 && t.TN() == MCCH: // all that minimum mode leaves for common access
		return AccessAssign{forCommonAndAssigned, first, second}
	case frame18:
		return AccessAssign{forAssigned, first, second}
	case !u.assigned():
		return AccessAssign{Header: forTraffic}
	}
	downlink := uint8(AssignedControl)
	if u.Downlink {
		downlink = uint8(u.Marker)
	}
	if u.Uplink {
		return AccessAssign{forTraffic, downlink, uint8(u.Marker)}
	}
	if !offer[1].open() {
		first = second // one field stands for both subslots
	}
	return AccessAssign{forAssigned, downlink, first}
}
