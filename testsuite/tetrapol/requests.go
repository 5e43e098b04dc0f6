package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// procedure is what the purposes about one procedure share. Its methods are the
// patterns that the document repeats for most of them.
type procedure struct {
	name    terminal.Procedure
	only    tp.Condition
	initial step
	begins  step // up to its first TSDU
}

// stage is how far a procedure has come when the event under test happens.
type stage struct {
	when  string
	steps step
}

var (
	atOnce    = stage{"before any answer", seq()}
	afterAck  = stage{"after D_ACK", acknowledged}
	afterAuth = stage{"after authentication", seq(acknowledged, authenticates)}
)

func (p procedure) purpose(ref, title string, body step, bugs ...polfault.Bug) purpose {
	return purpose{Ref: ref, Title: title, Select: p.only, Initial: p.initial, Body: body, Faults: append(bugs, polfault.StaysBusy(p.name))}
}

// granted is a request that the network challenges and authorises. It begins with asks.
func (p procedure) granted(ref, how string, asks step, bugs ...polfault.Bug) purpose {
	return p.purpose(ref, fmt.Sprintf("Completes the %s %s", p.name, how),
		seq(asks, acknowledged, authenticates, authorised, sendsEmpty, entersIdle),
		append(bugs, omits(tsdu.UAuthentication{}, p.name), ignores(tsdu.DAuthorisation{}, p.name))...)
}

// ended is a procedure that the network ends with m.
func (p procedure) ended(ref string, s stage, m tsdu.TSDU) purpose {
	why, _ := tsdu.Field[tsdu.Cause](m)
	return p.purpose(ref, fmt.Sprintf("Ends the %s on %s %q %s", p.name, tsdu.Name(m), why, s.when),
		seq(after(p.begins, s.steps), accepts(m), sendsEmpty, entersIdle),
		polfault.DropsCause(why))
}

func (p procedure) refused(ref string, s stage, why tsdu.Cause) purpose {
	return p.ended(ref, s, tsdu.DRefusal{Cause: why})
}

func (p procedure) rejected(ref string, s stage, why tsdu.Cause) purpose {
	return p.ended(ref, s, tsdu.DReject{Cause: why})
}

// aborted is a procedure that the user cancels, with U_ABORT.
func (p procedure) aborted(ref string, s stage) purpose {
	return p.purpose(ref, fmt.Sprintf("Aborts the %s when its user cancels %s", p.name, s.when),
		seq(after(p.begins, s.steps), cancels, aborts(tsdu.ClearedByUser), entersIdle),
		polfault.NeverAborts, wrongCause(tsdu.UAbort{}))
}

// withdrawn is one that the user cancels too late for that.
func (p procedure) withdrawn(ref string, s stage) purpose {
	return p.purpose(ref, fmt.Sprintf("Withdraws from the %s when its user cancels %s", p.name, s.when),
		seq(after(p.begins, s.steps), cancels, sendsEmpty, entersIdle),
		polfault.AlwaysAborts)
}

// timing is a stage at which a timer runs, with the faults of starting it at another.
type timing struct {
	stage
	timer polprofile.Timer
	bugs  faults
}

// startedAt is a timer that the last TSDU of the stage starts.
func startedAt(s stage, timer polprofile.Timer) timing {
	return timing{stage{s.when, seq(s.steps, setsTimer)}, timer, nil}
}

// runningAt is a timer that the procedure's first TSDU starts, and that runs on through the stage.
func runningAt(s stage, timer polprofile.Timer) timing {
	return timing{stage{s.when, seq(setsTimer, pauses(timer, timer), s.steps)}, timer, faults{polfault.Restarts(timer)}}
}

// succeeding is a timer that the answer to a challenge starts, in place of the one that D_ACK started.
func succeeding(first polprofile.Timer, challenged step, timer polprofile.Timer) timing {
	return timing{stage{afterAuth.when, seq(acknowledged, pauses(first, timer), challenged, setsTimer)}, timer, faults{polfault.NotStarted(timer)}}
}

func abortsAfter(timer polprofile.Timer) step {
	return seq(expiresWith(timer, tsdu.UAbort{}, cause(tsdu.ApplicationEvent)), emptied)
}

func (p procedure) abortsOn(ref string, s timing) purpose {
	return p.purpose(ref, fmt.Sprintf("Aborts the %s when %s runs out %s", p.name, s.timer, s.when),
		seq(after(p.begins, s.steps), abortsAfter(s.timer), entersIdle),
		mistimed(s.timer, append(s.bugs, wrongCause(tsdu.UAbort{}))...)...)
}

func (p procedure) withdrawsOn(ref string, s timing) purpose {
	return p.purpose(ref, fmt.Sprintf("Withdraws from the %s when %s runs out %s", p.name, s.timer, s.when),
		seq(after(p.begins, s.steps), expiresWith(s.timer, tsdu.UEmpty{}), entersIdle),
		mistimed(s.timer, append(s.bugs, polfault.AlwaysAborts)...)...)
}

func (p procedure) idlesOn(ref string, s timing) purpose {
	return p.purpose(ref, fmt.Sprintf("Gives the %s up when %s runs out %s", p.name, s.timer, s.when),
		seq(after(p.begins, s.steps), expiresUnheard(s.timer), entersIdle),
		mistimed(s.timer, append(s.bugs, polfault.TimeoutUnregisters)...)...)
}
