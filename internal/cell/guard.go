package cell

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// ErrRefused says that the cell kept a slot off the air. The cell still works.
var ErrRefused = errors.New("the cell refused to send what could disable a handset without consent")

// Consent lets one D-DISABLE through: these very bits, to this address, whole in
// one PDU of the basic link.
type Consent struct {
	To  ident.SSI
	PDU mm.DDisable
}

// guard reads the blocks that the MAC has made, just before they are coded, so it
// does not matter how a PDU got there. It looks at no length and no FCS: a handset
// may act on a PDU that our decoders would reject.
type guard struct {
	consents []Consent
	started  [4]bits.String // by timeslot: how the SDU that is being fragmented starts
	beacon   mac.Beacon
}

func newGuard(consents []Consent) *guard { return &guard{consents: slices.Clone(consents)} }

// screen returns the slot, or an idle one in its place and the reason.
func (g *guard) screen(slot mac.Slot, broadcast *mac.Broadcast) (mac.Slot, error) {
	// What is refused leaves no trace here, as it leaves none in a handset.
	started := g.started[slot.Time.TN()-1]
	for _, block := range slot.Blocks {
		if !block.Signalling() || block.Channel == lmac.BSCH || block.Channel == lmac.BNCH {
			continue
		}
		pdus, _ := mac.ParseDownlink(block) // a handset too stops at a bad PDU
		for _, pdu := range pdus {
			sdu := pdu.SDU
			switch pdu.Part() {
			case mac.FirstFragment:
				started = sdu
			case mac.MiddleFragment:
				started = slices.Concat(started, sdu)
				sdu = started
			case mac.LastFragment:
				sdu, started = slices.Concat(started, sdu), nil
			}
			if what := danger(sdu); what != "" && !g.consented(pdu) {
				return g.beacon.Slot(broadcast, slot.Time), fmt.Errorf("%w: %s", ErrRefused, what)
			}
		}
	}
	const telling = 64 // bits: more than any LLC header and the PDU types behind it
	g.started[slot.Time.TN()-1] = slices.Clone(started[:min(len(started), telling)])
	return slot, nil
}

func (g *guard) consented(pdu mac.PDU) bool {
	header, _ := pdu.Header.(mac.Resource)
	link, err := llc.Decode(pdu.SDU)
	if err != nil || pdu.Part() != mac.WholeSDU {
		return false
	}
	payload, basic := llc.PayloadOf(link)
	return basic && slices.ContainsFunc(g.consents, func(c Consent) bool {
		want, err := nwk.Encode(c.PDU)
		return err == nil && header.Address == mac.To(c.To) && slices.Equal(payload.SDU, want)
	})
}

// danger names what is to be feared of a TM-SDU that starts so, or is empty.
func danger(sdu bits.String) string {
	const (
		alData, alUData, extended = 9, 10, 13 // LLC PDU types (21.2.1)
		segmentNumber             = 8         // bits; it ends a segment's header
	)
	if len(sdu) < 4 {
		return ""
	}
	switch kind := sdu[:4].Uint(); kind {
	case alData, alUData:
		header := 17
		if kind == alUData {
			header = 21
		}
		// A first segment must show by itself that its SDU is harmless.
		if len(sdu) >= header && sdu[header-segmentNumber:header].Uint() == 0 {
			if _, possible := disables(sdu[header:]); possible {
				return "an advanced link SDU that may be D-DISABLE"
			}
		}
	case extended:
		return "a PDU of the extended advanced link, which the cell cannot read"
	case 0, 1, 2, 3, 4, 5, 6, 7:
		header := [...]int{6, 5, 4, 5}[kind%4] // BL-ADATA, BL-DATA, BL-UDATA, BL-ACK
		if certain, _ := disables(sdu[min(header, len(sdu)):]); certain {
			return "D-DISABLE"
		}
	}
	return ""
}

// disablePatterns are the ways in which a TL-SDU that holds D-DISABLE starts: as
// an MM PDU, and inside D-NEW-CELL or D-PREPARE-FAIL. A dot is either bit.
var disablePatterns = []string{"001" + "0011", "101" + "00." + "..." + "0011"}

// disables reports whether a TL-SDU that starts so does hold D-DISABLE, and
// whether it still can.
func disables(start bits.String) (certain, possible bool) {
	for _, pattern := range disablePatterns {
		n := 0
		for n < min(len(pattern), len(start)) && (pattern[n] == '.' || pattern[n] == '0'+start[n]) {
			n++
		}
		certain = certain || n == len(pattern)
		possible = possible || n == len(pattern) || n == len(start)
	}
	return certain, possible
}
