package dmo

import (
	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-4-1, 6.2.1 and 6.2.2.1.
var dataIdle = []purpose{{
	ID:     "DMCC_SDS_CA_01",
	Ref:    "6.3.1.1.1",
	Title:  "Sends unacknowledged short data, at most DN314 times",
	Select: sendsUnacknowledged,
	Faults: faults{dmfault.DataAlwaysAcknowledged, dmfault.DN314TooMany},
	Body: func(t *tester) {
		t.expectOwnData(unacknowledged)
		dn314 := declared(t, "DN314", func(p PIXIT) int { return p.DN314 })
		if sent := 1 + t.count(a(dmmac.SDSUData), t.pixit.ResponseTime, dn314); sent > dn314 {
			t.failOnLastf("got DM-SDS UDATA %d times, and DN314 is %d", sent, dn314)
		}
	},
}, {
	ID:     "DMCC_SDS_BV_ID_01",
	Ref:    "6.3.1.1.2",
	Title:  "Sends acknowledged short data, and is done when it is acknowledged",
	Select: sendsAcknowledged,
	Faults: faults{dmfault.DataNeverAcknowledged, dmfault.IgnoresDataAck},
	Loop:   toData,
	Body: func(t *tester) {
		t.expectOwnData(acknowledged)
		t.expectSilence(t.beyondDT316(), "after DM-SDS ACK")
	},
}, {
	ID:     "DMCC_SDS_BV_ID_02",
	Ref:    "6.3.1.1.2",
	Title:  "Gives up short data that is rejected",
	Select: sendsAcknowledged,
	Faults: faults{dmfault.IgnoresDataReject},
	Loop:   toData,
	Body: func(t *tester) {
		t.station.Policy.Data = dmstation.Refuse
		t.expectOwnData(acknowledged)
		t.expectSilence(t.beyondDT316(), "after DM-REJECT")
	},
}, {
	ID:     "DMCC_SDS_BV_ID_03",
	Ref:    "6.3.2.2",
	Title:  "Acknowledges short data",
	Select: receivesData,
	Faults: faults{dmfault.NoDataAck, dmfault.NegativeDataAck, dmfault.UndeclaredDataInAck},
	Body:   acknowledgesData,
}, {
	ID:     "DMCC_SDS_BV_ID_04",
	Ref:    "6.3.2.2",
	Title:  "Acknowledges short data with an FCS",
	Select: receivesData,
	Faults: faults{dmfault.NoDataAck, dmfault.RefusesGoodFCS},
	Body:   func(t *tester) { t.deliver(t.sample(t.fcsType()).WithFCS()) },
}, {
	ID:     "DMCC_SDS_BV_ID_05",
	Ref:    "6.3.1.1.2",
	Title:  "Sends short data with an FCS, and is done when it is acknowledged",
	Select: tp.All(sendsAcknowledged, sendsFCS),
	Faults: faults{dmfault.OmitsFCS, dmfault.SendsWrongFCS, dmfault.IgnoresDataAck},
	Loop:   toFragments,
	Body: func(t *tester) {
		t.do(t.ownData(acknowledged, t.fcsType()))
		equal(t, "DM-SDS DATA", t.expectWhole(a(dmmac.SDSData)).FCS, llc.GoodFCS)
		t.expectNone(a(dmmac.SDSData), t.beyondDT316(), "after DM-SDS ACK")
	},
}}

// ETS 300 394-4-1, 6.2.3.
var dataTimers = []purpose{{
	ID:     "DMCC_SDS_TI_01",
	Ref:    "6.3.1.1.2",
	Title:  "Repeats unanswered short data after DT316, for at most DN316 attempts",
	Select: sendsAcknowledged,
	Faults: faults{dmfault.DT316Short, dmfault.DT316Long, dmfault.DT316NeverExpires, dmfault.DN316TooMany},
	Body: func(t *tester) {
		dt316, dn316 := t.dt316(), declared(t, "DN316", func(p PIXIT) int { return p.DN316 })
		again, limit := a(dmmac.SDSData), dt316+t.pixit.ResponseTime
		t.station.Policy.Data = dmstation.Ignore
		t.expectOwnData(acknowledged)
		for attempt := 2; ; attempt++ {
			previous := t.last
			if attempt == 2 && dn316 > 1 {
				t.expectWithin(again, limit)
			} else if t.count(again, limit, 1) == 0 {
				return
			}
			if attempt > dn316 {
				t.failOnLastf("got DM-SDS DATA %d times, and DN316 is %d", attempt, dn316)
			}
			if t.timedOut("DT316", dt316, previous); t.last.Part == dmmac.First {
				t.expect(macEnd)
			}
		}
	},
}}

// expectOwnData has the handset send its shortest message on a free channel.
func (t *tester) expectOwnData(s service) {
	t.do(t.ownData(s, t.shortest()))
	t.expectWhole(s.message())
}

func acknowledgesData(t *tester) { t.deliver(t.sample(t.shortest())) }
