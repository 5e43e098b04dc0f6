package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// The initial states. They ask as little of the handset as they can, so that a
// bug fails the purpose that checks it and leaves the others their verdicts.

// poweredOff first shows that tester and handset hear each other. Otherwise a
// loose cable would fail a handset for not registering.
func poweredOff(t *tester) {
	t.powerOff()
	t.do(upper.PowerOn{})
	if _, ok := t.await(anyLLC, t.pixit.StartupTime); !ok {
		t.insist(func() { t.probe(t.withGrant()) }, anyLLC)
	}
	t.finishRegistration()
	t.powerOff()
}

// registered is camped on the cell, on its MCCH, with nothing under way.
func registered(t *tester) {
	t.powerOff()
	t.do(upper.PowerOn{})
	t.expectWithin(registration, t.pixit.StartupTime)
	t.send(t.accept())
	t.expect(acknowledgement)
	t.finishRegistration()
}

// inMinimumMode has given slot 1 to another handset's call.
func inMinimumMode(t *tester) {
	network := t.cell.Network()
	network.Services.NoMinimumMode = false
	t.announce(network)
	registered(t)
	t.cell.MAC.Assign(mac.MCCH, mac.Use{Marker: 9, Downlink: true, Uplink: true})
	t.wait(tdma.Multiframe)
}

func (t *tester) endMinimumMode() { t.cell.MAC.Assign(mac.MCCH, mac.Use{}) }

const testLabel mac.EventLabel = 77

// labelled is registered, and has just been assigned an event label.
func labelled(t *tester) {
	registered(t)
	route := t.withGrant()
	route.To.Type, route.To.Label = mac.BySSIAndLabel, testLabel
	t.insistOnAck(route)
}

// byLabel is the route to a labelled handset, with no grant.
func (t *tester) byLabel() mac.Route {
	route := t.link.Route()
	route.To.Type, route.To.Label = mac.ByLabel, testLabel
	return route
}

func (t *tester) powerOff() {
	t.do(upper.PowerOff{})
	t.settle()
	t.link.Reset()
	t.demand = nil
	t.forget()
}

// announce changes the cell's broadcast until the postamble.
func (t *tester) announce(n cell.Network) {
	set := func(to cell.Network) { change(t.cell, func(n *cell.Network) { *n = to }) }
	before := t.cell.Network()
	t.Postamble(func() { set(before) })
	set(n)
}

// defineAccess changes access code A until the postamble. A handset never goes
// back to the broadcast default by itself (23.5.1.4.10).
func (t *tester) defineAccess(rules mac.AccessRules) {
	t.Postamble(func() { t.cell.MAC.Define(mac.AccessDefine{AccessRules: cell.AccessCodeA}) })
	for range 3 { // nothing acknowledges it
		t.cell.MAC.Define(mac.AccessDefine{AccessRules: rules})
		t.wait(2 * tdma.Frame)
	}
}

// settle waits until neither end has had anything to say for a while.
func (t *tester) settle() {
	quiet := frames(3 * llc.T251).Duration()
	for busy := true; busy; {
		t.forget()
		_, busy = t.await(anyMAC, quiet)
		busy = busy || !t.link.Idle()
	}
}

// finishRegistration accepts a demand that is still open, and settles.
func (t *tester) finishRegistration() {
	exchange := t.demand != nil && t.link.Unexchanged
	t.admit()
	if t.settle(); exchange {
		t.admit()
		t.settle()
	}
}

// tidyUp is every purpose's last step. It leaves the handset idle on an ordinary cell.
func (t *tester) tidyUp() {
	t.endMinimumMode()
	*t.policy(), t.link.Mute, t.everySlot = mac.DefaultPolicy(), false, nil
	t.settle()
	t.finishRegistration()
}
