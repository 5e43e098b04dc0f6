// Package babble helps tests play a peer that may send anything. All that it makes
// follows from a seed.
package babble

import (
	"errors"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/pmrbench/pmrbench/internal/codec"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// Source makes arbitrary input.
type Source struct{ *rand.Rand }

// New returns the source of a seed.
func New(seed uint64) Source { return Source{rand.New(rand.NewPCG(seed, 0xBABB1E))} }

// OneIn is true once in n times.
func (s Source) OneIn(n int) bool { return s.IntN(n) == 0 }

// Pick returns one of the choices.
func Pick[T any](s Source, choices ...T) T { return choices[s.IntN(len(choices))] }

// Bits returns n bits. Some strings are nearly all zeros or ones, since that is
// where absent elements and reserved values lie.
func (s Source) Bits(n int) bits.String {
	b, ones := make(bits.String, n), Pick(s, 1, 4, 8, 8, 15)
	for i := range b {
		if s.IntN(16) < ones {
			b[i] = 1
		}
	}
	return b
}

// Mutate returns b with a few bits turned over, or a stretch or its end replaced.
func (s Source) Mutate(b bits.String) bits.String {
	b = slices.Clone(b)
	at := s.IntN(len(b) + 1)
	switch {
	case len(b) == 0 || s.OneIn(3):
		return append(b[:at], s.Bits(s.IntN(200))...)
	case s.OneIn(2):
		copy(b[at:], s.Bits(1+s.IntN(12)))
	default:
		for range 1 + s.IntN(3) {
			b[s.IntN(len(b))] ^= 1
		}
	}
	return b
}

// Like returns a mutation of b that a decoder accepts, or else b.
func (s Source) Like(b bits.String, decode func(bits.String) error) bits.String {
	for range 20 {
		m := s.Mutate(b)
		if decode(m) == nil {
			return m
		}
		if m, ok := Fit(append(m, s.Bits(100)...), decode); ok {
			return m
		}
	}
	return b
}

// Fit looks for the start of b that is a whole PDU, since few strings end just where one does.
func Fit(b bits.String, decode func(bits.String) error) (bits.String, bool) {
	n := sort.Search(len(b), func(n int) bool { return !errors.Is(decode(b[:n]), codec.ErrShort) })
	return b[:n], decode(b[:n]) == nil
}

// Text returns a mutation of a text: a stretch is dropped, doubled or replaced.
func (s Source) Text(text []byte) []byte {
	from := s.IntN(len(text) + 1)
	to := min(from+s.IntN(Pick(s, 2, 8, 64)), len(text))
	with := Pick(s, "", "", string(text[from:to])+string(text[from:to]), "0", "-1", "99999999999999999999", "\x00\xff\x1b", "\r\n", `"`, "<", ";", ",")
	return slices.Concat(text[:from], []byte(with), text[to:])
}
