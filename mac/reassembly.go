package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// MaxSDU is N.202, the longest TM-SDU in bits.
const MaxSDU = 2632

// Reassembly puts one sender's fragments together (23.4.3.1). Fragments carry no
// numbers, so its user must Discard when one may have been missed.
type Reassembly struct {
	sdu  bits.String
	open bool
}

// Add takes the sender's next PDU and returns the TM-SDU that it holds or
// completes, or nil.
func (r *Reassembly) Add(p PDU) bits.String {
	switch part := p.Part(); {
	case part == WholeSDU:
		return p.SDU
	case part == FirstFragment:
		r.sdu, r.open = slices.Clone(p.SDU), true
	case part == NoSDU || !r.open:
	case len(r.sdu)+len(p.SDU) > MaxSDU:
		r.Discard()
	case part == MiddleFragment:
		r.sdu = append(r.sdu, p.SDU...)
	default:
		defer r.Discard()
		return append(r.sdu, p.SDU...)
	}
	return nil
}

// Open reports whether a first fragment waits for its end.
func (r *Reassembly) Open() bool { return r.open }

// Discard drops what has been gathered.
func (r *Reassembly) Discard() { *r = Reassembly{} }
