package radio

import (
	"runtime"
	"testing"
)

func TestRingBounds(t *testing.T) {
	r := NewRing[int](3)
	for round := range 3 {
		n := 0
		for item, ok := r.Reserve(); ok; item, ok = r.Reserve() {
			*item = 10*round + n
			r.Commit()
			n++
		}
		if n != 4 || !panics(r.Commit) {
			t.Fatalf("full after %d elements, or Commit went on", n)
		}
		for i := range n {
			if item, ok := r.Peek(); !ok || *item != 10*round+i {
				t.Fatalf("round %d: element %d is wrong or missing", round, i)
			}
			r.Release()
		}
		if _, ok := r.Peek(); ok || !panics(r.Release) {
			t.Fatal("an empty ring gave an element")
		}
	}
}

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

func TestRingConcurrent(t *testing.T) {
	const count = 50_000
	r := NewRing[[3]int](8)
	go func() {
		for i := 0; i < count; {
			item, ok := r.Reserve()
			if !ok {
				runtime.Gosched()
				continue
			}
			*item = [3]int{i, -i, 2 * i}
			r.Commit()
			i++
		}
	}()
	for i := 0; i < count; {
		item, ok := r.Peek()
		if !ok {
			runtime.Gosched()
			continue
		}
		if *item != [3]int{i, -i, 2 * i} {
			t.Fatalf("element %d is %v", i, *item)
		}
		r.Release()
		i++
	}
}
