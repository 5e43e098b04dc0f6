package runner

import (
	"cmp"
	"context"
	"fmt"
	"time"
)

// pool runs numbered tasks in order, a few at a time. Only work is called on
// other goroutines.
type pool[T any] struct {
	started  func(task int)
	work     func(ctx context.Context, task int) T
	finished func(task int, result T) error
	// ticked is called at each of ticks, which may be nil.
	ticks  <-chan time.Time
	ticked func() error
}

// run returns when no task is running any more. Once ctx ends or finished
// fails, it starts no task and drops the results of those that were cut short.
func (p pool[T]) run(ctx context.Context, tasks, jobs int) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type ending struct {
		task   int
		result T
		whole  bool
	}
	endings := make(chan ending)
	for next, running := 0, 0; ; {
		for ; next < tasks && running < jobs && ctx.Err() == nil; next, running = next+1, running+1 {
			p.started(next)
			go func(task int) {
				result := p.work(ctx, task)
				endings <- ending{task, result, ctx.Err() == nil}
			}(next)
		}
		if running == 0 {
			return err
		}
		select {
		case e := <-endings:
			if running--; e.whole && err == nil {
				err = p.finished(e.task, e.result)
			}
		case <-p.ticks:
			err = cmp.Or(err, p.ticked())
		}
		if err != nil {
			cancel()
		}
	}
}

func checkJobs(jobs int) error {
	if jobs < 1 {
		return fmt.Errorf("--jobs: got %d, want at least 1", jobs)
	}
	return nil
}
