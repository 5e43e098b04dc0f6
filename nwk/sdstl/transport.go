package sdstl

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Reference ties a report to its message (29.4.3.7).
type Reference uint8

// Transfer is SDS-TRANSFER (29.4.2.4).
type Transfer struct {
	Protocol      Protocol      `pdu:"protocol,8"`
	_             uint8         `pdu:"message_type,4,const=0"`
	ReportRequest ReportRequest `pdu:"report_request,2"`
	// Selection allows, on the uplink, a group as the destination. On the
	// downlink it forbids a ShortReport.
	Selection    bool        `pdu:"selection,1"`
	StoreForward bool        `pdu:"store_forward,1"`
	Reference    Reference   `pdu:"reference,8"`
	Forward      Forward     `pdu:"forward,if=store_forward:1"`
	UserData     bits.String `pdu:"user_data,rest"`
}

// Name is the standard's name of the PDU.
func (Transfer) Name() string { return "SDS-TRANSFER" }

// Report answers the message with this status.
func (p Transfer) Report(status DeliveryStatus) Report {
	return Report{Protocol: p.Protocol, Status: status, Reference: p.Reference}
}

// Report is SDS-REPORT (29.4.2.2).
type Report struct {
	Protocol     Protocol       `pdu:"protocol,8"`
	_            uint8          `pdu:"message_type,4,const=1"`
	AckRequired  bool           `pdu:"ack_required,1"`
	_            uint8          `pdu:"reserved,2"`
	StoreForward bool           `pdu:"store_forward,1"`
	Status       DeliveryStatus `pdu:"delivery_status,8"`
	Reference    Reference      `pdu:"reference,8"`
	Forward      Forward        `pdu:"forward,if=store_forward:1"`
	UserData     bits.String    `pdu:"user_data,rest"`
}

// Name is the standard's name of the PDU.
func (Report) Name() string { return "SDS-REPORT" }

// Ack is SDS-ACK (29.4.2.1), which acknowledges a Report.
type Ack struct {
	Protocol  Protocol       `pdu:"protocol,8"`
	_         uint8          `pdu:"message_type,4,const=2"`
	_         uint8          `pdu:"reserved,4"`
	Status    DeliveryStatus `pdu:"delivery_status,8"`
	Reference Reference      `pdu:"reference,8"`
}

// Name is the standard's name of the PDU.
func (Ack) Name() string { return "SDS-ACK" }

// Forward tells a service centre how long to keep a message, and names its true
// source or destination.
type Forward struct {
	Validity uint8 `pdu:"validity,5"` // 29.4.3.14
	// AddressType is 0 for a short number, 1 an SSI, 2 a TSI, 3 digits, 7 none (29.4.3.5).
	AddressType uint8     `pdu:"address_type,3"`
	ShortNumber uint8     `pdu:"sna,8,if=address_type:0"`
	SSI         ident.SSI `pdu:"ssi,24,if=address_type:1|2"`
	MNI         ident.MNI `pdu:"mni,if=address_type:2"`
	DigitCount  uint8     `pdu:"digit_count,8,if=address_type:3"` // 1 to 24
	Digits      []Digit   `pdu:"digits,len=digit_count"`
	_           uint8     `pdu:"dummy_digit,4,if=digit_count:1|3|5|7|9|11|13|15|17|19|21|23"`
}

// Digit is one digit of an external number (14.8.20).
type Digit struct {
	Value uint8 `pdu:"digit,4"`
}

// ReportRequest is the reports that a sender asks for (29.4.3.3).
type ReportRequest uint8

// The report requests.
const (
	NoReport ReportRequest = iota
	ReportReceived
	ReportConsumed
	ReportBoth
)

func (r ReportRequest) String() string {
	return codec.Word(r, "none", "received", "consumed", "received and consumed")
}

// DeliveryStatus says what became of a message (29.4.3.2).
type DeliveryStatus uint8

// The statuses that a handset commonly sends or gets.
const (
	Received             DeliveryStatus = 0x00
	ReceivedAck          DeliveryStatus = 0x01
	Consumed             DeliveryStatus = 0x02
	ConsumedAck          DeliveryStatus = 0x03
	DeliveryFailed       DeliveryStatus = 0x4A
	NotRegistered        DeliveryStatus = 0x4B
	ProtocolNotSupported DeliveryStatus = 0x50
	CodingNotSupported   DeliveryStatus = 0x51
	MemoryFull           DeliveryStatus = 0x52
)

var statusWords = map[DeliveryStatus]string{
	Received:             "SDS receipt acknowledged by destination",
	ReceivedAck:          "SDS receipt report acknowledgement",
	Consumed:             "SDS consumed by destination",
	ConsumedAck:          "SDS consumed report acknowledgement",
	DeliveryFailed:       "delivery failed",
	NotRegistered:        "destination not registered",
	ProtocolNotSupported: "protocol not supported",
	CodingNotSupported:   "data coding scheme not supported",
	MemoryFull:           "destination memory full",
}

func (s DeliveryStatus) String() string {
	if word, ok := statusWords[s]; ok {
		return word
	}
	return fmt.Sprintf("0x%02X", uint8(s))
}

// ShortReport is SDS-SHORT REPORT (29.4.2.3), which travels as a status.
type ShortReport struct {
	Status    DeliveryStatus
	Reference Reference
}

// shortReportPrefix is the first 6 bits of such a status.
const shortReportPrefix = 0b011111

var shortStatuses = []DeliveryStatus{ProtocolNotSupported, MemoryFull, Received, Consumed}

// ShortReportOf is the short report that status is, if it is one.
func ShortReportOf(status cmce.Status) (ShortReport, bool) {
	if status>>10 != shortReportPrefix {
		return ShortReport{}, false
	}
	return ShortReport{shortStatuses[status>>8&3], Reference(status)}, true
}

// Encode returns the status that carries r. Only four delivery statuses have a
// short form.
func (r ShortReport) Encode() (cmce.Status, error) {
	for code, status := range shortStatuses {
		if status == r.Status {
			return shortReportPrefix<<10 | cmce.Status(code)<<8 | cmce.Status(r.Reference), nil
		}
	}
	return 0, fmt.Errorf("a short report cannot say %q", r.Status)
}
