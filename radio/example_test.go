package radio_test

import (
	"fmt"

	"github.com/pmrbench/pmrbench/radio"
)

// A queue holds samples by their index. Gaps are silent, and what is late is dropped.
func ExampleQueue() {
	q := radio.NewQueue(1024)
	q.Put([]complex64{1, 2}, 99)
	q.Put([]complex64{3}, 102)

	out := make([]complex64, 4)
	_, late := q.Take(out, 100)
	fmt.Println(out, late, "late")
	// Output: [(2+0i) (0+0i) (3+0i) (0+0i)] 1 late
}

// A ring passes items from one goroutine to one other, with no lock and no copy.
func ExampleRing() {
	ring := radio.NewRing[string](4)
	if item, ok := ring.Reserve(); ok {
		*item = "slot 1"
		ring.Commit()
	}
	if item, ok := ring.Peek(); ok {
		fmt.Println(*item)
		ring.Release()
	}
	// Output: slot 1
}
