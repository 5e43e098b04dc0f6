package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// group selects a purpose of the group call.
func group(conditions ...tp.Condition) tp.Condition {
	return tp.All(append([]tp.Condition{groupCall}, conditions...)...)
}

var anyGroupSetup = tp.Any(outgoingGroup, incomingGroup)

// ETS 300 394-2-1, 6.1.2.1.
var groupCapabilities = []purpose{{
	ID:      "TP/NWK/CMCE/GC/CA/SU-01",
	Ref:     "14.4.2, 14.5.2.1, 14.5.2.1.2",
	Title:   "Calls a group, through D-CALL PROCEEDING and D-CONNECT",
	Select:  group(outgoingGroup),
	Faults:  faults{fault.GroupCallAsIndividual, fault.IgnoresProceeding, fault.IgnoresConnect},
	Initial: registered,
	Body: func(t *tester) {
		t.dialGroup(t.gssi, listening)
		t.expectProceedingTaken()
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/GC/CA/CD-01",
	Ref:     "14.4.2, 14.5.2.3, 14.5.2.3.2",
	Title:   "Leaves a group call on D-RELEASE",
	Select:  group(anyGroupSetup),
	Faults:  faults{fault.IgnoresRelease, fault.KeepsCallID},
	Initial: inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite),
	Body: func(t *tester) {
		t.release(cmce.SwMIRequested)
		if !t.pics.Has(requestToTransmit) { // it would send no U-TX DEMAND in any state
			t.expectIdle("after D-RELEASE")
			return
		}
		// An idle handset starts a new call, which the postamble releases.
		t.ptt = true
		t.do(upper.PressPTT{})
		t.expectNone(layer3PDU[cmce.UTxDemand](), t.pixit.ResponseTime, "after D-RELEASE")
		t.stillAnswers()
	},
}}

// ETS 300 394-2-1, 6.1.2.2.
var groupValid = []purpose{{
	ID:      "TP/NWK/CMCE/GC/BV/OC-01",
	Ref:     "14.4.2, 14.5.2.1, 14.5.2.1.2",
	Title:   "Calls a group, through D-CONNECT alone",
	Select:  group(outgoingGroup),
	Faults:  faults{fault.GroupCallAsIndividual, fault.ConnectNeedsID},
	Initial: registered,
	Body: func(t *tester) {
		t.dialGroup(t.gssi, listening)
		t.expectConnectTaken()
	},
}, {
	ID:      "TP/NWK/CMCE/GC/BV/CC-01",
	Ref:     "14.4.2, 14.5.2.1.3",
	Title:   "Keeps one of two colliding calls to different groups",
	Select:  group(outgoingGroup, incomingGroup, tp.Not(concurrentCalls)),
	Faults:  collisionFaults,
	Initial: registered,
	Body: func(t *tester) {
		t.Assume(noStimulus, func() { t.dialGroup(t.pixit.OtherGSSI, listening) })
		outgoing := t.call
		t.newCall(cmce.PointToMultipoint, direct)
		t.callGroup()
		// Its own call it must clear aloud; the incoming one it refuses in silence.
		if _, yielded := t.await(disconnectionOf(cmce.DummyCall), t.pixit.ResponseTime); !yielded {
			t.call, t.link.Channel = outgoing, mac.MCCH
			t.connect(cmce.NotGranted)
		}
		t.expectActive()
	},
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-01",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Transmits to a group when D-CONNECT grants it",
	Select:  group(outgoingGroup, transmissionGranted),
	Faults:  faults{fault.GroupCallAsIndividual, fault.IgnoresConnectGrant},
	Initial: registered,
	Body: func(t *tester) {
		t.dialGroup(t.gssi, talking)
		t.connect(cmce.Granted)
		t.expectTraffic()
	},
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-02",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Ends its transmission to a group with U-TX CEASED",
	Select:  group(outgoingGroup, endOfTransmission),
	Faults:  ceasingFaults,
	Initial: talkingToGroup,
	Body:    endsTransmission,
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-03",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Does not transmit when another member is granted",
	Select:  group(outgoingGroup, transmissionGranted),
	Faults:  othersGrantFaults,
	Initial: inGroupCall(cmce.NotGranted, cmce.CallInfinite),
	Body:    yieldsToAnother,
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-04",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Demands to transmit to a group, and does when it is granted",
	Select:  group(outgoingGroup, requestToTransmit),
	Faults:  demandFaults,
	Initial: inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite),
	Body:    transmitsOnGrant,
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-05",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Goes on receiving an acknowledged group call when its demand is refused",
	Select:  group(acknowledgedGroup, incomingGroup, transmissionNotGranted, requestToTransmit),
	Faults:  refusalFaults,
	Initial: calledInGroup(cmce.AcknowledgedMultipoint, cmce.CallInfinite),
	Body:    receivesOnRefusal,
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-06",
	Ref:     "14.4.2, 14.5.2.2.1",
	Title:   "Stops transmitting and receives when it is interrupted",
	Select:  group(outgoingGroup, transmissionGranted),
	Faults:  faults{fault.IgnoresInterrupt, fault.InterruptMutes},
	Initial: talkingToGroup,
	Body: func(t *tester) {
		t.repeat(cmce.DTxInterrupt{Call: t.call.id, Grant: cmce.GrantedToAnother, Transmitting: t.peer()}, t.link.Route())
		t.expectNoTraffic("after D-TX INTERRUPT")
		t.releasePTT()
		t.expectHearing("after D-TX INTERRUPT")
	},
}, {
	ID:      "TP/NWK/CMCE/GC/BV/MA/TC-07",
	Ref:     "14.4.2, 14.4.2.6, 14.5.2.2.1",
	Title:   "Stops transmitting on a D-TX WAIT to the group",
	Select:  group(outgoingGroup, transmissionGranted),
	Faults:  faults{fault.IgnoresWait, fault.TalkerIgnoresGroup},
	Initial: talkingToGroup,
	Body: func(t *tester) {
		t.repeat(cmce.DTxWait{Call: t.call.id}, t.toGroup())
		t.expectNoTraffic("after D-TX WAIT")
	},
}, {
	ID:       "TP/NWK/CMCE/GC/BV/MA/CR-01",
	Ref:      "14.5.2.2.3",
	Title:    "Restores a group call on a new cell",
	Select:   group(restoresCalls, anyGroupSetup),
	Faults:   faults{fault.NoRestoration, fault.RestoresNoAddress, fault.IgnoresCallRestore},
	TwoCells: true,
	Initial:  inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite),
	Body: func(t *tester) {
		equal(t, "address in U-CALL RESTORE", t.changeCell().Other.SSI, t.call.group)
		restored := cmce.DCallRestore{Call: t.call.id, Grant: cmce.GrantedToAnother}
		t.moveToChannel(mle.DRestoreAck{SDU: restored}, t.link.Route(), restored.Grant)
		t.expectActive()
	},
}, {
	ID:      "TP/NWK/CMCE/GC/BV/CD-01",
	Ref:     "14.4.2, 14.5.2.3.3",
	Title:   "Leaves a group call on D-RELEASE while it transmits",
	Select:  group(outgoingGroup),
	Faults:  faults{fault.TalkerIgnoresGroup, fault.IgnoresRelease, fault.KeepsCallID},
	Initial: talkingToGroup,
	Body: func(t *tester) {
		t.release(cmce.SwMIRequested)
		t.expectNoTraffic("after D-RELEASE")
		t.expectIdle("after D-RELEASE")
	},
}}

// talkingToGroup is CALL-ACTIVE-TX in a group call.
var talkingToGroup = inGroupCall(cmce.Granted, cmce.CallInfinite)

const notOwner = "The handset is not made the call's owner, who today would clear it with U-DISCONNECT (14.5.2.3.5)."

// ETS 300 394-2-1, 6.1.2.3.
var groupTimers = []purpose{{
	ID:      "TP/NWK/CMCE/GC/TI-01",
	Ref:     "14.4.2, 14.5.2.1, 14.5.2.3.5",
	Title:   "Leaves an incoming group call when T310 expires",
	Select:  group(incomingGroup),
	Faults:  timerFaults(fault.T310),
	Initial: calledInGroup(cmce.PointToMultipoint, shortCall),
	Body:    func(t *tester) { t.expectIdleOnExpiry(t.t310()) },
}, {
	ID:      "TP/NWK/CMCE/GC/TI-02",
	Ref:     "14.4.2, 14.5.2.1, 14.5.2.3.5",
	Title:   "Clears its unanswered set-up of a group call when T303 expires",
	Select:  group(outgoingGroup),
	Faults:  timerFaults(fault.T303, fault.ExpiryWrongCause),
	Initial: dialledGroup,
	Body:    outwaitT303,
}, {
	ID:      "TP/NWK/CMCE/GC/TI-03",
	Ref:     "14.4.2, 14.5.2.1, 14.5.2.3.5",
	Title:   "Clears its set-up of a group call when T302 expires",
	Select:  group(outgoingGroup),
	Faults:  timerFaults(fault.T302, fault.IgnoresSetupTimeout, fault.ExpiryWrongCause),
	Initial: dialledGroup,
	Body:    outwaitT302,
}, {
	ID:      "TP/NWK/CMCE/GC/TI-04",
	Ref:     "14.4.2, 14.5.2.1.2, 14.5.2.3.5",
	Title:   "Leaves a group call that it has made when T310 expires",
	Select:  group(outgoingGroup),
	Faults:  timerFaults(fault.T310),
	Initial: dialledGroup,
	Body: func(t *tester) {
		t.Adapted(notOwner)
		t.call.timeout = shortCall
		t.connect(cmce.GrantedToAnother)
		t.expectIdleOnExpiry(t.t310())
	},
}, {
	ID:      "TP/NWK/CMCE/GC/TI-05",
	Ref:     "14.4.2, 14.5.2.2.1, 14.5.2.3.5",
	Title:   "Restarts T310 on D-INFO, and leaves the group call when it expires",
	Select:  group(anyGroupSetup),
	Faults:  timerFaults(fault.T310, fault.IgnoresT310Reset),
	Initial: inGroupCall(cmce.GrantedToAnother, shortCall),
	Body: func(t *tester) {
		t.Adapted(notOwner)
		t.Wait(t.left(t.call.started + 2*beforeRestart))
		t.call.started = t.repeat(cmce.DInfo{Call: t.call.id, ResetT310: true}, t.toGroup())
		t.expectIdleOnExpiry(t.t310())
	},
}, {
	ID:       "TP/NWK/CMCE/GC/TI-06",
	Ref:      "14.4.2, 14.5.2.2.4, 14.5.2.3.5",
	Title:    "Gives up the restoration of a group call when T307 expires",
	Select:   group(restoresCalls, anyGroupSetup),
	Faults:   timerFaults(fault.T307),
	TwoCells: true,
	Initial:  inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite),
	Body:     func(t *tester) { t.outwaitRestoration("T307", t.pixit.T307) },
}, {
	ID:      "TP/NWK/CMCE/GC/TI-07",
	Ref:     "14.4.2, 14.4.2.6, 14.5.2.2.1",
	Title:   "Transmits on a grant in the state WAIT, until T311 expires",
	Select:  group(outgoingGroup, requestToTransmit),
	Faults:  timerFaults(fault.T311, fault.WaitIgnoresGrant, fault.T311EndsCall),
	Initial: waitingInGroupCall,
	Body: func(t *tester) {
		t.Adapted("PTT is held down, since a handset may today hand back a grant that it does not want (14.5.2.2.1).")
		t311 := t.startTimer("T311", t.pixit.T311, func() { t.answerDemand(cmce.Granted) })
		t.expectTraffic()
		t.ofCall(t.expectOnExpiry(t311, layer3PDU[cmce.UTxCeased]()).L3)
		t.repeat(cmce.DTxCeased{Call: t.call.id}, t.toGroup())
		t.setTalker(nobody)
		t.expectHeld("after T311 has expired")
		t.expectActive()
	},
}}

// dialledGroup is dialled for a group call.
func dialledGroup(t *tester) {
	registered(t)
	t.dialGroup(t.gssi, listening)
}

// waitingInGroupCall is the state WAIT, with the handset's demand in the queue.
func waitingInGroupCall(t *tester) {
	inGroupCall(cmce.GrantedToAnother, cmce.CallInfinite)(t)
	t.demandFloor()
	t.answerDemand(cmce.RequestQueued)
	t.repeat(cmce.DTxWait{Call: t.call.id}, t.toGroup())
	t.setTalker(nobody)
}
