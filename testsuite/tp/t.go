package tp

import (
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// T is a purpose while it runs. Its methods must be called from the script.
type T struct {
	bench      Bench
	env        Env
	yield      func(struct{}) bool
	phase      Phase
	outcome    Outcome
	postambles []func()
	assuming   string // see Assume
	exposure   exposure
	actedBy    time.Duration // see Ask
}

// stop unwinds the current phase once its verdict is set.
type stop struct{}

// Tick lets the bench take one step of air time.
func (t *T) Tick() {
	if !t.yield(struct{}{}) {
		panic(stop{})
	}
}

// Until lets air time pass until done reports true, and reports false if that
// takes longer than limit. The first wait after Ask counts its limit from when the
// user has surely acted.
func (t *T) Until(limit time.Duration, done func() bool) bool {
	deadline := max(t.bench.Now(), t.actedBy) + limit
	for t.actedBy = 0; !done(); t.Tick() {
		if t.bench.Now() >= deadline {
			return false
		}
	}
	return true
}

// Wait lets air time pass.
func (t *T) Wait(d time.Duration) { t.Until(d, func() bool { return false }) }

// AwaitAction waits until the user has surely acted, where nothing on air shows it.
func (t *T) AwaitAction() { t.Wait(0) }

// Ask has an upper tester carry out a request within the limit, and returns its
// answer. If the action may come later than the reply, the next wait allows for that.
func (t *T) Ask(user upper.Tester, limit time.Duration, r upper.Request) (yes bool) {
	t.AwaitAction()
	t.Log(User, r.String(), "")
	user.Begin(r)
	var reply upper.Reply
	if !t.Until(limit, func() bool { reply = user.Poll(); return reply.Done }) {
		t.outcome.Final = true // a better air would not help
		t.Inconclusivef("no reply from the upper tester within %v to: %v", limit, r)
	}
	if reply.Err != nil {
		t.Inconclusivef("the upper tester could not act on %q: %v", r.String(), reply.Err)
	}
	t.actedBy = t.bench.Now() + reply.Within
	return reply.Yes
}

// Postamble adds a step that puts the handset back in order, whatever the
// verdict. The last one added runs first.
func (t *T) Postamble(step func()) { t.postambles = append(t.postambles, step) }

// Failf ends the phase because the handset did not do as the standard says. That
// is a fail only in the body, and only if the bench is beyond doubt.
func (t *T) Failf(format string, args ...any) {
	if t.phase == Body {
		t.Blind("what did not come may have been lost")
	}
	t.FailAtf(t.bench.Where(), format, args...)
}

// FailAtf is Failf for something that was heard, at that time on air.
func (t *T) FailAtf(where, format string, args ...any) {
	reason := fmt.Sprintf("%s (%s)", fmt.Sprintf(format, args...), where)
	verdict := Fail
	if t.undecided() {
		t.outcome.Check = callPath()
		t.weigh(0, t.exposure.blind)
	}
	if doubt := t.bench.Doubt(); doubt != "" {
		verdict, reason = Inconclusive, reason+"; but "+doubt
	}
	if t.env.User != nil && t.outcome.Basis == Provisional {
		verdict, reason = Inconclusive, reason+"; but the purpose is provisional"
		t.outcome.Final = t.outcome.Final || t.phase == Body
	}
	if t.assuming != "" {
		verdict, reason = Inconclusive, t.assuming+": "+reason
	}
	if t.phase != Body {
		verdict = Inconclusive
	}
	t.conclude(verdict, reason)
	panic(stop{})
}

// Assume runs steps that a body depends on but does not test, such as its
// stimulus. If they fail, the verdict is inconclusive, and trouble says why.
func (t *T) Assume(trouble string, steps func()) {
	defer func(outer string) { t.assuming = outer }(t.assuming)
	t.assuming = trouble
	steps()
}

// Inconclusivef ends the phase without a judgement on the handset.
func (t *T) Inconclusivef(format string, args ...any) {
	if t.undecided() {
		t.weigh(0, "")
	}
	t.conclude(Inconclusive, fmt.Sprintf("%s (%s)", fmt.Sprintf(format, args...), t.bench.Where()))
	panic(stop{})
}

// TrustSilence goes after a wait in which nothing was to be heard. It ends the
// phase if the bench cannot be trusted to hear.
func (t *T) TrustSilence() {
	t.exposure.silence = true
	if doubt := t.bench.Doubt(); doubt != "" {
		t.Inconclusivef("silence proves nothing: %s", doubt)
	}
}

// Adapted records that the verdict rests on today's edition of the standard
// rather than on the purpose's own words, and how.
func (t *T) Adapted(how string) { t.rest(Adapted, how) }

// Provisional records that the verdict rests on a layout or rule that had to be
// invented or recalled.
func (t *T) Provisional(what string) { t.rest(Provisional, what) }

func (t *T) rest(basis Basis, note string) {
	if t.outcome.Basis != Provisional {
		t.outcome.Basis = basis
	}
	t.note(note)
}

func (t *T) note(note string) {
	if !slices.Contains(t.outcome.Notes, note) {
		t.outcome.Notes = append(t.outcome.Notes, note)
	}
}

// Log adds a step to the purpose's log.
func (t *T) Log(from Party, name, detail string) {
	t.LogAt(t.bench.Now(), t.bench.Where(), from, name, detail)
}

// LogAt adds a message to the log, at its own time on air.
func (t *T) LogAt(at time.Duration, where string, from Party, name, detail string) {
	entry := Entry{At: at, Where: where, Phase: t.phase, From: from, Name: name, Detail: detail}
	if t.outcome.Log = append(t.outcome.Log, entry); t.env.Watcher != nil {
		t.env.Watcher.Entry(entry)
	}
}

// CountBlock tells whoever watches of a block from the handset that has a check.
func (t *T) CountBlock(channel fmt.Stringer, bad bool) {
	if t.env.Watcher != nil {
		t.env.Watcher.Block(channel.String(), bad)
	}
}

// Trace adds a packet to the purpose's trace.
func (t *T) Trace(p Packet) { t.outcome.Trace = append(t.outcome.Trace, p) }

// conclude sets the verdict. The first one stands, and what goes wrong in the
// postamble is only noted: the purpose has been judged by then.
func (t *T) conclude(verdict Verdict, reason string) {
	t.Log("", string(verdict), reason)
	switch {
	case t.phase == Postamble && verdict != Error:
		t.note("postamble: " + reason)
	case t.outcome.Verdict == Pass, verdict == Error && t.outcome.Verdict != Error:
		if t.phase == Preamble && verdict == Inconclusive {
			reason = "initial state not reached: " + reason
		}
		t.outcome.Verdict, t.outcome.Reason, t.outcome.Phase = verdict, reason, t.phase
	}
}
