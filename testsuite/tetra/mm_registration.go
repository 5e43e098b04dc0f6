package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

var detachment = layer3PDU[mm.UITSIDetach]()

// ETS 300 394-2-1, 6.2.2.1.
var mmRegistration = []purpose{{
	ID:      "TP/NWK/MM/BV/RE-01",
	Ref:     "16.4.2",
	Title:   "Attaches its ITSI, with its class, when its user registers",
	Select:  userRegistration,
	Faults:  faults{fault.UserRegistersPeriodic, fault.OmitsClassOfMS},
	Initial: registered,
	Body: func(t *tester) {
		got := t.registerAgain()
		t.checkType(got, mm.ITSIAttach)
		equal(t, "class of MS present", got.Class != nil, true)
		if got.EnergySaving == nil {
			t.Adapted("The energy saving mode is now optional in U-LOCATION UPDATE DEMAND (16.4.2).")
		}
	},
}, {
	ID:        "TP/NWK/MM/BV/RE-02",
	Ref:       "16.4.1.1",
	Title:     "Registers as roaming in a new location area",
	Select:    changesArea,
	Faults:    faults{fault.IgnoresNewArea, fault.RoamsWithAttach, fault.UpdateAlwaysRestores},
	Neighbour: otherArea,
	Initial:   beside(registered),
	Body:      updatesAs(mm.RoamingLocationUpdating),
}, {
	ID:        "TP/NWK/MM/BV/RE-03",
	Ref:       "16.4.1.1",
	Title:     "Registers for service restoration when it roams in a call",
	Select:    tp.All(changesArea, restoresCalls, anyCall),
	Faults:    faults{fault.IgnoresNewArea, fault.UpdateForgetsCall},
	Neighbour: otherArea,
	Initial:   beside(inAnyCall),
	Body:      updatesAs(mm.ServiceRestorationRoaming),
}, {
	ID:        "TP/NWK/MM/BV/RE-04",
	Ref:       "16.4.1.1",
	Title:     "Registers as migrating in another network",
	Select:    tp.All(changesArea, migration),
	Faults:    faults{fault.MigratesAsRoaming, fault.UpdateAlwaysRestores},
	Neighbour: otherNetwork,
	Initial:   beside(registered),
	Body:      updatesAs(mm.MigratingLocationUpdating),
}, {
	ID:        "TP/NWK/MM/BV/RE-05",
	Ref:       "16.4.1.1",
	Title:     "Registers for service restoration when it migrates in a call",
	Select:    tp.All(changesArea, migration, restoresCalls, anyCall),
	Faults:    faults{fault.MigratesAsRoaming, fault.UpdateForgetsCall},
	Neighbour: otherNetwork,
	Initial:   beside(inAnyCall),
	Body:      updatesAs(mm.ServiceRestorationMigrating),
}, {
	ID:        "TP/NWK/MM/BV/RE-06",
	Ref:       "16.4.2",
	Title:     "Exchanges its identity when it attaches in a visited network",
	Select:    tp.All(userRegistration, migration),
	Faults:    faults{fault.MigratesAsRoaming, fault.IgnoresUpdateProceeding, fault.ProceedingKeepsType},
	Neighbour: otherNetwork,
	Initial: func(t *tester) {
		poweredOff(t)
		t.cutOver()
	},
	Body: func(t *tester) {
		// An ITSI is new to a handset, and unexchanged, when it has been switched on.
		var first mm.ULocationUpdateDemand
		t.Assume("the handset did not register in the visited network", func() { first = t.switchOn() })
		if first.Type != mm.ITSIAttach {
			t.Adapted("An attach in a visited network now starts with \"migrating location updating\" (16.4.2).")
			t.checkType(first, mm.MigratingLocationUpdating)
		}
		t.expectExchange()
	},
}, {
	ID:      "TP/NWK/MM/BV/RE-07",
	Ref:     "16.4.3",
	Title:   "Registers again on the network's command",
	Faults:  faults{fault.IgnoresCommand, fault.CommandAsRoaming},
	Initial: registered,
	Body:    func(t *tester) { t.commandUpdate(mm.DemandLocationUpdating) },
}, {
	ID:      "TP/NWK/MM/BV/RE-08",
	Ref:     "16.6",
	Title:   "Detaches when it is switched off",
	Select:  deregistration,
	Faults:  faults{fault.NeverDetaches, fault.DetachesOnlyGroups},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("U-ITSI DETACH is now answered only by the LLC (16.6.1).")
		t.do(upper.PowerOff{})
		t.expect(detachment)
	},
}}

// updatesAs takes the handset's cell away, and checks how it registers on the other.
func updatesAs(want mm.UpdateType) func(*tester) {
	return func(t *tester) {
		t.cutOver()
		t.checkType(t.expectThere(registration).L3.(mm.ULocationUpdateDemand), want)
	}
}

// ETS 300 394-2-1, 6.2.2.3.
var mmEconomy = []purpose{{
	ID:      "TP/NWK/MM/BV/EE-01",
	Ref:     "16.7, 16.10.9, 23.7.6",
	Title:   "Asks the network for energy economy",
	Select:  energyEconomy,
	Faults:  faults{fault.EconomyUnasked, fault.EconomyWrongStatus},
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("U-STATUS and D-ENERGY SAVING of MM are now U-MM STATUS and D-MM STATUS (16.7.1).")
		t.allowsEconomy = true
		t.Postamble(t.endEconomy)
		got := t.prompt(upper.SaveEnergy{Mode: t.pixit.EnergyGroup}, layer3PDU[mm.UStatus]()).L3.(mm.UStatus)
		equal(t, "status", got.Status, mm.EnergySavingRequest)

		t.settle()
		t.wait(2 * mac.T210)
		t.Assume("the handset did not wake for a page in its energy economy group", func() { t.tell(harmless) })
	},
}}

// grantEconomy is the answer to a request for a mode. From then on the cell sends
// to the handset only when it listens.
func (t *tester) grantEconomy(mode mm.EnergyMode) mm.EnergySaving {
	if !t.allowsEconomy || mode == mm.StayAlive {
		return mm.EnergySaving{}
	}
	start := t.cell.Next().Add(tdma.Multiframe)
	t.cell.MAC.SetEconomy(t.issi, mac.Economy{Group: uint8(mode), Start: start})
	return mm.EnergySaving{Mode: mode, Frame: uint8(start.FN()), Multiframe: uint8(start.MN())}
}

func (t *tester) endEconomy() {
	defer t.cell.MAC.SetEconomy(t.issi, mac.Economy{})
	t.allowsEconomy = false
	t.deliver(mm.DStatus{Status: mm.EnergySavingRequest}) // stay alive
}

// ETS 300 394-2-1, 6.2.3.
var mmInvalid = []purpose{{
	ID:       "TP/NWK/MM/BI-01",
	Ref:      "16.5",
	Title:    "Stays enabled when another handset is disabled",
	Select:   disabling,
	Faults:   faults{fault.DisableTargetUnchecked},
	Disables: mm.TemporarilyDisabled,
	Initial:  registered,
	Body: func(t *tester) {
		t.disable(t.pixit.UnusedISSI)
		t.commandUpdate(mm.DemandLocationUpdating)
	},
}, {
	ID:       "TP/NWK/MM/BI-02",
	Ref:      "16.5",
	Title:    "Stays disabled when another handset is enabled",
	Select:   disabling,
	Faults:   faults{fault.EnableTargetUnchecked},
	Disables: mm.TemporarilyDisabled,
	Initial:  knownDisabled,
	Body: func(t *tester) {
		t.enable(t.pixit.UnusedISSI)
		t.commandUpdate(mm.DisabledMSUpdating)
	},
}, {
	ID:      "TP/NWK/MM/BI-03",
	Ref:     "16.4.1.1",
	Title:   "Stops registering when it is rejected for a message consistency error",
	Faults:  faults{fault.RetriesForEver, fault.IgnoresReject},
	Initial: registered,
	Body: func(t *tester) {
		const mostN351 = 4
		t.Postamble(t.powerOff) // which ends a lock-out
		t.commandOnce()
		for rejections := 1; ; rejections++ {
			t.send(mm.DLocationUpdateReject{Type: t.last.L3.(mm.ULocationUpdateDemand).Type, Cause: mm.MessageConsistencyError})
			t.demand = nil
			if _, again := t.await(t.fresh(registration), t.afterT351()); !again {
				t.TrustSilence()
				return
			}
			if rejections == mostN351 {
				t.failOnLastf("got %s after %d rejections, want the handset to stop", registration.name, rejections)
			} else if rejections > 1 {
				t.Adapted("A handset may now try until it has been rejected N351 times, which is 4 at most (16.11.2.1).")
			}
		}
	},
}, {
	ID:      "TP/NWK/MM/BI-04",
	Ref:     "16.4.4, 16.4.3",
	Title:   "Lets the network's command take over its own registration",
	Select:  collidingUpdates,
	Faults:  faults{fault.CollidingCommandIgnored, fault.CollisionKeepsType},
	Initial: poweredOff,
	Body: func(t *tester) {
		t.Assume(noStimulus, func() { t.switchOn() })
		t.commandUpdate(mm.DemandLocationUpdating)
	},
}, {
	ID:        "TP/NWK/MM/BI-05",
	Ref:       "16.4.1.1",
	Title:     "Takes only an identity exchange that names its own network",
	Select:    tp.All(changesArea, migration, restoresCalls, anyCall),
	Faults:    faults{fault.UpdateForgetsCall, fault.ProceedingMNIUnchecked, fault.ProceedingKeepsType, fault.DemandOmitsITSI},
	Neighbour: otherNetwork,
	Initial:   beside(inAnyCall),
	Body: func(t *tester) {
		updatesAs(mm.ServiceRestorationMigrating)(t)

		t.Adapted("A D-LOCATION UPDATE PROCEEDING with another MNI is now ignored; the second demand follows the right one (16.4.1.1).")
		wrong := t.proceeding()
		wrong.MNI.MCC, wrong.MNI.MNC = wrong.MNI.MCC^1, wrong.MNI.MNC^1
		t.tell(wrong)
		t.expectNone(template{layer3, registration.name, func(m cell.Uplink) bool {
			return registration.match(m) && m.L3.(mm.ULocationUpdateDemand).Type == mm.DemandLocationUpdating
		}}, min(t.pixit.ResponseTime, t.pixit.T351/2), "after a D-LOCATION UPDATE PROCEEDING for another network")

		got := t.expectExchange()
		present(t, "SSI", got.SSI, t.issi)
		present(t, "address extension", got.MNI, t.home)
	},
}}

// ETS 300 394-2-1, 6.2.4.
var mmTimers = []purpose{{
	ID:      "TP/NWK/MM/TI-01",
	Ref:     "16.4.3, 16.4.5, 16.11.1.1",
	Title:   "Gives up its registration, or repeats it, when T351 expires",
	Select:  deregistration,
	Prefer:  detachesOnT351,
	Faults:  timerFaults(fault.T351),
	Initial: registered,
	Body: func(t *tester) {
		t.Adapted("T351 is now 10 s, and the handset may then detach, register again or do neither (16.4.5).")
		t.commandOnce()
		first := t.last.L3.(mm.ULocationUpdateDemand)
		t351, expiry := t.startedByLast("T351", t.pixit.T351), t.fresh(either(detachment, registration))
		// Silence is lawful, so only a message that comes late shows a late timer.
		if _, ok := t.await(expiry, 4*t351.length); !ok {
			t.Inconclusivef("the handset does not show when T351 expires")
		}
		if d, ok := t.last.L3.(mm.ULocationUpdateDemand); ok && d.Type != first.Type && t.left(t.latest(t351)) < 0 {
			t.Inconclusivef("the handset registered afresh, as it may after looking for another cell, so T351 cannot be timed")
		}
		t.checkExpiry(t351, t.last.Name())
	},
}}
