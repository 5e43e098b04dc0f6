package burst

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// Build appends a burst to dst. aach and data are type-5 bits, laid out as in
// Received; uplink bursts have no aach. It panics if a length does not fit the kind.
func Build(dst bits.String, kind Kind, aach, data bits.String) bits.String {
	l := &layouts[kind]
	if len(aach) != total(l.aach) || len(data) != total(l.data) {
		panic(fmt.Sprintf("burst: %v takes %d + %d bits, got %d + %d",
			kind, total(l.aach), total(l.data), len(aach), len(data)))
	}
	dst = slices.Grow(dst, l.length)[:len(dst)+l.length]
	b := dst[len(dst)-l.length:]
	for _, f := range l.fixed {
		copy(b[f.Offset:], f.Bits)
	}
	copy(b[l.tones.Offset:], l.tones.Bits)
	scatter(b, aach, l.aach)
	scatter(b, data, l.data)
	for _, a := range l.adjustments {
		a.apply(b)
	}
	return dst
}

// Discontinuous is the part of a continuous downlink burst that makes up its
// discontinuous form (9.4.4.2.7, 9.4.4.2.8).
func Discontinuous(continuous bits.String) bits.String { return continuous[10:502] }

// Turn is the phase change that sends two bits, in eighths of a circle (5.4).
func Turn(first, second byte) int {
	return int((1 + 2*second) * (1 - 2*first) & 7)
}

func (a adjustment) apply(b bits.String) {
	sum := 0
	for i := a.over.offset; i < a.over.offset+a.over.length; i += 2 {
		sum += Turn(b[i], b[i+1])
	}
	for pair := range byte(4) {
		if first, second := pair>>1, pair&1; (sum+Turn(first, second))%8 == 0 {
			b[a.offset], b[a.offset+1] = first, second
		}
	}
}

func scatter(b, src bits.String, spans []span) {
	for _, s := range spans {
		src = src[copy(b[s.offset:s.offset+s.length], src):]
	}
}

func total(spans []span) (n int) {
	for _, s := range spans {
		n += s.length
	}
	return n
}
