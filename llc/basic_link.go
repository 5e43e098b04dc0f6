package llc

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// T251 is how many signalling frames a handset waits for an acknowledgement (A.1).
const T251 = 4

// Config holds the constants of one end of a basic link (annex A).
type Config struct {
	T251 int // in signalling frames
	N252 int // how often an acknowledged SDU is sent again
	N253 int // how often an unacknowledged SDU is repeated
	// AcksAlone sends BL-ACK and BL-DATA where BL-ADATA would do.
	AcksAlone bool
	Fault     fault.Fault
}

// Transfer is a TL-SDU to send: the TL-DATA or TL-UNITDATA request (20.3.5).
// The link fills in the Result, which the caller polls.
type Transfer struct {
	SDU            bits.String
	Unacknowledged bool
	FCS            bool
	// Response is the TL-DATA response: the SDU goes inside the BL-ACK that is owed,
	// and is not acknowledged. If that has gone or has no room, it is sent as usual.
	Response bool
	// Priority and Route go to the MAC with each transmission.
	Priority uint8
	Route    mac.Route

	Result Result
}

// Result is the state of a transfer.
type Result uint8

// The states of a transfer.
const (
	Pending Result = iota
	Done           // acknowledged, or sent as often as it had to be
	Failed
)

// BasicLink is one end of a basic link (22.3.2). In every slot, give it what was
// received, call Tick, and hand the MAC what Next returns.
type BasicLink struct {
	// AckRoute goes to the MAC with an acknowledgement that travels alone.
	AckRoute mac.Route
	// Resent counts the retransmissions of acknowledged data.
	Resent int

	config         Config
	vs             Number
	ackOwed        bool
	ackNumber      Number
	acknowledged   sender
	unacknowledged sender
}

// NewBasicLink returns a link as it is after power-on or on a new cell.
func NewBasicLink(config Config) *BasicLink {
	l := &BasicLink{config: config}
	switch config.Fault {
	case fault.VSStartsAt1:
		l.vs = 1
	case fault.T251Short:
		l.config.T251 = 2
	case fault.T251Long:
		l.config.T251 = 12
	case fault.NoRetransmission:
		l.config.N252 = 0
	case fault.UDATANotRepeated:
		l.config.N253 = 0
	case fault.UDATATooOften:
		l.config.N253++
	}
	return l
}

// Send queues a transfer.
func (l *BasicLink) Send(t *Transfer) {
	s := &l.acknowledged
	if t.Unacknowledged && !l.has(fault.UDATASentAsDATA) {
		s = &l.unacknowledged
	}
	s.queue = append(s.queue, t)
}

// Idle reports whether the link has nothing to send and waits for nothing.
func (l *BasicLink) Idle() bool {
	return !l.ackOwed && len(l.acknowledged.queue) == 0 && len(l.unacknowledged.queue) == 0
}

// TakeNumber uses up V(S), for a PDU that the caller builds and sends itself.
func (l *BasicLink) TakeNumber() Number {
	n := l.vs
	l.vs = n.Next()
	return n
}

// DropAck forgets the acknowledgement that is owed.
func (l *BasicLink) DropAck() { l.ackOwed = false }

// Receive takes a PDU from the peer and returns the TL-SDU to deliver, or nil.
// Every good SDU is delivered: the standard leaves duplicates to layer 3.
func (l *BasicLink) Receive(p PDU) bits.String {
	payload, basic := PayloadOf(p)
	if !basic || payload.Check != NoFCS && l.has(fault.RejectsGoodFCS) {
		return nil
	}
	// The FCS covers only the SDU, so an N(R) holds even when it is wrong.
	if nr, ok := Acknowledged(p); ok && !l.overlooksAck(p) {
		l.takeAck(nr)
	}
	good := payload.Check != BadFCS || l.has(fault.FCSNotChecked)
	if ns, ok := Sent(p); ok && (good || l.has(fault.AcksBadFCS)) {
		l.oweAck(p, ns)
	}
	if len(payload.SDU) == 0 || !good && !l.has(fault.DeliversBadFCS) {
		return nil
	}
	return payload.SDU
}

func (l *BasicLink) oweAck(p PDU, ns Number) {
	_, adata := p.(BLAData)
	switch {
	case adata && l.has(fault.ADATANotAcked), !adata && l.has(fault.DATANotAcked):
		return
	case l.has(fault.AckNextExpected):
		ns = ns.Next()
	case l.has(fault.AckAlways0):
		ns = 0
	}
	l.ackOwed, l.ackNumber = true, ns
}

func (l *BasicLink) overlooksAck(p PDU) bool {
	ack, plain := p.(BLAck)
	switch {
	case !plain:
		return l.has(fault.IgnoresAckInADATA)
	case len(ack.SDU) > 0:
		return l.has(fault.IgnoresAckWithData)
	default:
		return l.has(fault.IgnoresPlainAck)
	}
}

func (l *BasicLink) has(f fault.Fault) bool { return l.config.Fault == f }
