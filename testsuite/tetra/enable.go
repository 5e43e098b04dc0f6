package tetra

import (
	"context"
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Enable puts the cell on env.Radio, and enables the configured handset's
// subscription. It fails unless the handset confirms, and only then clears its record.
func (c Config) Enable(ctx context.Context, env tp.Env) error {
	const attempts = 3 // while the signal is disturbed
	env.Record = nil
	// The guard time may be what ended the purpose.
	c.PIXIT.GuardTime = 2*(c.PIXIT.StartupTime+c.PIXIT.UserTime) + 10*c.PIXIT.ResponseTime
	recovery := purpose{Initial: func(*tester) {}, Body: (*tester).enableAgain}
	var outcome tp.Outcome
	for range attempts {
		h := &hazard{config: c, real: env.Radio != nil, pending: true}
		if outcome = recovery.attempt(ctx, c, env, h); !h.pending {
			return nil
		} else if !outcome.Disturbed {
			break
		}
	}
	return fmt.Errorf("handset %s has not been enabled: %s", c.itsi(), outcome.Reason)
}

// enableAgain undoes a temporary disable. It turns to the user only if the handset
// cannot be reached, as when a purpose has ended with it switched off.
func (t *tester) enableAgain() {
	t.everySlot = t.admit
	defer func() { t.everySlot = nil }()
	if !t.enableWithinStartup() {
		t.powerOff()
		t.do(upper.PowerOn{})
		if !t.enableWithinStartup() {
			t.Inconclusivef("the handset has not confirmed D-ENABLE")
		}
	}
	if err := t.hazard.close(); err != nil {
		t.Inconclusivef("the handset is enabled, but its record remains: %v", err)
	}
	t.settle()
}

func (t *tester) enableWithinStartup() bool {
	for end := t.bench.Now() + t.pixit.StartupTime; t.left(end) > 0; {
		t.forget()
		if t.deliver(mm.DEnable{Target: subscription(t.home, t.issi)}) && t.confirmsEnabled() {
			return true
		}
	}
	return false
}

// confirmsEnabled takes the handset's status or, if it sends none, the type of its
// registration. An acknowledgement by the LLC proves nothing.
func (t *tester) confirmsEnabled() bool {
	if m, ok := t.await(layer3PDU[mm.UDisableStatus](), t.pixit.ResponseTime); ok {
		status := m.L3.(mm.UDisableStatus)
		return status.Subscription == mm.Enabled && status.Equipment == mm.Enabled
	}
	t.send(mm.DLocationUpdateCommand{})
	m, ok := t.await(registration, t.pixit.ResponseTime)
	return ok && m.L3.(mm.ULocationUpdateDemand).Type == mm.DemandLocationUpdating
}

// undo follows every attempt, however it has ended. Execute abandons the postamble
// on an interrupt, lost signal, the guard time and a panic, so it starts afresh.
func (h *hazard) undo(ctx context.Context, env tp.Env, outcome *tp.Outcome) {
	if !h.real || !h.pending {
		return
	}
	if h.kind == mm.PermanentlyDisabled {
		if outcome.Final = true; !outcome.AirErrors {
			outcome.Unsure = "" // it cannot be repeated, and nothing speaks against it
		}
		outcome.Notes = append(outcome.Notes, "handset "+h.config.itsi()+" was sent a permanent disable")
		return
	}
	err := h.config.Enable(context.WithoutCancel(ctx), env)
	if err == nil {
		outcome.Notes = append(outcome.Notes, "the handset was enabled again after the purpose had ended")
		return
	}
	if outcome.Verdict == tp.Pass {
		outcome.Verdict, outcome.Phase = tp.Inconclusive, tp.Postamble
	}
	outcome.Disturbed, outcome.Final = false, true // another attempt would meet a disabled handset
	outcome.Reason = strings.TrimPrefix(fmt.Sprintf("%s; %v; %s", outcome.Reason, err, h.config.ownRecord()), "; ")
}
