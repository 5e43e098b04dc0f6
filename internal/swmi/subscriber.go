package swmi

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

const (
	// outboxSize is how many PDUs wait for one handset. Short data may take half,
	// so that a flood of it leaves room for signalling.
	outboxSize = 32
	// maxQueued is how many unacknowledged PDUs wait for the air.
	maxQueued = 256
	// copies is how often a PDU of a call goes out unacknowledged.
	copies = 3
	// stealable is the longest TL-SDU that a stolen slot is sure to hold.
	stealable = 136
)

// subscriber is a handset that the network serves.
type subscriber struct {
	ssi        ident.SSI
	link       *cell.Link
	registered bool
	groups     []ident.SSI
	// channel is where it is thought to listen. A member of a group enters and
	// leaves a call without a word.
	channel tdma.Timeslot
	call    *call // that it has made, or an individual call to it

	outbox   []*message
	transfer *llc.Transfer // of outbox[0]
	last     received
}

// message is a PDU for the acknowledged service.
type message struct {
	sdu    bits.String
	tried  []tdma.Timeslot
	failed func() // may be nil
}

// received identifies an uplink SDU.
type received struct {
	sdu      bits.String
	number   llc.Number
	numbered bool
	at       tdma.Time
}

// repeats reports whether the SDU is the last one again. The basic link delivers
// duplicates (22.3.2.3), as when its acknowledgement was lost.
func (s *subscriber) repeats(u cell.Uplink) bool {
	payload, _ := llc.PayloadOf(u.LLC)
	number, numbered := llc.Sent(u.LLC)
	window := 10 * time.Second
	if !numbered {
		window = 2 * time.Second
	}
	last := s.last
	s.last = received{slices.Clone(payload.SDU), number, numbered, u.At.Time}
	return last.number == number && last.numbered == numbered && u.At.Time.Sub(last.at) < slots(window) && slices.Equal(last.sdu, payload.SDU)
}

// settled reports whether nothing is under way that a change of channel would cut.
func (s *subscriber) settled() bool { return len(s.outbox) == 0 && s.link.Idle() }

func (s *subscriber) member(group ident.SSI) bool {
	return s.registered && slices.Contains(s.groups, group)
}

// heardOn learns where a handset is. A party to an individual call is where the call is.
func (n *SwMI) heardOn(s *subscriber, tn tdma.Timeslot) {
	if c := s.call; c != nil && c.state == active && !c.group() {
		return
	}
	if s.channel = mac.MCCH; n.activeOn(tn) != nil {
		s.channel = tn
	}
}

// send queues a PDU for the acknowledged service.
func (n *SwMI) send(s *subscriber, p nwk.PDU) { n.deliver(s, p, outboxSize, nil) }

// deliver is send with a bound on the outbox. failed is called if the PDU does not arrive.
func (n *SwMI) deliver(s *subscriber, p nwk.PDU, room int, failed func()) {
	sdu, err := nwk.Encode(p)
	switch {
	case err != nil:
		n.note(s.ssi, "cannot be sent %v", err)
	case len(s.outbox) >= room:
		n.note(s.ssi, "is not sent %s: too much waits for it", p.Name())
	default:
		s.outbox = append(s.outbox, &message{sdu: sdu, failed: failed})
		return
	}
	if failed != nil {
		failed()
	}
}

// serve hands the link one message at a time, on each channel in turn where the
// handset may be.
func (n *SwMI) serve(s *subscriber) {
	if s.transfer != nil && s.transfer.Result == llc.Done {
		s.outbox, s.transfer = slices.Delete(s.outbox, 0, 1), nil
	}
	if len(s.outbox) == 0 || s.transfer != nil && s.transfer.Result == llc.Pending {
		return
	}
	m := s.outbox[0]
	tn, ok := n.untried(s, m)
	if !ok {
		s.outbox, s.transfer = slices.Delete(s.outbox, 0, 1), nil
		if m.failed != nil {
			m.failed()
		}
		return
	}
	m.tried, s.link.Channel = append(m.tried, tn), tn
	route := s.link.Route()
	route.Invite, route.Steal = true, route.Steal && len(m.sdu) <= stealable
	s.transfer = &llc.Transfer{SDU: m.sdu, Route: route}
	s.link.Send(s.transfer)
}

func (n *SwMI) untried(s *subscriber, m *message) (tdma.Timeslot, bool) {
	for _, tn := range append(n.channelsOf(s), mac.MCCH) {
		if !slices.Contains(m.tried, tn) {
			return tn, true
		}
	}
	return 0, false
}

// channelsOf lists where the handset is thought to be, and then the calls of its groups.
func (n *SwMI) channelsOf(s *subscriber) []tdma.Timeslot {
	list := []tdma.Timeslot{s.channel}
	for _, c := range n.calls {
		if c != nil && c.state == active && c.group() && s.member(c.to) {
			list = append(list, c.slot)
		}
	}
	return list
}

// abandon drops what waits for a handset, but for what the link already has.
func (s *subscriber) abandon() {
	kept := 0
	if s.transfer != nil {
		kept = 1
	}
	dropped := slices.Clone(s.outbox[kept:])
	s.outbox = slices.Delete(s.outbox, kept, len(s.outbox))
	for _, m := range dropped {
		if m.failed != nil {
			m.failed()
		}
	}
}

// broadcast queues a PDU in BL-UDATA, so many times, a frame apart. The first waits
// a frame too, so that an acknowledgement which is owed goes before it.
func (n *SwMI) broadcast(p nwk.PDU, route mac.Route, times int) (requests []*mac.Request) {
	sdu, err := nwk.Encode(p)
	if err == nil {
		route.Steal = route.Channel != mac.MCCH && len(sdu) <= stealable
		sdu, err = llc.Encode(llc.BLUData{Payload: llc.Payload{SDU: sdu}})
	}
	if err != nil {
		n.note(route.To.SSI, "cannot be sent %v", err)
		return nil
	}
	for i := range min(times, maxQueued-len(n.queued)) {
		route.NotBefore = n.now().Add(tdma.Span(i+1) * tdma.Frame)
		r := &mac.Request{SDU: sdu, Route: route}
		n.cell.MAC.Send(r)
		requests = append(requests, r)
	}
	n.queued = append(n.queued, requests...)
	return requests
}

func route(to ident.SSI, tn tdma.Timeslot) mac.Route { return mac.Route{To: mac.To(to), Channel: tn} }
