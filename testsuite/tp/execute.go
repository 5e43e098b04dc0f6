package tp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// Bench is what a purpose runs on.
type Bench interface {
	// Step lets the smallest unit of air time pass. After an error, such as lost
	// samples, no verdict can be trusted.
	Step() error
	// Now is the air time since the purpose began.
	Now() time.Duration
	// Where is the same in the air interface's own numbers.
	Where() string
	// Doubt says why a message may have been lost on the way, or is empty.
	Doubt() string
}

// Script is the sequential code of a purpose.
type Script struct {
	Preamble, Body func()
}

// NewT prepares a purpose to run on the bench.
func NewT(bench Bench, env Env) *T {
	return &T{bench: bench, env: env, phase: Preamble, outcome: Outcome{Verdict: Pass, Basis: Standard}}
}

// Execute runs the script as a coroutine, stepping the bench whenever the script
// waits. The guard time ends a script that would wait for ever.
func (t *T) Execute(ctx context.Context, guard time.Duration, script Script) Outcome {
	resume, abandon := iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		if t.run(Preamble, script.Preamble) {
			t.runBody(script.Body)
		}
		for _, step := range slices.Backward(t.postambles) {
			t.run(Postamble, step)
		}
	})
	defer abandon() // should the bench panic
	for _, waiting := resume(); waiting; _, waiting = resume() {
		if err := t.step(ctx, guard); err != nil {
			t.outcome.Disturbed = errors.Is(err, radio.ErrDisturbed) && t.phase != Postamble
			t.conclude(Inconclusive, fmt.Sprintf("%v (%s)", err, t.bench.Where()))
			abandon()
		}
	}

	out := t.outcome
	out.AirTime = t.bench.Now()
	// The tester composes its slots before it hears those that precede them.
	slices.SortStableFunc(out.Log, func(a, b Entry) int { return cmp.Compare(a.At, b.At) })
	return out
}

func (t *T) step(ctx context.Context, guard time.Duration) error {
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("stopped: %w", ctx.Err())
	case t.bench.Now() >= guard:
		return fmt.Errorf("the guard time of %v ran out", guard)
	}
	return t.bench.Step()
}

func (t *T) runBody(body func()) {
	t.exposure = exposure{bodyStart: t.bench.Now()}
	if t.run(Body, body) && t.exposure.silence {
		t.weigh(t.exposure.bodyStart, t.exposure.blind)
	}
}

// run reports whether the phase came to its end.
func (t *T) run(phase Phase, steps func()) (finished bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (stop{}) {
			t.conclude(Error, fmt.Sprintf("defect in the purpose or the tester: %v", cause))
		}
	}()
	t.phase = phase
	steps()
	return true
}
