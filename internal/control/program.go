package control

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// A program's exit statuses. No and cannot keep clear of 1 and 2, with which
// scripts crash: a broken script must not fail a handset.
const (
	exitYes    = 0
	exitNo     = 10
	exitCannot = 11
)

// program is a user's program, run once for each request.
type program struct {
	path    string
	args    []string
	timeout time.Duration
}

func newProgram(command []string, timeout time.Duration) (*program, error) {
	path, err := exec.LookPath(command[0])
	return &program{path: path, args: command[1:], timeout: timeout}, err
}

func (p *program) Perform(parent context.Context, request upper.Request) (yes bool, err error) {
	ctx, cancel := context.WithTimeout(parent, p.timeout)
	defer cancel()
	kind := "action"
	if isQuestion(request) {
		kind = "question"
	}
	var said lastWords
	cmd := exec.CommandContext(ctx, p.path, slices.Concat(p.args, arguments(request))...)
	cmd.Env = append(os.Environ(), "PMRBENCH_KIND="+kind, "PMRBENCH_PROMPT="+console.Line(request.String()))
	cmd.Stdout, cmd.Stderr = &said, &said
	cmd.WaitDelay = 500 * time.Millisecond // a child that it leaves running may hold its output open
	killWithChildren(cmd)
	err = cmd.Run()

	switch status := cmd.ProcessState.ExitCode(); {
	case status == exitYes:
		return isQuestion(request), nil
	case status == exitNo && isQuestion(request):
		return false, nil
	case status == exitCannot:
		return false, cannot("the program cannot do it" + said.String())
	case parent.Err() != nil:
		return false, errAbandoned
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return false, fmt.Errorf("the program took longer than %v%v", p.timeout, &said)
	}
	return false, fmt.Errorf("the program failed: %w%v", err, &said)
}

// lastWords keeps the end of a program's output.
type lastWords struct{ text []byte }

func (w *lastWords) Write(p []byte) (int, error) {
	const limit = 300
	w.text = append(w.text, p...)
	w.text = slices.Delete(w.text, 0, max(len(w.text)-limit, 0))
	return len(p), nil
}

// String is the last line, to follow a reason.
func (w *lastWords) String() string {
	text := strings.TrimSpace(string(w.text))
	if text == "" {
		return ""
	}
	return ": " + console.Line(text[strings.LastIndexByte(text, '\n')+1:])
}
