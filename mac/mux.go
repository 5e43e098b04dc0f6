package mac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Slot is the blocks of one downlink slot.
type Slot struct {
	Time   tdma.Time
	AACH   Block
	Blocks []Block // in air order; none if no burst was heard
}

// accessAssign is the slot's ACCESS-ASSIGN, if it could be read.
func (s Slot) accessAssign() (AccessAssign, bool) {
	if s.AACH.Bad || len(s.AACH.Bits) != lmac.AACH.Bits() {
		return AccessAssign{}, false
	}
	h, _, err := readHeader[AccessAssign](s.AACH.Bits)
	a, _ := h.(AccessAssign)
	return a, err == nil
}

// Mux maps blocks to bursts and back, with one cell's scrambling (9.5, 23.2).
// Traffic is taken to be speech.
type Mux struct {
	// Guess lets the CRC overrule the signalling on what a block is. It suits a
	// listener that has missed some of the signalling.
	Guess bool

	scrambling lmac.Scrambling
	coder      lmac.Coder
	aach, data bits.String
	// traffic is what the last readable AACH said of each timeslot.
	traffic [4]bool
	// broadcasts is the last two, since a cell takes turns with two. In a stream of
	// hard bits they come again exactly, and need not be decoded again.
	broadcasts [2]heardBroadcast
}

type heardBroadcast struct {
	soft [halfSlotBits]int8
	bits bits.String
}

// NewMux returns a Mux for the cell.
func NewMux(cell ident.Cell) *Mux { return &Mux{scrambling: lmac.CellScrambling(cell)} }

// Downlink appends the slot's burst to dst.
func (m *Mux) Downlink(dst bits.String, s Slot) bits.String {
	kind := burst.Downlink
	if s.Blocks[0].Channel == lmac.BSCH {
		kind = burst.Sync
	} else if len(s.Blocks) > 1 {
		kind = burst.DownlinkSplit
	}
	m.aach = m.coder.Encode(m.aach[:0], lmac.AACH, m.scrambling, s.AACH.Bits)
	return burst.Build(dst, kind, m.aach, m.encode(s.Blocks))
}

// Uplink appends the burst that carries the blocks to dst.
func (m *Mux) Uplink(dst bits.String, blocks []Block) bits.String {
	kind := burst.Uplink
	if blocks[0].Channel == lmac.SCHHU {
		kind = burst.Control
	} else if len(blocks) > 1 {
		kind = burst.UplinkSplit
	}
	return burst.Build(dst, kind, nil, m.encode(blocks))
}

func (m *Mux) encode(blocks []Block) bits.String {
	m.data = m.data[:0]
	for _, b := range blocks {
		m.data = m.coder.Encode(m.data, b.Channel, m.scrambling, b.Bits)
	}
	return m.data
}

// ReadBSCH decodes the first block of a synchronisation burst, which is
// scrambled alike in every cell.
func (m *Mux) ReadBSCH(r *burst.Received) Block { return m.decode(lmac.BSCH, First, r.Data[:]) }

// ReadDownlink decodes the burst of the slot t. Only the AACH tells traffic from
// signalling, and only outside frame 18, so t must be right.
func (m *Mux) ReadDownlink(r *burst.Received, t tdma.Time) Slot {
	s := Slot{Time: t, AACH: Block{Channel: lmac.AACH, Bad: true}}
	if r.Kind == burst.None {
		return s
	}
	s.AACH = m.decode(lmac.AACH, Whole, r.AACH[:])
	frame18 := t.FN() == tdma.ControlFrame
	if a, ok := s.accessAssign(); ok && !frame18 {
		m.traffic[t.TN()-1] = a.downlinkUse(t).Traffic()
	}
	traffic := m.traffic[t.TN()-1] && !frame18

	switch {
	case r.Kind == burst.Sync:
		s.Blocks = []Block{m.ReadBSCH(r), m.halfSlot(Second, r.Data[lmac.BSCH.CodedBits():])}
	case r.Kind == burst.Downlink:
		s.Blocks = m.fullSlot(r, traffic)
	case traffic:
		s.Blocks = m.stolen(r, ParseDownlink)
	default:
		s.Blocks = []Block{m.halfSlot(First, r.Data[:]), m.halfSlot(Second, r.Data[halfSlotBits:])}
	}
	return s
}

// ReadUplink decodes an uplink burst. A control burst was heard in the subslot
// half; of a normal one only the schedule can say whether it is traffic.
func (m *Mux) ReadUplink(r *burst.Received, half Half, traffic bool) []Block {
	switch r.Kind {
	case burst.Control:
		return []Block{m.decode(lmac.SCHHU, half, r.Data[:])}
	case burst.Uplink:
		return m.fullSlot(r, traffic)
	case burst.UplinkSplit:
		return m.stolen(r, ParseUplink)
	}
	return nil
}

const halfSlotBits = 216

func (m *Mux) fullSlot(r *burst.Received, traffic bool) []Block {
	expected, other := lmac.SCHF, lmac.TCHS
	if traffic {
		expected, other = other, expected
	}
	b := m.decode(expected, Whole, r.Data[:])
	if b.Bad && m.Guess {
		if guessed := m.decode(other, Whole, r.Data[:]); !guessed.Bad {
			b = guessed
		}
	}
	return []Block{b}
}

// halfSlot decodes SCH/HD, which is called BNCH when it holds SYSINFO.
func (m *Mux) halfSlot(half Half, soft []int8) Block {
	heard := [halfSlotBits]int8(soft)
	for i := range m.broadcasts {
		if known := &m.broadcasts[i]; known.bits != nil && known.soft == heard {
			return Block{Channel: lmac.BNCH, Half: half, Bits: slices.Clone(known.bits)}
		}
	}
	b := m.decode(lmac.SCHHD, half, soft)
	if !b.Bad && b.Bits[:4].Uint() == 0b1000 {
		b.Channel = lmac.BNCH
		oldest := m.broadcasts[0].bits
		m.broadcasts[0], m.broadcasts[1] = m.broadcasts[1], heardBroadcast{heard, append(oldest[:0], b.Bits...)}
	}
	return b
}

// stolen decodes a traffic slot whose first half is STCH. Its last PDU says what
// the second half is; if it cannot be read, the CRC decides (23.8.4).
func (m *Mux) stolen(r *burst.Received, parse func(Block) ([]PDU, error)) []Block {
	first := m.decode(lmac.STCH, First, r.Data[:])
	pdus, err := parse(first)
	unknown := first.Bad || err != nil
	announced := !unknown && pdus[len(pdus)-1].stealsSecondHalf()
	if announced || unknown || m.Guess {
		if second := m.decode(lmac.STCH, Second, r.Data[halfSlotBits:]); announced || !second.Bad {
			return []Block{first, second}
		}
	}
	return []Block{first, m.decode(lmac.TCHSHalf, Second, r.Data[halfSlotBits:])}
}

func (m *Mux) decode(ch lmac.Channel, half Half, soft []int8) Block {
	type1, ok := m.coder.Decode(make(bits.String, 0, ch.Bits()), ch, m.scrambling, soft[:ch.CodedBits()])
	return Block{Channel: ch, Half: half, Bits: type1, Bad: !ok}
}
