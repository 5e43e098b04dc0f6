package t1

import "github.com/pmrbench/pmrbench/phy/bits"

const prbsPeriod = 511

// prbs is one period of the sequence of ITU-T O.153, from its nine ones.
var prbs = func() (b [prbsPeriod]byte) {
	for n := range b {
		if b[n] = 1; n >= 9 {
			b[n] = b[n-5] ^ b[n-9]
		}
	}
	return b
}()

// PRBS gives n bits of the 511-bit sequence of ITU-T O.153, from any position.
func PRBS(from int64, n int) bits.String {
	s, first := make(bits.String, n), int(from%prbsPeriod)+prbsPeriod
	for i := range s {
		s[i] = prbs[(first+i)%prbsPeriod]
	}
	return s
}
