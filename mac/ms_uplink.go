package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Room for a whole TM-SDU behind an SSI (23.4.2.1.2).
const (
	accessRoom = 62
	dataRoom   = 231
)

// Room is the longest TM-SDU that the next uplink block can take whole.
func (m *MS) Room() int {
	if len(m.grants) > 0 && m.grants[0].Half == Whole {
		return dataRoom
	}
	return accessRoom
}

// Transmit returns the blocks of the burst for the uplink slot with the numbers
// of the last slot received, or none.
func (m *MS) Transmit() []Block {
	m.dropCancelled()
	m.grants = slices.DeleteFunc(m.grants, func(o Opportunity) bool { return o.Time < m.now })
	switch {
	case len(m.grants) > 0 && m.grants[0].Time == m.now:
		return m.useGrant()
	case m.Talking && m.own(m.now) && m.assignRead && m.channel.carries(m.assign.uplinkUse(m.now)):
		return m.trafficSlot()
	case len(m.queue) > 0 && len(m.grants) == 0 && !m.asked:
		return m.randomAccess()
	}
	return nil
}

// dropCancelled spares a request that has begun to go out.
func (m *MS) dropCancelled() {
	if len(m.queue) == 0 {
		return
	}
	first, begun := m.queue[0], m.sent > 0 || m.attempt != nil && m.attempt.tries > 0
	m.queue = slices.DeleteFunc(m.queue, func(r *Request) bool {
		return r.Outcome == Cancelled && (r != first || !begun)
	})
	if len(m.queue) == 0 || m.queue[0] != first {
		m.attempt = nil
	}
}

// useGrant fills a granted slot or subslot (23.5.2.3).
func (m *MS) useGrant() []Block {
	half, channel := m.grants[0].Half, lmac.SCHHU
	m.grants = m.grants[1:]
	if m.has(fault.StartsInSubslot) && half == Whole && m.sent == 0 && len(m.queue) > 0 && len(m.queue[0].SDU) > dataRoom {
		half = First
	}
	if half == Whole {
		channel = lmac.SCHF
	} else if m.sent > 0 && len(m.queue[0].SDU)-m.sent > endHURoom {
		m.fail(FragmentationFailed)
	}
	p := m.compose(channel, half, len(m.queue))
	m.commit(p, Sent)
	if !p.asks {
		m.grants = slices.DeleteFunc(m.grants, func(o Opportunity) bool { return o.Time.TN() == m.now.TN() })
	}
	return p.blocks
}

// awaitGrant runs T.202 and T.206.
func (m *MS) awaitGrant() {
	limit := T202
	if m.has(fault.T202Short) {
		limit = 5
	}
	switch {
	case !m.asked || len(m.grants) > 0:
	case m.sent == 0:
		m.asked = m.waited < t206
	case m.waited >= limit && !m.has(fault.T202NeverExpires):
		m.fail(FragmentationFailed)
	}
}

// fail gives up the first request.
func (m *MS) fail(why Outcome) {
	m.queue[0].report(why, m.now)
	m.queue, m.sent, m.asked, m.attempt = m.queue[1:], 0, false, nil
}

// trafficSlot sends speech, and steals from it for a request
// that one slot can hold (23.8.4.1).
func (m *MS) trafficSlot() []Block {
	speech := make(bits.String, lmac.TCHS.Bits())
	if m.config.Speech != nil {
		copy(speech, m.config.Speech())
	}
	first, second := packer{channel: lmac.STCH}, packer{channel: lmac.STCH}
	h := Data{Source: m.source()}
	room := first.room(h)
	if len(m.queue) == 0 || m.sent > 0 || len(m.queue[0].SDU) > room+second.room(EndUp{}) {
		return []Block{{Channel: lmac.TCHS, Bits: speech}}
	}
	sdu := m.queue[0].SDU
	m.attempt = nil
	m.commit(plan{done: 1}, Sent)
	if len(sdu) <= room {
		h.Length = lengthToCome
		first.add(h, sdu)
		return []Block{first.uplink(First, h.Source), secondFrame(speech)}
	}
	h.Length = firstFragment
	first.add(h, sdu[:room])
	second.add(EndUp{}, sdu[room:])
	return []Block{first.uplink(First, h.Source), second.uplink(Second, h.Source)}
}
