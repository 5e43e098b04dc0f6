// Package polport carries TETRAPOL TSDUs over the transport layer, each in the
// TPDU that the profile gives it. Both ends of the air use it.
package polport

import (
	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Transport is one end of the link between a cell and a terminal.
type Transport interface {
	Connect(kind pollink.Kind, tsap pollink.TSAP, priority uint8, tsdu []byte) (*pollink.Connection, *pollink.Request)
	Datagram(tsap pollink.TSAP, priority uint8, tsdu []byte) *pollink.Request
}

// Port follows one transaction at a time, each in a connection of its own.
type Port struct {
	Codec     *tsdu.Codec
	Transport Transport
	// Network says that this end hears the uplink.
	Network bool

	current *pollink.Connection
	state   state
}

// state is what the current connection waits for.
type state uint8

const (
	established state = iota
	owesConfirm
	owesDC
	awaitsDC
)

func (p *Port) open() bool { return p.current != nil && p.current.Open() }

// TSAP is the access point that m is sent to.
func TSAP(c *tsdu.Codec, m tsdu.TSDU) pollink.TSAP {
	return pollink.TSAP(tsdu.OnAir(c, tsdu.ServiceOf(m)))
}

// Send queues m.
func (p *Port) Send(m tsdu.TSDU) *pollink.Request {
	octets, err := p.Codec.Encode(m)
	if err != nil {
		return pollink.Failed(err)
	}
	carrier, tsap := p.Codec.Carrier(m), TSAP(p.Codec, m)
	switch {
	case carrier == tsdu.DU:
		return p.Transport.Datagram(tsap, 0, octets)
	case carrier == tsdu.CR && (!p.open() || p.state >= owesDC || p.current.TSAP != tsap):
		return p.connect(m, octets)
	case carrier == tsdu.DC && !p.open(): // a last word that has no transaction left to end
		defer func() { p.current.Forget() }()
		return p.connect(m, octets)
	case !p.open():
		return pollink.Failed(pollink.ErrClosed)
	}
	return p.current.Send(p.advance(carrier), octets)
}

func (p *Port) connect(m tsdu.TSDU, octets []byte) (r *pollink.Request) {
	p.Abandon()
	priority, ok := tsdu.Field[tsdu.Priority](m)
	if !ok {
		priority = tsdu.Routine
	}
	p.current, r = p.Transport.Connect(pollink.CR, TSAP(p.Codec, m), tsdu.OnAir(p.Codec, priority), octets)
	return r
}

// advance picks the TPDU that a carrier stands for in the connection's state, and moves that on.
func (p *Port) advance(carrier tsdu.Carrier) pollink.Kind {
	was := p.state
	closes := carrier == tsdu.DR || carrier == tsdu.FDR || carrier == tsdu.DC
	switch {
	case closes && was == owesDC:
		return pollink.DC
	case carrier == tsdu.DR:
		p.state = awaitsDC
		return pollink.DR
	case closes:
		return pollink.FDR
	case was == owesConfirm:
		p.state = established
		return pollink.CC
	}
	return pollink.DT
}

// Abandon drops the current transaction at this end.
func (p *Port) Abandon() {
	if p.current != nil {
		p.current.Forget()
	}
	p.current, p.state = nil, established
}

// Receive reads what the transport layer hands up. It gives neither a TSDU nor
// an error for what does not concern the application.
func (p *Port) Receive(in pollink.Indication) (tsdu.TSDU, error) {
	opens := in.Kind == pollink.CR || in.Kind == pollink.FCR
	switch {
	case in.Kind == pollink.Lost, in.Kind == pollink.DU && len(in.TSDU) == 0:
		return nil, nil
	case in.Kind == pollink.DU:
	case opens && len(in.TSDU) == 0:
		in.Connection.Forget()
	case opens:
		p.Abandon()
		if p.current = in.Connection; in.Kind == pollink.CR {
			p.state = owesConfirm
		}
	case in.Connection != p.current:
		return nil, nil
	case in.Kind == pollink.DR:
		p.state = owesDC
	}
	if len(in.TSDU) == 0 {
		return p.empty(in.Kind), nil
	}
	m, err := p.Codec.Decode(tsdu.Way{Uplink: p.Network, Datagram: in.Kind == pollink.DU}, in.TSDU)
	if err == nil && in.Kind != pollink.DU && !p.Codec.Sends(m, "priority") {
		m = tsdu.With(m, tsdu.FromAir[tsdu.Priority](p.Codec, in.Priority))
	}
	return m, err
}

// empty is the TSDU that a TPDU without data stands for, if the profile has one.
func (p *Port) empty(kind pollink.Kind) tsdu.TSDU {
	var m tsdu.TSDU
	switch goesOn := kind == pollink.CC || kind == pollink.DT || kind == pollink.DTE; {
	case goesOn && p.Network:
		m = tsdu.UAck{}
	case goesOn:
		m = tsdu.DAck{}
	case p.Network:
		m = tsdu.UEmpty{}
	default:
		m = tsdu.DEmpty{}
	}
	if octets, _ := p.Codec.Encode(m); len(octets) > 0 {
		return nil
	}
	return m
}
