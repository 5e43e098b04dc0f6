package tetra

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The steps of mobility management.

// fresh leaves out what the handset's LLC has sent again for want of an
// acknowledgement: the basic link delivers that twice.
func (t *tester) fresh(want template) template {
	return template{want.layer, want.name, func(m cell.Uplink) bool { return want.match(m) && !t.isRepeat(m) }}
}

func (t *tester) isRepeat(m cell.Uplink) bool {
	number, _ := llc.Sent(m.LLC)
	content, _ := llc.PayloadOf(m.LLC)
	for _, earlier := range slices.Backward(t.heard) {
		if n, numbered := llc.Sent(earlier.LLC); numbered && earlier.Delivered && earlier.At.Time < m.At.Time {
			payload, _ := llc.PayloadOf(earlier.LLC)
			recent := m.At.Time.Sub(earlier.At.Time).Duration() < t.pixit.ResponseTime
			return recent && n == number && earlier.Cell == m.Cell && slices.Equal(payload.SDU, content.SDU)
		}
	}
	return false
}

// expectDemand returns the next U-LOCATION UPDATE DEMAND.
func (t *tester) expectDemand() mm.ULocationUpdateDemand {
	return t.expect(t.fresh(registration)).L3.(mm.ULocationUpdateDemand)
}

func (t *tester) checkType(d mm.ULocationUpdateDemand, want mm.UpdateType) {
	if want == mm.ServiceRestorationRoaming || want == mm.ServiceRestorationMigrating {
		t.Adapted("The location update types of \"call restoration\" are now those of \"service restoration\" (16.10.35).")
	}
	equal(t, "location update type", d.Type, want)
}

// commandUpdate has the network start a registration, and checks its type.
func (t *tester) commandUpdate(want mm.UpdateType) {
	t.forget()
	t.tell(mm.DLocationUpdateCommand{})
	t.checkType(t.expectDemand(), want)
	t.finishRegistration()
}

// commandOnce is a stimulus that draws exactly one demand. A command in BL-DATA
// would arrive twice if its acknowledgement were lost.
func (t *tester) commandOnce() {
	for range 2 {
		t.commandRegistration(llc.NoFCS)
		if _, ok := t.await(registration, t.pixit.ResponseTime); ok {
			return
		}
	}
	t.tell(mm.DLocationUpdateCommand{})
	t.stimulus(registration)
}

// switchOn waits for the handset's first demand, and leaves it unanswered.
func (t *tester) switchOn() mm.ULocationUpdateDemand {
	return t.promptWithin(upper.PowerOn{}, registration, t.pixit.StartupTime).L3.(mm.ULocationUpdateDemand)
}

// registerAgain is switchOn for a registration that the user asks for. A real
// handset may have to find its cell again first.
func (t *tester) registerAgain() mm.ULocationUpdateDemand {
	return t.promptWithin(upper.Register{}, registration, t.pixit.StartupTime).L3.(mm.ULocationUpdateDemand)
}

// switchOnAndRegister is a step that the body needs but does not test.
func (t *tester) switchOnAndRegister() {
	t.Assume("the handset did not register", func() { t.switchOn() })
	t.finishRegistration()
}

// proceeding completes an identity exchange. The (V)ASSI has the ISSI's value, so
// that the cell serves no identity but the one configured.
func (t *tester) proceeding() mm.DLocationUpdateProceeding {
	t.demand = nil
	return mm.DLocationUpdateProceeding{SSI: t.issi, MNI: t.home}
}

// admit answers the open demand as a willing network does (16.4.1.1).
func (t *tester) admit() {
	switch {
	case t.demand == nil:
	case t.link.Unexchanged:
		t.send(t.proceeding())
	default:
		t.send(t.accept())
	}
}

// expectExchange completes an identity exchange, and checks the demand that follows.
func (t *tester) expectExchange() mm.ULocationUpdateDemand {
	t.send(t.proceeding())
	second := t.expectDemand()
	t.checkType(second, mm.DemandLocationUpdating)
	return second
}

// requireNoRegistration changes the serving cell's broadcast until the postamble.
func (t *tester) requireNoRegistration() {
	network := t.cell.Network()
	network.Services.Registration, network.Services.Deregistration = false, false
	t.announce(network)
}

// afterT351 is long enough for a handset that is still registering to show it.
func (t *tester) afterT351() time.Duration { return t.pixit.T351 + t.pixit.TimerLate }
