package llc

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// sender is the transfers of one service, which go one at a time.
type sender struct {
	queue     []*Transfer
	request   *mac.Request // the transmission of queue[0] that the MAC has
	tries     int
	completed int // transmissions that went out whole
	timer     int // frames left of T.251; 0 if it is not running
}

func (s *sender) due() bool { return len(s.queue) > 0 && s.request == nil && s.timer == 0 }

// collect takes the MAC's report, if there is one.
func (s *sender) collect() mac.Outcome {
	if s.request == nil || s.request.Outcome == mac.Pending {
		return mac.Pending
	}
	outcome := s.request.Outcome
	s.request = nil
	if outcome.Complete() {
		s.completed++
	}
	return outcome
}

func (s *sender) finish(r Result) {
	if s.request != nil {
		s.request.Cancel()
	}
	s.queue[0].Result = r
	*s = sender{queue: s.queue[1:]}
}

// Tick lets a slot pass. The timers count only signalling frames.
func (l *BasicLink) Tick(signallingFrame bool) {
	if s := &l.acknowledged; s.timer > 0 && signallingFrame {
		if s.timer--; s.timer == 0 {
			l.retry()
		}
	}
	l.collectAcknowledged()
	l.collectUnacknowledged()
}

// collectAcknowledged starts T.251 once the MAC has sent the SDU (22.3.2.3).
func (l *BasicLink) collectAcknowledged() {
	switch outcome := l.acknowledged.collect(); {
	case outcome.Complete():
		l.acknowledged.timer = l.config.T251
	case outcome == mac.RandomAccessFailed:
		l.finishAcknowledged(Failed)
	case outcome != mac.Pending:
		l.retry()
	}
}

// collectUnacknowledged repeats BL-UDATA N.253 times, unless a random access
// has shown that it arrived (22.3.2.4.1).
func (l *BasicLink) collectUnacknowledged() {
	switch s := &l.unacknowledged; s.collect() {
	case mac.Pending:
	case mac.SentByRandomAccess:
		s.finish(Done)
	case mac.Sent:
		if s.completed > l.config.N253 {
			s.finish(Done)
		}
	case mac.FragmentationFailed:
		if s.tries-s.completed > max(l.config.N253, 1) {
			s.finish(Failed)
		}
	default:
		s.finish(Failed)
	}
}

func (l *BasicLink) takeAck(nr Number) {
	s := &l.acknowledged
	l.collectAcknowledged() // the MAC may have finished in this very slot
	switch {
	case s.completed == 0:
	case nr == l.vs:
		l.finishAcknowledged(Done)
	case s.timer > 0:
		s.timer = 0
		l.retry()
	}
}

// retry leaves the SDU due again, or gives it up.
func (l *BasicLink) retry() {
	switch {
	case l.acknowledged.tries > l.config.N252:
		l.finishAcknowledged(Failed)
	case l.has(fault.ResendFlipsNS):
		l.vs = l.vs.Next()
	default:
		l.Resent++
	}
}

func (l *BasicLink) finishAcknowledged(r Result) {
	l.acknowledged.finish(r)
	if !l.has(fault.VSStuck) {
		l.vs = l.vs.Next()
	}
}

// Next returns the next request for the MAC, or nil. An acknowledgement rides
// with data only if the two fit in room bits.
func (l *BasicLink) Next(room int) *mac.Request {
	if r := l.respond(room); r != nil {
		return r
	}
	if s := &l.acknowledged; s.due() {
		payload := s.queue[0].payload()
		both := l.encode(BLAData{NR: l.ackNumber, NS: l.vs, Payload: payload})
		spurious := l.has(fault.AlwaysSendsADATA) || s.tries > 0 && l.has(fault.ResendsAsADATA)
		switch {
		case l.ackOwed && len(both) <= room && !l.config.AcksAlone, !l.ackOwed && spurious:
			l.ackOwed = false
			return s.transmit(both)
		case !l.ackOwed:
			return s.transmit(l.encode(BLData{NS: l.vs, Payload: payload}))
		}
	}
	if l.ackOwed {
		l.ackOwed = false
		return &mac.Request{SDU: l.encode(BLAck{NR: l.ackNumber}), Priority: ackPriority, Route: l.AckRoute}
	}
	if s := &l.unacknowledged; s.due() {
		return s.transmit(l.encode(BLUData{Payload: s.queue[0].payload()}))
	}
	return nil
}

// respond returns a BL-ACK with the response that waits, if there is one (22.3.2.3).
func (l *BasicLink) respond(room int) *mac.Request {
	s := &l.acknowledged
	if !l.ackOwed || !s.due() || s.tries > 0 || !s.queue[0].Response {
		return nil
	}
	t := s.queue[0]
	ack := l.encode(BLAck{NR: l.ackNumber, Payload: t.payload()})
	if len(ack) > room {
		return nil
	}
	l.ackOwed = false
	s.finish(Done)
	return &mac.Request{SDU: ack, Priority: max(t.Priority, ackPriority), Route: t.Route}
}

const ackPriority = 5 // 22.3.2.3

func (s *sender) transmit(sdu bits.String) *mac.Request {
	s.tries++
	s.request = &mac.Request{SDU: sdu, Priority: s.queue[0].Priority, Route: s.queue[0].Route}
	return s.request
}

func (t *Transfer) payload() Payload {
	if t.FCS {
		return Payload{SDU: t.SDU, Check: GoodFCS}
	}
	return Payload{SDU: t.SDU}
}

// encode cannot fail: the link's own numbers always fit their fields.
func (l *BasicLink) encode(p PDU) bits.String {
	s, err := Encode(p)
	if err != nil {
		panic("llc: " + err.Error())
	}
	payload, _ := PayloadOf(p)
	switch {
	case payload.Check == NoFCS:
	case l.has(fault.FCSNotInverted):
		s = s[:len(s)-fcsBits].AppendUint(uint64(^FCS(payload.SDU)), fcsBits)
	case l.has(fault.FCSWrongWhenShort):
		s = s[:len(s)-fcsBits].AppendUint(uint64(^divide(^uint32(0), payload.SDU)), fcsBits)
	}
	return s
}
