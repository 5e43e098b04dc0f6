package mac

// Access is MAC-ACCESS (21.4.2.1), which starts a transfer in a subslot.
type Access struct {
	_         uint8 `pdu:"type,1"`
	Fill      bool  `pdu:"fill_bits,1"`
	Encrypted bool  `pdu:"encrypted,1"`
	Source
	Optional    bool     `pdu:"optional_field,1"`
	Request     bool     `pdu:"capacity_request,1,if=optional_field:1"`
	Length      uint8    `pdu:"length_indication,5,if=capacity_request:0"`
	Fragmented  bool     `pdu:"fragmentation,1,if=capacity_request:1"`
	Reservation Capacity `pdu:"reservation_requirement,4,if=capacity_request:1"`
}

// EndHU is MAC-END-HU (21.4.2.2), the last fragment in a subslot.
type EndHU struct {
	_           uint8    `pdu:"type,1,const=1"`
	Fill        bool     `pdu:"fill_bits,1"`
	Request     bool     `pdu:"capacity_request,1"`
	Length      uint8    `pdu:"length_indication,4,if=capacity_request:0"`
	Reservation Capacity `pdu:"reservation_requirement,4,if=capacity_request:1"`
}

// Data is MAC-DATA (21.4.2.3), which starts a transfer in a granted or stolen slot.
type Data struct {
	_         uint8 `pdu:"type,2"`
	Fill      bool  `pdu:"fill_bits,1"`
	Encrypted bool  `pdu:"encrypted,1"`
	Source
	Request     bool     `pdu:"capacity_request,1"`
	Length      uint8    `pdu:"length_indication,6,if=capacity_request:0"`
	Fragmented  bool     `pdu:"fragmentation,1,if=capacity_request:1"`
	Reservation Capacity `pdu:"reservation_requirement,4,if=capacity_request:1"`
	_           uint8    `pdu:"reserved,1,if=capacity_request:1"`
}

// EndUp is the uplink MAC-END (21.4.2.5).
type EndUp struct {
	_    uint8 `pdu:"type,3,const=3"`
	Fill bool  `pdu:"fill_bits,1"`
	// LengthOrReservation is a reservation requirement if its top two bits are set.
	LengthOrReservation uint8 `pdu:"length_or_reservation,6"`
}

const endUpRequest = 0b110000

// UBlck is MAC-U-BLCK (21.4.2.6). It fills its block.
type UBlck struct {
	_           uint8      `pdu:"type,3,const=6"`
	Fill        bool       `pdu:"fill_bits,1"`
	Encrypted   bool       `pdu:"encrypted,1"`
	Label       EventLabel `pdu:"event_label,10"`
	Reservation Capacity   `pdu:"reservation_requirement,4"` // 15: none
}

// Name is the standard's name of the PDU.
func (Access) Name() string { return "MAC-ACCESS" }

// Name is the standard's name of the PDU.
func (EndHU) Name() string { return "MAC-END-HU" }

// Name is the standard's name of the PDU.
func (Data) Name() string { return "MAC-DATA" }

// Name is the standard's name of the PDU.
func (EndUp) Name() string { return "MAC-END" }

// Name is the standard's name of the PDU.
func (UBlck) Name() string { return "MAC-U-BLCK" }
