package terminal

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// mobility is the terminal's standing with its cell (PAS 0001-3-1, 5.2 and 5.3).
type mobility struct {
	cell       tsdu.DSystemInfo
	attached   bool          // the network has heard from it since it was switched on
	retryAt    time.Duration // no registration before then
	quietUntil time.Duration // T730
}

// detachTime is how long a terminal tries to send U_DETACH.
const detachTime = 5 * time.Second

// PowerOn switches the terminal on.
func (t *Terminal) PowerOn() {
	if t.switchingOff > 0 {
		t.cutPower()
	}
	if !t.on {
		t.on = true
		t.radio.PowerOn()
	}
}

// PowerOff detaches, and then switches the terminal off.
func (t *Terminal) PowerOff() {
	if !t.on || t.switchingOff > 0 {
		return
	}
	t.leaveTraffic()
	t.begin(Attachment)
	if t.registered && t.attached && t.cell.Atta {
		t.send(tsdu.UDetach{Cause: tsdu.Normal})
	}
	t.registered = t.registered && !t.has(polfault.ForgetsRegistration)
	t.switchingOff = t.now() + detachTime
}

// InterruptPower takes the power away for a moment.
func (t *Terminal) InterruptPower() {
	t.powerFailed = t.on && !t.has(polfault.MissesPowerFailure)
	t.cutPower()
	t.PowerOn()
}

func (t *Terminal) cutPower() {
	t.radio.PowerOff()
	t.port.Abandon()
	t.session = session{}
}

func (t *Terminal) readSystemInfo(info tsdu.DSystemInfo) {
	if info.Mode != 0 { // a cell that is cut off registers nobody
		return
	}
	info.Exp = info.Exp || t.cell.Exp && t.has(polfault.CellCategoryLatched)
	t.cell = info
	if info.Cell != t.registeredIn && !t.has(polfault.IgnoresCellIdentity) {
		t.registered = false
	}
	switch {
	case t.procedure != Idle:
	case !t.registered && t.admitted() && t.now() >= t.retryAt:
		t.register()
	case t.registered && !t.attached:
		t.resume()
	}
}

// admitted reports whether the cell is open to this terminal (5.3.2.2).
func (t *Terminal) admitted() bool {
	if t.cell.Exp && (!t.config.Experimental || t.has(polfault.ShunsExperimentalCell)) {
		return false
	}
	if t.has(polfault.ClassOffByOne) {
		return t.config.Class > t.cell.MinRegClass
	}
	return t.config.Class >= t.cell.MinRegClass
}

func (t *Terminal) register() {
	t.leaveTraffic()
	t.port.Abandon()
	if t.registered = false; t.attached {
		t.begin(Reregistration)
	} else {
		t.begin(Registration)
	}
	t.radio.RequestTTI()
}

// resume tells the network that a terminal which is still registered is back (5.2.5).
func (t *Terminal) resume() {
	t.attached = true
	if !t.powerFailed {
		t.attach(tsdu.Normal)
		return
	}
	t.powerFailed = false
	t.attach(tsdu.PowerSupplyFailure)
	t.report(tsdu.PowerSupplyFailure)
}

func (t *Terminal) attach(cause tsdu.Cause) {
	if t.cell.Atta {
		t.briefly(Attachment, func() { t.send(tsdu.UAttach{Cause: cause, GroupID: t.selected.group}) })
	}
}

func (t *Terminal) report(cause tsdu.Cause) {
	t.begin(EventReport)
	t.close(tsdu.UEventReport{Cause: cause})
}

// resynchronise follows the loss of a traffic channel (5.2.2.3).
func (t *Terminal) resynchronise() {
	t.leaveTraffic()
	t.port.Abandon()
	t.report(tsdu.InsufficientTCHQuality)
}

// keepInTouch is the minimum dialogue (5.3.4).
func (t *Terminal) keepInTouch() {
	if t.registered && t.attached && t.procedure == Idle && !t.traffic && t.quietUntil > 0 && t.now() >= t.quietUntil {
		t.quietUntil = 0
		t.begin(LocationActivity)
		t.send(tsdu.ULocationActivity{Host: t.address()})
	}
}

func (t *Terminal) address() tsdu.Address { return tsdu.Terminal(t.config.Address) }

func (t *Terminal) receiveMobility(m tsdu.TSDU) bool {
	registering := t.procedure == Registration || t.procedure == Reregistration
	switch m := m.(type) {
	case tsdu.DForcedRegistration:
		if m.Host.RFSI == t.config.Address && !registering {
			t.register()
		}
	case tsdu.DTTIAssignment:
		if registering {
			t.send(tsdu.URegistrationReq{Host: t.address(), CompleteReg: 1})
		}
	case tsdu.DRegistrationAck:
		if registering {
			t.settle(true)
		}
	case tsdu.DRegistrationNak:
		if registering {
			t.settle(t.has(polfault.MissesRefusal(m.Cause)))
		}
	case tsdu.DRefusal:
		if !registering && t.procedure != LocationActivity {
			return false
		}
		t.settle(t.has(polfault.MissesRefusal(m.Cause)))
	case tsdu.DCallWaiting:
		t.page(m)
	default:
		return false
	}
	return true
}

// settle ends a transaction in which the network says whether the terminal is registered.
func (t *Terminal) settle(registered bool) {
	t.registered, t.registeredIn, t.powerFailed = registered, t.cell.Cell, false
	if t.attached = t.attached || registered; !registered {
		t.retryAt = t.now() + patience
	}
	t.end()
}

// page is preliminary paging (5.2.4.2). The user decides about a call, and the data terminal about data.
func (t *Terminal) page(m tsdu.DCallWaiting) {
	switch {
	case !t.registered:
	case m.Service == tsdu.PrivateCall:
		t.prompt = m
	default:
		t.answerPage(m, t.takesData())
	}
}

func (t *Terminal) answerPage(m tsdu.DCallWaiting, accept bool) {
	t.briefly(Paging, func() {
		if accept {
			t.send(tsdu.UCallAccepted{CallID: m.CallID})
		} else {
			t.send(tsdu.UCallRejected{CallID: m.CallID})
		}
	})
}

// Respond accepts or rejects the waiting call or the emergency that is shown, if one is.
func (t *Terminal) Respond(accept bool) error {
	accept = accept != t.has(polfault.InvertsResponse)
	prompt := t.prompt
	t.prompt = nil
	switch m := prompt.(type) {
	case tsdu.DCallWaiting:
		t.answerPage(m, accept)
	case tsdu.DEmergencyIndication:
		return t.answerEmergency(m, accept)
	}
	return nil
}

// Forward starts call forwarding (5.8.6).
func (t *Terminal) Forward(to tsdu.RFSI) error {
	return t.start(Forwarding, tsdu.UDeviationSet{Host: tsdu.Terminal(to)})
}

// StopForwarding ends it (5.8.7).
func (t *Terminal) StopForwarding() error { return t.start(Forwarding, tsdu.UDeviationClear{}) }
