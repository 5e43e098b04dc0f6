package llc

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
)

// The timers of the advanced link (A.1).
const (
	T252 = 9  // signalling frames that a sender waits for AL-ACK or AL-RNR
	T261 = 4  // signalling frames that AL-SETUP waits for its answer
	T263 = 4  // signalling frames that AL-DISC waits for its answer
	T271 = 36 // frames that an AL-RNR holds the sender back
	T272 = 18 // frames after which a receiver renews its AL-RNR
)

// AdvancedConfig holds the constants of one end of an advanced link (annex A).
// From SegmentBits on, they are choices that the standard leaves open, and zero
// is the usual one.
type AdvancedConfig struct {
	QoS        QoS // what it proposes, and the most that it accepts
	N262, N263 int // how often AL-SETUP and AL-DISC are sent again
	Route      mac.Route

	SegmentBits int // 0 fills an uplink slot
	// ShortStart cuts the first of several segments to fit a random access.
	ShortStart bool
	// AckEvery asks for an acknowledgement after so many segments, and not only at a pause.
	AckEvery int
	// Backlog is how many unread SDUs make the receiver not ready; 0 is eight.
	Backlog int
	// NoBargaining rejects too high a QoS, where it could offer less.
	NoBargaining bool
	// KeepsLink rejects a second link, where 22.3.3.1.4 lets it replace the first.
	KeepsLink bool

	Fault fault.Fault
}

func (c *AdvancedConfig) has(f fault.Fault) bool { return c.Fault == f }

// LinkState is the state of an advanced link (22.3.3.0). There is no
// WAIT_IN_CONNECT, since the link decides on a set-up by itself.
type LinkState uint8

// The states of an advanced link.
const (
	Idle LinkState = iota
	WaitOutConnect
	Connected
	WaitDisconnect
)

// AdvancedLink is one end of an original advanced link for the acknowledged
// service (22.3.3). In every slot, give it what was received, call Tick, and
// hand the MAC what Next returns.
type AdvancedLink struct {
	config AdvancedConfig
	state  LinkState
	number uint8 // N.261, less one
	qos    QoS

	signal   signal
	reply    PDU // an AL-DISC that needs no answer
	sender   segmentSender
	receiver segmentReceiver
}

// signal is the AL-SETUP or AL-DISC that the state of the link depends on.
type signal struct {
	pdu     PDU
	due     bool
	request *mac.Request
	wait    int // T.261 or T.263; 0 if no answer is expected
	timer   int
	retries int
}

// NewAdvancedLink returns an idle link.
func NewAdvancedLink(config AdvancedConfig) *AdvancedLink {
	l := &AdvancedLink{config: config}
	l.enter(Idle)
	return l
}

// State is the state of the link.
func (l *AdvancedLink) State() LinkState { return l.state }

// enter changes state, and gives up whatever was under way.
func (l *AdvancedLink) enter(state LinkState) {
	if l.signal.request != nil {
		l.signal.request.Cancel()
	}
	l.sender.abandon()
	l.state, l.signal = state, signal{}
	l.sender = segmentSender{config: &l.config, qos: l.qos}
	l.receiver = segmentReceiver{config: &l.config, qos: l.qos, unread: l.receiver.unread}
}

// Receive reports whether p belongs to the advanced link, and acts on it. The
// unacknowledged service is not supported.
func (l *AdvancedLink) Receive(p PDU) bool {
	l.collect() // the MAC may have finished in this very slot
	switch p := p.(type) {
	case ALSetup:
		if p.Acknowledged {
			l.takeSetup(p)
		}
	case ALDisc:
		if p.Acknowledged {
			l.takeDisc(p)
		}
	case ALData:
		if l.state == Connected {
			l.receiver.take(p)
		}
	case ALAck:
		if l.state == Connected {
			l.sender.takeAck(p)
		}
	default:
		return false
	}
	return true
}

// Tick lets a slot pass. Most timers count only signalling frames.
func (l *AdvancedLink) Tick(signallingFrame bool) {
	if s := &l.signal; s.timer > 0 && signallingFrame {
		if s.timer--; s.timer == 0 {
			l.repeat()
		}
	}
	l.sender.tick(signallingFrame)
	l.receiver.tick()
	l.collect()
}

// collect takes the MAC's reports.
func (l *AdvancedLink) collect() {
	if s := &l.signal; s.request != nil && s.request.Outcome != mac.Pending {
		sent := s.request.Outcome.Complete()
		s.request, s.timer = nil, s.wait
		if !sent {
			l.enter(Idle)
		}
	}
	// A link that has lost an SDU is of no more use (22.3.3.2.4).
	if l.sender.collect(); l.sender.failed {
		l.Disconnect()
	}
}

// repeat sends the signal again, or gives the link up.
func (l *AdvancedLink) repeat() {
	s := &l.signal
	if s.retries <= 0 {
		l.enter(Idle)
		return
	}
	s.retries--
	s.due = true
	if p, ok := s.pdu.(ALSetup); ok && l.has(fault.ALSetupRepeatDiffers) {
		p.Report = Reset
		s.pdu = p
	}
	if l.state == WaitDisconnect && l.has(fault.ALDiscRepeatDiffers) {
		s.pdu = disc(l.number^1, Close)
	}
}

// Next returns the next request for the MAC, or nil.
func (l *AdvancedLink) Next() *mac.Request {
	switch s := &l.signal; {
	case l.reply != nil:
		defer func() { l.reply = nil }()
		return l.config.request(l.reply, ackPriority)
	case s.due:
		s.due, s.request = false, l.config.request(s.pdu, ackPriority)
		return s.request
	case l.state != Connected:
		return nil
	}
	if ack := l.receiver.next(); ack != nil {
		return ack
	}
	return l.sender.next()
}

// request cannot fail: the link's own numbers always fit their fields.
func (c *AdvancedConfig) request(p PDU, priority uint8) *mac.Request {
	s, err := Encode(p)
	if err != nil {
		panic("llc: " + err.Error())
	}
	return &mac.Request{SDU: s, Priority: priority, Route: c.Route}
}

func (l *AdvancedLink) has(f fault.Fault) bool { return l.config.has(f) }
