package llc

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	slotSegment    = 214 // bits that fill MAC-DATA with an SSI
	subslotSegment = 39  // bits that fill MAC-ACCESS with a reservation requirement
	maxSegments    = 256
	// inMACAtOnce is enough segments for the MAC to ask ahead for slots, and few
	// enough for an acknowledgement behind them to meet T.252.
	inMACAtOnce = 4
	maxQueued   = 64 // SDUs that wait for the window
)

// segmentSender is the data sending entity (22.3.3.2.6).
type segmentSender struct {
	config *AdvancedConfig
	qos    QoS

	queue  []*Transfer
	window []*outgoing
	ns     uint8 // of the next SDU
	inMAC  []transmission
	failed bool

	// Transmissions are counted, to tell a segment that is lost from one that the
	// peer could not have had yet when it answered.
	serial   int
	polls    []int // the requests for an acknowledgement that are unanswered
	answered int   // the last that has been answered
	unpolled int   // segments since the last request

	t252 int       // signalling frames left
	t271 tdma.Span // left while the peer is not ready
}

// outgoing is an SDU in the window.
type outgoing struct {
	*Transfer
	ns       uint8
	segments []segment
	resends  uint8
}

type segment struct {
	pdu    ALData
	due    bool
	sent   uint8 // how often
	serial int   // of its last transmission
}

type transmission struct {
	*mac.Request
	segment *segment
	poll    bool
}

// Send queues a transfer, of which only the SDU and the Priority count: the
// advanced link always acknowledges, and always has an FCS.
func (l *AdvancedLink) Send(t *Transfer) error {
	switch {
	case l.state != Connected:
		return errors.New("the advanced link is not connected")
	case len(t.SDU) > l.qos.MaxSDU():
		return fmt.Errorf("an SDU of %d bits is longer than the %d that the advanced link has agreed", len(t.SDU), l.qos.MaxSDU())
	case len(l.sender.queue) >= maxQueued:
		return fmt.Errorf("%d SDUs are waiting for the advanced link already", maxQueued)
	}
	l.sender.queue = append(l.sender.queue, t)
	return nil
}

func (s *segmentSender) abandon() {
	for _, t := range s.inMAC {
		t.Cancel()
	}
	for _, t := range s.queue {
		t.Result = Failed
	}
	for _, o := range s.window {
		o.Result = cmp.Or(o.Result, Failed)
	}
}

func (s *segmentSender) canStart() bool {
	held := s.t271 > 0 && !s.config.has(fault.ALSendsWhileNotReady)
	return len(s.queue) > 0 && len(s.window) < int(s.qos.Window) && !held
}

// start takes the next SDU into the window.
func (s *segmentSender) start() {
	o := &outgoing{Transfer: s.queue[0], ns: s.ns}
	s.queue, s.window = s.queue[1:], append(s.window, o)
	for _, p := range s.cut(o) {
		o.segments = append(o.segments, segment{pdu: p, due: true})
	}
	s.ns = (s.ns + 1) % SDUNumbers
	if s.config.has(fault.ALNSStuck) || s.ns == SDUNumbers-1 && s.config.has(fault.ALNSWrapsEarly) {
		s.ns = 0
	}
}

func (s *segmentSender) cut(o *outgoing) []ALData {
	length := len(o.SDU) + fcsBits
	size := max(cmp.Or(s.config.SegmentBits, slotSegment), length/(maxSegments-1)+1)
	first := size
	if s.config.ShortStart && length > size {
		first = min(size, subslotSegment)
	}
	payload, sdu := Payload{SDU: o.SDU, Check: GoodFCS}, slices.Clone(o.SDU)
	switch s.config.Fault {
	case fault.ALNoFCS:
		payload.Check = NoFCS
	case fault.ALFCSNotInverted:
		payload = Payload{SDU: sdu.AppendUint(uint64(^FCS(sdu)), fcsBits)}
	case fault.ALFCSOfOneSegment:
		payload = Payload{SDU: sdu.AppendUint(uint64(FCS(sdu[:min(first, len(sdu))])), fcsBits)}
	}
	pdus := Segments(payload, o.ns, first, size)
	for i := range pdus {
		switch p := &pdus[i]; s.config.Fault {
		case fault.ALNoFinal, fault.ALAlwaysFinal:
			p.Final = s.config.has(fault.ALAlwaysFinal)
		case fault.ALSSFrom1:
			p.SS++
		case fault.ALSSStuck:
			p.SS = 0
		case fault.ALSSRunsOn:
			p.SS += uint8(s.serial)
		}
	}
	if s.config.has(fault.ALSegmentsBackwards) {
		slices.Reverse(pdus)
	}
	return pdus
}

// oldestDue is the segment that goes next, or nil.
func (s *segmentSender) oldestDue() (*outgoing, *segment) {
	for _, o := range s.window {
		for i := range o.segments {
			if o.segments[i].due {
				return o, &o.segments[i]
			}
		}
	}
	return nil, nil
}

func (s *segmentSender) anyDue() bool {
	_, g := s.oldestDue()
	return g != nil
}

func (s *segmentSender) next() *mac.Request {
	if len(s.inMAC) >= inMACAtOnce {
		return nil
	}
	if !s.anyDue() && s.canStart() {
		s.start()
	}
	o, g := s.oldestDue()
	if g != nil && g.sent > s.qos.N274 {
		s.restart(o)
		o, g = s.oldestDue()
	}
	if g == nil || s.failed {
		return nil
	}
	return s.transmit(o, g)
}

// transmit asks for an acknowledgement whenever it has to pause (22.3.3.2.3).
func (s *segmentSender) transmit(o *outgoing, g *segment) *mac.Request {
	s.serial++
	s.unpolled++
	p, again := g.pdu, g.serial > 0
	g.due, g.sent, g.serial = false, g.sent+1, s.serial
	p.NS, p.AckRequest = o.ns, !s.anyDue() && !s.canStart() || s.unpolled == s.config.AckEvery
	if p.AckRequest {
		s.unpolled = 0
	}
	switch {
	case again && p.SS == 0 && s.config.has(fault.ALResendCutShort):
		p.Segment = p.Segment[:len(p.Segment)/2]
	case again && p.AckRequest && s.config.has(fault.ALResendAsFinal):
		p.Final = true
	}
	r := s.config.request(p, o.Priority)
	s.inMAC = append(s.inMAC, transmission{r, g, p.AckRequest})
	return r
}

// restart sends an SDU again from its first segment, or gives it up (22.3.3.2.4).
func (s *segmentSender) restart(o *outgoing) {
	if o.resends >= s.qos.N273 {
		s.failed = true
		return
	}
	o.resends++
	for i := range o.segments {
		g := &o.segments[i]
		g.due, g.sent = g.pdu.Final || !s.config.has(fault.ALResendsLastOnly), 0
	}
	if s.config.has(fault.ALResendTakesNewNS) {
		o.ns = (o.ns + 1) % SDUNumbers
	}
}

// collect takes the MAC's reports.
func (s *segmentSender) collect() {
	s.inMAC = slices.DeleteFunc(s.inMAC, func(t transmission) bool {
		switch {
		case t.Outcome == mac.RandomAccessFailed:
			s.failed = true
		case t.Outcome == mac.FragmentationFailed:
			t.segment.due = true
		case t.Outcome.Complete() && t.poll:
			s.polls = append(s.polls, t.segment.serial)
		}
		return t.Outcome != mac.Pending
	})
}

// tick runs T.271, and T.252 while there is nothing to do but wait.
func (s *segmentSender) tick(signallingFrame bool) {
	if s.t271 > 0 && !s.config.has(fault.ALNeverResumes) {
		s.t271 -= tdma.Slot
	}
	if len(s.inMAC) > 0 || s.t271 > 0 || len(s.window) == 0 {
		s.t252 = T252
		return
	}
	if !signallingFrame {
		return
	}
	if s.t252--; s.t252 > 0 {
		return
	}
	// The answer for the newest SDU covers the older ones.
	s.polls = nil
	for _, o := range slices.Backward(s.window) {
		if o.Result == Pending {
			o.segments[len(o.segments)-1].due = true
			return
		}
	}
}

func (s *segmentSender) takeAck(p ALAck) {
	if p.Ready && s.config.has(fault.ALIgnoresAck) || !p.Ready && s.config.has(fault.ALIgnoresRNR) {
		return
	}
	switch {
	case !p.Ready:
		s.t271 = T271 * tdma.Frame
	case !s.config.has(fault.ALNeverResumes):
		s.t271 = 0
	}
	if len(s.polls) > 0 {
		s.answered, s.polls = s.polls[0], s.polls[1:]
	}
	s.t252 = T252
	for _, b := range p.Blocks {
		if i := slices.IndexFunc(s.window, func(o *outgoing) bool { return o.ns == b.NR && o.Result == Pending }); i >= 0 {
			s.takeBlock(s.window[i], b)
		}
	}
	for len(s.window) > 0 && s.window[0].Result == Done && !s.config.has(fault.ALWindowStuck) {
		s.window = s.window[1:]
	}
}

func (s *segmentSender) takeBlock(o *outgoing, b AckBlock) {
	switch {
	case b.Length == AckWhole, b.Length == AckWrongFCS && s.config.has(fault.ALFCSFailureAsAck):
		o.Result, o.segments = Done, nil
	case b.Length == AckWrongFCS:
		// A second report of the same failure must not use up N.273.
		underWay := slices.ContainsFunc(o.segments, func(g segment) bool { return g.due || g.serial > s.answered })
		if o.resends == 0 || !underWay {
			s.restart(o)
		}
	case !s.config.has(fault.ALNoSegmentResend):
		for _, ss := range b.Missing() {
			if ss < len(o.segments) {
				g := &o.segments[ss]
				overtaken := g.sent == 1 && o.resends == 0 && len(b.Bitmap) > 0
				g.due = g.due || overtaken || g.serial <= s.answered
			}
		}
	}
}
