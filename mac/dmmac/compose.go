package dmmac

import (
	"bytes"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// slot is a planned burst.
type slot struct {
	Burst
	shared bool // its second half is free for another stolen message
}

func (l *Link) has(f fault.Fault) bool { return l.Fault == f }

func (l *Link) claim(t tdma.Time, s *slot) {
	if l.plan[t] == nil {
		l.plan[t] = s
	}
}

// synchronise plans a DSB.
func (l *Link) synchronise(t tdma.Time, h SyncH, body bits.String) error {
	sync := Sync{SystemCode: systemCode, Slot: t.TN() - 1, Frame: uint8(t.FN())}
	if l.has(dmfault.ClaimsChannelB) {
		sync.Usage = ChannelB
	}
	first, err := Pack(SCHS, sync, nil)
	if err != nil {
		return err
	}
	second, err := Pack(SCHH, h, body)
	if err != nil {
		return err
	}
	switch indication, _ := fillIndication(h); {
	case l.has(dmfault.FillNotIndicated):
		second.Bits[indication] = 0
	case l.has(dmfault.FillAllZeros) && second.Bits[indication] == 1:
		second.Bits[bytes.LastIndexByte(second.Bits, 1)] = 0
	}
	l.receiver.learn(h.Envelope)
	l.claim(t, &slot{Burst: Burst{Blocks: []Block{first, second}}})
	return nil
}

// steal plans half a slot of STCH. A Null PDU fills the other half, except that
// DM-INFO leaves it to speech.
func (l *Link) steal(t tdma.Time, colour lmac.Scrambling, h Data, body bits.String) error {
	taken := l.plan[t]
	h.SecondStolen = taken == nil && h.Type != Info
	block, err := Pack(STCH, h, body)
	if err != nil {
		return err
	}
	switch {
	case h.SecondStolen:
		null, _ := Pack(STCH, Null{Fill: true, IsNull: true}, nil) // it always fits
		l.plan[t] = &slot{Burst{[]Block{block, null}, colour}, true}
	case taken == nil:
		l.plan[t] = &slot{Burst: Burst{[]Block{block, speech(TCHSHalf)}, colour}}
	case taken.shared:
		taken.Blocks[1], taken.shared = block, false
	}
	return nil
}

// speech stands in for the output of a codec.
func speech(ch Channel) Block { return Block{Channel: ch, Bits: make(bits.String, ch.Bits())} }

// Talk puts speech in slot Next, if that is a traffic slot and free.
func (l *Link) Talk(colour lmac.Scrambling) {
	if TrafficSlot(l.next) {
		l.claim(l.next, &slot{Burst: Burst{[]Block{speech(TCHS)}, colour}})
	}
}

// Compose takes slot Next out of the plan. It returns no blocks for a silent slot,
// and else appends the burst's bits to buf.
func (l *Link) Compose(buf bits.String) ([]Block, modem.DirectBurst) {
	t := l.next
	s := l.plan[t]
	delete(l.plan, t)
	l.next++
	if s == nil {
		return nil, modem.DirectBurst{}
	}
	l.sent = keepLast(l.sent, l.Start(t))
	return s.Blocks, modem.DirectBurst{
		Bits: s.Append(buf, &l.coder), SlotStart: l.Start(t), Offset: l.frequency, Continued: l.plan[l.next] != nil,
	}
}
