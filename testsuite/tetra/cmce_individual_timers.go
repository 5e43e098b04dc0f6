package tetra

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The shortest call time-out, and a set-up time-out that is long beside the tolerances.
const (
	shortCall  = cmce.Call30s
	shortSetup = cmce.Setup5s
)

// beforeRestart is how long a timer runs before it is restarted, so that one which
// was not expires too early.
const beforeRestart = 3 * time.Second

// timerFaults is an early and a late expiry, and more.
func timerFaults(t fault.Timer, more ...fault.Fault) faults {
	return append(faults{t.Early, t.Late}, more...)
}

// ETS 300 394-2-1, 6.1.1.4.
var individualTimers = []purpose{{
	ID:      "TP/NWK/CMCE/IC/TI-01",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears a call that its user has answered when T301 expires",
	Select:  individual(incomingHook),
	Faults:  timerFaults(fault.T301, fault.ExpiryWrongCause),
	Initial: answered(withHook),
	Body:    outwaitT301,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-02",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears a call with hook signalling when T310 expires",
	Select:  individual(incomingHook),
	Faults:  timerFaults(fault.T310, fault.ExpiryWrongCause),
	Initial: answered(withHook),
	Body:    outwaitT310,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-03",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears an incoming direct set-up when T301 expires",
	Select:  individual(incomingDirect),
	Faults:  timerFaults(fault.T301, fault.ExpiryWrongCause),
	Initial: answered(direct),
	Body:    outwaitT301,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-04",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears a call with direct set-up when T310 expires",
	Select:  individual(incomingDirect),
	Faults:  timerFaults(fault.T310, fault.ExpiryWrongCause),
	Initial: answered(direct),
	Body:    outwaitT310,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-05",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears its unanswered set-up with hook signalling when T303 expires",
	Select:  individual(outgoingHook),
	Faults:  timerFaults(fault.T303, fault.ExpiryWrongCause),
	Initial: dialled(withHook),
	Body:    outwaitT303,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-06",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Clears its set-up when T302 expires after D-ALERT",
	Select:  individual(outgoingHook),
	Faults:  timerFaults(fault.T302, fault.IgnoresSetupTimeout, fault.ExpiryWrongCause),
	Initial: dialled(withHook),
	Body: func(t *tester) {
		t.expectTimeOut(t.startTimer("T302", shortSetup.Duration(), func() { t.alert(shortSetup) }))
	},
}, {
	ID:      "TP/NWK/CMCE/IC/TI-07",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Clears its unanswered direct set-up when T303 expires",
	Select:  individual(outgoingDirect),
	Faults:  timerFaults(fault.T303, fault.ExpiryWrongCause),
	Initial: dialled(direct),
	Body:    outwaitT303,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-08",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Clears its direct set-up when T302 expires after D-CALL PROCEEDING",
	Select:  individual(outgoingDirect),
	Faults:  timerFaults(fault.T302, fault.IgnoresSetupTimeout, fault.ExpiryWrongCause),
	Initial: dialled(direct),
	Body:    outwaitT302,
}, {
	ID:      "TP/NWK/CMCE/IC/TI-09",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Restarts T301 when its call is queued",
	Select:  individual(callStatus, anyIncoming),
	Faults:  timerFaults(fault.T301, fault.IgnoresSetupTimeout, fault.InfoDoesNotRestart, fault.ExpiryWrongCause),
	Initial: answeredEither,
	Body:    func(t *tester) { t.outwaitQueue("T301") },
}, {
	ID:      "TP/NWK/CMCE/IC/TI-10",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Restarts T302 when its call is queued",
	Select:  individual(callStatus, outgoingHook),
	Faults:  timerFaults(fault.T302, fault.IgnoresSetupTimeout, fault.InfoDoesNotRestart, fault.ExpiryWrongCause),
	Initial: dialled(withHook),
	Body: func(t *tester) {
		t.alert(setupTime)
		t.outwaitQueue("T302")
	},
}, {
	ID:       "TP/NWK/CMCE/IC/TI-11",
	Ref:      "14.5.1.2.3",
	Title:    "Gives up the restoration of its call when T306 expires",
	Select:   individual(restoresCalls, anySetup),
	Faults:   timerFaults(fault.T306),
	TwoCells: true,
	Initial:  inCall(cmce.GrantedToAnother),
	Body:     func(t *tester) { t.outwaitRestoration("T306", t.pixit.T306) },
}, {
	ID:      "TP/NWK/CMCE/IC/TI-12",
	Ref:     "14.5.1.3.1, 14.5.1.2.3",
	Title:   "Is idle when T308 expires without D-RELEASE",
	Select:  individual(userDisconnection, anySetup),
	Faults:  timerFaults(fault.T308),
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.Assume(noStimulus, func() { t.prompt(upper.HangUp{}, disconnection) })
		t.expectIdleOnExpiry(t.startedByLast("T308", t.pixit.T308))
	},
}, {
	ID:      "TP/NWK/CMCE/IC/TI-13",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.3.4",
	Title:   "Restarts T310 on D-INFO, and clears the call when it expires",
	Select:  individual(anyIncoming),
	Faults:  timerFaults(fault.T310, fault.IgnoresT310Reset, fault.ExpiryWrongCause),
	Initial: answeredEither,
	Body: func(t *tester) {
		t.connectShortCall()
		t.Wait(beforeRestart)
		t.expectTimeOut(t.startTimer("T310", shortCall.Duration(), func() {
			t.tell(cmce.DInfo{Call: t.call.id, ResetT310: true})
		}))
	},
}}

// dialled is MO-CALL-SETUP just after U-SETUP, which is the message last expected.
func dialled(hook bool) func(*tester) {
	return func(t *tester) {
		registered(t)
		t.dial(hook, listening)
	}
}

func outwaitT301(t *tester) { t.expectTimeOut(t.startedByLast("T301", t.pixit.T301)) }

func outwaitT303(t *tester) { t.expectTimeOut(t.startedByLast("T303", t.pixit.T303)) }

func outwaitT302(t *tester) {
	t.expectTimeOut(t.startTimer("T302", shortSetup.Duration(), func() { t.proceed(shortSetup) }))
}

func outwaitT310(t *tester) {
	t.connectShortCall()
	t.expectTimeOut(t.t310())
}

// connectShortCall has the peer talk throughout, so that nothing but T310 ends the call.
func (t *tester) connectShortCall() {
	t.call.timeout = shortCall
	t.acknowledgeConnect(cmce.GrantedToAnother)
}

func (t *tester) outwaitQueue(name string) {
	t.Wait(beforeRestart)
	t.expectTimeOut(t.startTimer(name, shortSetup.Duration(), func() {
		t.tell(cmce.DInfo{Call: t.call.id, Status: new(cmce.CallQueued), SetupTimeout: new(shortSetup)})
	}))
}

func (t *tester) outwaitRestoration(name string, length time.Duration) {
	t.Assume("the handset did not try to restore its call", func() { t.changeCell() })
	t.expectIdleOnExpiry(t.startedByLast(name, length))
}
