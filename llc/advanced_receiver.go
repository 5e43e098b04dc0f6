package llc

import (
	"cmp"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// segmentReceiver is the data receiving entity (22.3.3.2.7). It counts SDUs from
// the set-up on; N(S) is that count modulo 8.
type segmentReceiver struct {
	config *AdvancedConfig
	qos    QoS

	lowest int // the SDU in window[0]
	window [maxWindow]incoming
	unread []bits.String

	ackOwed     bool
	polled      int // the newest SDU that the acknowledgement owed has to cover
	reported    int // how many SDUs had come whole at the last acknowledgement
	request     *mac.Request
	saidNo      bool // the last acknowledgement was an AL-RNR
	sinceSaying tdma.Span
}

// incoming is an SDU in the window. Its Check is NoFCS until it is complete.
type incoming struct {
	Payload
	assembly Assembly
}

func (in *incoming) begun() bool { return in.Check != NoFCS || len(in.assembly.segments) > 0 }

// Read returns the next SDU received, in order. While too many are unread, the
// link holds its peer back with AL-RNR.
func (l *AdvancedLink) Read() (sdu bits.String, ok bool) {
	r := &l.receiver
	if len(r.unread) == 0 {
		return nil, false
	}
	sdu, r.unread = r.unread[0], r.unread[1:]
	return sdu, true
}

func (r *segmentReceiver) full() bool { return len(r.unread) >= cmp.Or(r.config.Backlog, 8) }

func (r *segmentReceiver) take(p ALData) {
	window := int(r.qos.Window)
	ahead := int((p.NS - uint8(r.lowest)) % SDUNumbers)
	sdu := r.lowest + ahead
	switch {
	case ahead >= SDUNumbers-window && sdu >= SDUNumbers:
		sdu -= SDUNumbers // its acknowledgement was lost
	case ahead >= window, p.NS == SDUNumbers-1 && r.config.has(fault.ALReceiverDrops7):
		return
	case r.full() && !r.window[ahead].begun(), sdu > r.reported && r.config.has(fault.ALReceiveWindow1):
		sdu = r.lowest - 1
	default:
		r.store(&r.window[ahead], p)
		r.deliver()
	}
	deaf := p.Final && r.config.has(fault.ALFinalUnanswered) || !p.Final && r.config.has(fault.ALDataUnanswered)
	if p.AckRequest && !deaf {
		r.owe(sdu)
	}
}

func (r *segmentReceiver) owe(sdu int) {
	if r.ackOwed {
		sdu = max(sdu, r.polled)
	}
	r.ackOwed, r.polled = true, sdu
}

func (r *segmentReceiver) store(in *incoming, p ALData) {
	if in.Check == GoodFCS {
		return
	}
	if r.config.has(fault.ALKeepsOneSegment) {
		in.assembly = Assembly{}
	}
	if !in.begun() && r.config.has(fault.ALStartsAtFirstHeard) {
		for ss := range p.SS {
			in.assembly.Add(ALData{SS: ss})
		}
	}
	in.assembly.Add(p)
	in.Payload, _ = in.assembly.Payload()
	switch {
	case in.assembly.bits() > r.qos.MaxSDU()+fcsBits, in.Check == GoodFCS && r.config.has(fault.ALFCSAlwaysWrong):
		in.Payload = Payload{Check: BadFCS}
	case in.Check == BadFCS && r.config.has(fault.ALFCSNotChecked):
		in.Check = GoodFCS
	}
	if in.Check != NoFCS {
		in.assembly = Assembly{}
	}
}

// deliver moves the window past the SDUs that are whole.
func (r *segmentReceiver) deliver() {
	for r.window[0].Check == GoodFCS {
		r.unread = append(r.unread, r.window[0].SDU)
		r.window = [...]incoming{r.window[1], r.window[2], {}}
		r.lowest++
	}
}

// tick renews an AL-RNR under T.272, and takes it back (22.3.3.2.5).
func (r *segmentReceiver) tick() {
	r.sinceSaying += tdma.Slot
	if r.saidNo && (r.ready() || r.sinceSaying >= T272*tdma.Frame) {
		r.owe(r.lowest - 1)
	}
}

func (r *segmentReceiver) ready() bool { return !r.full() && !r.config.has(fault.ALStaysNotReady) }

// next is the acknowledgement that is owed. Only one waits in the MAC, so that
// it tells how things stand.
func (r *segmentReceiver) next() *mac.Request {
	if !r.ackOwed || r.request != nil && r.request.Outcome == mac.Pending {
		return nil
	}
	ack := ALAck{Ready: r.ready()}
	// The sender can be waiting for no SDU further back than one window.
	for sdu := r.polled - int(r.qos.Window) + 1; sdu <= r.polled; sdu++ {
		if block, ok := r.block(sdu); ok {
			ack.Blocks = append(ack.Blocks, block)
		}
	}
	if r.config.has(fault.ALAcksOnlyPolled) {
		ack.Blocks = slices.Delete(ack.Blocks, 0, max(len(ack.Blocks)-1, 0))
	}
	r.ackOwed, r.reported, r.saidNo, r.sinceSaying = false, r.lowest, !ack.Ready, 0
	if len(ack.Blocks) == 0 {
		return nil // it is full of what an earlier link brought; the sender will ask again
	}
	r.request = r.config.request(ack, ackPriority)
	return r.request
}

func (r *segmentReceiver) block(sdu int) (b AckBlock, ok bool) {
	b.NR = uint8(sdu) % SDUNumbers
	if r.config.has(fault.ALAcksNextNumber) {
		b.NR = (b.NR + 1) % SDUNumbers
	}
	if sdu < r.lowest {
		return b, sdu >= 0
	}
	switch in := &r.window[sdu-r.lowest]; {
	case in.Check == GoodFCS, r.config.has(fault.ALAcksUnfinished):
	case in.Check == BadFCS:
		b.Length = AckWrongFCS
	case r.full() && !in.begun():
		return b, false
	default:
		b = in.assembly.Block(b.NR)
		if b.SR > 0 && r.config.has(fault.ALAcksLastReceived) {
			b.SR--
		}
	}
	return b, true
}
