package mcptt

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcserver"
	"github.com/pmrbench/pmrbench/internal/s1ap"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// procedure is a generic procedure of TS 36.579-1, 5.4, run on its own.
type procedure struct {
	LTE     s1ap.Procedure
	Faults  faults
	Initial func(*tester)
	Steps   []step
}

// check stands where a step of the test case has its purpose's number.
const check number = -1

// reselectionTime is step 2 of table 5.4.9.3-2.
const reselectionTime = 5 * time.Second

var procedures = []procedure{{
	LTE:     s1ap.Registration,
	Faults:  faults{mcfault.RESAsHex, mcfault.SkipsAuthorisation},
	Initial: switchedOff,
	Steps: []step{
		{"0, 1", 0, 0, switchOn},
		{"SIP 1, 2", check, 0, asksToRegister},
		{"SIP 3, 4", check, 0, authenticates},
		{"SIP 5, 6", check, 0, asksForService},
		{"17", 0, 0, releaseConnection},
	},
}, {
	LTE:     s1ap.Originated,
	Faults:  faults{mcfault.NeverInvites, mcfault.ForgetsSIPAck},
	Initial: registered,
	Steps: []step{
		{"1", 0, 0, action{"The user calls the group", func(t *tester) { t.act(upper.MCPTTCall{Group: t.PIXIT.GroupID}) }}},
		{"SIP 1 to 3", check, 0, sendsInvite},
		{"SIP 3+", check, 0, confirms},
	},
}, {
	LTE:     s1ap.Terminated,
	Faults:  faults{mcfault.RingsInAutoMode, mcfault.AnswerLacksFloor},
	Initial: registered,
	Steps: []step{
		{"SIP 1", 0, 0, invite},
		{"SIP 2", check, 0, answersInvite},
		{"SIP 2+", 0, 0, sipAck},
	},
}, {
	LTE:     s1ap.ChangeOfCells,
	Initial: func(t *tester) { t.setCells(t.Network.T0Hook, 1); registered(t) },
	Steps: []step{
		{"1", 0, 0, action{"Cell levels T1", func(t *tester) { t.setCells(t.Network.T1Hook, 2) }}},
		{"2", 0, 0, action{"The UE is given 5 s to reselect", func(t *tester) { t.Wait(reselectionTime) }}},
		{"3", 0, 0, action{"Cell levels T2", func(t *tester) { t.setCells(t.Network.T2Hook, 4) }}},
		{"4", check, 0, action{"The UE updates its tracking area", func(t *tester) {
			t.Wait(reselectionTime)
			t.unsure(`the tracking area update was not observed: judge an S1AP capture with "pmrbench lte"`)
		}}},
	},
}}

func (p procedure) on(s *setup) tp.Case {
	return tp.Case{
		ID: "MCPTT/" + p.LTE.Clause, Ref: "TS 36.579-1, " + p.LTE.Clause, Title: "Generic procedure: " + p.LTE.Title,
		Unlisted: true, Faults: site.Names(p.Faults),
		Run: func(ctx context.Context, env tp.Env) tp.Outcome { return p.run(ctx, s, env) },
	}
}

func (p procedure) run(ctx context.Context, s *setup, env tp.Env) tp.Outcome {
	t, err := s.newTester(ctx, env, true)
	if err != nil {
		return unopened(env, err)
	}
	t.Adapted(`The verdict covers no LTE step: "pmrbench lte" judges those from an S1AP capture.`)
	var steps []plan
	for _, s := range p.Steps {
		steps = append(steps, plan{step: s, needed: true})
	}
	o, _ := t.walk(p.Initial, steps).verdict(purpose{Number: check})
	for _, s := range p.LTE.Steps() {
		o.Steps = append(o.Steps, tp.Step{Number: "LTE " + s.Number, Title: s.Title, Outcome: notObserved})
	}
	return o
}

func switchedOff(t *tester) {
	t.do(upper.PowerOff{})
	t.server.Forget()
}

// registered is the SIP side of 5.4.2, as a preamble.
func registered(t *tester) {
	switchedOff(t)
	for _, a := range []action{switchOn, asksToRegister, authenticates, asksForService, releaseConnection} {
		a.run(t)
	}
}

// Table 5.4.2.3-2.
var (
	switchOn = action{"The user switches the UE on", func(t *tester) {
		t.do(upper.PowerOn{})
		t.stimulus = t.bench.Now()
	}}

	asksToRegister = action{"The client sends REGISTER, and is challenged with 401", func(t *tester) {
		t.awaitRegistration("no REGISTER", func(r mcserver.Registration) bool { return r.Challenged })
	}}

	authenticates = action{"The client sends REGISTER with its credentials, and gets 200 OK", func(t *tester) {
		t.awaitRegistration("no REGISTER with the right credentials", func(r mcserver.Registration) bool { return r.Registered })
		if t.server.Registration.Resynchronised {
			t.remark("after resynchronisation")
		}
	}}

	asksForService = action{"The client asks for service authorisation, and gets 200 OK", func(t *tester) {
		t.awaitRegistration("no service authorisation", func(r mcserver.Registration) bool { return r.AuthorisedBy != "" })
		t.remark("by %s", t.server.Registration.AuthorisedBy)
		t.pause()
	}}
)

// awaitRegistration waits out a refusal, which may have been of a stranger.
func (t *tester) awaitRegistration(missing string, reached func(mcserver.Registration) bool) {
	limit := t.PIXIT.StartupTime
	if t.Until(t.stimulus+limit-t.bench.Now(), func() bool { return reached(t.server.Registration) }) {
		return
	}
	missing = fmt.Sprintf("%s within %v of power-on", missing, limit)
	switch r := t.server.Registration; {
	case t.server.Protection != "" || r.Challenged && r.Refusal == nil:
		t.halt("%s", missing)
	case errors.Is(r.Refusal, mcserver.ErrWrongResponse):
		t.halt("%s: %v", missing, r.Refusal)
	case r.Refusal != nil: // as likely the configuration's fault as the client's
		t.Inconclusivef("%s: %v", missing, r.Refusal)
	}
	t.Inconclusivef("%s: nothing shows that the client can reach the server", missing)
}

// Table 5.4.3.3-2.
var (
	sendsInvite = action{"The client sends INVITE, and gets 183 and 200 OK", func(t *tester) {
		limit, _ := t.await(func() bool { return t.server.Call != nil || t.server.RefusedCall != nil })
		switch refusal := t.server.RefusedCall; {
		case errors.Is(refusal, mcserver.ErrElsewhere), errors.Is(refusal, mcserver.ErrOtherGroup):
			t.Inconclusivef("the INVITE was refused: %v", refusal)
		case refusal != nil:
			t.halt("the INVITE was refused: %v", refusal)
		case t.server.Call == nil:
			t.halt("%s", sentences(fmt.Sprintf("no INVITE within %v", limit), t.unreadable))
		}
		t.call = t.server.Call
	}}

	confirms = action{"The client sends ACK", func(t *tester) {
		limit, ok := t.await(func() bool { return t.call.Invite.Acked })
		t.failIf(!ok, "no ACK within %v", limit)
	}}
)
