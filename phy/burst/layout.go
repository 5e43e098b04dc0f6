package burst

import (
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// SlotBits is the length of a slot, and of a continuous downlink burst.
const SlotBits = 510

// The fixed fields (9.4.4.3).
var (
	trainingN = bits.Must("1101000011101001110100")
	trainingP = bits.Must("0111101001000011011110")
	trainingQ = bits.Must("1011011100000110101101")
	trainingX = bits.Must("100111010000111010011101000011")
	trainingY = bits.Must("11000001100111001110100111000001100111")
	frequency = bits.Must("11111111" + strings.Repeat("0", 64) + "11111111")
	tail      = bits.Must("1100")
)

// Field is a run of bits that is the same in every burst of a kind.
type Field struct {
	Offset int // from the burst's first bit
	Bits   bits.String
}

// span is a run of bits in a burst.
type span struct{ offset, length int }

// adjustment is a pair of bits that makes the phase turn of a span a whole
// number of circles (9.4.4.3.6).
type adjustment struct {
	offset int
	over   span
}

type layout struct {
	name        string
	length      int
	fixed       []Field // the training sequence first
	tones       Field   // frequency correction
	aach, data  []span
	adjustments []adjustment
}

// Sequence q straddles the boundary between two continuous downlink bursts.
var qHead, qTail = Field{0, trainingQ[10:]}, Field{500, trainingQ[:10]}

var layouts = [...]layout{
	None: {name: "none"},
	Sync: {
		name: "SB", length: SlotBits,
		fixed:       []Field{{214, trainingY}, qHead, qTail},
		tones:       Field{14, frequency},
		aach:        []span{{252, 30}},
		data:        []span{{94, 120}, {282, 216}},
		adjustments: []adjustment{{12, symbols(8, 108)}, {498, symbols(109, 249)}},
	},
	Downlink:      normalDownlink("NDB", trainingN),
	DownlinkSplit: normalDownlink("split NDB", trainingP),
	Uplink:        normalUplink("NUB", trainingN),
	UplinkSplit:   normalUplink("split NUB", trainingP),
	Control: {
		name: "CB", length: 206,
		fixed: []Field{{88, trainingX}, {0, tail}, {202, tail}},
		data:  []span{{4, 84}, {118, 84}},
	},
	DirectSync:  directSync(),
	Direct:      directNormal("DNB", preamble1, trainingN),
	DirectSplit: directNormal("split DNB", preamble2, trainingP),
}

func normalDownlink(name string, training bits.String) layout {
	return layout{
		name: name, length: SlotBits,
		fixed:       []Field{{244, training}, qHead, qTail},
		aach:        []span{{230, 14}, {266, 16}},
		data:        []span{{14, 216}, {282, 216}},
		adjustments: []adjustment{{12, symbols(8, 122)}, {498, symbols(123, 249)}},
	}
}

func normalUplink(name string, training bits.String) layout {
	return layout{
		name: name, length: 462,
		fixed: []Field{{220, training}, {0, tail}, {458, tail}},
		data:  []span{{4, 216}, {242, 216}},
	}
}

// symbols is the bits of SN(first) to SN(last).
func symbols(first, last int) span { return span{2 * (first - 1), 2 * (last - first + 1)} }

// Bits is the length of the burst; on the downlink, of its continuous form.
func (k Kind) Bits() int { return layouts[k].length }

// Fixed lists the fields by which a receiver knows the burst: its training
// sequence, then the bits at its two ends. They must not be changed. The frequency
// correction field is not among them, because it still matches when shifted.
func (k Kind) Fixed() []Field { return layouts[k].fixed }

func (k Kind) String() string {
	if int(k) >= len(layouts) {
		return fmt.Sprintf("burst kind %d", uint8(k))
	}
	return layouts[k].name
}

// Fill sets Kind, AACH and Data from the kind.Bits() soft bits of a whole burst.
func (r *Received) Fill(kind Kind, soft []int8) {
	r.Kind = kind
	gather(r.AACH[:], soft, layouts[kind].aach)
	gather(r.Data[:], soft, layouts[kind].data)
}

func gather(dst, soft []int8, spans []span) {
	for _, s := range spans {
		dst = dst[copy(dst, soft[s.offset:s.offset+s.length]):]
	}
	clear(dst)
}
