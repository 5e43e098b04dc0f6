package burst

import (
	"strings"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// DirectBits is the length of a direct mode burst (EN 300 396-2, 9.4.3).
const DirectBits = 470

var (
	preamble1  = bits.Must("001100100011")
	preamble2  = bits.Must("100110101001")
	preamble3  = bits.Must("000101000111")
	directTail = Field{468, bits.Must("00")}
	directTurn = []adjustment{{12, symbols(8, 126)}}
	interSlot  = bits.Must("000000" + strings.Repeat("1", 26) + "00000000")
)

// InterSlot is what a direct mode station sends between its bursts in adjacent
// slots. It must not be changed.
func InterSlot() bits.String { return interSlot }

// HasTones reports whether the soft bits of a whole DSB show its frequency
// correction field. The training sequence alone also fits, in part, 12 symbols off.
func HasTones(soft []int8) bool {
	const mostErrors = 16
	tones, errors := layouts[DirectSync].tones, 0
	for i, b := range tones.Bits {
		errors += int(byte(soft[tones.Offset+i])>>7 ^ b)
	}
	return errors <= mostErrors
}

func directSync() layout {
	return layout{
		name: "DSB", length: DirectBits,
		fixed:       []Field{{214, trainingY}, {0, preamble3}, directTail},
		tones:       Field{14, frequency},
		data:        []span{{94, 120}, {252, 216}},
		adjustments: directTurn,
	}
}

func directNormal(name string, preamble, training bits.String) layout {
	return layout{
		name: name, length: DirectBits,
		fixed:       []Field{{230, training}, {0, preamble}, directTail},
		data:        []span{{14, 216}, {252, 216}},
		adjustments: directTurn,
	}
}

const (
	directScore       = 30 // to believe a direct mode burst anywhere
	directInStepScore = 20 // to believe one a whole number of slots after the last
	directSlip        = 4  // bits that a demodulator may gain or lose in a silence
)

// DirectFramer finds the direct mode bursts in a stream of bits that has noise
// between them. Its memory is bounded as long as Next is called until it returns
// false between writes.
type DirectFramer struct {
	stream Framer // for its buffer and its scoring; floor is the last burst
}

// Write adds bits to the stream.
func (f *DirectFramer) Write(s bits.String) { f.stream.Write(s) }

// Next fills r with the next burst, or returns false if it needs more bits.
func (f *DirectFramer) Next(r *Received) bool {
	for s := &f.stream; s.next+DirectBits <= s.end(); s.next++ {
		if kind := f.match(); kind != None {
			s.read(r, kind)
			s.locked, s.floor = true, s.next
			s.next += DirectBits
			return true
		}
	}
	return false
}

func (f *DirectFramer) match() Kind {
	s, need := &f.stream, directScore
	if s.locked && (s.next-s.floor+directSlip)%SlotBits <= 2*directSlip {
		need = directInStepScore
	}
	for _, kind := range [...]Kind{DirectSync, Direct, DirectSplit} {
		fixed := kind.Fixed()
		score := s.score(s.next, fixed[0])
		if score >= trainingScore && score+s.score(s.next, fixed[1])+s.score(s.next, fixed[2]) >= need {
			return kind
		}
	}
	return None
}
