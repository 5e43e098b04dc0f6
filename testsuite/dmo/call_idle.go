package dmo

import (
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-4-1, 6.1.1.
var callCapabilities = []purpose{{
	ID:     "DMCC_CM_CA_01",
	Ref:    "6.2.1.1, 6.2.4.1",
	Title:  "Starts and ends a group call",
	Select: groupCall,
	Faults: faults{dmfault.AlwaysChecksPresence, dmfault.ReleasesInsteadOfCeasing},
	Body: func(t *tester) {
		t.do(t.groupCall())
		t.expect(a(dmmac.Setup))
		t.expectCeased()
	},
}, {
	ID:     "DMCC_CM_CA_02",
	Ref:    "6.2.2.1, 6.2.4.1",
	Title:  "Starts and ends an individual call with presence check",
	Select: presenceCall,
	Faults: faults{dmfault.SkipsPresenceCheck, dmfault.NoConnectAck, dmfault.ReleasesInsteadOfCeasing},
	Loop:   toSetup,
	Body: func(t *tester) {
		t.expectPresenceCheck()
		t.expect(a(dmmac.ConnectAck))
		t.expectCeased()
	},
}, {
	ID:     "DMCC_CM_CA_03",
	Ref:    "6.2.1.1, 6.2.4.1",
	Title:  "Starts and ends an individual call without presence check",
	Select: individualCall,
	Faults: faults{dmfault.AlwaysChecksPresence, dmfault.ReleasesInsteadOfCeasing},
	Body: func(t *tester) {
		t.do(t.individualCall())
		t.expect(a(dmmac.Setup))
		t.expectCeased()
	},
}}

// ETS 300 394-4-1, 6.1.2.1 and 6.1.2.2.
var callIdle = []purpose{{
	ID:     "DMCC_CM_BV_ID_01",
	Ref:    "6.2.2.1",
	Title:  "Acknowledges the called party's DM-CONNECT",
	Select: presenceCall,
	Faults: faults{dmfault.SkipsPresenceCheck, dmfault.NoConnectAck},
	Loop:   toSetup,
	Body: func(t *tester) {
		t.expectPresenceCheck()
		t.expect(a(dmmac.ConnectAck))
	},
}, {
	ID:     "DMCC_CM_BV_ID_02",
	Ref:    "6.2.1.2",
	Title:  "Joins a call without presence check",
	Select: circuitMode,
	Faults: faults{dmfault.IgnoresSetup, dmfault.CeasedEndsCall, dmfault.TalksWithoutChangeover},
	Body: func(t *tester) {
		t.callHandset()
		t.cease()
		t.expectChangeoverRequest()
	},
}, {
	ID:     "DMCC_CM_BV_ID_03",
	Ref:    "6.2.2.2",
	Title:  "Joins a call with presence check",
	Select: acceptsPresence,
	Faults: faults{dmfault.IgnoresSetupPres, dmfault.IgnoresConnectAck, dmfault.TalksWithoutChangeover},
	Loop:   toConnect,
	Body: func(t *tester) {
		t.callWithPresence()
		t.talkAWhile()
		t.cease()
		t.expectChangeoverRequest()
	},
}, {
	ID:     "DMCC_CM_BV_ID_04",
	Ref:    "6.2.2.1",
	Title:  "Releases a call that the called party refuses",
	Select: presenceCall,
	Faults: faults{dmfault.IgnoresDisconnect, dmfault.ClearsSilently, dmfault.ReservesAfterRelease},
	Loop:   toSetup,
	Body: func(t *tester) {
		t.station.Policy.Setup = dmstation.Refuse
		t.expectPresenceCheck()
		t.expectNext(a(dmmac.Release))
		t.expectFreeChannel()
	},
}, {
	ID:          "DMCC_CM_BV_ID_05",
	Ref:         "6.2.2.1",
	Title:       "Releases a call when it is offered a service that it cannot use",
	Description: "The quality of service is the circuit mode type, the only element of DM-CONNECT: pixit.dmo.refused_circuit_mode.",
	Select:      presenceCall,
	Faults:      faults{dmfault.AcceptsAnyService, dmfault.ClearsSilently, dmfault.ReservesAfterRelease},
	Loop:        toSetup,
	Body: func(t *tester) {
		t.station.Policy.Mode = dmcc.CircuitMode(t.pixit.RefusedMode)
		t.expectPresenceCheck()
		t.expectNext(a(dmmac.Release))
		t.expectFreeChannel()
	},
}, {
	ID:          "DMCC_CM_BV_ID_06",
	Ref:         "6.2.1.1, 6.2.4.1, 8.5.7.2.1",
	Title:       "Allows pre-emption in its set-up, and requests when it ceases",
	Description: "DM-SETUP PRES has no pre-emption flag, so with presence check that of DM-CONNECT ACK is read.",
	Select:      tp.Any(individualCall, presenceCall),
	Faults:      faults{dmfault.SetupForbidsPreemption, dmfault.CeasedForbidsRequests, dmfault.CeasedForbidsChangeover},
	Loop:        toOwnCall,
	Body: func(t *tester) {
		t.handsetTalks(t.ownCall())
		if ack, ok := t.setUp.PDU.(dmcc.ConnectAck); ok {
			t.Adapted("the pre-emption flag is that of DM-CONNECT ACK, since DM-SETUP PRES has none")
			equal(t, "pre-emption flag", ack.Preemption, true)
		} else {
			equal(t, "pre-emption flag", pduOf[dmcc.Setup](t, t.setUp).Preemption, true)
		}
		t.expectInvitation(t.expectCeased().Invitation)
	},
}, {
	ID:      "DMCC_CM_BV_IB_01",
	Ref:     "6.2.6",
	Title:   "Pre-empts the call of others to start its own",
	Select:  tp.All(preemptsForNew, initiatesCall),
	Faults:  faults{dmfault.IgnoresBusyChannel, dmfault.IgnoresPreAccept},
	Initial: channelBusy,
	Loop:    toRequest,
	Body:    preemptsForNewCall,
}}

func preemptsForNewCall(t *tester) {
	t.station.Policy.Requests = dmstation.Accept
	t.do(t.ownCallAt(upper.DMPreemptive))
	t.expectPreemption(newCall)
	t.expect(a(setUps...))
}

// expectPresenceCheck has the handset call the tester, whose policy answers.
func (t *tester) expectPresenceCheck() {
	t.do(t.presenceCall())
	t.expect(a(dmmac.SetupPres))
}

// expectCeased has the handset's user stop talking.
func (t *tester) expectCeased() dmcc.TxCeased {
	t.talkAWhile()
	t.do(upper.ReleasePTT{})
	return expectPDU[dmcc.TxCeased](t)
}

func (t *tester) expectInvitation(i dmcc.Invitation) {
	equal(t, "requests flag", i.Requests, true)
	equal(t, "changeover requests flag", i.Changeover, true)
}
