package virtual

import (
	"slices"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	blockSize = 1024
	// guard zeros on each side of a block let the delay filter run over its
	// edges. The filter is linear, so the outputs of neighbours add up to that
	// of the whole signal.
	guard = taps - 1
)

// block is an unbroken piece of a transmission, scaled so that power 1 is 0 dBm.
type block struct {
	at        radio.Index
	n         int
	frequency radio.Hz
	padded    [guard + blockSize + guard]complex64
}

func (b *block) end() radio.Index { return b.at + radio.Index(b.n) }

// backlog holds what a radio has written until the others have read it.
// Silence takes no room and no time.
type backlog struct {
	blocks []*block // in rising order
	spare  []*block
}

func (l *backlog) append(samples []complex64, at radio.Index, frequency radio.Hz, gain float32) {
	for len(samples) > 0 {
		b := l.blockFor(at, frequency)
		n := min(len(samples), blockSize-b.n)
		room := b.padded[guard+b.n:]
		for i, x := range samples[:n] {
			room[i] = complex(gain*real(x), gain*imag(x))
		}
		clear(room[n : n+guard])
		b.n += n
		samples, at = samples[n:], b.end()
	}
}

// blockFor gives a block with room that ends at index at.
func (l *backlog) blockFor(at radio.Index, frequency radio.Hz) *block {
	if n := len(l.blocks); n > 0 {
		if b := l.blocks[n-1]; b.end() == at && b.frequency == frequency && b.n < blockSize {
			return b
		}
	}
	var b *block
	if n := len(l.spare); n > 0 {
		b, l.spare = l.spare[n-1], l.spare[:n-1]
	} else {
		b = new(block)
	}
	b.at, b.n, b.frequency = at, 0, frequency
	l.blocks = append(l.blocks, b)
	return b
}

// drop frees the oldest n blocks.
func (l *backlog) drop(n int) {
	l.spare = append(l.spare, l.blocks[:n]...)
	l.blocks = slices.Delete(l.blocks, 0, n)
}
