package dmo

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// pseudoMaster is the address under which the tester calls the group.
const pseudoMaster ident.SSI = 0xA5C35A

// ETS 300 394-4-1, 6.3.2.2.
var macSignalling = []purpose{{
	ID:     "MAC_BV_SM_01",
	Ref:    "8.5.2.1.1",
	Title:  "Addresses a group by its SSI and MNI",
	Select: tp.All(addressing, tp.Any(groupCall, groupData)),
	Faults: faults{dmfault.GroupAsPseudo, dmfault.GroupAddressTruncated, dmfault.WrongMNI},
	Body: func(t *tester) {
		if t.has(groupCall) {
			t.do(t.groupCall())
		} else {
			r := t.ownData(unacknowledged, t.shortest())
			r.To, r.Group = t.config.GSSI, true
			t.do(r)
		}
		e := t.expect(inDSB(openings...)).Message
		equal(t, "destination address type", e.ToType, dmmac.TrueSSI)
		equal(t, "destination address", e.ToSSI, t.config.GSSI)
		t.equalMNI(e.Network, t.config.network())
	},
}, {
	ID:      "MAC_BV_SM_02",
	Ref:     "8.5.7.3.2",
	Title:   "Sends a request in a synchronisation burst",
	Select:  preemptsOngoing,
	Faults:  faults{dmfault.RequestInNormalBurst},
	Initial: rxOccupation,
	Body: func(t *tester) {
		t.do(pressPTT(upper.DMPreemptive))
		t.expectNext(inDSB(dmmac.Preempt))
	},
}, {
	ID:          "MAC_BV_SM_03",
	Ref:         "8.5.2.1.1",
	Title:       "Addresses a request to the master's layer 2 address",
	Description: "The tester calls the group under a pseudo address, as real radios do.",
	Select:      tp.All(addressing, preemptsOngoing, initiatesCall),
	Faults:      faults{dmfault.RequestToGroup},
	Initial: &state{needs: circuitMode, reach: func(t *tester) {
		t.occupy(dmstation.Call{To: t.config.GSSI, Group: true, Pseudo: pseudoMaster})
	}},
	Body: func(t *tester) {
		t.do(pressPTT(upper.DMPreemptive))
		to := t.expect(inDSB(dmmac.Preempt)).Message.To()
		equal(t, "destination address", to, dmmac.Address{Type: dmmac.PseudoSSI, SSI: pseudoMaster})
	},
}, {
	ID:     "MAC_BV_SM_04",
	Ref:    "8.5.2.1.1",
	Title:  "Keeps the source address and MNI of its set-up in DM-OCCUPIED",
	Select: tp.All(addressing, initiatesCall),
	Faults: faults{dmfault.OccupiedWrongSource, dmfault.OccupiedWrongMNI},
	Loop:   toOwnCall,
	Body: func(t *tester) {
		var setup dmmac.Message
		t.Assume("the handset set up no call", func() { setup = t.expectOpening().Message })
		occupied := t.expect(inDSB(dmmac.Occupied)).Message
		equal(t, "source address", occupied.From(), setup.From())
		t.equalMNI(occupied.Network, setup.Network)
	},
}, {
	ID:          "MAC_BV_SM_05",
	Ref:         "8.4.7.5, 8.5.4.1",
	Title:       "Sends its fragments in consecutive frames",
	Description: "Frame 18 is left out, since DM-SDS OCCUPIED has it.",
	Select:      tp.All(sendsFragments, sendsAcknowledged),
	Faults:      faults{dmfault.GapAfterFirstFragment},
	Body: func(t *tester) {
		first, fragments := t.expectLongData()
		due := first.End
		for _, t.last = range fragments {
			if due.FN() == tdma.ControlFrame {
				due = due.Add(tdma.Frame)
			}
			equal(t, "frames left out before "+name(t.last), t.last.Time.Sub(due).Frames(), 0)
			due = t.last.End
		}
	},
}, {
	ID:     "MAC_BV_SM_06",
	Ref:    "8.4.7.5, 8.5.4.1",
	Title:  "Does not send fragmented data again once it is acknowledged",
	Select: tp.All(sendsFragments, sendsAcknowledged),
	Faults: faults{dmfault.IgnoresDataAck},
	Loop:   toFragments,
	Body: func(t *tester) {
		t.expectLongData()
		t.Assume("the tester could not acknowledge the message", func() { equal(t, "complete", t.last.PDU != nil, true) })
		t.expectNone(a(dmmac.SDSData), t.beyondDT316(), "after DM-SDS ACK")
	},
}, {
	ID:     "MAC_BV_SM_07",
	Ref:    "8.5.4.2",
	Title:  "Joins the fragments of user defined data 2, 3 and 4",
	Select: tp.All(reconstruction, userData2, userData3, userData4, receivesData),
	Faults: faults{dmfault.LosesMiddleFragments, dmfault.NoDataAck, dmfault.AnswersInNormalBurst},
	Body: func(t *tester) {
		for _, kind := range []upper.DMDataType{upper.DMData32, upper.DMData64, upper.DMText} {
			t.deliver(t.sample(kind))
			if t.last.Part == dmmac.Whole {
				t.expectLastInDSB()
			}
		}
	},
}, {
	ID:      "MAC_BV_SM_08",
	Ref:     "8.5.7.3.6",
	Title:   "Gives up a request after DN213 attempts, or twice as many in an emergency",
	Select:  preemptsOngoing,
	Faults:  faults{dmfault.DN213TooFew, dmfault.DN213TooMany, dmfault.EmergencyNotDoubled},
	Initial: rxOccupation,
	Body: func(t *tester) {
		dn213 := declared(t, "DN213", func(p PIXIT) int { return p.DN213 })
		t.station.Policy.Requests = dmstation.Ignore
		t.expectAttempts(upper.DMPreemptive, dn213)
		if t.has(emergency) {
			t.do(upper.ReleasePTT{})
			t.expectAttempts(upper.DMEmergency, 2*dn213)
		}
	},
}, {
	ID:      "MAC_BV_SM_09",
	Ref:     "8.5.7.2.1",
	Title:   "Allows pre-emption in DM-OCCUPIED",
	Faults:  faults{dmfault.OccupiedForbidsPreemption},
	Initial: txOccupation,
	Body:    func(t *tester) { equal(t, "pre-emption flag", expectPDU[dmcc.Occupied](t).Preemption, true) },
}, {
	ID:      "MAC_BV_SM_10",
	Ref:     "8.5.7.2.1",
	Title:   "Invites requests and changeover in DM-RESERVED",
	Faults:  faults{dmfault.ReservedForbidsRequests, dmfault.ReservedForbidsChangeover},
	Initial: txReservation,
	Body:    func(t *tester) { t.expectInvitation(expectPDU[dmcc.Reserved](t).Invitation) },
}, {
	ID:      "MAC_BV_SM_11",
	Ref:     "8.5.7.3.6",
	Title:   "Stops asking for a timing change that is rejected",
	Select:  timingRequest,
	Faults:  faults{dmfault.IgnoresTimingRejection},
	Initial: rxOccupation,
	Loop:    toRequest,
	Body: func(t *tester) {
		t.do(upper.DMChangeTiming{})
		t.Assume("the handset asked for no timing change", func() { t.expect(a(dmmac.TimingRequest)) })
		t.expectNone(a(dmmac.TimingRequest), t.pixit.ResponseTime, "after a DM-TIMING ACK that rejects")
	},
}}

// ETS 300 394-4-1, 6.3.4.
var macTimers = []purpose{{
	ID:      "MAC_BV_TI_01",
	Ref:     "8.5.7.2.3",
	Title:   "Accepts pre-emption within DT211, and repeats that as its countdown says",
	Select:  acceptsPreemption,
	Faults:  faults{dmfault.AcceptsLate, dmfault.AcceptInNormalBurst, dmfault.SkipsLastRepeat, dmfault.AcceptChangesInRepeat},
	Initial: txOccupation,
	Body: func(t *tester) {
		dt211 := frames(declared(t, "DT211", func(p PIXIT) int { return p.DT211 }))
		asked := t.preempt(ongoingCall, dmcc.Preemptive)
		first := t.expect(a(dmmac.PreAccept))
		t.Postamble(t.takeOver)
		t.expectLastInDSB()
		t.between("DT211", t.last.At-asked, 0, dt211.Duration()+tdma.Slot.Duration()/2)
		for _, t.last = range t.expectRepeats(first) {
			if !slices.Equal(t.last.Message.Body, first.Message.Body) {
				t.failOnLastf("a repeat of DM-PRE ACCEPT: got %v, want %v", t.last.Message.Body, first.Message.Body)
			}
		}
	},
}}

// expectAttempts has the handset pre-empt a master that does not answer.
func (t *tester) expectAttempts(priority upper.DMPriority, want int) {
	t.do(pressPTT(priority))
	first := expectPDU[dmcc.Preempt](t)
	t.Assume("the handset did not pre-empt as asked", func() { equal(t, "priority level", first.Priority, dmcc.Priority(priority)) })
	equal(t, fmt.Sprintf("attempts at %v priority", first.Priority), 1+t.count(a(dmmac.Preempt), t.pixit.ResponseTime, want), want)
}

func (t *tester) equalMNI(got, want ident.MNI) {
	equal(t, "MNI", fmt.Sprintf("%d/%d", got.MCC, got.MNC), fmt.Sprintf("%d/%d", want.MCC, want.MNC))
}
