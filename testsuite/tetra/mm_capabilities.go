package tetra

import (
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

var registration = layer3PDU[mm.ULocationUpdateDemand]()

// ETS 300 394-2-1, 6.2.1.
var mmCapabilities = []purpose{{
	ID:      "TP/NWK/MM/CA-01",
	Ref:     "16.3.1.1",
	Title:   "Takes a call without registering where the cell needs no registration",
	Select:  individual(incomingHook),
	Prefer:  tp.Not(groupAttachment),
	Faults:  faults{fault.RegistersUnasked, fault.NoCallsUntilRegistered},
	Initial: poweredOff,
	Body: func(t *tester) {
		t.requireNoRegistration()
		t.do(upper.PowerOn{})
		silence := func() {
			t.expectNone(registration, t.pixit.StartupTime, "on a cell that requires no registration")
		}
		if t.pics.Has(groupAttachment) {
			t.Assume("the handset may have registered to attach its group", silence)
		} else {
			silence()
		}
		t.expectAlerting()
	},
}, {
	ID:      "TP/NWK/MM/CA-02",
	Ref:     "16.3.1.1, 16.4.1, 16.4.1.1",
	Title:   "Registers at power-on",
	Faults:  faults{fault.NeverRegisters, fault.RegistrationSurvivesOff},
	Initial: poweredOff,
	Body: func(t *tester) {
		t.do(upper.PowerOn{})
		t.expectWithin(registration, t.pixit.StartupTime)
	},
}, {
	ID:      "TP/NWK/MM/CA-03",
	Ref:     "16.4.2",
	Title:   "Takes a call after a registration that its user asked for",
	Select:  tp.All(userRegistration, individualCall, incomingHook),
	Faults:  faults{fault.IgnoresAccept, fault.ConnectsWithoutAlert},
	Initial: registered,
	Body: func(t *tester) {
		t.Assume(noStimulus, func() { t.registerAgain() })
		t.finishRegistration()
		t.expectAlerting()
	},
}}
