package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
)

var strayFaults = faults{fault.IgnoresCallID, fault.InvalidIDUnanswered}

// ETS 300 394-2-1, 6.1.1.3.
var individualInvalid = []purpose{{
	ID:      "TP/NWK/CMCE/IC/BI/SU-01",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.1, 14.5.6.5.2",
	Title:   "Refuses another call's D-CONNECT ACKNOWLEDGE after its user has answered",
	Select:  individual(incomingHook),
	Faults:  append(faults{fault.AnswerAlertsAgain}, strayFaults...),
	Initial: ringing,
	Body: func(t *tester) {
		t.answer()
		t.tell(cmce.DConnectAcknowledge{Call: t.stray(), Grant: cmce.NotGranted})
		t.expect(refusal)
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BI/SU-02",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.1, 14.5.6.5.2",
	Title:   "Refuses another call's D-CONNECT ACKNOWLEDGE in a direct set-up",
	Select:  individual(incomingDirect),
	Faults:  append(faults{fault.AlertsOnDirectSetup}, strayFaults...),
	Initial: registered,
	Body: func(t *tester) {
		t.offer(direct)
		t.ofCall(expectL3[cmce.UConnect](t))
		t.tell(cmce.DConnectAcknowledge{Call: t.stray(), Grant: cmce.NotGranted})
		t.expect(refusal)
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BI/SU-03",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2, 14.5.6.5.2",
	Title:   "Refuses another call's D-CONNECT",
	Select:  individual(outgoingHook),
	Faults:  append(faults{fault.HookBitInverted, fault.IgnoresAlert}, strayFaults...),
	Initial: registered,
	Body: func(t *tester) {
		t.dial(withHook, listening)
		t.expectAlertTaken()
		t.tell(cmce.DConnect{Call: t.stray(), Hook: true, Grant: cmce.NotGranted})
		t.expect(refusal)
	},
}, {
	ID:     "TP/NWK/CMCE/IC/BI/MA-01",
	Ref:    "14.4.2, 14.5.1.2.1, 14.5.6.5.2",
	Title:  "Refuses another call's D-TX GRANTED, and keeps its own call",
	Select: individual(requestToTransmit, anySetup),
	Faults: append(faults{
		fault.NoDemandWhileHearing, fault.InvalidIDNotEchoed, fault.InvalidIDWrongCause, fault.InvalidIDEndsCall,
	}, strayFaults...),
	Initial: inCall(cmce.GrantedToAnother),
	Body: func(t *tester) {
		t.demandFloor()
		stray := t.stray()
		t.tell(cmce.DTxGranted{Call: stray, Grant: cmce.Granted})
		got := expectL3[cmce.UDisconnect](t)
		equal(t, "call identifier of U-DISCONNECT", got.Call, stray)
		equal(t, "disconnect cause", got.Cause, cmce.InvalidCallIdentifier)
		// Its demand still stands.
		t.answerDemand(cmce.Granted)
		t.expectTraffic()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BI/CD-01",
	Ref:     "14.4.2, 14.5.1.3, 14.5.1.3.2, 14.5.6.5.2",
	Title:   "Stays in its call after another call's D-RELEASE",
	Select:  individual(receivesRelease, anySetup),
	Faults:  faults{fault.IgnoresCallID, fault.InvalidIDEndsCall},
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.tell(cmce.DRelease{Call: t.stray(), Cause: cmce.SwMIRequested})
		t.expectActive()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BI/CD-02",
	Ref:     "14.4.2, 14.5.1.3, 14.5.1.3.3, 14.5.6.5.2",
	Title:   "Refuses another call's D-DISCONNECT, and stays in its own",
	Select:  individual(receivesDisconnect, anySetup),
	Faults:  append(faults{fault.InvalidIDEndsCall}, strayFaults...),
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.tell(cmce.DDisconnect{Call: t.stray(), Cause: cmce.UserRequested})
		t.expect(refusal)
		t.expectActive()
	},
}}
