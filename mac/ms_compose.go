package mac

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// lengthToCome keeps a header from being a Null PDU until Pack sets its length.
const lengthToCome = 1

// plan is an uplink burst and what it does to the queue once it has arrived,
// which for a random access is known only later.
type plan struct {
	blocks []Block
	done   int  // requests that it completes
	sent   int  // bits of the next request that have then gone
	asks   bool // the handset expects more capacity
}

func (m *MS) commit(p plan, outcome Outcome) {
	for _, r := range m.queue[:p.done] {
		r.report(outcome, m.now)
	}
	m.active = m.now
	m.queue, m.sent, m.asked, m.waited = m.queue[p.done:], p.sent, p.asks, 0
}

func (m *MS) source() Source { return m.address }

// compose fills one block from the first most requests of the queue (23.4.2).
func (m *MS) compose(ch lmac.Channel, half Half, most int) plan {
	p := packer{channel: ch}
	var result plan
	if m.sent > 0 {
		result = m.continueFragments(&p)
	}
	for result.sent == 0 && result.done < most && m.addWhole(&p, m.queue[result.done].SDU) {
		result.done++
	}
	switch backlog := m.queue[result.done:]; {
	case result.sent > 0 || len(backlog) == 0:
	case len(p.pdus) == 0:
		result = m.startFragments(&p)
	default:
		result.asks = p.askFor(capacityForQueue(backlog))
	}
	result.blocks = []Block{p.uplink(half, m.source())}
	return result
}

func (m *MS) addWhole(p *packer, sdu bits.String) bool {
	headers := []Header{Data{Source: m.source(), Length: lengthToCome}}
	if p.channel == lmac.SCHHU {
		// Leaving the length out makes room for six bits more.
		headers = []Header{Access{Source: m.source(), Optional: true, Length: lengthToCome}, Access{Source: m.source()}}
	}
	for _, h := range headers {
		if p.room(h) >= len(sdu) {
			p.add(h, sdu)
			return true
		}
	}
	return false
}

func (m *MS) startFragments(p *packer) plan {
	header := func(c Capacity) Header {
		if p.channel == lmac.SCHHU {
			return Access{Source: m.source(), Optional: true, Request: true, Fragmented: true, Reservation: c}
		}
		return Data{Source: m.source(), Request: true, Fragmented: true, Reservation: c}
	}
	sdu, room := m.queue[0].SDU, p.room(header(Subslot))
	need := CapacityFor(len(sdu) - room)
	if len(m.queue) > 1 {
		need = capacityOf(max(need.Slots(), 1) + max(capacityForQueue(m.queue[1:]).Slots(), 1))
	}
	if m.has(fault.AsksTooFewSlots) {
		need = min(need, OneSlot)
	}
	p.add(header(need), sdu[:room])
	return plan{sent: room, asks: true}
}

func (m *MS) continueFragments(p *packer) plan {
	rest := m.queue[0].SDU[m.sent:]
	switch {
	case p.channel == lmac.SCHHU:
		p.add(EndHU{}, rest)
	case len(rest) > endRoom:
		n := min(len(rest), fragRoom)
		p.add(Frag{}, rest[:n])
		return plan{sent: m.sent + n, asks: true}
	case m.has(fault.NoMACEnd) && m.sent > fragRoom:
		p.add(Frag{}, rest)
	default:
		p.add(EndUp{}, rest)
	}
	return plan{done: 1}
}

// capacityForQueue is what requests need that have not begun.
func capacityForQueue(queue []*Request) Capacity {
	if len(queue) == 1 && len(queue[0].SDU) <= accessRoom {
		return Subslot
	}
	slots := 0
	for _, r := range queue {
		if slots++; len(r.SDU) > dataRoom {
			slots += max(CapacityFor(len(r.SDU)-dataRoom).Slots(), 1)
		}
	}
	return capacityOf(slots)
}

// askFor puts a reservation requirement in place of the last PDU's length, if it
// has one. The PDU then runs to the end of the block.
func (p *packer) askFor(c Capacity) bool {
	last := &p.pdus[len(p.pdus)-1]
	if !framingOf(last.Header).sized {
		return false
	}
	switch h := last.Header.(type) {
	case Access:
		h.Request, h.Reservation = true, c
		last.Header = h
	case Data:
		h.Request, h.Reservation = true, c
		last.Header = h
	case EndHU:
		h.Request, h.Reservation = true, c
		last.Header = h
	case EndUp:
		h.LengthOrReservation = endUpRequest | uint8(c)
		last.Header = h
	}
	p.used = p.channel.Bits()
	return true
}
