package lmac

import (
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// maxSteps is the longest input of a convolutional code, that of TCH/4.8.
const maxSteps = 292

// viterbi finds the input of a mother code that agrees best with soft outputs.
// A state is the last four input bits, the newest lowest.
type viterbi struct {
	// survivors has, for each step, bit 15-s set if the best path into state s
	// came from the upper of its two predecessors.
	survivors [maxSteps]uint16
}

// decode appends the input, which starts and ends in state 0.
func (v *viterbi) decode(dst bits.String, m *mother, outputs [][maxOutputs]int8) bits.String {
	const unreachable = -1 << 24
	var metrics [2][16]int32
	old, next := &metrics[0], &metrics[1]
	for s := 1; s < len(old); s++ {
		old[s] = unreachable
	}
	for i := range outputs {
		v.survivors[i] = m.step(next, old, &outputs[i])
		old, next = next, old
	}

	dst = slices.Grow(dst, len(outputs))[:len(dst)+len(outputs)]
	input := dst[len(dst)-len(outputs):]
	var state uint8
	for i := len(input) - 1; i >= 0; i-- {
		input[i] = state & 1
		state = state>>1 | uint8(v.survivors[i]>>(15-state&15)&1)<<3
	}
	return dst
}

// step extends all paths by one input bit. Every generator has the terms 1 and
// D^4, so the four branches from states s and s+8 share one metric, up to sign.
func (m *mother) step(next, old *[16]int32, soft *[maxOutputs]int8) (survivors uint16) {
	a, b, c, d := int32(soft[0]), int32(soft[1]), int32(soft[2]), int32(soft[3])
	low := [4]int32{a + b, b - a, a - b, -a - b}
	high := [4]int32{c + d, d - c, c - d, -c - d}
	for s := range 8 {
		output := m.output[2*s]
		branch := low[output&3] + high[output>>2&3]
		lower, upper := old[s], old[s+8]
		// How much better the path from the lower state is, for inputs 0 and 1.
		lead0, lead1 := lower-upper+2*branch, lower-upper-2*branch
		next[2*s] = lower + branch - lead0&(lead0>>31)
		next[2*s+1] = lower - branch - lead1&(lead1>>31)
		survivors = survivors<<2 | uint16(lead0>>31&2|lead1>>31&1)
	}
	return survivors
}
