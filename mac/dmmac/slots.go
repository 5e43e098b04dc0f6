package dmmac

import "github.com/pmrbench/pmrbench/phy/tdma"

// ReservationUnit is the distance between the frames in which a master shows that
// it holds the channel, and the unit of "reservation time remaining".
const ReservationUnit = 6 * tdma.Frame

// TrafficSlot reports whether the slot carries a call's traffic, or a fragment.
func TrafficSlot(t tdma.Time) bool { return t.TN() == 1 && t.FN() != tdma.ControlFrame }

// ReservationSlot reports whether DM-RESERVED is due: in slots 1 and 3 of frames
// 6, 12 and 18 (8.4.6.1).
func ReservationSlot(t tdma.Time) bool { return t.FN()%6 == 0 && t.TN()%2 == 1 }

// OccupationSlot reports whether DM-OCCUPIED or DM-SDS OCCUPIED is due: where
// DM-RESERVED would be, unless traffic has the slot (8.4.5.1.7, 8.4.6.2).
func OccupationSlot(t tdma.Time) bool { return ReservationSlot(t) && !TrafficSlot(t) }

// FrameOf is the first slot of t's frame.
func FrameOf(t tdma.Time) tdma.Time { return t.Add(1 - tdma.Span(t.TN())) }

// FirstFrom is the first slot from t on that satisfies is.
func FirstFrom(t tdma.Time, is func(tdma.Time) bool) tdma.Time {
	for !is(t) {
		t++
	}
	return t
}

func startsFrame(t tdma.Time) bool { return t.TN() == 1 }

// RequestSlot is the first slot from t on that takes a request to the master:
// slot 3 of every third frame, from firstFrame, which is 1 or 2.
func RequestSlot(t tdma.Time, firstFrame int) tdma.Time {
	return FirstFrom(t, func(t tdma.Time) bool { return t.TN() == 3 && t.FN()%3 == firstFrame%3 })
}

// Reservation is the time for which a master keeps the channel after its transaction.
type Reservation struct{ last tdma.Time } // the frame whose DM-RESERVED carries 0

// Reserve starts a reservation whose first DM-RESERVED from t on carries units.
func Reserve(t tdma.Time, units uint8) Reservation {
	return Reservation{FrameOf(FirstFrom(t, ReservationSlot)).Add(tdma.Span(units) * ReservationUnit)}
}

// Remaining is the value of "reservation time remaining" in slot t.
func (r Reservation) Remaining(t tdma.Time) uint8 {
	return uint8(max(r.last.Sub(FrameOf(t))/ReservationUnit, 0))
}

// End is the first slot after the reservation.
func (r Reservation) End() tdma.Time { return r.last.Add(tdma.Frame) }
