package mac

import (
	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Broadcast is what a cell says of itself. The time, the hyperframe number and
// the choice of optional field are filled in as it is sent.
type Broadcast struct {
	Sync       Sync
	SyncSDU    bits.String // D-MLE-SYNC
	SysInfo    SysInfo
	SysInfoSDU bits.String // D-MLE-SYSINFO
	// Withheld sends neither, so that only a handset that knows the cell can use it.
	Withheld bool
}

// Beacon makes the slots of a cell with nothing to say. It allocates nothing
// after its first slots, so a real-time scheduler can fall back on it; each slot
// is valid until the next is made.
type Beacon struct {
	sync    Sync
	sysInfo SysInfo
	assign  AccessAssign
	null    Null
	buffers [16]bits.String // by channel
	blocks  [2]Block
}

// Slot is the idle slot t. It offers no random access, since whoever needs it
// does not know which subslots have been granted.
func (b *Beacon) Slot(cell *Broadcast, t tdma.Time) Slot {
	return Slot{Time: t, AACH: b.aach(Use{}.accessAssign(t, [2]accessField{})), Blocks: b.idle(cell, t)}
}

// idle follows live cells: an unused timeslot helps handsets to find the cell,
// and the MCCH has synchronisation bursts only where it must (9.5.2).
func (b *Beacon) idle(cell *Broadcast, t tdma.Time) []Block {
	switch {
	case cell.Withheld:
		return append(b.blocks[:0], b.empty(lmac.SCHF, Whole))
	case t.TN() != MCCH || t.HasBSCH():
		return append(b.blocks[:0], b.bsch(cell, t), b.bnch(cell, t))
	case t.HasBNCH() || t.FN()%2 == 1:
		return append(b.blocks[:0], b.empty(lmac.SCHHD, First), b.bnch(cell, t))
	default:
		return append(b.blocks[:0], b.empty(lmac.SCHF, Whole))
	}
}

func (b *Beacon) aach(a AccessAssign) Block {
	b.assign = a
	return b.block(lmac.AACH, Whole, &b.assign, nil)
}

func (b *Beacon) bsch(cell *Broadcast, t tdma.Time) Block {
	b.sync = cell.Sync.at(t)
	return b.block(lmac.BSCH, First, &b.sync, cell.SyncSDU)
}

func (b *Beacon) bnch(cell *Broadcast, t tdma.Time) Block {
	b.sysInfo = cell.SysInfo
	b.sysInfo.Hyperframe = t.HN()
	// The MCCH has SYSINFO in odd frames, so the two options take turns in pairs.
	b.sysInfo.Option = DefaultAccessCode + SysInfoOption(t.FN()/2%2)
	return b.block(lmac.BNCH, Second, &b.sysInfo, cell.SysInfoSDU)
}

func (b *Beacon) empty(ch lmac.Channel, half Half) Block {
	b.null = Null{Length: nullBits / 8}
	return b.block(ch, half, &b.null, nil)
}

func (b *Beacon) block(ch lmac.Channel, half Half, h Header, sdu bits.String) Block {
	s, err := codec.Append(b.buffers[ch][:0], h)
	if err != nil {
		panic("mac: " + h.Name() + ": " + err.Error())
	}
	b.buffers[ch] = fill(append(s, sdu...), ch.Bits())
	return Block{Channel: ch, Half: half, Bits: b.buffers[ch]}
}
