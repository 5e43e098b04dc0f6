package polframe

import (
	"math"
	"math/bits"
	"slices"
)

func mask(n int) uint64 { return 1<<n - 1 }

// crc divides n bits, the lowest being the highest power, by a generator of some
// degree, which is given reversed and without its highest term. The remainder's
// highest power is lowest too.
func crc(register, v uint64, n int, generator uint64) uint64 {
	for ; n > 0; n, v = n-1, v>>1 {
		register = register>>1 ^ (register^v)&1*generator
	}
	return register
}

const (
	crc3Generator  = 0b110        // D^3 + D + 1
	crc5Generator  = 0b10100      // D^5 + D^2 + 1
	crc10Generator = 0b1001011011 // D^10 + D^9 + D^8 + D^6 + D^5 + D^3 + 1
)

var crc5Table = func() (table [256]uint8) {
	for octet := range table {
		table[octet] = uint8(crc(0, uint64(octet), 8, crc5Generator))
	}
	return table
}()

// dataCRC covers u0 to u68.
func dataCRC(f *Frame) uint64 {
	register := uint8(crc(0, uint64(f.FN)<<1|1, 3, crc5Generator))
	for _, octet := range f.Block {
		register = crc5Table[register^octet]
	}
	return crc(uint64(register), f.asb(), 2, crc5Generator)
}

// voiceCRC covers u0 to u22.
func voiceCRC(u uint64) uint64 { return crc(0, u, firstBits-3, crc3Generator) ^ 0b111 }

func (f *Frame) asb() uint64 { return uint64(f.X&1 | f.Y&1<<1) }

// convolve is the code of constraint length 3 from the zero state: generators
// 1 + D + D^2 and 1 + D^2.
func convolve(v uint64) (a, b uint64) { return v ^ v<<1 ^ v<<2, v ^ v<<2 }

// biteTail folds what spills over the end of the first part onto its start.
func biteTail(x uint64) uint64 { return (x ^ x>>firstBits) & mask(firstBits) }

func encodeFirst(v uint64) uint64 {
	a, b := convolve(v)
	return biteTail(a) | biteTail(b)<<32
}

// syndrome is the parity checks of a data frame's two parts: zero without errors.
type syndrome struct{ first, second uint64 }

func (s syndrome) xor(t syndrome) syndrome { return syndrome{s.first ^ t.first, s.second ^ t.second} }

func (s syndrome) weight() int { return bits.OnesCount64(s.first) + bits.OnesCount64(s.second) }

func check(c Bits) syndrome {
	// Each output, put through the other's generator, gives the same.
	cross := func(a, b uint64) uint64 { return a ^ a<<2 ^ b ^ b<<1 ^ b<<2 }
	return syndrome{biteTail(cross(c[0]&mask(32), c[0]>>32)), cross(c[1], c[2])}
}

// softPair is the two outputs of one step of the code: positive for 0.
type softPair struct{ a, b int32 }

// viterbi finds the input that agrees best with the outputs, and starts and ends
// in a state: the last two bits, the newest lowest.
func viterbi(steps []softPair, state int) (v uint64, agreement int32) {
	const unreached = math.MinInt32 / 2
	metric := [4]int32{unreached, unreached, unreached, unreached}
	metric[state] = 0
	var choices [secondBits]uint8
	for j, s := range steps {
		same, differ := s.a+s.b, s.b-s.a
		from := [4][2]int32{
			{metric[0] + same, metric[2] - same},
			{metric[0] - same, metric[2] + same},
			{metric[1] + differ, metric[3] - differ},
			{metric[1] - differ, metric[3] + differ},
		}
		for to, m := range from {
			metric[to] = max(m[0], m[1])
			choices[j] |= uint8(uint32(m[0]-m[1])>>31) << to
		}
	}
	agreement = metric[state]
	for j := range slices.Backward(steps) {
		v |= uint64(state&1) << j
		state = state>>1 | int(choices[j]>>state&1)<<1
	}
	return v, agreement
}
