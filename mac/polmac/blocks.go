package polmac

import (
	"crypto/subtle"

	"github.com/pmrbench/pmrbench/phy/polframe"
)

// The size of a message (6.2).
const (
	BlockSize = len(polframe.Block{})
	MaxBlocks = 8
	// MaxFrames counts the parity block too.
	MaxFrames = MaxBlocks + 1
)

// sequences lists FN in the frames of a message, by its number of data blocks.
// From three blocks on, the last frame is their parity.
var sequences = [MaxBlocks + 1][]uint8{
	1: {0},
	2: {1, 3},
	3: {1, 2, 2, 1},
	4: {1, 2, 3, 2, 1},
	5: {1, 2, 3, 3, 2, 1},
	6: {1, 2, 3, 3, 3, 2, 1},
	7: {1, 2, 3, 3, 3, 3, 2, 1},
	8: {1, 2, 3, 3, 3, 3, 3, 2, 1},
}

// AppendFrames appends the frames of a message, which fills 1 to MaxBlocks blocks.
func AppendFrames(frames []polframe.Frame, message []byte) []polframe.Frame {
	var parity polframe.Block
	for _, fn := range sequences[len(message)/BlockSize] {
		block := parity
		if len(message) > 0 {
			block, message = polframe.Block(message), message[BlockSize:]
			subtle.XORBytes(parity[:], parity[:], block[:])
		}
		frames = append(frames, polframe.Frame{FN: fn, Block: block})
	}
	return frames
}

// Message is the blocks of one message, joined.
type Message struct {
	Octets   []byte // valid until the assembler's next frame
	Repaired bool   // a block was rebuilt from the parity
}

// Assembler joins the frames of one logical channel. It keeps the latest frames
// and looks back for a whole message, so no loss can put it out of step.
type Assembler struct {
	held   [MaxFrames]heldFrame
	n      int
	octets [MaxBlocks * BlockSize]byte
}

type heldFrame struct {
	lost  bool
	fn    uint8
	block polframe.Block
}

// Add takes the channel's next frame, or nil for one that was lost, and gives
// the message that it completes. Valid, if not nil, is the message's own check:
// it settles which block is wrong when the parity fails, and whether a lost
// frame was the last.
func (a *Assembler) Add(f *polframe.Frame, valid func([]byte) bool) (Message, bool) {
	if a.n == len(a.held) {
		a.n = copy(a.held[:], a.held[1:])
	}
	a.held[a.n] = heldFrame{lost: true}
	if f != nil {
		a.held[a.n] = heldFrame{fn: f.FN, block: f.Block}
	}
	a.n++
	for blocks := 1; blocks <= MaxBlocks && len(sequences[blocks]) <= a.n; blocks++ {
		if m, ok := a.join(blocks, valid); ok {
			a.n = 0
			return m, true
		}
	}
	return Message{}, false
}

// Reset forgets the frames that are held.
func (a *Assembler) Reset() { a.n = 0 }

// join reads the latest frames as a message of so many blocks.
func (a *Assembler) join(blocks int, valid func([]byte) bool) (Message, bool) {
	sequence := sequences[blocks]
	frames, hasParity := a.held[a.n-len(sequence):a.n], len(sequence) > blocks
	missing := -1
	for i := range frames {
		if frames[i].lost || frames[i].fn != sequence[i] {
			if !hasParity || missing >= 0 {
				return Message{}, false
			}
			missing = i
		}
	}
	m := Message{Octets: a.octets[:blocks*BlockSize]}
	var sum polframe.Block
	for i := range frames {
		subtle.XORBytes(sum[:], sum[:], frames[i].block[:])
		if i < blocks {
			copy(m.Octets[i*BlockSize:], frames[i].block[:])
		}
	}
	sound := func() bool { return valid == nil || valid(m.Octets) }
	if missing < 0 && (!hasParity || sum == polframe.Block{}) || (missing < 0 || missing == blocks) && sound() {
		return m, true
	}
	for i := range blocks {
		if missing < 0 || missing == i {
			block := m.Octets[i*BlockSize:][:BlockSize]
			if subtle.XORBytes(block, block, sum[:]); sound() {
				return Message{m.Octets, true}, true
			}
			subtle.XORBytes(block, block, sum[:])
		}
	}
	return m, missing < 0
}
