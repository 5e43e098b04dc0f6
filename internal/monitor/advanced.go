package monitor

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// address is whose advanced link a PDU is on. A listener may not have heard a
// label assigned, so a label counts as an address of its own.
type address struct {
	ssi   ident.SSI
	label mac.EventLabel
}

func addressOf(pdu mac.PDU) address {
	h, downlink := pdu.Header.(mac.Resource)
	source, _ := pdu.Source()
	switch {
	case !downlink:
		return address{source.SSI, source.Label}
	case h.Type == mac.ByLabel:
		return address{label: h.Label}
	}
	return address{ssi: h.SSI}
}

// segments is the advanced link SDUs of which a part has been heard, oldest first.
type segments []*unfinished

const maxUnfinished = 32

type unfinished struct {
	llc.Assembly
	of address
	ns uint8
}

// add returns the SDU that the PDU completes, or nil.
func (s *segments) add(of address, pdu llc.PDU) *llc.Payload {
	switch p := pdu.(type) {
	case llc.ALSetup, llc.ALDisc:
		*s = slices.DeleteFunc(*s, func(u *unfinished) bool { return u.of == of })
	case llc.ALData:
		u := s.take(of, p.NS)
		u.Add(p)
		if payload, complete := u.Payload(); complete {
			return &payload
		}
		*s = append((*s)[max(len(*s)+1-maxUnfinished, 0):], u)
	}
	return nil
}

// take removes and returns what there is of SDU ns. It drops the SDUs that no
// window can share with it, before their numbers come round again.
func (s *segments) take(of address, ns uint8) *unfinished {
	found := &unfinished{of: of, ns: ns}
	*s = slices.DeleteFunc(*s, func(u *unfinished) bool {
		apart := (u.ns - ns) % llc.SDUNumbers
		if u.of == of && apart == 0 {
			found = u
		}
		return u.of == of && (apart == 0 || apart >= 3 && apart <= 5)
	})
	return found
}

// remark says in words what the fields of an advanced link PDU come to.
func (m Message) remark(pdu codec.PDU) string {
	var remarks []string
	if ack, ok := pdu.(llc.ALAck); ok {
		for _, b := range ack.Blocks {
			remarks = append(remarks, fmt.Sprintf("SDU %d: %s", b.NR, b.Meaning()))
		}
	}
	if p, ok := pdu.(llc.ALData); ok && m.Joined != nil {
		remarks = append(remarks, fmt.Sprintf("completes SDU %d: %d bits, %v", p.NS, len(m.Joined.SDU), m.Joined.Check))
	}
	if remarks == nil {
		return ""
	}
	return " (" + strings.Join(remarks, ", ") + ")"
}
