package signal

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"strconv"
	"strings"
	"time"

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
	out   *bufio.Writer
	json  *json.Encoder // nil for people
	err   error
	lines []byte // scratch
}

func newPrinter(w io.Writer, asJSON bool) *printer {
	p := &printer{out: bufio.NewWriterSize(w, 1<<16)}
	if asJSON {
		p.json = json.NewEncoder(p.out)
	}
	return p
}

func (p *printer) flush() error { return cmp.Or(p.err, p.out.Flush()) }

func (p *printer) print(r *block, when moment, where place) {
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
func (p *printer) printText(b *block, when moment, where place) {
	text := p.out.AvailableBuffer()
	if where.Offset != nil || where.SN1Sample != nil {
		text = append(appendSeconds(text, where.at), "  --/--/-  "...)
		if t := when.time; when.known {
			mn, fn := byte(t.MN()), byte(t.FN())
			copy(text[len(text)-9:], []byte{'0' + mn/10, '0' + mn%10, '/', '0' + fn/10, '0' + fn%10, '/', '0' + byte(t.TN())})
		}
	}
	name := b.Block.Channel.String()
	text = append(append(text, name...), blanks[:12-len(name)]...)
	indent := blanks[:len(text)]
	if b.text == "" {
		b.text = p.details(b.Reading)
	}
	for rest, more := b.text, true; more; {
		var line string
		line, rest, more = strings.Cut(rest, "\n")
		if text = append(append(text, line...), '\n'); more {
			text = append(text, indent...)
		}
	}
	_, _ = p.out.Write(text)
}

var blanks = strings.Repeat(" ", 64)

// appendSeconds is the format %8.3f, which would be the slowest step of a line.
func appendSeconds(text []byte, d time.Duration) []byte {
	ms := d.Abs().Round(time.Millisecond).Milliseconds()
	digits := make([]byte, 0, 24)
	if d < 0 {
		digits = append(digits, '-')
	}
	digits = append(strconv.AppendInt(digits, ms/1000, 10), '.', '0'+byte(ms/100%10), '0'+byte(ms/10%10), '0'+byte(ms%10))
	return append(append(text, blanks[:max(0, 8-len(digits))]...), digits...)
}

// details has a line for each PDU.
func (p *printer) details(r monitor.Reading) string {
	switch {
	case r.Block.Bad:
		return "failed its check"
	case !r.Block.Signalling():
		return "traffic"
	}
	p.lines = p.lines[:0]
	for _, m := range r.Messages {
		p.lines = m.AppendDetails(p.lines)
	}
	return cmp.Or(strings.TrimSuffix(string(p.lines), "\n"), "Null PDU")
}
