package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// downlinkQueue is what waits for one timeslot.
type downlinkQueue struct {
	definitions []AccessDefine
	requests    []*Request
	fragmenting *Request
	sent        int // bits of fragmenting that have gone
	speech      []bits.String
}

// next is the oldest request that may go in the slot t.
func (b *BS) next(t tdma.Time, stealing bool) *Request {
	q := &b.queues[t.TN()-1]
	q.requests = slices.DeleteFunc(q.requests, func(r *Request) bool { return r.Outcome != Pending })
	for _, r := range q.requests {
		if r.NotBefore <= t && (r.Steal || !stealing) && b.awake(r.To, t) {
			return r
		}
	}
	return nil
}

func (b *BS) downlinkBlocks(t tdma.Time, use Use) []Block {
	if use.downlinkTraffic(t) {
		return b.trafficBlocks(t)
	}
	p := packer{channel: lmac.SCHF}
	bsch, bnch := t.HasBSCH() && !b.Broadcast.Withheld, t.HasBNCH() && !b.Broadcast.Withheld
	if bsch || bnch {
		p.channel = lmac.SCHHD
	}
	b.fill(&p, t)
	switch {
	case len(p.pdus) == 0 && !use.assigned():
		return b.beacon.idle(&b.Broadcast, t)
	case bsch:
		return []Block{b.beacon.bsch(&b.Broadcast, t), p.downlink(Second)}
	case bnch:
		return []Block{p.downlink(First), b.beacon.bnch(&b.Broadcast, t)}
	default:
		return []Block{p.downlink(Whole)}
	}
}

// fill packs one block of a control channel (23.4.2.1.1, 23.4.2.3).
func (b *BS) fill(p *packer, t tdma.Time) {
	q := &b.queues[t.TN()-1]
	for len(q.definitions) > 0 && p.room(q.definitions[0]) >= 0 {
		p.add(q.definitions[0], nil)
		q.definitions = q.definitions[1:]
	}
	b.answer(p, t)
	if q.fragmenting != nil {
		b.continueFragments(p, t)
	}
	for q.fragmenting == nil {
		r := b.next(t, false)
		if r == nil {
			return
		}
		if b.addWhole(p, r, t) {
			continue
		}
		// What a later block can take whole waits for it.
		empty := packer{channel: lmac.SCHF}
		if len(p.pdus) > 0 || len(r.SDU) <= empty.room(b.widest(r)) {
			return
		}
		b.startFragments(p, r, t)
	}
}

// answer sends the random access flags and grants that are owed on this
// timeslot: with the next request if that is for the same handset, else bare.
func (b *BS) answer(p *packer, t tdma.Time) {
	q := &b.queues[t.TN()-1]
	for _, term := range b.terminals {
		if term.channel != t.TN() || !term.flagOwed && !term.wantsGrant() {
			continue
		}
		r := b.next(t, p.channel == lmac.STCH)
		if r == nil || !term.answeredBy(r.To) || q.fragmenting != nil || !b.addWhole(p, r, t) {
			b.addWhole(p, &Request{Route: Route{To: term.address}}, t)
		}
	}
}

// widest is the longest header that the request can come to have.
func (b *BS) widest(r *Request) Resource {
	h := Resource{Address: r.To, Allocation: r.Allocation}
	if term := b.terminal(r.To.SSI); r.Grant != nil || term != nil && (r.Invite || term.wantsGrant()) {
		h.Grant = &Grant{}
	}
	return h
}

func (b *BS) addWhole(p *packer, r *Request, t tdma.Time) bool {
	if p.room(b.widest(r)) < len(r.SDU) {
		return false
	}
	h := b.resource(r, t)
	h.Grant, h.Allocation = b.grantWith(r, t), r.Allocation
	p.add(h, r.SDU)
	r.report(Sent, t)
	return true
}

// resource starts the header of a request, and settles any flag that is owed.
func (b *BS) resource(r *Request, t tdma.Time) Resource {
	h := Resource{Address: r.To}
	term := b.terminal(r.To.SSI)
	if term == nil {
		return h
	}
	if term.channel == t.TN() && term.answeredBy(r.To) {
		h.RandomAccessFlag, term.flagOwed = term.flagOwed, false
	}
	if r.To.Type == BySSIAndLabel {
		term.label = r.To.Label
	}
	return h
}

func (b *BS) startFragments(p *packer, r *Request, t tdma.Time) {
	q := &b.queues[t.TN()-1]
	h := b.resource(r, t)
	h.Length = firstFragment
	q.fragmenting, q.sent = r, min(p.room(h), len(r.SDU))
	q.requests = slices.DeleteFunc(q.requests, func(other *Request) bool { return other == r })
	p.add(h, r.SDU[:q.sent])
}

// continueFragments keeps the grant and the allocation for MAC-END, since the
// handset can act on neither before it has the whole SDU.
func (b *BS) continueFragments(p *packer, t tdma.Time) {
	q := &b.queues[t.TN()-1]
	r := q.fragmenting
	rest := r.SDU[q.sent:]
	end := EndDown{Grant: b.widest(r).Grant, Allocation: r.Allocation}
	if p.room(end) >= len(rest) {
		end.Grant = b.grantWith(r, t)
		p.add(end, rest)
		r.report(Sent, t)
		q.fragmenting = nil
	} else if n := min(p.room(Frag{}), len(rest)); n > 0 {
		p.add(Frag{}, rest[:n])
		q.sent += n
	}
}
