// Package monitor reads TETRA blocks through every layer, as a listener does who
// takes no part in the exchange.
package monitor

import (
	"bytes"
	"strings"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// Direction is the way that a block travels.
type Direction uint8

// The directions.
const (
	Downlink Direction = iota
	Uplink
)

// Message is a MAC PDU with whatever it holds or completes.
type Message struct {
	MAC mac.PDU // without a header if the block could not be parsed
	SDU bits.String
	LLC llc.PDU
	// Joined is the advanced link SDU that the segment completes. Only a Monitor,
	// which has seen the others, fills it in.
	Joined *llc.Payload
	L3     nwk.PDU
	Err    error // why the next layer up could not be read
}

// Dissect reads a TM-SDU, which may be nil, through the LLC and layer 3.
func Dissect(d Direction, pdu mac.PDU, sdu bits.String) Message {
	m := Message{MAC: pdu, SDU: sdu}
	if len(sdu) == 0 {
		return m
	}
	if m.LLC, m.Err = llc.Decode(sdu); m.Err != nil {
		return m
	}
	payload, _ := llc.PayloadOf(m.LLC)
	m.readLayer3(d, payload.SDU)
	return m
}

func (m *Message) readLayer3(d Direction, sdu bits.String) {
	if len(sdu) == 0 {
		return
	}
	decode := nwk.DecodeDownlink
	if d == Uplink {
		decode = nwk.DecodeUplink
	}
	if l3, err := decode(sdu); err != nil {
		m.Err = err
	} else {
		m.L3 = l3
	}
}

// Layers lists the message's PDUs, lowest first. A Null PDU gives none.
func (m Message) Layers() []codec.PDU {
	layers := make([]codec.PDU, 0, 3)
	for _, pdu := range []codec.PDU{m.MAC.Header, m.LLC, m.L3} {
		if pdu != nil && !m.MAC.IsNull() {
			layers = append(layers, pdu)
		}
	}
	return layers
}

// Name gives the names of the layers, as in "MAC-ACCESS / BL-ACK".
func (m Message) Name() string {
	if m.MAC.IsNull() {
		return "Null PDU"
	}
	var names []string
	for _, pdu := range m.Layers() {
		names = append(names, pdu.Name())
	}
	if len(names) == 0 {
		return "unreadable block"
	}
	return strings.Join(names, " / ")
}

// Details gives the fields of each layer, a line each.
func (m Message) Details() []string {
	lines := strings.Split(string(m.AppendDetails(make([]byte, 0, 512))), "\n")
	return lines[:len(lines)-1]
}

// AppendDetails appends those lines, each with its newline.
func (m Message) AppendDetails(text []byte) []byte {
	for _, pdu := range m.Layers() {
		start := len(text)
		text = codec.AppendText(append(append(text, pdu.Name()...), ' '), pdu)
		payload, basic := llc.PayloadOf(pdu)
		if basic && m.L3 != nil {
			line, _, _ := bytes.Cut(text[start:], []byte(" tl_sdu=")) // the next line says it better
			text = text[:start+len(line)]
		}
		if payload.Check != llc.NoFCS {
			text = append(text, " ("+payload.Check.String()+")"...)
		}
		text = append(append(text, m.remark(pdu)...), '\n')
	}
	if m.Err != nil {
		text = append(text, "cannot be read: "+m.Err.Error()+"\n"...)
	}
	return text
}

// SSI is the SSI in the MAC header, if there is one.
func (m Message) SSI() (ident.SSI, bool) {
	if h, ok := m.MAC.Header.(mac.Resource); ok {
		return h.SSI, h.Type == mac.BySSI || h.Type == mac.BySSIAndLabel || h.Type == mac.BySSIAndMarker
	}
	source, ok := m.MAC.Source()
	return source.SSI, ok && source.Type == mac.FromSSI
}
