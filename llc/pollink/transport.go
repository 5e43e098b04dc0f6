package pollink

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/mac/polmac"
)

// The references of connections: normal ones, then fast ones.
const (
	normalReferences = 8
	fastReferences   = 7
)

// Indication is what the transport layer hands up.
type Indication struct {
	Kind       Kind
	Connection *Connection // nil for a DU
	TSAP       TSAP
	Priority   uint8  // of the DU, or of the connection's CR
	TSDU       []byte // empty if the TPDU had none
}

// Endpoint is one end of the link and the transport connections between a cell
// and one terminal. The application chooses which TPDU carries each TSDU.
type Endpoint struct {
	parameters  Parameters
	address     polmac.Address
	link        link
	connections [normalReferences + fastReferences]*Connection
	opened      int
}

// NewEndpoint returns an end whose link is not yet set up.
func NewEndpoint(p Parameters, role Role, tti polmac.Address) *Endpoint {
	return &Endpoint{parameters: p, address: tti, link: link{role: role}}
}

// Connection is a transport connection.
type Connection struct {
	TSAP     TSAP
	Priority uint8

	endpoint      *Endpoint
	local, remote uint8
	sentDR, gotDR bool
}

// Open reports whether TPDUs can still be sent: it is until a DC or FDR passes,
// two DRs cross, or the link is lost.
func (c *Connection) Open() bool { return c.endpoint != nil && c.endpoint.connections[c.local] == c }

// Send queues a CC, DT, DTE, DR, FDR or DC, with or without a TSDU.
func (c *Connection) Send(kind Kind, tsdu []byte) *Request {
	if kind == DU || kind == CR || kind == FCR || kind >= Lost {
		return Failed(fmt.Errorf("%v cannot be sent on a connection", kind))
	}
	if !c.Open() {
		return Failed(ErrClosed)
	}
	r := c.send(kind, tsdu)
	if r.Err == nil {
		c.sentDR = c.sentDR || kind == DR
		c.passed(kind)
	}
	return r
}

// Forget closes the connection at this end, without a word to the other.
func (c *Connection) Forget() {
	if c.Open() {
		c.endpoint.connections[c.local] = nil
	}
}

func (c *Connection) send(kind Kind, tsdu []byte) *Request {
	return c.endpoint.send(TPDU{Kind: kind, TSAP: c.TSAP, Priority: c.Priority, Source: c.local, Destination: c.remote, TSDU: tsdu})
}

func (c *Connection) passed(kind Kind) {
	if kind == DC || kind == FDR || c.sentDR && c.gotDR {
		c.Forget()
	}
}

func (c *Connection) closing() bool { return c.sentDR || c.gotDR }

func (c *Connection) indication(kind Kind, tsdu []byte) Indication {
	return Indication{Kind: kind, Connection: c, TSAP: c.TSAP, Priority: c.Priority, TSDU: tsdu}
}

// Connect opens a connection with a CR or an FCR. If that fails, the connection is not open.
func (e *Endpoint) Connect(kind Kind, tsap TSAP, priority uint8, tsdu []byte) (*Connection, *Request) {
	c := &Connection{TSAP: tsap, Priority: priority, remote: noReference}
	if kind != CR && kind != FCR {
		return c, Failed(fmt.Errorf("%v cannot open a connection", kind))
	}
	if !e.place(c, kind == FCR) {
		return c, Failed(ErrBusy)
	}
	if kind == FCR {
		c.remote = c.local
	}
	r := c.send(kind, tsdu)
	if r.Err != nil {
		c.Forget()
	}
	return c, r
}

// Datagram queues a DU, in order with the connections' TPDUs. Nothing acknowledges it.
func (e *Endpoint) Datagram(tsap TSAP, priority uint8, tsdu []byte) *Request {
	return e.send(TPDU{Kind: DU, TSAP: tsap, Priority: priority, TSDU: tsdu})
}

func (e *Endpoint) send(t TPDU) *Request { return e.link.queue.Add(&e.parameters, Frame{}, t) }

// place gives a connection a reference: a free one, or else one whose
// disconnection was never confirmed. References take turns, so that a late TPDU
// finds no new owner. The two ends draw fast ones from opposite sides.
func (e *Endpoint) place(c *Connection, fast bool) bool {
	e.opened++
	for _, reuse := range []bool{false, true} {
		for i := range normalReferences {
			local := (e.opened + i) % normalReferences
			if fast {
				if local = normalReferences + i%fastReferences; e.link.role == Cell {
					local = len(e.connections) - 1 - i%fastReferences
				}
			}
			if old := e.connections[local]; old == nil || reuse && old.closing() {
				c.endpoint, c.local, e.connections[local] = e, uint8(local), c
				return true
			}
		}
	}
	return false
}

// Pending reports whether this end has something to send, or an I frame unacknowledged.
func (e *Endpoint) Pending() bool { return e.link.queue.Head() != nil }

// Connected reports whether a connection is open, and not being closed.
func (e *Endpoint) Connected() bool {
	return slices.ContainsFunc(e.connections[:], func(c *Connection) bool { return c != nil && !c.closing() })
}

// Next is the frame for this end's turn: the cell's poll, or the terminal's answer.
// A DU is sent only once, so it waits unless the other end is known to be listening.
func (e *Endpoint) Next(listening bool) Outgoing {
	o := e.link.next(listening)
	o.Address, o.Poll = e.address, true
	return o
}

// Receive takes a frame from the other end, and gives what it brings.
func (e *Endpoint) Receive(f Frame) []Indication {
	if !e.link.receive(f) {
		return nil
	}
	t, whole, _ := e.link.reassembly.Add(&e.parameters, f)
	if !whole {
		return nil
	}
	t.TSDU = slices.Clone(t.TSDU)
	switch t.Kind {
	case DU:
		return []Indication{{Kind: DU, TSAP: t.TSAP, Priority: t.Priority, TSDU: t.TSDU}}
	case CR, FCR:
		return e.accept(t)
	}
	c := e.find(t)
	switch {
	case c == nil:
		return nil
	case t.Source == noReference:
		c.Forget()
		return []Indication{c.indication(Lost, nil)}
	}
	c.remote, c.gotDR = t.Source, c.gotDR || t.Kind == DR
	c.passed(t.Kind)
	return []Indication{c.indication(t.Kind, t.TSDU)}
}

// find is the connection that a TPDU belongs to, or nil.
func (e *Endpoint) find(t TPDU) *Connection {
	if t.Destination != noReference {
		if c := e.connections[t.Destination]; c != nil && (c.remote == t.Source || c.remote == noReference || t.Source == noReference) {
			return c
		}
		return nil
	}
	for _, c := range e.connections {
		if c != nil && c.remote == t.Source && t.Source != noReference {
			return c
		}
	}
	return nil
}

// accept opens the connection that the other end asks for. If that uses a
// reference again, it has forgotten the connection that had it.
func (e *Endpoint) accept(t TPDU) (up []Indication) {
	if t.Source == noReference || (t.Kind == FCR) != (t.Source >= normalReferences) {
		return nil
	}
	if old := e.find(t); old != nil {
		if old.Forget(); !old.closing() {
			up = append(up, old.indication(Lost, nil))
		}
	}
	c := &Connection{TSAP: t.TSAP, Priority: t.Priority, remote: t.Source}
	if t.Kind == FCR {
		c.endpoint, c.local, e.connections[t.Source] = e, t.Source, c
	} else if !e.place(c, false) {
		return up
	}
	return append(up, c.indication(t.Kind, t.TSDU))
}

// Fail gives up the link, with every request and connection.
func (e *Endpoint) Fail() (up []Indication) {
	e.link.queue.Fail(ErrLinkLost)
	e.link.reset(false)
	for _, c := range e.connections {
		if c != nil {
			if c.Forget(); !c.closing() {
				up = append(up, c.indication(Lost, nil))
			}
		}
	}
	return up
}
