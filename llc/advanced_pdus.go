package llc

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// SetupReport says what an AL-SETUP is for.
type SetupReport uint8

// The reports of AL-SETUP.
const (
	SetupSuccess SetupReport = iota
	ServiceDefinition
	ServiceChange
	Reset
	SuccessWithIncompleteQoS
)

func (r SetupReport) String() string {
	return codec.Word(r, "success", "service definition", "service change", "reset", "success, but SNDCP QoS incomplete")
}

// ALSetup is AL-SETUP (21.2.3.5).
type ALSetup struct {
	_             uint8       `pdu:"type,4,const=8"`
	Acknowledged  bool        `pdu:"service,1"`
	Link          uint8       `pdu:"link_number,2"`
	N271          uint8       `pdu:"n271,3"` // longest SDU: 32 << v octets
	Multislot     bool        `pdu:"connection_width,1"`
	Asymmetric    bool        `pdu:"symmetry,1"`
	UplinkSlots   uint8       `pdu:"n264_ul,2,if=connection_width:1"`
	DownlinkSlots uint8       `pdu:"n264_dl,2,if=connection_width:1,if=symmetry:1"`
	Throughput    uint8       `pdu:"throughput,3"`
	Window        uint8       `pdu:"window,2"` // 0: see Augmented
	N273          uint8       `pdu:"n273,3"`
	N274          uint8       `pdu:"n274,4"`
	Report        SetupReport `pdu:"report,3"`
	NS            uint8       `pdu:"ns,8,if=service:0"`
	Augmented     Augmented   `pdu:"augmented,if=window:0"`
}

// Augmented is the tail of an AL-SETUP whose window is 0.
type Augmented struct {
	Extended       bool  `pdu:"link_type,1"`
	Window         uint8 `pdu:"window_augmented,2,if=link_type:0"`
	ExtendedWindow uint8 `pdu:"window_augmented,4,if=link_type:1"`
	_              uint8 `pdu:"reserved,3"`
}

// ALData is AL-DATA, AL-DATA-AR, AL-FINAL or AL-FINAL-AR (21.2.3.2, 21.2.3.3).
type ALData struct {
	_          uint8       `pdu:"type,4,const=9"`
	Final      bool        `pdu:"final,1"`
	AckRequest bool        `pdu:"ar,1"`
	NS         uint8       `pdu:"ns,3"`
	SS         uint8       `pdu:"ss,8"`
	Segment    bits.String `pdu:"segment,rest"`
}

// ALUData is AL-UDATA or AL-UFINAL (21.2.3.6, 21.2.3.7).
type ALUData struct {
	_       uint8       `pdu:"type,4,const=10"`
	Final   bool        `pdu:"final,1"`
	NS      uint8       `pdu:"ns,8"`
	SS      uint8       `pdu:"ss,8"`
	Segment bits.String `pdu:"segment,rest"`
}

// ALAck is AL-ACK or, when the receiver is not ready, AL-RNR (21.2.3.1).
type ALAck struct {
	_      uint8      `pdu:"type,4,const=11"`
	Ready  bool       `pdu:"ready,1"`
	Blocks []AckBlock `pdu:"blocks,rest"`
}

// AckBlock acknowledges the segments of one SDU.
type AckBlock struct {
	NR uint8 `pdu:"nr,3"`
	// Length is 0 for a whole SDU, 63 for a wrong FCS, else 1 + len(Bitmap).
	Length uint8       `pdu:"ack_length,6"`
	SR     uint8       `pdu:"sr,8,if=ack_length:1..62"`                    // the oldest missing segment
	Bitmap bits.String `pdu:"bitmap,len=ack_length-1,if=ack_length:1..62"` // the segments after it; 1 is received
}

// ALReconnect is AL-RECONNECT (21.2.3.4a).
type ALReconnect struct {
	_            uint8 `pdu:"type,4,const=12"`
	Acknowledged bool  `pdu:"service,1"`
	Link         uint8 `pdu:"link_number,2"`
	Report       uint8 `pdu:"report,2"` // 0 propose, 1 reject, 2 accept
}

// DiscReport says what an AL-DISC is for.
type DiscReport uint8

// The reports of AL-DISC.
const (
	DiscSuccess DiscReport = iota
	Close
	Reject
	ServiceNotSupported
	ServiceUnavailable
)

func (r DiscReport) String() string {
	return codec.Word(r, "success", "close", "reject", "service not supported", "service temporarily unavailable")
}

// ALDisc is AL-DISC (21.2.3.4).
type ALDisc struct {
	_            uint8      `pdu:"type,4,const=15"`
	Acknowledged bool       `pdu:"service,1"`
	Link         uint8      `pdu:"link_number,2"`
	Report       DiscReport `pdu:"report,3"`
}

// Name is the standard's name of the PDU.
func (ALSetup) Name() string { return "AL-SETUP" }

// Name is the standard's name of the PDU.
func (p ALData) Name() string {
	name := "AL-DATA"
	if p.Final {
		name = "AL-FINAL"
	}
	if p.AckRequest {
		name += "-AR"
	}
	return name
}

// Name is the standard's name of the PDU.
func (p ALUData) Name() string {
	if p.Final {
		return "AL-UFINAL"
	}
	return "AL-UDATA"
}

// Name is the standard's name of the PDU.
func (p ALAck) Name() string {
	if p.Ready {
		return "AL-ACK"
	}
	return "AL-RNR"
}

// Name is the standard's name of the PDU.
func (ALReconnect) Name() string { return "AL-RECONNECT" }

// Name is the standard's name of the PDU.
func (ALDisc) Name() string { return "AL-DISC" }
