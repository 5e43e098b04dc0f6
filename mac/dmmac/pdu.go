package dmmac

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Header is a MAC PDU without the message or the fill bits that follow it.
type Header interface{ Name() string }

// The system codes: direct mode has 10 to 15.
const (
	firstSystemCode = 10
	systemCode      = 13 // EN 300 396-3
)

// Sync is the part of DMAC-SYNC in SCH/S (table 21).
type Sync struct {
	SystemCode    uint8         `pdu:"system_code,4"`
	PDUType       uint8         `pdu:"sync_pdu_type,2"`
	Communication uint8         `pdu:"communication_type,2"`
	_             uint8         `pdu:"reserved,2"`
	Usage         ChannelUsage  `pdu:"ab_channel_usage,2"`
	Slot          tdma.Timeslot `pdu:"slot_number,2"` // the slot less one
	Frame         uint8         `pdu:"frame_number,5"`
	Encryption    uint8         `pdu:"ai_encryption_state,2"`
	_             uint64        `pdu:"reserved,39"`
}

// Time is the slot that the PDU names, in the first multiframe.
func (s Sync) Time() tdma.Time { return tdma.At(1, int(s.Frame), s.Slot+1) }

// check says why the rest of the DSB cannot be read.
func (s Sync) check() error {
	switch {
	case s.SystemCode < firstSystemCode:
		return fmt.Errorf("system code %d is not direct mode", s.SystemCode)
	case s.PDUType != 0 || s.Communication != 0:
		return errRelayed
	case s.Frame < 1 || s.Frame > tdma.ControlFrame:
		return fmt.Errorf("there is no frame %d", s.Frame)
	case s.Encryption != 0:
		return errEncrypted
	}
	return nil
}

// ChannelUsage tells the two calls apart that can share a frequency.
type ChannelUsage uint8

// The uses of a channel.
const (
	ChannelA ChannelUsage = iota
	ChannelAEfficient
	ChannelB
)

func (u ChannelUsage) String() string {
	return codec.Word(u, "channel A", "channel A, frequency efficient", "channel B")
}

// SyncH is the part of DMAC-SYNC in SCH/H (table 22).
type SyncH struct {
	_          uint16 `pdu:"reserved,10"`
	Fill       bool   `pdu:"fill_bit_indication,1"`
	Fragmented bool   `pdu:"fragmentation_flag,1"`
	Fragments  uint8  `pdu:"number_of_sch_f_slots,4,if=fragmentation_flag:1"`
	Countdown  uint8  `pdu:"frame_countdown,2"`
	Envelope
}

// The values of the MAC PDU type in a DNB.
const (
	typeData    = 0
	typeFrag    = 1
	typeUSignal = 3
)

// Null is the start of DMAC-DATA, and with IsNull all of it.
type Null struct {
	PDUType      uint8 `pdu:"mac_pdu_type,2"`
	Fill         bool  `pdu:"fill_bit_indication,1"`
	SecondStolen bool  `pdu:"second_half_slot_stolen_flag,1"`
	Fragmented   bool  `pdu:"fragmentation_flag,1"`
	IsNull       bool  `pdu:"null_pdu_flag,1"`
}

// Data is DMAC-DATA (table 23).
type Data struct {
	Null
	Countdown  uint8 `pdu:"frame_countdown,2"`
	Encryption uint8 `pdu:"ai_encryption_state,2"`
	Envelope
}

// Frag is DMAC-FRAG or DMAC-END.
type Frag struct {
	PDUType uint8 `pdu:"mac_pdu_type,2"`
	Last    bool  `pdu:"mac_pdu_subtype,1"`
	Fill    bool  `pdu:"fill_bit_indication,1"`
	// SDU is without its fill bits.
	SDU bits.String `pdu:"sdu_fragment,rest"`
}

// USignal is DMAC-U-SIGNAL.
type USignal struct {
	PDUType      uint8       `pdu:"mac_pdu_type,2"`
	SecondStolen bool        `pdu:"second_half_slot_stolen_flag,1"`
	SDU          bits.String `pdu:"u_plane_sdu,121"`
}

// Name is the standard's name of the PDU.
func (Sync) Name() string { return "DMAC-SYNC" }

// Name is the standard's name of the PDU.
func (SyncH) Name() string { return "DMAC-SYNC" }

// Name is the standard's name of the PDU.
func (Null) Name() string { return "DMAC-DATA" }

// Name is the standard's name of the PDU.
func (USignal) Name() string { return "DMAC-U-SIGNAL" }

// Name is the standard's name of the PDU.
func (f Frag) Name() string {
	if f.Last {
		return "DMAC-END"
	}
	return "DMAC-FRAG"
}

// Envelope is the addresses and the type of a message.
type Envelope struct {
	ToType   AddressType `pdu:"dest_address_type,2"`
	ToSSI    ident.SSI   `pdu:"dest_address,24,if=dest_address_type:0|1|3"`
	FromType AddressType `pdu:"source_address_type,2"`
	FromSSI  ident.SSI   `pdu:"source_address,24,if=source_address_type:0|1|3"`
	Network  ident.MNI   `pdu:"mni,24"`
	Type     MessageType `pdu:"message_type,5"`
}

// Between addresses an envelope.
func Between(from, to Address, network ident.MNI) Envelope {
	return Envelope{ToType: to.Type, ToSSI: to.SSI, FromType: from.Type, FromSSI: from.SSI, Network: network}
}

// To is the destination.
func (e Envelope) To() Address { return Address{e.ToType, e.ToSSI} }

// From is the source.
func (e Envelope) From() Address { return Address{e.FromType, e.FromSSI} }

// Colour is the DM colour code of a transmission that begins with this envelope.
func (e Envelope) Colour() lmac.Scrambling { return lmac.DirectScrambling(e.Network, e.FromSSI) }

// AddressType says what kind of SSI an address is.
type AddressType uint8

// The address types.
const (
	TrueSSI AddressType = iota
	PseudoSSI
	NoAddress
)

func (t AddressType) String() string { return codec.Word(t, "true SSI", "pseudo SSI", "none") }

// Address is a layer 2 address.
type Address struct {
	Type AddressType
	SSI  ident.SSI
}

func (a Address) String() string { return fmt.Sprintf("%v %d", a.Type, a.SSI) }

// Message is what a DMAC-SYNC or DMAC-DATA carries.
type Message struct {
	Envelope
	Body bits.String // the message-dependent elements, then the DM-SDU
}
