package polmonitor

import (
	"encoding/binary"
	"encoding/hex"
	"strconv"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// writer builds a reading's PDUs as text, as JSON or as names alone. All that it
// is given as words comes from this module's own tables, so nothing needs escaping.
type writer struct {
	out    []byte
	style  style
	pdus   int
	fields int
}

type style uint8

const (
	asText style = iota
	asJSON
	asNames
)

// AppendText appends the reading on one line, lowest layer first.
func (r *Reading) AppendText(text []byte) []byte {
	w := writer{out: text}
	r.describe(&w)
	if w.pdus == 0 && r.Err == nil {
		return append(text, [Bare + 1]string{Part: "...", Unreadable: "failed its check", Voice: "voice", Fill: "fill"}[r.Content]...)
	}
	if r.Repaired {
		w.out = append(w.out, " (repaired from the parity)"...)
	}
	if r.Err != nil {
		w.separate()
		w.out = append(append(w.out, "cannot be read: "...), r.Err.Error()...)
	}
	return w.out
}

func (r *Reading) String() string { return string(r.AppendText(nil)) }

// AppendJSON appends the members "pdus" and "decoded" of an object.
func (r *Reading) AppendJSON(text []byte) []byte {
	names := writer{out: append(text, `"pdus":[`...), style: asNames}
	r.describe(&names)
	w := writer{out: append(names.out, `],"decoded":[`...), style: asJSON}
	if r.describe(&w); w.pdus > 0 {
		w.out = append(w.out, "}}"...)
	}
	return append(w.out, ']')
}

// Idle reports whether the reading says nothing: it is no whole message, or what an idle channel sends.
func (r *Reading) Idle() bool {
	switch r.Content {
	case Part, Voice, Fill:
		return true
	case Answers:
		return r.Answers == polmac.NoAnswers()
	case Paging:
		return r.Paging == polmac.NoPaging()
	}
	return r.Content == Link && r.Frame.Command == pollink.UIVCH && pollink.Signal(r.Frame.Info[0]) == pollink.ChannelFree
}

func (r *Reading) describe(w *writer) {
	switch r.Content {
	case Access:
		w.pdu("RACH")
		w.address("address", r.Sender)
	case Answers:
		w.pdu("RCH")
		for i, answer := range r.Answers {
			w.word([...]string{"answer1", "answer2", "answer3"}[i], answer.String())
		}
	case Paging:
		w.pdu("PCH")
		w.octets("bitmap", r.Paging.Bitmap[:])
		for i, a := range r.Paging.Addresses {
			if a != polmac.Nobody {
				w.address([...]string{"address1", "address2", "address3", "address4"}[i], a)
			}
		}
	case Link:
		r.describeLink(w)
	}
	if r.HasTPDU {
		r.describeTransport(w)
	}
	if r.TSDU != nil {
		w.tsdu(r.codec, r.TSDU)
	}
}

func (r *Reading) describeLink(w *writer) {
	f := &r.Frame
	w.pdu(f.Command.String())
	w.address("address", f.Address)
	if f.Command == pollink.I {
		w.number("ns", f.NS)
	}
	if f.Command.Numbered() {
		w.number("nr", f.NR)
	}
	w.flag("poll", f.Poll)
	w.flag("repeat", r.Repeat)
	switch f.Command {
	case pollink.UIVCH:
		w.pdu(pollink.Signal(f.Info[0]).String())
		w.number("num_block", f.Info[1])
		w.number("transmit_priority", f.Info[2]&15)
	case pollink.UICD:
		w.pdu(pollink.CallData(f.Info[0]).String())
		w.octets("data", f.Info[1:])
	case pollink.DACH, pollink.UIP0, pollink.FRMR:
		w.octets("data", f.Info)
	}
}

func (r *Reading) describeTransport(w *writer) {
	t := &r.TPDU
	w.pdu(t.Kind.String())
	if t.Kind != pollink.DU {
		w.number("source", t.Source)
	}
	if t.Kind == pollink.DU || t.Kind == pollink.CR || t.Kind == pollink.FCR {
		w.number("tsap", uint8(t.TSAP))
		w.number("priority", t.Priority)
	} else {
		w.number("destination", t.Destination)
	}
	w.flag("segment", r.Segment)
	if r.StandsFor != nil {
		w.word("stands_for", tsdu.Name(r.StandsFor))
	}
}

func (w *writer) separate() {
	if w.pdus > 0 {
		w.out = append(w.out, [...]string{asText: "; ", asJSON: "}},", asNames: ","}[w.style]...)
	}
	w.pdus, w.fields = w.pdus+1, 0
}

func (w *writer) pdu(name string) {
	w.separate()
	w.out = append(w.out, [...]string{asJSON: `{"pdu":"`, asNames: `"`}[w.style]...)
	w.out = append(append(w.out, name...), [...]string{asJSON: `","fields":{`, asNames: `"`}[w.style]...)
}

// field starts a field, and reports whether its value is wanted.
func (w *writer) field(name string) bool {
	switch w.style {
	case asText:
		w.out = append(append(append(w.out, ' '), name...), '=')
	case asJSON:
		if w.fields++; w.fields > 1 {
			w.out = append(w.out, ',')
		}
		w.out = append(append(append(w.out, '"'), name...), `":`...)
	}
	return w.style != asNames
}

func (w *writer) quote() {
	if w.style == asJSON {
		w.out = append(w.out, '"')
	}
}

func (w *writer) number(name string, n uint8) {
	if w.field(name) {
		w.out = strconv.AppendUint(w.out, uint64(n), 10)
	}
}

func (w *writer) flag(name string, set bool) {
	if set {
		w.number(name, 1)
	}
}

func (w *writer) word(name, word string) {
	if w.field(name) {
		w.quote()
		w.out = append(w.out, word...)
		w.quote()
	}
}

func (w *writer) octets(name string, octets []byte) {
	if w.field(name) {
		w.quote()
		w.out = hex.AppendEncode(w.out, octets)
		w.quote()
	}
}

func (w *writer) address(name string, a polmac.Address) {
	w.octets(name, binary.BigEndian.AppendUint16(make([]byte, 0, 2), uint16(a)))
}

func (w *writer) tsdu(codec *tsdu.Codec, t tsdu.TSDU) {
	switch w.pdu(tsdu.Name(t)); w.style {
	case asText:
		if fields := codec.Text(t); fields != "" {
			w.out = append(append(w.out, ' '), fields...)
		}
	case asJSON:
		object := codec.JSON(t)
		w.out = append(w.out, object[1:len(object)-1]...)
	}
}
