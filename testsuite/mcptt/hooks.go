package mcptt

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

var releaseConnection = action{"The LTE network releases the connection", func(t *tester) {
	t.row.Outcome = notObserved
	if t.bench.reference != nil || len(t.Network.ReleaseHook) == 0 {
		return
	}
	err := t.runHook(t.Network.ReleaseHook)
	if t.warnIf(err != nil, "release_hook: %v", err); err == nil {
		t.remark("release_hook has run")
	}
}}

// setCells applies a row of table 5.4.9.3-1.
func (t *tester) setCells(hook []string, on int) {
	switch {
	case t.bench.reference != nil:
		t.row.Outcome = notObserved
		t.remark("the reference client has no LTE")
	case len(hook) == 0:
		t.do(upper.MCPTTSetCells{On: on})
	default:
		if err := t.runHook(hook); err != nil {
			t.Inconclusivef("the hook for cell %d: %v", on, err)
		}
	}
}

// runHook runs one of the lab's programs, while the server goes on. What it prints
// stays out of the results, since a core network's tools may print keys.
func (t *tester) runHook(command []string) error {
	t.Log(tp.Tester, "hook", command[0])
	ctx, cancel := context.WithTimeout(t.bench.ctx, t.Network.HookTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	result := make(chan error, 1)
	go func() { result <- cmd.Run() }()
	for len(result) == 0 {
		t.Tick()
	}
	err := <-result
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fmt.Errorf("it took longer than %v", t.Network.HookTimeout)
	}
	return err
}
