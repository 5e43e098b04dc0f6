package lmac

import (
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

const (
	// maxOutputs is the most bits that a mother code gives for one input bit.
	maxOutputs = 4
	// maxSteps is the longest input of a convolutional code, that of TCH/4.8.
	maxSteps = 292
)

// mother is a 16-state convolutional code.
type mother struct {
	outputs int
	// output has in bit g the result of generator g for each content of the
	// register, whose bit i is the input delayed by i.
	output  [32]uint8
	trellis vec.Trellis
}

var (
	dataMother   = newMother(0b10011, 0b11101, 0b10111, 0b11011) // 8.2.3.1.1
	speechMother = newMother(0b11111, 0b11011, 0b10101)
)

// newMother takes generator polynomials with the coefficient of D^i in bit i.
func newMother(generators ...uint8) *mother {
	m := &mother{outputs: len(generators)}
	for register := range m.output {
		for g, generator := range generators {
			m.output[register] |= parity(uint32(register)&uint32(generator)) << g
		}
	}
	for state := range 8 {
		for g := range maxOutputs {
			m.trellis[g/2][state][g%2] = 1 - 2*int8(m.output[2*state]>>g&1)
		}
	}
	return m
}

// puncturing says which of the mother code's bits are sent (8.2.3.1.2).
type puncturing struct {
	period int
	keep   []int // in each period, counted from 1
	// skipAfter, if not 0, drops one more bit after each run of so many.
	skipAfter int
}

var (
	rate2of3     = puncturing{8, []int{1, 2, 5}, 0}
	rate292of432 = puncturing{8, []int{1, 2, 5}, 65}
	rate148of432 = puncturing{8, []int{1, 2, 3, 5, 6, 7}, 35}
	rate8of12    = puncturing{6, []int{1, 2, 4}, 0}
	rate8of18    = puncturing{12, []int{1, 2, 3, 4, 5, 7, 8, 10, 11}, 0}
	rate8of17    = puncturing{24, []int{1, 2, 3, 4, 5, 7, 8, 10, 11, 13, 14, 16, 17, 19, 20, 22, 23}, 0}
)

// source is the mother code's bit that is sent as bit j, both counted from 0.
func (p puncturing) source(j int) int {
	if p.skipAfter > 0 {
		j += j / p.skipAfter
	}
	return p.period*(j/len(p.keep)) + p.keep[j%len(p.keep)] - 1
}

// segment is a run of input bits that are punctured alike.
type segment struct {
	in, out    int
	puncturing puncturing
}

// rcpc is a rate-compatible punctured convolutional code, from type-2 to type-3.
type rcpc struct {
	mother  *mother
	uncoded int // leading bits that bypass the code
	steps   int // bits that go through it, with the tail
	sent    []tap
}

// tap names one output of the mother code.
type tap struct {
	step      uint16
	generator uint8
}

func newRCPC(m *mother, uncoded int, segments ...segment) *rcpc {
	c := &rcpc{mother: m, uncoded: uncoded}
	for _, s := range segments {
		for j := range s.out {
			v := s.puncturing.source(j)
			c.sent = append(c.sent, tap{uint16(c.steps + v/m.outputs), uint8(v % m.outputs)})
		}
		c.steps += s.in
	}
	return c
}

func (c *rcpc) encode(dst, type2 bits.String) bits.String {
	var outputs [maxSteps]uint8
	var register uint8
	for i, b := range type2[c.uncoded:] {
		register = (register<<1 | b) & 31
		outputs[i] = c.mother.output[register]
	}
	dst = append(dst, type2[:c.uncoded]...)
	for _, t := range c.sent {
		dst = append(dst, outputs[t.step]>>t.generator&1)
	}
	return dst
}

// place is where decode wants type-3 bit i: first the uncoded bits, then
// maxOutputs for each step.
func (c *rcpc) place(i int) int {
	if i < c.uncoded {
		return i
	}
	t := c.sent[i-c.uncoded]
	return c.uncoded + maxOutputs*int(t.step) + int(t.generator)
}

// decode takes zeros for the bits that were punctured.
func (c *rcpc) decode(dst bits.String, placed []int8) bits.String {
	var survivors [maxSteps]uint16
	dst = slices.Grow(appendHard(dst, placed[:c.uncoded]), c.steps)
	c.mother.trellis.Viterbi(dst[len(dst):][:c.steps], placed[c.uncoded:], survivors[:])
	return dst[:len(dst)+c.steps]
}

func parity(v uint32) uint8 {
	v ^= v >> 16
	v ^= v >> 8
	v ^= v >> 4
	return uint8(uint32(0x6996)>>(v&15)) & 1
}
