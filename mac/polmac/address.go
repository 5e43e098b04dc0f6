package polmac

import "fmt"

// Address is a link address: Z:1, Y:3 and X:12.
type Address uint16

// The addresses with a fixed meaning.
const (
	All    Address = 0x7fff
	Nobody Address = 0x7000
)

const (
	zBit   Address = 0x8000
	xMask  Address = 0x0fff
	yShift         = 12
)

// Group is the collective address (CGI) of a GROUP_ID.
func Group(id uint16) Address { return Address(id) & xMask }

// RTI is the address that a terminal draws while it has no TTI.
func RTI(x uint16) Address { return zBit | Address(x)&xMask }

// IsRTI reports whether a terminal drew the address at random.
func (a Address) IsRTI() bool { return a&^xMask == zBit }

// IsTTI reports whether a cell may assign the address to a terminal.
func (a Address) IsTTI() bool { return a&zBit == 0 && a.y() >= 2 && a != All && a != Nobody }

// Collective reports whether the address is a group's, or everyone's.
func (a Address) Collective() bool { return a == All || a&^xMask == 0 || a.y() == 1 }

func (a Address) y() Address { return a >> yShift & 7 }

func (a Address) String() string { return fmt.Sprintf("%04x", uint16(a)) }
