// Package dmmonitor words direct mode blocks through every layer, for logs, traces
// and the decoder.
package dmmonitor

import (
	"errors"
	"strings"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
)

// Layer is a MAC PDU or a message.
type Layer struct {
	Name   string
	Fields any // a struct that package codec prints
	FCS    llc.Check
}

// Dissection is what a block holds or completes.
type Dissection struct {
	Block  dmmac.Block
	Layers []Layer // lowest first; none for traffic or a Null PDU
	Err    error   // why the next layer up could not be read
}

var errIncomplete = errors.New("a fragment of the message was lost")

// Dissect reads the message of a block, if it has one.
func Dissect(r dmmac.Reading) Dissection {
	d := Dissection{Block: r.Block, Err: r.Err}
	if null, ok := r.Header.(dmmac.Null); r.Header == nil || ok && null.IsNull {
		return d
	}
	d.Layers = []Layer{{Name: r.Header.Name(), Fields: r.Header}}
	if r.Err != nil {
		return d
	}
	switch r.Part {
	case dmmac.First:
		if start := dmcc.DecodeFirst(r.Message); start != nil {
			d.Layers = append(d.Layers, Layer{Name: r.Message.Type.String(), Fields: start})
		}
	case dmmac.Whole, dmmac.Last:
		var pdu dmcc.PDU
		if pdu, _, d.Err = dmcc.Decode(r.Message); d.Err == nil {
			d.Layers = append(d.Layers, Layer{r.Message.Type.String(), pdu, dmcc.CheckFCS(r.Message)})
		}
	case dmmac.Incomplete:
		d.Err = errIncomplete
	}
	return d
}

// Names lists the layers' names.
func (d Dissection) Names() []string {
	names := []string{}
	for _, l := range d.Layers {
		names = append(names, l.Name)
	}
	return names
}

// Details has a line for each layer, or one that says why there is none.
func (d Dissection) Details() []string {
	var lines []string
	for _, l := range d.Layers {
		line := strings.TrimSpace(l.Name + " " + codec.Format(l.Fields))
		if l.FCS != llc.NoFCS {
			line += " (" + l.FCS.String() + ")"
		}
		lines = append(lines, line)
	}
	switch {
	case d.Err != nil:
		return append(lines, "cannot be read: "+d.Err.Error())
	case d.Block.Bad:
		return []string{"failed its check"}
	case !d.Block.Channel.Signalling():
		return []string{"traffic"}
	case len(lines) == 0:
		return []string{"Null PDU"}
	}
	return lines
}
