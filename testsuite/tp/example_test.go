package tp_test

import (
	"context"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// emptyBench has no handset. Each step is 100 ms of air time.
type emptyBench struct{ now time.Duration }

func (b *emptyBench) Step() error        { b.now += 100 * time.Millisecond; return nil }
func (b *emptyBench) Now() time.Duration { return b.now }
func (b *emptyBench) Where() string      { return b.now.String() }
func (b *emptyBench) Doubt() string      { return "" }

// The same step gives a fail in the body, and leaves the verdict open in the preamble.
func ExampleT_Execute() {
	var t *tp.T
	nothing, expect := func() {}, func() {
		if !t.Until(time.Second, func() bool { return false }) {
			t.Failf("got nothing, want an answer")
		}
	}
	for _, script := range []tp.Script{{Preamble: nothing, Body: expect}, {Preamble: expect, Body: nothing}} {
		t = tp.NewT(new(emptyBench), tp.Env{})
		outcome := t.Execute(context.Background(), time.Minute, script)
		fmt.Printf("%s: %s\n", outcome.Verdict, outcome.Reason)
	}
	// Output:
	// fail: got nothing, want an answer (1s)
	// inconclusive: initial state not reached: got nothing, want an answer (1s)
}
