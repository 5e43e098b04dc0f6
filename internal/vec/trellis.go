package vec

import "math/bits"

// Trellis describes a 16-state convolutional code whose generators all have the
// terms 1 and D^4, so that the four branches from states s and s+8 share one
// metric, up to sign. A state is the last four input bits, the newest lowest.
//
// Trellis[g/2][s][g%2] is +1 if output g is 0 when a 0 enters state s, else -1.
type Trellis [2][8][2]int8

// MaxWeight is the largest sum of the soft bits' sizes that Viterbi takes.
const MaxWeight = 432 * 127

// The metrics start low, so that they stay within 16 bits.
const (
	firstMetric = -MaxWeight/2 - 100
	unreachable = -32_000
)

// Viterbi fills input with the bits that agree best with the four soft outputs of
// each step, starting and ending in state 0. No soft bit may be -128. Survivors is
// scratch space as long as input.
func (t *Trellis) Viterbi(input []byte, soft []int8, survivors []uint16) {
	soft, survivors = soft[:4*len(input)], survivors[:len(input)]
	metrics := [16]int16{0: firstMetric}
	for s := 1; s < len(metrics); s++ {
		metrics[s] = unreachable
	}
	if useAVX2 {
		forwardAVX2(survivors, soft, (*[2][8][2]int8)(t), &metrics)
	} else {
		t.forward(survivors, soft, &metrics)
	}
	// The state with its bits reversed is the low four bits of path.
	var path uint32
	for i := len(input) - 1; i >= 0; i-- {
		input[i] = byte(path>>3) & 1
		path = path*2 + uint32(survivors[i])*0x10001>>(path&31)&1
	}
}

// forward sets a bit of each step's survivors if the best path into a state came
// from the upper of its two predecessors. The bit's number is the state, reversed.
func (t *Trellis) forward(survivors []uint16, soft []int8, first *[16]int16) {
	var metrics [2][16]int32
	old, next := &metrics[0], &metrics[1]
	var outputs, place [8]uint8
	for s := range 8 {
		old[s], old[s+8] = int32(first[s]), int32(first[s+8])
		place[s] = bits.Reverse8(uint8(s)) >> 5
		for g := range 4 {
			outputs[s] |= uint8(t[g/2][s][g%2]) >> 7 << g
		}
	}
	for i := range survivors {
		v := soft[4*i:][:4]
		a, b, c, d := int32(v[0]), int32(v[1]), int32(v[2]), int32(v[3])
		low, high := [4]int32{a + b, b - a, a - b, -a - b}, [4]int32{c + d, d - c, c - d, -c - d}
		var word int32
		for s, output := range outputs {
			branch := low[output&3] + high[output>>2&3]
			lower, upper := old[s], old[s+8]
			// How much better the path from the lower state is, for inputs 0 and 1.
			lead0, lead1 := lower-upper+2*branch, lower-upper-2*branch
			next[2*s] = lower + branch - lead0&(lead0>>31)
			next[2*s+1] = lower - branch - lead1&(lead1>>31)
			word |= (lead0>>31&1 | lead1>>31&0x100) << (place[s] & 7)
		}
		survivors[i] = uint16(word)
		old, next = next, old
	}
}

// Descramble fills dst with the soft bits of src, negated where the sequence has a
// 1. It takes -128, which has no opposite, as -127.
func Descramble(dst, src []int8, sequence []byte) {
	src, sequence = src[:len(dst)], sequence[:len(dst)]
	done := 0
	if useAVX2 {
		done = len(dst) &^ 15
		descrambleAVX2(dst[:done], src, sequence)
	}
	for k := done; k < len(dst); k++ {
		dst[k] = max(src[k], -127) * (1 - 2*int8(sequence[k]))
	}
}
