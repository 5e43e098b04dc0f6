package s1ap

import (
	"cmp"
	"fmt"
	"slices"
)

// Outcome is what a capture says of a step, or of a whole procedure.
type Outcome string

// The outcomes. Only a procedure is Inconclusive.
const (
	Pass         Outcome = "pass"
	Fail         Outcome = "fail"
	NotObserved  Outcome = "not observed"
	NotNeeded    Outcome = "not needed" // a conditional step whose condition is false
	Inconclusive Outcome = "inconclusive"
)

// Options is what the network was to give the UE.
type Options struct {
	APN           string // of MCPTT; empty for whichever has the signalling QCI
	SignallingQCI int
	VoiceQCI      int
	VisitedPLMN   string // MCC and MNC of cell 4; empty for any but the first one seen
	// UE, unless negative, is the only eNB UE S1AP ID to look at.
	UE int
}

// Result is one procedure on one connection.
type Result struct {
	Procedure string `json:"procedure"`
	Title     string `json:"title"`
	// UE is the connection's eNB UE S1AP ID. It is nil if the capture has no such procedure.
	UE      *int    `json:"ue,omitempty"`
	Verdict Outcome `json:"verdict"`
	Reason  string  `json:"reason"`
	Steps   []Step  `json:"steps"`
}

// Step is one row of the procedure's table.
type Step struct {
	Number  string  `json:"number"`
	Title   string  `json:"title"`
	Outcome Outcome `json:"outcome"`
	Frame   int     `json:"frame,omitempty"`
	Detail  string  `json:"detail,omitempty"`
}

// Procedure is one of the generic procedures.
type Procedure struct {
	Clause, Title string
	// score says how well a connection fits the procedure; 0 is not at all.
	score func(*connection) int
	steps []step
}

type step struct {
	number, title string
	// judge is nil for a step that never shows in S1AP.
	judge func(*walk) Step
}

// connection is the messages of one UE-associated S1 connection.
type connection struct {
	enb, mme int
	pdus     []PDU
	before   []PDU // all that the capture has before it
}

func connections(pdus []PDU) (all []*connection) {
	byENB, byMME := map[int]*connection{}, map[int]*connection{}
	for i, p := range pdus {
		enb, mme := p.number(enbID), p.number(mmeID)
		c := byENB[enb]
		if c == nil || c.mme >= 0 && c.mme != mme { // another eNodeB may use the same number
			c = byMME[mme]
		}
		if enb >= 0 && (c == nil || c.enb != enb || p.has(procedureCode, initialUEMessage)) {
			c = &connection{enb: enb, mme: -1, before: pdus[:i]}
			all, byENB[enb] = append(all, c), c
		}
		if c != nil {
			c.pdus = append(c.pdus, p)
			if mme >= 0 {
				c.mme, byMME[mme] = mme, c
			}
		}
	}
	return all
}

func (c *connection) any(m match) bool { return slices.ContainsFunc(c.pdus, m) }

// Steps lists the procedure's steps, none of them observed.
func (p Procedure) Steps() []Step {
	steps := make([]Step, len(p.steps))
	for i, s := range p.steps {
		steps[i] = Step{Number: s.number, Title: s.title, Outcome: NotObserved}
	}
	return steps
}

// Judge gives a result for each of the connections that fit the procedure best.
func (p Procedure) Judge(pdus []PDU, o Options) (results []Result) {
	best := 1
	for _, c := range connections(pdus) {
		score := p.score(c)
		if score < best || o.UE >= 0 && c.enb != o.UE {
			continue
		}
		if score > best {
			best, results = score, nil
		}
		results = append(results, p.judge(c, o))
	}
	if results == nil {
		reason := "the capture does not hold this procedure"
		return []Result{{Procedure: p.Clause, Title: p.Title, Verdict: Inconclusive, Reason: reason, Steps: p.Steps()}}
	}
	return results
}

func (p Procedure) judge(c *connection, o Options) Result {
	r := Result{Procedure: p.Clause, Title: p.Title, UE: &c.enb, Steps: p.Steps()}
	w := &walk{connection: c, Options: o}
	var failed, missed string
	for i, s := range p.steps {
		if s.judge == nil {
			r.Steps[i].Detail = "S1AP does not show it"
			continue
		}
		step := s.judge(w)
		step.Number, step.Title = s.number, s.title
		switch r.Steps[i] = step; step.Outcome {
		case Fail:
			failed = cmp.Or(failed, fmt.Sprintf("step %s: %s (frame %d)", s.number, step.Detail, step.Frame))
		case NotObserved:
			missed = cmp.Or(missed, fmt.Sprintf("step %s was not observed", s.number))
		}
	}
	switch {
	case failed != "":
		r.Verdict, r.Reason = Fail, failed
	case missed != "" && c.any(func(p PDU) bool { return p.fields[ciphered] != nil }):
		r.Verdict, r.Reason = Inconclusive, missed+": NAS is ciphered, so set the MME to EEA0"
	case missed != "":
		r.Verdict, r.Reason = Inconclusive, missed
	default:
		r.Verdict, r.Reason = Pass, "every step that S1AP can show was seen"
	}
	return r
}

// walk goes through a connection, a step at a time.
type walk struct {
	*connection
	Options
	frame int // of the last step seen; a frame's messages may be in any order
	last  PDU
}

type match func(PDU) bool

// expect looks for a step's message from the last step's frame on, and else for its refusal.
func (w *walk) expect(want match, refusals ...match) Step {
	for i, m := range append([]match{want}, refusals...) {
		at := slices.IndexFunc(w.pdus, func(p PDU) bool { return p.Frame >= w.frame && m(p) })
		switch {
		case at < 0:
		case i > 0:
			return Step{Outcome: Fail, Frame: w.pdus[at].Frame, Detail: "it is refused"}
		default:
			w.last, w.frame = w.pdus[at], w.pdus[at].Frame
			return Step{Outcome: Pass, Frame: w.frame}
		}
	}
	return Step{Outcome: NotObserved}
}

// aside is for a step that has no fixed place among those that follow it.
func aside(judge func(*walk) Step) func(*walk) Step {
	return func(w *walk) Step {
		branch := *w
		return judge(&branch)
	}
}

// unless fails a step that was seen, if its content is wrong.
func (s Step) unless(right bool, format string, args ...any) Step {
	if s.Outcome == Pass && !right {
		s.Outcome, s.Detail = Fail, fmt.Sprintf(format, args...)
	}
	return s
}
