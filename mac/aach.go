package mac

import "github.com/pmrbench/pmrbench/phy/tdma"

// AccessAssign is ACCESS-ASSIGN (21.4.7.2). It describes its own downlink slot
// and the uplink slot with the same numbers. What the fields mean depends on the
// header and on the frame.
type AccessAssign struct {
	Header uint8 `pdu:"header,2"`
	Field1 uint8 `pdu:"field1,6"`
	Field2 uint8 `pdu:"field2,6"`
}

// Name is the standard's name of the PDU.
func (AccessAssign) Name() string { return "ACCESS-ASSIGN" }

// The headers, by whom the uplink is for.
const (
	forCommon = iota
	forCommonAndAssigned
	forAssigned
	forTraffic
)

// FrameLength is the base frame-length code of an access field (21.5.1). Codes
// from 3 start an access frame.
type FrameLength uint8

const (
	reservedSubslot FrameLength = iota
	clchSubslot
	ongoingFrame
)

// The frame lengths that pmrbench sends.
const (
	TwoSubslots FrameLength = 4
	TenSubslots FrameLength = 10
)

var frameSubslots = [16]int{3: 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32}

// subslots is the length of the access frame that starts here, or 0.
func (l FrameLength) subslots() int { return frameSubslots[l%16] }

// accessField is what the AACH says of one uplink subslot.
type accessField struct {
	code   AccessCode
	length FrameLength
}

func accessFieldOf(field uint8) accessField {
	return accessField{AccessCode(field >> 4), FrameLength(field & 15)}
}

func (f accessField) pack() uint8 { return uint8(f.code)<<4 | uint8(f.length) }

func (f accessField) open() bool { return f.length >= ongoingFrame }

// downlinkUse is the usage marker of the downlink slot t. Frame 18 is always
// control.
func (a AccessAssign) downlinkUse(t tdma.Time) UsageMarker {
	if a.Header == forCommon || t.FN() == tdma.ControlFrame {
		return CommonControl
	}
	return UsageMarker(a.Field1)
}

// uplinkUse is the traffic marker of the uplink slot t, or Unallocated if it
// carries no traffic.
func (a AccessAssign) uplinkUse(t tdma.Time) UsageMarker {
	if a.Header != forTraffic || t.FN() == tdma.ControlFrame {
		return Unallocated
	}
	return UsageMarker(a.Field2)
}

// subslots is what a handset on a common or an assigned channel may make of
// the uplink slot t (23.5.1.4.2). What is not for it counts as reserved.
func (a AccessAssign) subslots(t tdma.Time, assigned bool) [2]accessField {
	frame18 := t.FN() == tdma.ControlFrame
	switch {
	case a.Header == forCommon && assigned,
		a.Header == forAssigned && !assigned,
		a.Header == forTraffic && !frame18:
		return [2]accessField{}
	case a.Header == forCommon, frame18 && a.Header != forTraffic:
		return [2]accessField{accessFieldOf(a.Field1), accessFieldOf(a.Field2)}
	}
	// One field stands for both subslots.
	first := accessFieldOf(a.Field2)
	if !first.open() {
		return [2]accessField{first, {}}
	}
	return [2]accessField{first, {first.code, ongoingFrame}}
}
