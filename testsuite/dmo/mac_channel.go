package dmo

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault/dmfault"
	"github.com/pmrbench/pmrbench/mac/dmmac"
	"github.com/pmrbench/pmrbench/nwk/dmcc"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// ETS 300 394-4-1, 6.3.1.
var macCapabilities = []purpose{{
	ID:          "MAC_CA_01",
	Ref:         "8.5.5.1",
	Title:       "Adds fill bits",
	Description: "With the fill bits deleted as the PDU indicates, exactly the message must remain.",
	Select:      initiatesAny,
	Faults:      faults{dmfault.FillNotIndicated, dmfault.FillAllZeros},
	Body: func(t *tester) {
		t.do(t.ownOpening())
		m := t.expectWhole(inDSB(openings...))
		if m.Message.Type != dmmac.Setup {
			t.Provisional(fmt.Sprintf("no recording shows where %v ends", m.Message.Type))
		}
		equal(t, "bits between the message and the fill bits", m.Spare, 0)
	},
}, {
	ID:     "MAC_CA_02",
	Ref:    "8.5.5.2",
	Title:  "Deletes fill bits",
	Select: acceptsPresence,
	Faults: faults{dmfault.KeepsFillBits, dmfault.StripsTooMuch, dmfault.AnswersInNormalBurst},
	Body: func(t *tester) {
		t.callWithPresence()
		t.expectLastInDSB()
	},
}}

// ETS 300 394-4-1, 6.3.2.1.
var macChannelUsage = []purpose{{
	ID:     "MAC_BV_CU_01",
	Ref:    "8.4.5.1",
	Title:  "Opens a transaction with synchronisation bursts",
	Select: initiatesAny,
	Faults: faults{dmfault.SetupInNormalBurst},
	Body:   func(t *tester) { t.expectOpening() },
}, {
	ID:      "MAC_BV_CU_02",
	Ref:     "8.5.1, 8.4.5.1.7",
	Title:   "Sends DM-OCCUPIED in slot 3 of frames 6, 12 and 18",
	Faults:  faults{dmfault.OccupiedSkipsFrame18, dmfault.OccupiedInSlot4},
	Initial: txOccupation,
	Body: func(t *tester) {
		from := t.setUp.End
		t.expectInSlots(dmmac.Occupied, slotsOf(from, from.Add(tdma.Multiframe), func(at tdma.Time) bool { return at.TN() == 3 }))
	},
}, {
	ID:      "MAC_BV_CU_03",
	Ref:     "8.4.6.1",
	Title:   "Sends DM-RESERVED in slots 1 and 3 of frames 6, 12 and 18, at the priority of DM-TX CEASED",
	Faults:  faults{dmfault.ReservedOnlyInSlot3, dmfault.ReservedWrongPriority},
	Initial: txOccupation,
	Body: func(t *tester) {
		var ceased dmcc.TxCeased
		t.Assume("the handset did not cease", func() { ceased = t.handsetCeases() })
		due := slotsOf(t.last.End, t.last.End.Add(tdma.Multiframe), func(at tdma.Time) bool { return at.TN() == 1 || at.TN() == 3 })
		for _, t.last = range t.expectInSlots(dmmac.Reserved, due) {
			equal(t, "priority level", pduOf[dmcc.Reserved](t, t.last).Priority, ceased.Priority)
		}
	},
}, {
	ID:      "MAC_BV_CU_04",
	Ref:     "8.4.6.1",
	Title:   "Sends DM-RESERVED until the reservation time is 0, and no longer",
	Faults:  faults{dmfault.ReservationStopsEarly, dmfault.ReservationNotCounted, dmfault.ReservationNeverEnds},
	Initial: txOccupation,
	Body: func(t *tester) {
		var announced uint8
		t.Assume("the handset did not cease", func() { announced = t.handsetCeases().Remaining })
		end := t.last.End.Add(tdma.Span(announced+2) * dmmac.ReservationUnit)
		for left := announced; left > 0; {
			m := t.expectWithin(inDSB(dmmac.Reserved), (2 * dmmac.ReservationUnit).Duration())
			if left = pduOf[dmcc.Reserved](t, m).Remaining; m.Time > end {
				t.failOnLastf("reservation time remaining: got %d after the %d announced have passed", left, announced)
			}
		}
		t.expectNone(a(dmmac.Reserved), tdma.Multiframe.Duration(), "after the reservation time was 0")
	},
}, {
	ID:          "MAC_BV_CU_05",
	Ref:         "8.4.6.2",
	Title:       "Sends DM-SDS OCCUPIED between the fragments of short data",
	Description: "Only a fragmented message lasts long enough. It is asked for again until frames 6, 12 and 18 have each fallen within one.",
	Select:      tp.All(initiatesData, sendsFragments),
	Faults:      faults{dmfault.NoSDSOccupied, dmfault.SDSOccupiedOnlyInSlot3},
	Body:        occupiesForData,
}, {
	ID:     "MAC_BV_CU_06",
	Ref:    "8.4.7.1, 8.4.7.2, 8.5.6.1",
	Title:  "Repeats a message for as many frames as its countdown says",
	Select: initiatesAny,
	Faults: faults{dmfault.CountdownStuck, dmfault.SkipsLastRepeat, dmfault.RepeatsAfterZero},
	Loop:   toOwnCall,
	Body: func(t *tester) {
		first := t.expectOpening()
		t.expectRepeats(first)
		// A new attempt is no repeat: it counts down afresh.
		attempt := false
		t.expectNone(template{matches: func(m message) bool {
			later := inDSB(first.Message.Type).matches(m) && m.Time >= first.End
			attempt = attempt || later && m.Countdown > 0 && first.Message.Type != dmmac.Setup
			return later && !attempt
		}}, tdma.Multiframe.Duration(), "after frame countdown 0")
	},
}, {
	ID:     "MAC_BV_CU_07",
	Ref:    "8.4.7.5, 8.5.4",
	Title:  "Fragments long short data",
	Select: tp.All(sendsFragments, initiatesData),
	Faults: faults{dmfault.NoFragmentationFlag, dmfault.EndSentAsFrag},
	Body: func(t *tester) {
		t.do(t.longData())
		first := t.require(inDSB(data...), t.pixit.ResponseTime)
		equal(t, "fragmentation flag", first.Part == dmmac.First, true)
		t.expectFragments(first)
	},
}, {
	ID:     "MAC_BV_CU_08",
	Ref:    "8.4.7.12",
	Title:  "Uses channel A on a free frequency",
	Select: initiatesAny,
	Faults: faults{dmfault.ClaimsChannelB},
	Body: func(t *tester) {
		t.expectOpening()
		sync := t.last.Sync
		if sync == nil {
			t.Inconclusivef("the first block of the DSB was lost")
		} else if sync.Usage != dmmac.ChannelAEfficient {
			equal(t, "A/B channel usage", sync.Usage, dmmac.ChannelA)
		}
	},
}}

// expectOpening has the handset start a call, or else short data.
func (t *tester) expectOpening() message {
	t.do(t.ownOpening())
	return t.expect(inDSB(openings...))
}

// expectLastInDSB checks that a copy of the message last expected is in a DSB.
func (t *tester) expectLastInDSB() {
	if t.last.Block.Channel != dmmac.SCHH {
		t.expect(inDSB(t.last.Message.Type))
	}
}

// expectFragments returns the blocks that continue a DMAC-SYNC, up to DMAC-END.
func (t *tester) expectFragments(first message) (fragments []message) {
	again := a(first.Message.Type)
	for !macEnd.matches(t.last) {
		m := t.expect(template{fragment.name, func(m message) bool { return fragment.matches(m) || again.matches(m) }})
		if !fragment.matches(m) {
			t.failOnLastf("got %s again, want DMAC-END", name(m))
		}
		fragments = append(fragments, m)
	}
	return fragments
}

// expectLongData has the handset send fragments, which a purpose does not test but needs.
func (t *tester) expectLongData() (first message, fragments []message) {
	t.do(t.longData())
	t.Assume("the handset sent no fragmented message", func() {
		first = t.expect(inDSB(data...))
		fragments = t.expectFragments(first)
	})
	return first, fragments
}

func occupiesForData(t *tester) {
	const most, enoughAlike = 20, 4
	covered, startsIn := map[int]bool{}, []int{}
	// A handset that numbers every transaction alike gains nothing by more.
	for len(covered) < 3 && len(startsIn) < most && (len(startsIn) < enoughAlike || slices.Min(startsIn) != slices.Max(startsIn)) {
		// One that keeps its timing starts five frames later each time.
		t.Until(tdma.Multiframe.Duration(), func() bool { return t.station.Slot().FN() == 5*len(startsIn)%18+1 })
		first, fragments := t.expectLongData()
		due := slotsOf(first.End, fragments[len(fragments)-1].Time, func(at tdma.Time) bool {
			return at.TN() == 3 || at.TN() == 1 && at.FN() == 18
		})
		for _, m := range t.expectInSlots(dmmac.SDSOccupied, due) {
			covered[m.Time.FN()] = true
		}
		startsIn = append(startsIn, first.Time.FN())
		t.Until(t.pixit.UserTime, t.silentFor(slots(t.pixit.DT316)+dmmac.ReservationUnit, news))
	}
	if len(covered) == 0 {
		t.Inconclusivef("no message was on air in frame 6, 12 or 18")
	} else if len(covered) < 3 {
		t.Adapted(fmt.Sprintf("the handset's messages reached only %d of the frames 6, 12 and 18", len(covered)))
	}
}
