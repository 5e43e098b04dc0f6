package radio

import (
	"math/bits"
	"sync/atomic"
)

// cacheLine pads the two ends of a ring apart, so that they do not slow each other.
type cacheLine [64]byte

// Ring is a queue between one producer and one consumer. Elements are filled
// and read in place; no method blocks, locks or allocates.
type Ring[T any] struct {
	items []T // a power of two of them
	_     cacheLine
	head  atomic.Uint64 // elements released
	_     cacheLine
	tail  atomic.Uint64 // elements committed
	_     cacheLine
}

// NewRing makes a ring with room for at least size elements.
func NewRing[T any](size int) *Ring[T] {
	return &Ring[T]{items: make([]T, 1<<bits.Len(uint(max(size, 1)-1)))}
}

// Reserve gives the producer the next free element, unless the ring is full.
// The element still holds whatever it was last used for.
func (r *Ring[T]) Reserve() (item *T, ok bool) {
	tail := r.tail.Load()
	if tail-r.head.Load() == uint64(len(r.items)) {
		return nil, false
	}
	return r.at(tail), true
}

// Commit hands the reserved element to the consumer.
func (r *Ring[T]) Commit() {
	if _, ok := r.Reserve(); !ok {
		panic("radio: Commit on a full ring")
	}
	r.tail.Add(1)
}

// Peek gives the consumer the oldest element, unless the ring is empty.
func (r *Ring[T]) Peek() (item *T, ok bool) {
	head := r.head.Load()
	if head == r.tail.Load() {
		return nil, false
	}
	return r.at(head), true
}

// Release hands the oldest element back to the producer.
func (r *Ring[T]) Release() {
	if _, ok := r.Peek(); !ok {
		panic("radio: Release on an empty ring")
	}
	r.head.Add(1)
}

func (r *Ring[T]) at(count uint64) *T { return &r.items[count&uint64(len(r.items)-1)] }
