package dmo

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/dmstation"
	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
)

// ETS 300 394-4-1, 6.1.3.
var callTimers = []purpose{{
	ID:     "DMCC_CM_TI_01",
	Ref:    "6.2.2.1",
	Title:  "Repeats an unanswered presence check after DT303, and releases after DN303 attempts",
	Select: presenceCall,
	Faults: faults{dmfault.DT303Short, dmfault.DT303Long, dmfault.DT303NeverExpires, dmfault.DN303TooFew, dmfault.DN303TooMany},
	Body: func(t *tester) {
		dt303 := declared(t, "DT303", func(p PIXIT) time.Duration { return p.DT303 })
		dn303 := declared(t, "DN303", func(p PIXIT) int { return p.DN303 })
		t.station.Policy.Setup = dmstation.Ignore
		t.expectPresenceCheck()
		for attempts := 1; attempts <= dn303; attempts++ {
			previous := t.last
			next := t.expectWithin(a(dmmac.SetupPres, dmmac.Release), dt303+t.pixit.ResponseTime)
			t.timedOut("DT303", dt303, previous)
			if released := next.Message.Type == dmmac.Release; released != (attempts == dn303) {
				t.failOnLastf("got %s after attempt %d, and DN303 is %d", name(next), attempts, dn303)
			}
		}
	},
}, {
	ID:          "DMCC_CM_TI_02",
	Ref:         "6.2.4.1",
	Title:       "Stops talking after DT311, and reserves the channel",
	Description: "DT311 is measured from the start of the traffic, to within a second.",
	Faults:      faults{dmfault.DT311Short, dmfault.DT311Long, dmfault.DT311NeverExpires, dmfault.ReleasesInsteadOfCeasing, dmfault.NoReservation},
	Initial:     txOccupation,
	Body: func(t *tester) {
		dt311 := declared(t, "DT311", func(p PIXIT) time.Duration { return p.DT311 })
		ceased := t.expectWithin(a(dmmac.TxCeased), dt311+t.pixit.ResponseTime)
		t.between("DT311", ceased.At-t.setUp.Ends, dt311-time.Second, dt311+time.Second)
		if pduOf[dmcc.TxCeased](t, ceased).Remaining == 0 {
			t.Inconclusivef("the handset is set to reserve no time, so its state cannot be seen")
		}
		t.expectReservation()
	},
}}
