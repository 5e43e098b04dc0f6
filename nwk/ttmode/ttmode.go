// Package ttmode holds the PDUs of the TETRA test (TT) mode (EN 300 394-1 annex D).
//
// Whether an O-bit closes them is not known. One is sent, as in any other layer 3
// PDU, and whatever follows the last field is ignored on reading.
package ttmode

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Protocol is the discriminator that is reserved for testing.
const Protocol nwk.Protocol = 7

// Network is the only one that a handset in TT mode works with.
var Network = ident.MNI{MCC: 1, MNC: 1}

// PDU is one of this package's PDUs. Their types differ in the two directions.
type PDU interface{ Name() string }

func init() {
	codec.Define[PDU](Raw{}, DConfirm{}, UConfirm{}, DLoop{}, ULoop{}, DOpenLoop{}, UOpenLoop{}, DEnd{}, UEnd{})
}

// Confirmation is a handset's answer on its test mode.
type Confirmation uint8

// The confirmations.
const (
	Confirmed Confirmation = iota
	NotSet
	Unsupported
)

func (c Confirmation) String() string {
	return codec.Word(c, "confirmed", "test mode not set", "test mode not supported")
}

// ReceiverClass is the environment that a receiver is built for.
type ReceiverClass uint8

func (c ReceiverClass) String() string { return codec.Word(c, "A", "B", "E", "D") }

// PowerClass is 1 to 5, with 8 added for an L class.
type PowerClass uint8

func (c PowerClass) String() string {
	if c > 8 {
		return fmt.Sprintf("%dL", uint8(c)-8)
	}
	return fmt.Sprint(uint8(c))
}

// Loop is a kind of loop-back.
type Loop uint8

// The kinds of loop-back.
const (
	Plain Loop = 1 + iota
	// WithErasures returns a bad speech frame as all ones.
	WithErasures
)

// Tail is what follows a PDU's last field.
type Tail struct {
	Rest bits.String `pdu:"rest,rest"`
}

type (
	// DConfirm is D-TEST MODE CONFIRM COMMAND.
	DConfirm struct {
		_ uint8 `pdu:"pdu_type,5,const=14"`
		Tail
	}
	// UConfirm is U-TEST MODE CONFIRM.
	UConfirm struct {
		_        uint8         `pdu:"pdu_type,5,const=15"`
		Confirm  Confirmation  `pdu:"confirm,2"`
		TEI      mm.TEI        `pdu:"tei,60"`
		Power    PowerClass    `pdu:"power_class,4"`
		Receiver ReceiverClass `pdu:"receiver_class,2"`
		Class    mm.ClassOfMS  `pdu:"class_of_ms,24"`
		Tail
	}
	// DLoop is D-LOOP COMMAND.
	DLoop struct {
		_    uint8 `pdu:"pdu_type,5,const=4"`
		Kind Loop  `pdu:"loop_type,5"`
		Tail
	}
	// ULoop is U-LOOP CONFIRM.
	ULoop struct {
		_    uint8 `pdu:"pdu_type,5,const=5"`
		Kind Loop  `pdu:"loop_type,5"`
		Tail
	}
	// DOpenLoop is D-OPEN LOOP COMMAND.
	DOpenLoop struct {
		_ uint8 `pdu:"pdu_type,5,const=7"`
		Tail
	}
	// UOpenLoop is U-OPEN LOOP CONFIRM.
	UOpenLoop struct {
		_ uint8 `pdu:"pdu_type,5,const=8"`
		Tail
	}
	// DEnd is D-TEST MODE END COMMAND.
	DEnd struct {
		_ uint8 `pdu:"pdu_type,5,const=16"`
		Tail
	}
	// UEnd is U-TEST MODE END CONFIRM.
	UEnd struct {
		_ uint8 `pdu:"pdu_type,5,const=17"`
		Tail
	}
	// Raw is a PDU of any other type, kept as it came.
	Raw struct {
		Type uint8 `pdu:"pdu_type,5"`
		Tail
	}
)

// Name is the standard's name of the PDU.
func (DConfirm) Name() string { return "D-TEST MODE CONFIRM COMMAND" }

// Name is the standard's name of the PDU.
func (UConfirm) Name() string { return "U-TEST MODE CONFIRM" }

// Name is the standard's name of the PDU.
func (DLoop) Name() string { return "D-LOOP COMMAND" }

// Name is the standard's name of the PDU.
func (ULoop) Name() string { return "U-LOOP CONFIRM" }

// Name is the standard's name of the PDU.
func (DOpenLoop) Name() string { return "D-OPEN LOOP COMMAND" }

// Name is the standard's name of the PDU.
func (UOpenLoop) Name() string { return "U-OPEN LOOP CONFIRM" }

// Name is the standard's name of the PDU.
func (DEnd) Name() string { return "D-TEST MODE END COMMAND" }

// Name is the standard's name of the PDU.
func (UEnd) Name() string { return "U-TEST MODE END CONFIRM" }

// Name names the PDU by its type.
func (p Raw) Name() string { return fmt.Sprintf("test PDU type %d", p.Type) }

// Wrap gives p as layer 3 carries it. It panics if a value does not fit its field.
func Wrap(p PDU) nwk.Raw {
	s, err := codec.Append(nil, p)
	if err != nil {
		panic("ttmode: " + p.Name() + ": " + err.Error())
	}
	return nwk.Raw{Protocol: Protocol, Bits: append(s, 0)}
}

// Unwrap gives the test PDU that a layer 3 PDU is, or nil.
func Unwrap(p nwk.PDU) PDU {
	raw, ok := p.(nwk.Raw)
	if !ok || raw.Protocol != Protocol {
		return nil
	}
	pdu, err := codec.DecodeAs[PDU](raw.Bits)
	if err != nil {
		return nil
	}
	return pdu
}
