// Package polframe codes, finds and receives TETRAPOL frames (PAS 0001-2 clause 6).
//
// The stages carry the standard's letters: block u, codeword c, interleaved e,
// precoded p, frame f, and modulator input m(k) = f(k) + f(k-1).
package polframe

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// The size of a frame.
const (
	Length   = 160 // bits
	Duration = 20 * time.Millisecond
)

// Band is a coding variant. The two differ in interleaving and precoding.
type Band uint8

// The variants.
const (
	UHF Band = iota
	VHF
)

func (b Band) String() string {
	if b == VHF {
		return "VHF"
	}
	return "UHF"
}

// Scrambling is the constant SCR, from 1 to 127, or 0 for none.
type Scrambling uint8

// MaxScrambling is the highest constant. Only the low seven bits of a larger one count.
const MaxScrambling Scrambling = 127

// Coding is what a receiver must know to read a channel's frames.
type Coding struct {
	Band       Band
	Scrambling Scrambling
}

func (c Coding) String() string { return fmt.Sprintf("%v, scrambling %d", c.Band, c.Scrambling) }

// Block is the payload of a data frame. Each octet goes on air lowest bit first.
type Block [8]byte

// Speech is the codec's 120 bits in a voice frame, packed like a Block.
type Speech [15]byte

// Frame is the content of a data or voice frame.
type Frame struct {
	Voice  bool
	X, Y   uint8 // the ASB bits
	FN     uint8 // of a data frame: 0 to 3
	Block  Block
	Speech Speech
}

// How many bits AppendBits gives.
const (
	DataBits  = 68
	VoiceBits = 122
)

// protectedSpeech is how many of the codec's bits are coded.
const protectedSpeech = 20

// AppendBits appends u1 to u68 of a data frame, or all of a voice frame but u0
// and the CRC.
func (f *Frame) AppendBits(s bits.String) bits.String {
	if f.Voice {
		s = appendLowFirst(s, f.Speech[:], 0, protectedSpeech)
		return appendLowFirst(append(s, f.X, f.Y), f.Speech[:], protectedSpeech, 8*len(f.Speech))
	}
	s = append(s, f.FN&1, f.FN>>1&1)
	for _, octet := range f.Block {
		s = binary.LittleEndian.AppendUint64(s, spread(octet))
	}
	return append(s, f.X, f.Y)
}

// ParseBits is the inverse of AppendBits.
func ParseBits(s bits.String) (f Frame, err error) {
	switch len(s) {
	case DataBits:
		f.FN, f.X, f.Y = s[0]|s[1]<<1, s[66], s[67]
		copy(f.Block[:], Octets(s[2:66]))
	case VoiceBits:
		f.Voice, f.X, f.Y = true, s[protectedSpeech], s[protectedSpeech+1]
		copy(f.Speech[:], Octets(append(s[:protectedSpeech:protectedSpeech], s[protectedSpeech+2:]...)))
	default:
		err = fmt.Errorf("%d bits: a data frame has %d and a voice frame %d", len(s), DataBits, VoiceBits)
	}
	return f, err
}

// Octets gathers bits as they come off the air, lowest first.
func Octets(s bits.String) []byte {
	octets := make([]byte, (len(s)+7)/8)
	for k, bit := range s {
		octets[k/8] |= bit << (k % 8)
	}
	return octets
}

func appendLowFirst(s bits.String, octets []byte, from, to int) bits.String {
	for k := from; k < to; k++ {
		s = append(s, octets[k/8]>>(k%8)&1)
	}
	return s
}

// spread puts bit k of an octet in byte k.
func spread(octet byte) uint64 {
	const ones = 0x0101010101010101
	return (uint64(octet)*ones&0x8040201008040201 + 0x7f*ones) >> 7 & ones
}
