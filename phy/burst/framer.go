package burst

import (
	"encoding/binary"
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

const (
	// The evidence for a burst is its fixed bits, less errorCost for each wrong
	// one. Random bits reach a score of s about once in 2^s places.
	errorCost   = 4
	lockScore   = 36 // to believe a burst anywhere
	inStepScore = 10 // to believe one where it is due
	// Sequence q is in every kind of burst, so the training sequence must count too.
	trainingScore = 2

	lookBackSlots = 18 // how far a new lock reaches into the past
	lookBackGap   = 4  // and how far from one burst to the one before
	maxMisses     = 18 // unreadable slots in a row that end a lock

	// earliest is the first offset at which a burst cut off by the start of the
	// stream can still have its training sequence.
	earliest = -244
	halfSlot = SlotBits / 2
	sure     = 127 // a hard bit as a soft one
)

var sureZeros = slices.Repeat([]int8{sure}, SlotBits)

// Framer finds the bursts in a stream of downlink bits. Its memory is bounded as
// long as Next is called until it returns false between writes.
type Framer struct {
	buffer bits.String
	base   int64 // the offset of buffer[0]
	ended  bool

	locked bool
	resync bool
	misses int
	next   int64 // where a burst is due or, without a lock, where to search on
	floor  int64 // bursts before this offset have been dealt with
}

// NewFramer returns a Framer at the start of a stream.
func NewFramer() *Framer { return &Framer{next: earliest, floor: earliest} }

// Write adds bits to the stream.
func (f *Framer) Write(s bits.String) {
	const keep = (lookBackSlots + 1) * SlotBits
	if stale := min(f.next, f.end()) - keep - f.base; stale > keep {
		f.buffer = f.buffer[:copy(f.buffer, f.buffer[stale:])]
		f.base += stale
	}
	f.buffer = append(f.buffer, s...)
}

// Flush ends the stream, so that Next yields its last bursts.
func (f *Framer) Flush() { f.ended = true }

// Next fills r with the next slot, or returns false if it needs more bits. While
// the Framer is in step, a slot that it cannot read has Kind None. Bits beyond
// either end of the stream are unknown.
func (f *Framer) Next(r *Received) bool {
	if !f.locked && !f.search() || !f.holds(f.next) {
		return false
	}
	m := f.match(f.next)
	if !m.locks() {
		if !f.holds(f.next + halfSlot) {
			return false
		}
		m = f.followSlip(m)
	}
	if m.kind == None && f.next+SlotBits > f.end() {
		return false
	}
	f.read(r, m.kind)
	f.advance(m.kind != None)
	return true
}

func (f *Framer) end() int64 { return f.base + int64(len(f.buffer)) }

// holds reports whether all that will be known of the slot at this offset is in.
func (f *Framer) holds(at int64) bool { return at+SlotBits <= f.end() || f.ended && at < f.end() }

// search locks on the first convincing burst, then steps back over the weaker
// ones that lead up to it.
func (f *Framer) search() bool {
	for ; f.holds(f.next); f.next++ {
		if !f.match(f.next).locks() {
			continue
		}
		floor := max(f.floor, f.next-lookBackSlots*SlotBits)
		for at := f.next - SlotBits; at >= floor && f.next-at <= lookBackGap*SlotBits; at -= SlotBits {
			if f.match(at).kind != None {
				f.next = at
			}
		}
		f.locked, f.resync, f.misses = true, true, 0
		return true
	}
	return false
}

// followSlip moves to a convincing burst within half a slot of the doubtful one
// that was due, if there is any.
func (f *Framer) followSlip(due match) match {
	for at := f.next - halfSlot; at < f.next+halfSlot; at++ {
		if m := f.match(at); m.locks() {
			f.next, f.resync = at, true
			return m
		}
	}
	return due
}

func (f *Framer) read(r *Received, kind Kind) {
	var soft [SlotBits]int8
	start := f.next - f.base
	if from, to := max(start, 0), min(start+SlotBits, int64(len(f.buffer))); from < to {
		vec.Descramble(soft[from-start:to-start], sureZeros, f.buffer[from:])
	}
	*r = Received{SN1: float64(f.next), Resync: f.resync}
	r.Fill(kind, soft[:])
}

func (f *Framer) advance(found bool) {
	f.floor = f.next + halfSlot
	f.next += SlotBits
	f.resync = false
	if found {
		f.misses = 0
	} else if f.misses++; f.misses == maxMisses {
		f.locked, f.next = false, f.floor
	}
}

// match is the evidence for a burst at one offset.
type match struct {
	kind  Kind
	score int
}

func (m match) locks() bool { return m.score >= lockScore }

// match returns the likeliest kind, or None if none would do even where it is due.
func (f *Framer) match(at int64) (best match) {
	for _, kind := range [...]Kind{Sync, Downlink, DownlinkSplit} {
		fixed := kind.Fixed()
		training := f.score(at, fixed[0])
		if training < trainingScore {
			continue
		}
		all := training
		for _, field := range fixed[1:] {
			all += f.score(at, field)
		}
		// A discontinuous burst lacks most of sequence q.
		if score := max(training, all); score >= inStepScore && score > best.score {
			best = match{kind, score}
		}
	}
	return best
}

// score leaves out the bits beyond either end of the buffer.
func (f *Framer) score(at int64, field Field) int {
	start := at + int64(field.Offset) - f.base
	from, to := max(0, -start), min(int64(len(field.Bits)), int64(len(f.buffer))-start)
	if from >= to {
		return 0
	}
	got, want, wrong := f.buffer[start+from:], field.Bits[from:to], 0
	for ; len(want) >= 8; got, want = got[8:], want[8:] {
		const lowBits = 0x0101010101010101 // multiplying by it adds the eight up in the top byte
		wrong += int((binary.LittleEndian.Uint64(got) ^ binary.LittleEndian.Uint64(want)) & lowBits * lowBits >> 56)
	}
	for i, b := range want {
		wrong += int((got[i] ^ b) & 1)
	}
	return int(to-from) - errorCost*wrong
}
