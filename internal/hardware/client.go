package hardware

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/mcptt"
)

// Client runs the MCPTT reference client, for so many seconds or, with 0, until its
// commands end.
func (b Bench) Client(ctx context.Context, fault string, seconds float64) error {
	if _, err := airTime(seconds); err != nil {
		return err
	}
	in := b.In
	if seconds > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(seconds*float64(time.Second)))
		defer cancel()
		idle, end := io.Pipe() // outlasts the commands
		context.AfterFunc(ctx, func() { end.Close() })
		in = io.MultiReader(in, idle)
	}
	err := mcptt.Client(ctx, b.Config.MCPTT, mcptt.ClientOptions{Fault: fault, In: in, Out: b.Out})
	if errors.Is(err, ctx.Err()) {
		return nil
	}
	return err
}
