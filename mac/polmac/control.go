package polmac

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/phy/polframe"
)

// FCSSize is the length of the frame check sequence.
const FCSSize = 2

var fcsTable = func() (table [256]uint16) {
	for i := range table {
		r := uint16(i)
		for range 8 {
			r = r>>1 ^ r&1*0x8408
		}
		table[i] = r
	}
	return table
}()

func fcs(octets []byte) uint16 {
	r := uint16(0xffff)
	for _, octet := range octets {
		r = r>>8 ^ fcsTable[byte(r)^octet]
	}
	return ^r
}

// Seal puts the FCS of ISO/IEC 13239 in the last two octets of a message.
func Seal(message []byte) {
	end := len(message) - FCSSize
	binary.LittleEndian.PutUint16(message[end:], fcs(message[:end]))
}

// Sealed reports whether a message ends in its FCS.
func Sealed(message []byte) bool {
	end := len(message) - FCSSize
	return end > 0 && binary.LittleEndian.Uint16(message[end:]) == fcs(message[:end])
}

// Fill is the block that an idle SDCH sends: a UI frame to nobody, with no FCS
// and a fixed pattern that is rotated by i bits.
func Fill(i int) (b polframe.Block) {
	const pattern, width = 0x485763e690, 40
	i %= width
	binary.BigEndian.PutUint64(b[:], fillHead<<width|(uint64(pattern)<<i|uint64(pattern)>>(width-i))&(1<<width-1))
	return b
}

const fillHead = uint64(Nobody)<<8 | 0x03

// IsFill reports whether a message is a fill block.
func IsFill(message []byte) bool {
	return len(message) == BlockSize && binary.BigEndian.Uint64(message)>>40 == fillHead
}

// Answer is the RCH's word on one random access frame: A:1, Y:3 and X:12.
type Answer uint16

// The answers that acknowledge nobody.
const (
	NoAnswer  = Answer(Nobody)
	Noise     = Answer(0xc000)
	Collision = Answer(0xd000)
)

// Acknowledge is the answer to a terminal's burst. It has no room for Z.
func Acknowledge(a Address) Answer { return Answer(a &^ zBit) }

func (a Answer) String() string {
	switch a {
	case NoAnswer:
		return "none"
	case Noise:
		return "noise"
	case Collision:
		return "collision"
	}
	if Address(a)&zBit != 0 {
		return "refused-" + Address(a).String()
	}
	return Address(a).String()
}

// Answers is the content of the RCH.
type Answers [AccessFrames]Answer

// NoAnswers is the RCH when nobody has asked.
func NoAnswers() Answers { return Answers{NoAnswer, NoAnswer, NoAnswer} }

// Block encodes the answers.
func (a Answers) Block() (b polframe.Block) {
	for i, answer := range a {
		binary.BigEndian.PutUint16(b[2*i:], uint16(answer))
	}
	Seal(b[:])
	return b
}

// ParseAnswers decodes an RCH block, if its FCS holds.
func ParseAnswers(message []byte) (a Answers, ok bool) {
	if len(message) != BlockSize || !Sealed(message) {
		return a, false
	}
	for i := range a {
		a[i] = Answer(binary.BigEndian.Uint16(message[2*i:]))
	}
	return a, true
}

// Paging is the content of the PCH. It has no FCS.
type Paging struct {
	Bitmap    polframe.Block // of active groups
	Addresses [4]Address
}

// NoPaging is the PCH when nobody is paged.
func NoPaging() Paging { return Paging{Addresses: [4]Address{Nobody, Nobody, Nobody, Nobody}} }

// Blocks encodes the paging.
func (p Paging) Blocks() (b [2 * BlockSize]byte) {
	copy(b[:], p.Bitmap[:])
	for i, a := range p.Addresses {
		binary.BigEndian.PutUint16(b[BlockSize+2*i:], uint16(a))
	}
	return b
}

// ParsePaging decodes the two blocks of the PCH.
func ParsePaging(message []byte) (p Paging, ok bool) {
	if len(message) != 2*BlockSize {
		return p, false
	}
	p.Bitmap = polframe.Block(message)
	for i := range p.Addresses {
		p.Addresses[i] = Address(binary.BigEndian.Uint16(message[BlockSize+2*i:]))
	}
	return p, true
}

// Wakes reports whether the paging may concern the terminal with this TTI.
func (p Paging) Wakes(tti Address) bool {
	return p.Bitmap != polframe.Block{} || slices.ContainsFunc(p.Addresses[:], func(a Address) bool { return a == tti || a.Collective() })
}

// SystemInfo is an encoded D_SYSTEM_INFO, of which the lower layers need a few fields.
type SystemInfo []byte

const (
	systemInfoCode  = 0x90
	systemInfoSize  = 17
	shortSystemInfo = 9 // of a cell that is cut off from its network
	halfFlag        = 0x10
)

// Check reports why the octets are no D_SYSTEM_INFO. The other methods need it to pass.
func (s SystemInfo) Check() error {
	if len(s) != systemInfoSize && len(s) != shortSystemInfo || s[0] != systemInfoCode {
		return fmt.Errorf("the broadcast %x is no D_SYSTEM_INFO: that has code %x, and %d or %d octets", []byte(s), systemInfoCode, systemInfoSize, shortSystemInfo)
	}
	return nil
}

// LastFrame is the number of the frame that ends the BCH in which s came.
func (s SystemInfo) LastFrame() Number {
	if s[1]&halfFlag != 0 {
		return half + BCHFrames - 1
	}
	return BCHFrames - 1
}

// Mux is MUX_TYPE.
func (s SystemInfo) Mux() Mux {
	if len(s) == shortSystemInfo {
		return 0
	}
	return Mux(s[2] >> 2 & 7)
}

// UplinkScrambling is U_CH_SCRAMBLING.
func (s SystemInfo) UplinkScrambling() polframe.Scrambling {
	if len(s) == shortSystemInfo {
		return polframe.Scrambling(s[4])
	}
	return polframe.Scrambling(s[10])
}

// Stamp sets the fields BCH and SUPERFRAME_CPT for a frame, counted from the start of superframe 0.
func (s SystemInfo) Stamp(frame int64) {
	s[1] = s[1]&^halfFlag | byte(frame/half%2)*halfFlag
	if len(s) == systemInfoSize {
		binary.BigEndian.PutUint16(s[15:], uint16(s[15]&0xf0)<<8|uint16(frame/Superframe)&0xfff)
	}
}
