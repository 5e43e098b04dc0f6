package mac

// The length indications of a MAC-RESOURCE or MAC-DATA that are no lengths.
const (
	secondHalfStolen = 62
	firstFragment    = 63
)

// Resource is MAC-RESOURCE (21.4.3.1).
type Resource struct {
	_                 uint8 `pdu:"type,2"`
	Fill              bool  `pdu:"fill_bits,1"`
	GrantOnAllocation bool  `pdu:"position_of_grant,1"`
	Encryption        uint8 `pdu:"encryption_mode,2"`
	RandomAccessFlag  bool  `pdu:"random_access_flag,1"`
	Length            uint8 `pdu:"length_indication,6"`
	Address
	PowerControl *uint8      `pdu:"power_control,4,flag"`
	Grant        *Grant      `pdu:"slot_grant,flag"`
	Allocation   *Allocation `pdu:"channel_allocation,flag"`
}

// Null is the downlink Null PDU, a MAC-RESOURCE with no address. It ends its
// block. Its other fields mean nothing, but real cells set them.
type Null struct {
	_                 uint8 `pdu:"type,2"`
	Fill              bool  `pdu:"fill_bits,1"`
	GrantOnAllocation bool  `pdu:"position_of_grant,1"`
	Encryption        uint8 `pdu:"encryption_mode,2"`
	RandomAccessFlag  bool  `pdu:"random_access_flag,1"`
	Length            uint8 `pdu:"length_indication,6"`
	_                 uint8 `pdu:"address_type,3"`
}

const nullBits = 16

// Frag is MAC-FRAG, the same in both directions (21.4.2.4, 21.4.3.2).
type Frag struct {
	_    uint8 `pdu:"type,3,const=2"`
	Fill bool  `pdu:"fill_bits,1"`
}

// EndDown is the downlink MAC-END (21.4.3.3).
type EndDown struct {
	_                 uint8       `pdu:"type,3,const=3"`
	Fill              bool        `pdu:"fill_bits,1"`
	GrantOnAllocation bool        `pdu:"position_of_grant,1"`
	Length            uint8       `pdu:"length_indication,6"`
	Grant             *Grant      `pdu:"slot_grant,flag"`
	Allocation        *Allocation `pdu:"channel_allocation,flag"`
}

// DBlck is MAC-D-BLCK (21.4.3.4). It fills its block.
type DBlck struct {
	_          uint8      `pdu:"type,3,const=6"`
	Fill       bool       `pdu:"fill_bits,1"`
	Encryption uint8      `pdu:"encryption_mode,2"`
	Label      EventLabel `pdu:"event_label,10"`
	Napping    bool       `pdu:"napping,1"`
	Grant      *Grant     `pdu:"slot_grant,flag"`
}

// USignal is MAC-U-SIGNAL (21.4.5): user signalling in a stolen half slot, in
// either direction.
type USignal struct {
	_                uint8 `pdu:"type,2,const=3"`
	SecondHalfStolen bool  `pdu:"second_half_stolen,1"`
}

// Name is the standard's name of the PDU.
func (Resource) Name() string { return "MAC-RESOURCE" }

// Name is the standard's name of the PDU.
func (Null) Name() string { return "Null PDU" }

// Name is the standard's name of the PDU.
func (Frag) Name() string { return "MAC-FRAG" }

// Name is the standard's name of the PDU.
func (EndDown) Name() string { return "MAC-END" }

// Name is the standard's name of the PDU.
func (DBlck) Name() string { return "MAC-D-BLCK" }

// Name is the standard's name of the PDU.
func (USignal) Name() string { return "MAC-U-SIGNAL" }
