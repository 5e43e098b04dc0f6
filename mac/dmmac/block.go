// Package dmmac is layer 2 of TETRA direct mode, from one mobile station to
// another (EN 300 396-3 clauses 8 and 9): its PDUs, and the Link that both the
// master and the slaves of a call run.
package dmmac

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Channel is a logical channel of direct mode.
type Channel uint8

// The logical channels.
const (
	SCHS     Channel = iota // the first block of a DSB
	SCHH                    // the second
	STCH                    // signalling stolen from traffic
	SCHF                    // fragments
	TCHS                    // speech
	TCHSHalf                // speech after stealing
)

// Each is coded like a channel of V+D (EN 300 396-2 clause 8).
var channels = [...]struct {
	name   string
	coding lmac.Channel
}{
	SCHS: {"SCH/S", lmac.BSCH}, SCHH: {"SCH/H", lmac.SCHHD}, STCH: {"STCH", lmac.STCH},
	SCHF: {"SCH/F", lmac.SCHF}, TCHS: {"TCH/S", lmac.TCHS}, TCHSHalf: {"TCH/S half", lmac.TCHSHalf},
}

func (ch Channel) String() string {
	if int(ch) >= len(channels) {
		return fmt.Sprintf("channel %d", uint8(ch))
	}
	return channels[ch].name
}

// Bits is the length of the channel's block, in type-1 bits.
func (ch Channel) Bits() int { return channels[ch].coding.Bits() }

// Signalling reports whether the channel carries PDUs rather than traffic.
func (ch Channel) Signalling() bool { return ch < TCHS }

// Block is the type-1 bits of a logical channel in one slot.
type Block struct {
	Channel Channel
	Bits    bits.String
	Bad     bool // its check failed
}

// Burst is what a station sends in one slot.
type Burst struct {
	Blocks []Block
	Colour lmac.Scrambling // of a DNB
}

// Append appends the bits of the burst, which must have the blocks of a whole slot.
func (b Burst) Append(dst bits.String, coder *lmac.Coder) bits.String {
	kind, colour := burst.Direct, b.Colour
	switch b.Blocks[0].Channel {
	case SCHS:
		kind, colour = burst.DirectSync, 0
	case STCH:
		kind = burst.DirectSplit
	}
	data := make(bits.String, 0, lmac.SCHF.CodedBits())
	for _, block := range b.Blocks {
		data = coder.Encode(data, channels[block.Channel].coding, colour, block.Bits)
	}
	return burst.Build(dst, kind, nil, data)
}
