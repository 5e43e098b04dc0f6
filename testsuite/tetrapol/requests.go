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

// timed is a stage that starts the timer under test.
func timed(s stage) stage { return stage{s.when, seq(s.steps, setsTimer)} }

// timedFromStart is a stage for a timer that the first TSDU starts.
func timedFromStart(s stage) stage { return stage{s.when, seq(setsTimer, s.steps)} }

func (p procedure) abortsOn(ref string, timer polprofile.Timer, s stage) purpose {
	return p.purpose(ref, fmt.Sprintf("Aborts the %s when %s runs out %s", p.name, timer, s.when),
		seq(after(p.begins, s.steps), expiresWith(timer, tsdu.UAbort{}, cause(tsdu.ApplicationEvent)), emptied, entersIdle),
		mistimed(timer, wrongCause(tsdu.UAbort{}))...)
}

func (p procedure) withdrawsOn(ref string, timer polprofile.Timer, s stage) purpose {
	return p.purpose(ref, fmt.Sprintf("Withdraws from the %s when %s runs out %s", p.name, timer, s.when),
		seq(after(p.begins, s.steps), expiresWith(timer, tsdu.UEmpty{}), entersIdle),
		mistimed(timer, polfault.AlwaysAborts)...)
}

func (p procedure) idlesOn(ref string, timer polprofile.Timer, s stage) purpose {
	return p.purpose(ref, fmt.Sprintf("Gives the %s up when %s runs out %s", p.name, timer, s.when),
		seq(after(p.begins, s.steps), expiresUnheard(timer), entersIdle),
		mistimed(timer, polfault.TimeoutUnregisters)...)
}
