package runner

import (
	"context"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// mostAttempts ends a series that neither agrees nor disagrees.
const mostAttempts = 8

// series is the attempts at one case so far.
type series []attempt

// repeat runs a case until its verdict stands. One that a lost block could explain
// has to come again, on fresh randomness.
func repeat(ctx context.Context, env tp.Env, once func(tp.Env) attempt) attempt {
	s := series{once(env)}
	for record := env.Record; s.open() && ctx.Err() == nil; {
		if env.Attempt++; record != nil {
			suffix := fmt.Sprint("-attempt-", env.Attempt+1)
			env.Record = func(direction string, rate, centre radio.Hz) (tp.SampleWriter, error) {
				return record(direction+suffix, rate, centre)
			}
		}
		s = append(s, once(env))
	}
	return s.joined()
}

func (s series) last() attempt { return s[len(s)-1] }

func (s series) count(matches func(attempt) bool) (n int) {
	for _, a := range s {
		if matches(a) {
			n++
		}
	}
	return n
}

func (s series) find(v tp.Verdict) int {
	return slices.IndexFunc(s, func(a attempt) bool { return a.Verdict == v })
}

// needed is how many attempts must agree on an unsure verdict. At 2 % of blocks
// lost, a check that takes many blocks fails every few attempts, so two are too few.
func (s series) needed(v tp.Verdict) int {
	n := 2
	if v == tp.Fail {
		n++
	}
	if slices.ContainsFunc(s, func(a attempt) bool { return a.AirErrors }) {
		n += 2
	}
	return n
}

func (s series) disagrees() bool { return s.find(tp.Pass) >= 0 && s.find(tp.Fail) >= 0 }

// stands reports whether the last attempt's verdict is the case's.
func (s series) stands() bool {
	a := s.last()
	switch {
	case a.Verdict == tp.Error, a.Verdict == tp.Skipped:
		return true
	case a.Verdict == tp.Inconclusive, s.disagrees():
		return false
	}
	return a.Unsure == "" || s.count(func(b attempt) bool { return b.Verdict == a.Verdict && b.Check == a.Check }) >= s.needed(a.Verdict)
}

// open reports whether another attempt could settle anything.
func (s series) open() bool {
	a := s.last()
	switch {
	case s.stands(), s.disagrees(), a.lost != nil, a.Final, len(s) == mostAttempts:
		return false
	case a.Verdict != tp.Inconclusive:
		return true
	}
	void := s.count(func(b attempt) bool { return b.Verdict == tp.Inconclusive })
	return (a.Disturbed || a.Unsure != "") && void < 2 || a.AirErrors && void < 3
}

// joined is the series as one attempt, with every log and trace in order.
func (s series) joined() attempt {
	if len(s) == 1 && (s.stands() || s[0].Verdict == tp.Inconclusive) {
		return s[0]
	}
	all := s.last()
	all.Log, all.Trace, all.AirTime, all.Notes = nil, nil, 0, slices.Clone(all.Notes)
	for i, a := range s {
		if i > 0 {
			all.Log = append(all.Log, tp.Entry{At: all.AirTime, Phase: tp.Preamble, Name: tp.AttemptName(i), Detail: s[i-1].whyAgain()})
			all.Notes = append(all.Notes, fmt.Sprintf("attempt %d of %d gave %s; %s", i, len(s), describe(s[i-1].Outcome), s[i-1].whyAgain()))
		}
		all.add(a)
	}
	if !s.stands() {
		s.leaveOpen(&all.Outcome)
	}
	return all
}

// add puts another attempt's log and trace after this one's.
func (a *attempt) add(next attempt) {
	for _, e := range next.Log {
		e.At += a.AirTime
		a.Log = append(a.Log, e)
	}
	for _, p := range next.Trace {
		p.At += a.AirTime
		a.Trace = append(a.Trace, p)
	}
	a.AirTime += next.AirTime
}

func (a attempt) whyAgain() string {
	if a.Disturbed {
		return "the rig is aligned again"
	}
	return "a lost block could explain that: " + a.Unsure
}

// leaveOpen says why a series has no verdict. If no attempt had one, the last says it.
func (s series) leaveOpen(o *tp.Outcome) {
	o.Verdict = tp.Inconclusive
	switch failed, passed := s.find(tp.Fail), s.find(tp.Pass); {
	case failed >= 0 && passed >= 0:
		o.Phase, o.Reason = tp.Body, fmt.Sprintf("%s; but that did not repeat: attempt %d failed and attempt %d passed", s[failed].Reason, failed+1, passed+1)
	case failed >= 0:
		o.Phase, o.Reason = tp.Body, fmt.Sprintf("%s; but that did not repeat often enough to count, and %s", s[failed].Reason, s[failed].Unsure)
	case passed >= 0:
		o.Phase, o.Reason = tp.Body, "silence proves nothing: "+s[passed].Unsure
	}
}
