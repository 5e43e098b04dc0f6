package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// speechDepth is how many slots of speech may wait for a timeslot.
const speechDepth = 4

// Speak queues one slot of speech for a timeslot whose downlink carries traffic:
// both codec frames (TCH/S), or the second alone. It reports false, and drops the
// speech, if it has another length or the timeslot cannot take it now.
func (b *BS) Speak(tn tdma.Timeslot, speech bits.String) bool {
	q := &b.queues[tn-1]
	whole := len(speech) == lmac.TCHS.Bits() || len(speech) == lmac.TCHSHalf.Bits()
	if !whole || !b.uses[tn-1].Downlink || len(q.speech) == speechDepth {
		return false
	}
	q.speech = append(q.speech, slices.Clone(speech))
	return true
}

// trafficBlocks makes a traffic slot. Signalling takes the first codec frame's
// place, and the second's only if it must (23.8.4).
func (b *BS) trafficBlocks(t tdma.Time) []Block {
	q := &b.queues[t.TN()-1]
	if len(q.speech) == 0 {
		return b.stolenBlocks(t)
	}
	speech := q.speech[0]
	q.speech = q.speech[1:]

	first := packer{channel: lmac.STCH}
	if r := b.next(t, true); r != nil && len(r.SDU) > first.room(b.widest(r)) && fitsStolenSlot(r) {
		return b.stolenBlocks(t)
	}
	if t.TN() != MCCH {
		b.answer(&first, t)
	}
	if r := b.next(t, true); r != nil {
		b.addWhole(&first, r, t)
	}
	if len(first.pdus) == 0 && len(speech) == lmac.TCHS.Bits() {
		return []Block{{Channel: lmac.TCHS, Bits: speech}}
	}
	return []Block{first.downlink(First), secondFrame(speech)}
}

// secondFrame is what stealing the first half leaves of a slot of speech.
func secondFrame(speech bits.String) Block {
	return Block{Channel: lmac.TCHSHalf, Half: Second, Bits: speech[len(speech)-lmac.TCHSHalf.Bits():]}
}

func fitsStolenSlot(r *Request) bool {
	half := packer{channel: lmac.STCH}
	return len(r.SDU) <= half.room(Resource{Address: r.To})+half.room(EndDown{Grant: &Grant{}, Allocation: r.Allocation})
}

// stolenBlocks steals both halves, for signalling or, as a live cell does when it
// has no speech to send, for nothing.
func (b *BS) stolenBlocks(t tdma.Time) []Block {
	q := &b.queues[t.TN()-1]
	first, second := packer{channel: lmac.STCH}, packer{channel: lmac.STCH}
	r := b.next(t, true)
	switch {
	case r == nil || q.fragmenting != nil:
	case b.addWhole(&first, r, t):
		h := first.pdus[0].Header.(Resource)
		h.Length = secondHalfStolen
		first.pdus[0].Header, first.used = h, lmac.STCH.Bits()
	case fitsStolenSlot(r):
		b.startFragments(&first, r, t)
		b.continueFragments(&second, t)
	}
	if t.TN() != MCCH { // in minimum mode, handsets wait for frame 18
		b.answer(&second, t)
	}
	return []Block{first.block(First, Null{Length: secondHalfStolen}, nullBits), second.downlink(Second)}
}
