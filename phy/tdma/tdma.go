// Package tdma counts TETRA air time in slots, frames and multiframes
// (EN 300 392-2 clauses 7.3 and 9.3).
package tdma

import (
	"fmt"
	"time"
)

// Span is a length of air time in slots.
type Span int64

// The units of air time.
const (
	Slot       Span = 1
	Frame           = 4 * Slot
	Multiframe      = 18 * Frame
	Hyperframe      = 60 * Multiframe
)

// UplinkLag is how long an uplink slot starts after the downlink slot with the
// same numbers (9.3.9).
const UplinkLag = 2 * Slot

// ControlFrame is the frame of each multiframe that never carries traffic.
const ControlFrame = 18

// Duration converts the span; a slot lasts 85/6 ms.
func (s Span) Duration() time.Duration {
	return time.Duration(s) * 85 * time.Millisecond / 6
}

// Frames is the number of whole frames in the span.
func (s Span) Frames() int { return int(s / Frame) }

// Timeslot is a slot's number in its frame, 1 to 4.
type Timeslot uint8

// Time names a slot by counting from the first slot of hyperframe 0. An uplink
// slot has the Time of the downlink slot with the same numbers.
type Time int64

// At is the slot of hyperframe 0 with these numbers, each counted from 1.
func At(multiframe, frame int, tn Timeslot) Time {
	return Time(Span(multiframe-1)*Multiframe + Span(frame-1)*Frame + Span(tn) - 1)
}

// Add is the slot s later.
func (t Time) Add(s Span) Time { return t + Time(s) }

// Sub is the span from u to t.
func (t Time) Sub(u Time) Span { return Span(t - u) }

// TN is the timeslot number, 1 to 4.
func (t Time) TN() Timeslot { return Timeslot(t.within(Frame)) + 1 }

// FN is the frame number, 1 to 18.
func (t Time) FN() int { return int(t.within(Multiframe)/Frame) + 1 }

// MN is the multiframe number, 1 to 60.
func (t Time) MN() int { return int(t.within(Hyperframe)/Multiframe) + 1 }

// HN is the hyperframe number as SYSINFO carries it.
func (t Time) HN() uint16 { return uint16((Span(t) - t.within(Hyperframe)) / Hyperframe) }

// HasBSCH reports whether the downlink slot must be a synchronisation burst (9.5.2).
func (t Time) HasBSCH() bool { return t.FN() == ControlFrame && (t.MN()+int(t.TN()))%4 == 3 }

// HasBNCH reports whether the downlink slot must carry SYSINFO (9.5.2).
func (t Time) HasBNCH() bool { return t.FN() == ControlFrame && (t.MN()+int(t.TN()))%4 == 1 }

// HasCLCH reports whether the first uplink subslot is kept for linearisation (9.5.2).
func (t Time) HasCLCH() bool { return t.HasBSCH() }

func (t Time) String() string {
	return fmt.Sprintf("multiframe %d, frame %d, slot %d", t.MN(), t.FN(), t.TN())
}

// within is the place in the enclosing unit, also for slots before time 0.
func (t Time) within(unit Span) Span { return (Span(t)%unit + unit) % unit }
