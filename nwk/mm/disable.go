package mm

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// DDisable is D-DISABLE (EN 300 392-7, A.6.1). With Permanent set it ruins a real
// handset: nothing on the air enables it again.
type DDisable struct {
	_         uint8 `pdu:"pdu_type,4,const=3"`
	Confirm   bool  `pdu:"confirm,1"`
	Permanent bool  `pdu:"permanent,1"`
	Target
	Challenge bits.String `pdu:"authentication_challenge,160,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DDisable) Name() string { return "D-DISABLE" }

// DEnable is D-ENABLE (EN 300 392-7, A.6.2).
type DEnable struct {
	_       uint8 `pdu:"pdu_type,4,const=4"`
	Confirm bool  `pdu:"confirm,1"`
	Target
	Challenge bits.String `pdu:"authentication_challenge,160,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (DEnable) Name() string { return "D-ENABLE" }

// Target is what is disabled or enabled: the equipment, the subscription or both.
type Target struct {
	Equipment    bool      `pdu:"equipment,1"`
	TEI          TEI       `pdu:"tei,60,if=equipment:1"`
	Subscription bool      `pdu:"subscription,1"`
	MNI          ident.MNI `pdu:"mni,if=subscription:1"`
	SSI          ident.SSI `pdu:"ssi,24,if=subscription:1"`
}

// UDisableStatus is U-DISABLE STATUS (EN 300 392-7, A.6.3).
type UDisableStatus struct {
	_            uint8         `pdu:"pdu_type,4,const=11"`
	Equipment    DisableState  `pdu:"equipment_status,2"`
	Subscription DisableState  `pdu:"subscription_status,2"`
	Result       DisableResult `pdu:"result,3"`
	MNI          *ident.MNI    `pdu:"mni,type2"`
	SSI          *ident.SSI    `pdu:"ssi,24,type2"`
	TEI          *TEI          `pdu:"tei,60,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (UDisableStatus) Name() string { return "U-DISABLE STATUS" }

// UTEIProvide is U-TEI PROVIDE (EN 300 392-7, A.5.1).
type UTEIProvide struct {
	_   uint8      `pdu:"pdu_type,4,const=9"`
	TEI TEI        `pdu:"tei,60"`
	SSI ident.SSI  `pdu:"ssi,24"`
	MNI *ident.MNI `pdu:"mni,type2"`
	Extras
}

// Name is the standard's name of the PDU.
func (UTEIProvide) Name() string { return "U-TEI PROVIDE" }

// TEI is a TETRA equipment identity: 15 digits of 4 bits.
type TEI uint64

func (t TEI) String() string { return fmt.Sprintf("%015X", uint64(t)) }

// DisableState is the state of an equipment or a subscription.
type DisableState uint8

// The states.
const (
	Enabled DisableState = iota
	TemporarilyDisabled
	PermanentlyDisabled
)

func (s DisableState) String() string {
	return codec.Word(s, "enabled", "temporarily disabled", "permanently disabled")
}

// DisableResult is a handset's answer to D-DISABLE or D-ENABLE.
type DisableResult uint8

// The results.
const (
	Successful DisableResult = iota
	AddressMismatch
	TEIMismatch
	TEIAndAddressMismatch
	AuthenticationRequired
	EncryptionRequired
	EncryptionAndAuthenticationRequired
	AuthenticationNotSupported
)

func (r DisableResult) String() string {
	return codec.Word(r, "successful", "address mismatch", "TEI mismatch", "TEI and address mismatch",
		"authentication required", "encryption required", "encryption and authentication required",
		"authentication not supported")
}
