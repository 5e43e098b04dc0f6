// Package t1 is the test signal T1 of EN 300 394-1 (5.3.2), and the loop-back that
// it can ask of a handset in test mode (D.8.4).
package t1

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Type says which logical channels slot 1 carries.
type Type uint8

// The types of downlink.
const (
	TCH72 Type = 1 + iota
	SCHF
	BSCHAndSCHHD
	TCH24
)

var channels = map[Type][]lmac.Channel{
	TCH72: {lmac.TCH72}, SCHF: {lmac.SCHF}, BSCHAndSCHHD: {lmac.BSCH, lmac.SCHHD}, TCH24: {lmac.TCH24},
}

// Info is what BNCH/T holds (table A.20).
type Info struct {
	_ uint8 `pdu:"type,4,const=8"`
	mac.Carrier
	_               uint8 `pdu:"common_scch,2"`
	MaxTxPower      uint8 `pdu:"ms_txpwr_max_cell,3"` // 10 + 5v dBm
	_               uint8 `pdu:"rxlev_access_min,4"`
	AccessParameter uint8 `pdu:"access_parameter,4"` // -53 + 2v dBm
	_               uint8 `pdu:"radio_downlink_timeout,4"`
	// Transmit asks for the PRBS in normal bursts, or with ControlBursts in those.
	Transmit      bool `pdu:"tx_on,1"`
	ControlBursts bool `pdu:"tx_burst_type,1"`
	Type          Type `pdu:"t1_burst_type,5"`
	LoopBack      bool `pdu:"loop_back,1"` // overrides Transmit
	// Further is the fields for QAM and wider signals, and reserved ones.
	Further      uint64 `pdu:"further,45"`
	Continuation uint8  `pdu:"prbs_continuation,2"`
	Reserved     uint32 `pdu:"reserved,26"`
}

// runsOn says that the PRBS does not restart with each multiframe.
const runsOn = 2

// Signal makes the slots of T1.
type Signal struct {
	bsch, bnch mac.Block
	kind       Type
}

// NewSignal returns T1 for a cell. It sets the PRBS continuation itself.
func NewSignal(cell ident.Cell, info Info) (*Signal, error) {
	if channels[info.Type] == nil {
		return nil, fmt.Errorf("T1 has the types 1 to 4, not %d", info.Type)
	}
	info.Continuation = runsOn
	s := &Signal{bsch: mac.Block{Channel: lmac.BSCH, Half: mac.First}, bnch: mac.Block{Channel: lmac.BNCH, Half: mac.Second}, kind: info.Type}
	var errs [3]error
	// It is always multiframe 60 (table A.19).
	s.bsch.Bits, errs[0] = codec.Append(nil, mac.Sync{Colour: cell.Colour, Timeslot: 1, Frame: tdma.ControlFrame, Multiframe: 60})
	s.bsch.Bits, errs[1] = codec.Append(s.bsch.Bits, cell.MNI)
	s.bsch.Bits = s.bsch.Bits.AppendUint(0, 5) // the rest of D-MLE-SYNC offers nothing
	s.bnch.Bits, errs[2] = codec.Append(nil, info)
	return s, errors.Join(errs[:]...)
}

// UnderTest reports whether a slot carries the channel under test, in either direction.
func UnderTest(t tdma.Time) bool { return t.TN() == 1 && t.FN() != tdma.ControlFrame }

// Number counts the frames before that of t, other than frames 18.
func Number(t tdma.Time) int64 {
	return int64(t)/int64(tdma.Multiframe)*(tdma.ControlFrame-1) + int64(t.FN()-1)
}

// The access assignments are those of an idle cell that offers no random access.
var (
	commonControl = mac.Block{Channel: lmac.AACH, Bits: bits.Must("00000000000000")}
	unallocated   = mac.Block{Channel: lmac.AACH, Bits: bits.Must("11000000000000")}
)

// Slot is the downlink slot t. Its bits must not be changed.
func (s *Signal) Slot(t tdma.Time) mac.Slot {
	slot := mac.Slot{Time: t, AACH: commonControl}
	switch {
	case UnderTest(t):
		slot.Blocks = s.kind.blocks(Number(t))
	case t.TN() == 1:
		slot.Blocks = []mac.Block{s.bsch, s.bnch}
	default:
		if slot.Blocks = TCH72.blocks(int64(t)); t.FN() != tdma.ControlFrame {
			slot.AACH = unallocated
		}
	}
	return slot
}

// blocks is the n-th burst of a PRBS that runs on.
func (kind Type) blocks(n int64) (blocks []mac.Block) {
	var from int64
	for _, ch := range channels[kind] {
		from += n * int64(ch.Bits())
	}
	for _, ch := range channels[kind] {
		blocks = append(blocks, mac.Block{Channel: ch, Bits: PRBS(from, ch.Bits())})
		from += int64(ch.Bits())
	}
	return blocks
}
