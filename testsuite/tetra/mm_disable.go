package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// ETS 300 394-2-1, 6.2.2.2. See consent.go for what it takes to run them on a rig.
var mmDisabling = []purpose{{
	ID:       "TP/NWK/MM/BV/EN-01",
	Ref:      "16.5",
	Title:    "Registers as disabled, and takes no call, after a temporary disable",
	Select:   tp.All(disabling, individual(incomingHook)),
	Faults:   faults{fault.IgnoresDisable, fault.DisabledWrongType, fault.DisabledTakesCalls},
	Disables: mm.TemporarilyDisabled,
	Initial:  registered,
	Body: func(t *tester) {
		t.disable(t.issi)
		t.commandUpdate(mm.DisabledMSUpdating)
		t.expectCallIgnored()
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-02",
	Ref:      "16.5",
	Title:    "Registers as enabled, and takes a call, after D-ENABLE",
	Select:   tp.All(disabling, individual(incomingHook)),
	Faults:   faults{fault.IgnoresEnable, fault.EnableLeavesCallsOff},
	Disables: mm.TemporarilyDisabled,
	Initial:  knownDisabled,
	Body: func(t *tester) {
		t.enable(t.issi)
		t.commandUpdate(mm.DemandLocationUpdating)
		t.expectAlerting()
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-03",
	Ref:      "16.5",
	Title:    "Is still disabled after a power cycle",
	Select:   disabling,
	Faults:   faults{fault.DisableNotStored, fault.DisabledWrongType},
	Disables: mm.TemporarilyDisabled,
	Initial:  registered,
	Body: func(t *tester) {
		t.disable(t.issi)
		t.powerOff()
		t.switchOnAndRegister()
		t.commandUpdate(mm.DisabledMSUpdating)
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-04",
	Ref:      "16.3.1.1, 16.5",
	Title:    "Takes no call while disabled on a cell that needs no registration",
	Select:   tp.All(disabling, individual(incomingHook)),
	Faults:   faults{fault.DisableNotStored, fault.DisableNeedsUpdate},
	Disables: mm.TemporarilyDisabled,
	Initial:  switchedOff(knownDisabled),
	Body: func(t *tester) {
		t.requireNoRegistration()
		t.everySlot = t.admit // it may register all the same
		t.do(upper.PowerOn{})
		t.Wait(t.pixit.StartupTime)
		t.expectCallIgnored()
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-05",
	Ref:      "16.5",
	Title:    "Can be enabled after a power cycle",
	Select:   disabling,
	Faults:   faults{fault.IgnoresEnable, fault.StoredDisableSticks},
	Disables: mm.TemporarilyDisabled,
	Initial:  switchedOff(knownDisabled),
	Body: func(t *tester) {
		t.switchOnAndRegister()
		t.enable(t.issi)
		t.commandUpdate(mm.DemandLocationUpdating)
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-06",
	Ref:      "15.3.5.5, 16.5",
	Title:    "Ignores a command to register after a permanent disable",
	Select:   disabling,
	Faults:   faults{fault.IgnoresDisable, fault.PermanentAsTemporary},
	Disables: mm.PermanentlyDisabled,
	Initial:  registered,
	Body: func(t *tester) {
		t.disable(t.issi)
		t.deliver(mm.DLocationUpdateCommand{})
		t.expectNone(registration, t.pixit.ResponseTime, "after a permanent disable")
	},
}, {
	ID:       "TP/NWK/MM/BV/EN-07",
	Ref:      "15.3.5.5, 16.5",
	Title:    "Does not register at power-on after a permanent disable",
	Select:   disabling,
	Faults:   faults{fault.DisableNotStored, fault.PermanentAsTemporary},
	Disables: mm.PermanentlyDisabled,
	Initial:  switchedOff(disabled),
	Body: func(t *tester) {
		t.do(upper.PowerOn{})
		t.expectNone(registration, t.pixit.StartupTime, "after a permanent disable")
	},
}}

// disabled has been sent D-DISABLE.
func disabled(t *tester) {
	registered(t)
	t.disable(t.issi)
}

// knownDisabled has also shown that it is temporarily disabled.
func knownDisabled(t *tester) {
	disabled(t)
	t.commandUpdate(mm.DisabledMSUpdating)
}

func switchedOff(initial func(*tester)) func(*tester) {
	return func(t *tester) {
		initial(t)
		t.powerOff()
	}
}

func subscription(network ident.MNI, ssi ident.SSI) mm.Target {
	return mm.Target{Subscription: true, MNI: network, SSI: ssi}
}

var disableStatus = either(layer3PDU[mm.UDisableStatus](), layer3PDU[mm.FunctionNotSupported]())

// disable sends the handset a D-DISABLE, of the purpose's kind, that names an ISSI.
// A handset may obey one that names another, so that too is recorded and undone.
func (t *tester) disable(named ident.SSI) {
	if err := t.hazard.open(); err != nil {
		t.Inconclusivef("D-DISABLE was not sent, since it could not be recorded: %v", err)
	}
	if t.hazard.kind == mm.TemporarilyDisabled {
		t.Postamble(t.enableAgain)
	}
	t.order(mm.DDisable{Permanent: t.hazard.kind == mm.PermanentlyDisabled, Target: subscription(t.home, named)})
}

func (t *tester) enable(named ident.SSI) { t.order(mm.DEnable{Target: subscription(t.home, named)}) }

// order sends D-DISABLE or D-ENABLE, and ends the purpose if the handset will not
// take it without security.
func (t *tester) order(p mm.Downlink) {
	t.Adapted("D-DISABLE and D-ENABLE now have the layouts of EN 300 392-7, and U-DISABLE STATUS answers them.")
	t.forget()
	acknowledged := t.deliver(p)
	m, answered := t.await(disableStatus, t.pixit.ResponseTime)
	switch status, ok := m.L3.(mm.UDisableStatus); {
	case !answered && !acknowledged:
		t.Inconclusivef("the handset did not acknowledge %s", p.Name())
	case answered && !ok:
		t.Inconclusivef("the handset does not support %s", p.Name())
	case answered && status.Result >= mm.AuthenticationRequired:
		t.Inconclusivef("the handset refuses %s: %s", p.Name(), status.Result)
	}
	t.settle()
}

var callControl = template{layer3, "a CMCE PDU", func(m cell.Uplink) bool { _, ok := cmce.CallOf(m.L3); return ok }}

// expectCallIgnored checks that a call which has reached the handset draws nothing.
func (t *tester) expectCallIgnored() {
	t.forget()
	t.offer(withHook)
	t.expectNone(callControl, t.pixit.ResponseTime, "from a disabled handset")
}
