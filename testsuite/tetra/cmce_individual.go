package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// individual selects a purpose of the individual call.
func individual(conditions ...tp.Condition) tp.Condition {
	return tp.All(append([]tp.Condition{individualCall}, conditions...)...)
}

var (
	anyIncoming = tp.Any(incomingHook, incomingDirect)
	anySetup    = tp.Any(incomingHook, incomingDirect, outgoingHook, outgoingDirect)
)

// ETS 300 394-2-1, 6.1.1.1.
var individualCapabilities = []purpose{{
	ID:      "TP/NWK/CMCE/IC/CA/SU-01",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.1",
	Title:   "Rings for a call with hook signalling",
	Select:  individual(incomingHook),
	Faults:  faults{fault.ConnectsWithoutAlert, fault.AnswersWithDummyID, fault.ForgetsRingingCall},
	Initial: registered,
	Body: func(t *tester) {
		t.offer(withHook)
		t.ofCall(expectL3[cmce.UAlert](t))
		t.expectHeld("after U-ALERT")
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/SU-02",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.1",
	Title:   "Connects a ringing call when its user answers",
	Select:  individual(incomingHook),
	Faults:  faults{fault.AnswerAlertsAgain, fault.IgnoresConnectAck},
	Initial: ringing,
	Body: func(t *tester) {
		t.answer()
		t.acknowledgeConnect(cmce.NotGranted)
		t.expectActive()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/SU-03",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.1",
	Title:   "Connects a call with direct set-up at once",
	Select:  individual(incomingDirect),
	Faults:  faults{fault.AlertsOnDirectSetup, fault.AnswersWithDummyID, fault.IgnoresConnectAck},
	Initial: registered,
	Body: func(t *tester) {
		t.offer(direct)
		t.ofCall(expectL3[cmce.UConnect](t))
		t.acknowledgeConnect(cmce.NotGranted)
		t.expectActive()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/SU-04",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Makes a call with hook signalling, through D-ALERT and D-CONNECT",
	Select:  individual(outgoingHook),
	Faults:  faults{fault.HookBitInverted, fault.IgnoresAlert, fault.IgnoresConnect},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(withHook, listening)
		t.expectAlertTaken()
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/SU-05",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Makes a call with direct set-up, through D-CONNECT",
	Select:  individual(outgoingDirect),
	Faults:  faults{fault.HookBitInverted, fault.ConnectNeedsID},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(direct, listening)
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/CD-01",
	Ref:     "14.4.2, 14.5.1.3, 14.5.1.3.1",
	Title:   "Clears a call when its user hangs up",
	Select:  individual(userDisconnection, anyIncoming),
	Faults:  faults{fault.HangsUpSilently, fault.IgnoresRelease},
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.ofCall(t.prompt(upper.HangUp{}, disconnection).L3)
		t.release(cmce.UserRequested)
		t.expectIdle("after D-RELEASE")
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/CD-02",
	Ref:     "14.4.2, 14.5.1.3, 14.5.1.3.2",
	Title:   "Is idle after D-RELEASE",
	Select:  individual(receivesRelease, anyIncoming),
	Faults:  faults{fault.IgnoresRelease, fault.KeepsCallID},
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.release(cmce.SwMIRequested)
		t.expectIdle("after D-RELEASE")
	},
}, {
	ID:      "TP/NWK/CMCE/IC/CA/CD-03",
	Ref:     "14.4.2, 14.5.1.3, 14.5.1.3.3",
	Title:   "Answers D-DISCONNECT with U-RELEASE, and is idle",
	Select:  individual(receivesDisconnect, anySetup),
	Faults:  faults{fault.DisconnectEchoed, fault.KeepsCallID},
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		t.deliver(cmce.DDisconnect{Call: t.call.id, Cause: cmce.UserRequested}) // it may leave before it acknowledges
		t.ofCall(expectL3[cmce.URelease](t))
		t.expectIdle("after U-RELEASE")
	},
}}

// ETS 300 394-2-1, 6.1.1.2.
var individualValid = []purpose{{
	ID:      "TP/NWK/CMCE/IC/BV/OC-01",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Makes a call with hook signalling, through D-CALL PROCEEDING, D-ALERT and D-CONNECT",
	Select:  individual(outgoingHook, callProceeding),
	Faults:  faults{fault.HookBitInverted, fault.IgnoresProceeding, fault.LateAlertEndsCall, fault.IgnoresConnect},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(withHook, listening)
		t.expectProceedingTaken()
		t.expectAlertTaken()
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BV/OC-02",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Makes a call with hook signalling, through D-CONNECT alone",
	Select:  individual(outgoingHook),
	Faults:  faults{fault.HookBitInverted, fault.ConnectNeedsID},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(withHook, listening)
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BV/OC-03",
	Ref:     "14.4.2, 14.5.1.1, 14.5.1.1.2",
	Title:   "Makes a call with direct set-up, through D-CALL PROCEEDING and D-CONNECT",
	Select:  individual(outgoingDirect, callProceeding),
	Faults:  faults{fault.HookBitInverted, fault.IgnoresProceeding, fault.IgnoresConnect},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(direct, listening)
		t.expectProceedingTaken()
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BV/CC-01",
	Ref:     "14.4.2, 14.5.1.1.3",
	Title:   "Keeps one of two colliding calls with hook signalling",
	Select:  individual(outgoingHook, incomingHook, tp.Not(concurrentCalls)),
	Faults:  collisionFaults,
	Initial: registered,
	Body:    func(t *tester) { t.collide(withHook) },
}, {
	ID:      "TP/NWK/CMCE/IC/BV/CC-02",
	Ref:     "14.4.2, 14.5.1.1.3",
	Title:   "Keeps one of two colliding calls with direct set-up",
	Select:  individual(outgoingDirect, incomingDirect, tp.Not(concurrentCalls)),
	Prefer:  yieldsToIncoming,
	Faults:  collisionFaults,
	Initial: registered,
	Body:    func(t *tester) { t.collide(direct) },
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-01",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Transmits when D-CONNECT grants it",
	Select:  individual(outgoingDirect, transmissionGranted),
	Faults:  faults{fault.HookBitInverted, fault.IgnoresConnectGrant},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(direct, talking)
		t.connect(cmce.Granted)
		t.expectTraffic()
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-02",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Ends its transmission with U-TX CEASED",
	Select:  individual(endOfTransmission, requestToTransmit, anySetup),
	Faults:  ceasingFaults,
	Initial: talkingInCall,
	Body:    endsTransmission,
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-03",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Does not transmit when the other user is granted",
	Select:  individual(transmissionGranted, anySetup),
	Faults:  othersGrantFaults,
	Initial: inCall(cmce.NotGranted),
	Body:    yieldsToAnother,
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-04",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Demands to transmit, and does when it is granted",
	Select:  individual(requestToTransmit, anySetup),
	Faults:  demandFaults,
	Initial: inCall(cmce.GrantedToAnother),
	Body:    transmitsOnGrant,
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-05",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Goes on receiving when its demand to transmit is refused",
	Select:  individual(transmissionNotGranted, requestToTransmit, anySetup),
	Faults:  refusalFaults,
	Initial: inCall(cmce.GrantedToAnother),
	Body:    receivesOnRefusal,
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/TC-06",
	Ref:     "14.4.2, 14.5.1.2.1",
	Title:   "Receives when D-CONNECT grants the other user",
	Select:  individual(outgoingHook),
	Faults:  faults{fault.HookBitInverted, fault.IgnoresAlert, fault.IgnoresConnectGrant},
	Initial: registered,
	Body: func(t *tester) {
		t.dial(withHook, listening)
		t.expectAlertTaken()
		t.connect(cmce.GrantedToAnother)
		t.expectHearing("after D-CONNECT")
	},
}, {
	ID:      "TP/NWK/CMCE/IC/BV/MA/CM-01",
	Ref:     "14.5.1.2.3",
	Title:   "Follows the change of its call to a group call, or refuses it with the right cause",
	Select:  individual(callModification, anySetup),
	Faults:  faults{fault.ModifyDropsCall, fault.ModifyWrongCause},
	Initial: inCall(cmce.NotGranted),
	Body: func(t *tester) {
		c := t.call
		c.service.Communication, c.group = cmce.PointToMultipoint, t.pixit.OtherGSSI
		t.tell(cmce.DInfo{Call: c.id, NewCall: &c.id, Modify: &cmce.Modify{Service: c.service}, TemporaryAddress: &c.group})
		if m, refused := t.await(disconnection, t.pixit.ResponseTime); refused {
			equal(t, "disconnect cause", m.L3.(cmce.UDisconnect).Cause, cmce.ServiceNotAvailable)
			return
		}
		t.expectActive()
	},
}}

func (t *tester) expectProceedingTaken() {
	t.proceed(setupTime)
	t.expectHeld("after D-CALL PROCEEDING")
}

func (t *tester) expectAlertTaken() {
	t.alert(setupTime)
	t.expectHeld("after D-ALERT")
}

func (t *tester) expectConnectTaken() {
	t.connect(cmce.NotGranted)
	t.expectActive()
}

var collisionFaults = faults{fault.CollisionUnsignalled, fault.CollisionWrongID, fault.CollisionDropsBoth}

// collide calls the handset while its own call has no identifier yet. Whichever
// call it does not clear must then become active.
func (t *tester) collide(hook bool) {
	t.Assume(noStimulus, func() { t.dial(hook, listening) })
	outgoing, start := t.call, t.forget()
	t.offer(hook)
	switch id := expectL3[cmce.UDisconnect](t).Call; id {
	case t.call.id:
		t.call = outgoing
		t.expectConnectTaken()
	case cmce.DummyCall:
		t.cursors[layer3] = start // it may have answered first
		t.takeOffer()
		t.acknowledgeConnect(cmce.NotGranted)
		t.expectActive()
	default:
		t.failOnLastf("call identifier of U-DISCONNECT: got %d, want %d or the dummy", id, t.call.id)
	}
}
