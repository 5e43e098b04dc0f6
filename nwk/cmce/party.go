package cmce

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// PartyType is the form of a party's address (14.8.5, 14.8.9).
type PartyType uint8

// The forms of an address.
const (
	ByShortNumber PartyType = iota // uplink only
	BySSI
	ByTSI
)

func (t PartyType) String() string { return codec.Word(t, "short number address", "SSI", "TSI") }

// Party is the calling or transmitting party of a downlink PDU.
type Party struct {
	Type PartyType `pdu:"type,2"`
	SSI  ident.SSI `pdu:"ssi,24,if=type:1|2"`
	MNI  ident.MNI `pdu:"mni,if=type:2"`
}

// From is a party in the same network.
func From(ssi ident.SSI) Party { return Party{Type: BySSI, SSI: ssi} }

// Destination is the called or other party of an uplink PDU.
type Destination struct {
	Type        PartyType `pdu:"type,2"`
	ShortNumber uint8     `pdu:"sna,8,if=type:0"`
	SSI         ident.SSI `pdu:"ssi,24,if=type:1|2"`
	MNI         ident.MNI `pdu:"mni,if=type:2"`
}

// To is a destination in the same network.
func To(ssi ident.SSI) Destination { return Destination{Type: BySSI, SSI: ssi} }

// AreaSelection limits where a call is set up: 0 is no choice, 15 all areas.
type AreaSelection uint8

// CLIR says whether the caller's identity is withheld (14.8.17b).
type CLIR uint8

// The choices of CLIR.
const (
	CLIRDefault       CLIR = 0
	CLIRNotRestricted CLIR = 2
	CLIRRestricted    CLIR = 3
)

func (c CLIR) String() string {
	return codec.Word(c, "default", "", "presentation not restricted", "presentation restricted")
}
