package signal

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/internal/dmmonitor"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
)

// directLine is a line whose channel is one of direct mode. docs/dmo.md describes it.
type directLine struct {
	Channel string `json:"channel"`
	line
}

func (p *printer) printDirect(r dmmac.Reading, d dmmonitor.Dissection, when moment, where place) {
	if p.json == nil {
		p.printDirectText(d, when, where)
		return
	}
	l := line{OK: !d.Block.Bad, place: where, PDUs: d.Names(), Decoded: []decoded{}, Bits: d.Block.Bits}
	if when.known {
		l.FN, l.TN = when.time.FN(), when.time.TN()
	}
	if r.Part != dmmac.NoMessage && r.Message.ToType != dmmac.NoAddress {
		l.SSI = &r.Message.ToSSI
	}
	for _, layer := range d.Layers {
		pdu := decoded{PDU: layer.Name, Fields: codec.AppendJSON(nil, layer.Fields)}
		if layer.FCS != llc.NoFCS {
			pdu.FCSOK = new(layer.FCS == llc.GoodFCS)
		}
		l.Decoded = append(l.Decoded, pdu)
	}
	if d.Err != nil {
		l.Errors = []string{d.Err.Error()}
	}
	p.err = cmp.Or(p.err, p.json.Encode(directLine{d.Block.Channel.String(), l}))
}

// printDirectText leaves errors to flush: a bufio.Writer keeps its first.
func (p *printer) printDirectText(d dmmonitor.Dissection, when moment, where place) {
	var head string
	if where.Offset != nil || where.SN1Sample != nil {
		slot := "--/-"
		if when.known {
			slot = fmt.Sprintf("%02d/%d", when.time.FN(), when.time.TN())
		}
		head = fmt.Sprintf("%8.3f  %s  ", where.at.Seconds(), slot)
	}
	head += fmt.Sprintf("%-10v  ", d.Block.Channel)
	_, _ = fmt.Fprintln(p.out, head+strings.Join(d.Details(), "\n"+strings.Repeat(" ", len(head))))
}
