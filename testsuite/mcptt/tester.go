package mcptt

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/pcap"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// tester is what steps are written against. The server registers the client,
// answers its subscriptions and acknowledges by itself.
type tester struct {
	*tp.T
	*setup
	bench    *bench
	server   *mcserver.Server
	recorder recorder
	notes    []string

	row        *row          // of the step that is running
	acting     upper.Request // what the upper tester has not finished yet
	acted      bool          // the next message awaited is the result of an action
	stimulus   time.Duration // when the client was last given something to show
	unreadable string        // what was wrong with the client's last bad SIP message
	call       *mcserver.Call
	memory
}

func (s *setup) newTester(ctx context.Context, env tp.Env, freeRunning bool) (t *tester, err error) {
	t = &tester{setup: s, row: &row{}, recorder: recorder{streams: pcap.Streams{}, speech: map[bool]int{}}}
	if t.bench, err = s.newBench(ctx, env, freeRunning, t.record); err != nil {
		return nil, err
	}
	t.T, t.server = tp.NewT(t.bench, env), t.bench.server
	t.Adapted("Run in clear: no IPsec (5.4.2 has it), no identity or key management (5.3.2), and no XML or media protection (table 5.5.8.1-1 turns it on).")
	return t, nil
}

func (t *tester) note(text string) {
	if !slices.Contains(t.notes, text) {
		t.notes = append(t.notes, text)
	}
}

// remark adds to the step's row.
func (t *tester) remark(format string, args ...any) {
	t.row.Detail = strings.TrimPrefix(t.row.Detail+"; "+fmt.Sprintf(format, args...), "; ")
}

// maxNotes bounds the warnings, whose texts a client can vary without end.
const maxNotes = 100

// warnIf is for a check that the documents do not quote.
func (t *tester) warnIf(condition bool, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); condition && len(t.notes) < maxNotes && !strings.Contains(t.row.Detail, text) {
		t.remark("warning: %s", text)
		t.note(fmt.Sprintf("Warning, %s: %s.", t.bench.Where(), text))
	}
}

// failIf marks the step as failed, and lets the run go on.
func (t *tester) failIf(condition bool, format string, args ...any) {
	if !condition {
		return
	}
	if doubt := t.bench.Doubt(); doubt != "" {
		t.unsure("%s; but %s", fmt.Sprintf(format, args...), doubt)
	} else {
		t.judge(tp.Fail, fmt.Sprintf(format, args...))
	}
}

// unsure marks the step as inconclusive, and lets the run go on.
func (t *tester) unsure(format string, args ...any) {
	t.judge(tp.Inconclusive, fmt.Sprintf(format, args...))
}

func (t *tester) judge(verdict tp.Verdict, reason string) {
	t.remark("%s", reason)
	t.Log("", string(verdict), reason)
	if r := t.row; r.reason == "" || verdict == tp.Fail && r.verdict != tp.Fail {
		r.verdict, r.reason = verdict, fmt.Sprintf("%s (%s)", reason, t.bench.Where())
	}
}

// halt fails the step and ends the run, since the later steps make no sense.
func (t *tester) halt(format string, args ...any) {
	t.failIf(true, format, args...)
	t.Failf(format, args...)
}

// act has the upper tester start on an action. The run goes on meanwhile, since
// the client's timers do not wait for a human to confirm it.
func (t *tester) act(r upper.Request) {
	t.finishAction()
	t.Log(tp.User, r.String(), "")
	t.bench.user.Begin(r)
	t.acting, t.acted = r, true
}

func (t *tester) finishAction() {
	if r := t.acting; r != nil {
		if reply := t.reply(); reply.Err != nil {
			t.Inconclusivef("the upper tester could not act on %q: %v", r.String(), reply.Err)
		}
	}
}

func (t *tester) reply() (reply upper.Reply) {
	r := t.acting
	t.acting, t.acted = nil, false
	if !t.Until(t.PIXIT.UserTime, func() bool { reply = t.bench.user.Poll(); return reply.Done }) {
		t.Inconclusivef("no reply from the upper tester within %v to: %v", t.PIXIT.UserTime, r)
	}
	return reply
}

// do is for an action that no message is expected of.
func (t *tester) do(r upper.Request) {
	t.act(r)
	t.finishAction()
}

// shows checks what the user is shown. A program may look sooner than the client
// can show it, so a wrong answer within the response time is asked for again.
func (t *tester) shows(question upper.Request, want bool, complaint string) {
	for due := t.stimulus + t.PIXIT.ResponseTime; ; {
		t.act(question)
		late := t.bench.Now() >= due
		switch reply := t.reply(); {
		case reply.Err != nil:
			t.unsure("the upper tester could not answer %q: %v", question.String(), reply.Err)
			return
		case reply.Yes == want:
			return
		case late:
			t.failIf(true, "%s", complaint)
			return
		}
		t.Wait(due - t.bench.Now())
	}
}

// await waits for the client, and returns how long it was allowed.
func (t *tester) await(done func() bool) (limit time.Duration, ok bool) {
	limit = t.PIXIT.ResponseTime
	if t.acted {
		limit, t.acted = t.PIXIT.ActionTime, false
		replied := t.Until(t.PIXIT.UserTime, func() bool { return done() || t.bench.user.Poll().Done })
		if !replied {
			t.Inconclusivef("no reply from the upper tester within %v to: %v", t.PIXIT.UserTime, t.acting)
		} else if !done() {
			t.finishAction()
		}
	}
	return limit, t.Until(limit, done)
}
