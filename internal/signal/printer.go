package signal

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// line is the JSON of one block. docs/signals.md describes it.
type line struct {
	Channel lmac.Channel  `json:"channel"`
	OK      bool          `json:"ok"`
	MN      int           `json:"mn,omitempty"`
	FN      int           `json:"fn,omitempty"`
	TN      tdma.Timeslot `json:"tn,omitempty"`
	place
	SSI     *ident.SSI  `json:"ssi,omitempty"`
	PDUs    []string    `json:"pdus"`
	Decoded []decoded   `json:"decoded"`
	Errors  []string    `json:"errors,omitempty"`
	Bits    bits.String `json:"bits"`
}

type decoded struct {
	PDU    string          `json:"pdu"`
	Fields json.RawMessage `json:"fields"`
	FCSOK  *bool           `json:"fcs_ok,omitempty"`
}

// printer writes blocks as JSON or for people.
type printer struct {
	out  *bufio.Writer
	json *json.Encoder // nil for people
	err  error
}

func newPrinter(w io.Writer, asJSON bool) *printer {
	p := &printer{out: bufio.NewWriter(w)}
	if asJSON {
		p.json = json.NewEncoder(p.out)
	}
	return p
}

func (p *printer) flush() error { return cmp.Or(p.err, p.out.Flush()) }

func (p *printer) print(r monitor.Reading, when moment, where place) {
	if p.json == nil {
		p.printText(r, when, where)
		return
	}
	l := line{Channel: r.Block.Channel, OK: !r.Block.Bad, place: where, PDUs: r.Names(), Decoded: []decoded{}, Bits: r.Block.Bits}
	if when.known {
		l.MN, l.FN, l.TN = when.time.MN(), when.time.FN(), when.time.TN()
	}
	for i, m := range r.Messages {
		if ssi, ok := m.SSI(); ok && i == 0 {
			l.SSI = &ssi
		}
		for _, pdu := range m.Layers() {
			d := decoded{PDU: pdu.Name(), Fields: codec.AppendJSON(nil, pdu)}
			if payload, ok := llc.PayloadOf(pdu); ok && payload.Check != llc.NoFCS {
				d.FCSOK = new(payload.Check == llc.GoodFCS)
			}
			l.Decoded = append(l.Decoded, d)
		}
		if m.Err != nil {
			l.Errors = append(l.Errors, m.Err.Error())
		}
	}
	p.err = cmp.Or(p.err, p.json.Encode(l))
}

// printText leaves errors to flush: a bufio.Writer keeps its first.
func (p *printer) printText(r monitor.Reading, when moment, where place) {
	var head string
	if where.Offset != nil || where.SN1Sample != nil {
		slot := "--/--/-"
		if when.known {
			slot = fmt.Sprintf("%02d/%02d/%d", when.time.MN(), when.time.FN(), when.time.TN())
		}
		head = fmt.Sprintf("%8.3f  %s  ", where.at.Seconds(), slot)
	}
	head += fmt.Sprintf("%-10v  ", r.Block.Channel)

	var details []string
	for _, m := range r.Messages {
		details = append(details, m.Details()...)
	}
	switch {
	case r.Block.Bad:
		details = []string{"failed its check"}
	case !r.Block.Signalling():
		details = []string{"traffic"}
	case len(details) == 0:
		details = []string{"Null PDU"}
	}
	_, _ = fmt.Fprintln(p.out, head+strings.Join(details, "\n"+strings.Repeat(" ", len(head))))
}
