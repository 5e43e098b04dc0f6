package tetra

import (
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Steps that several test groups share.

const noStimulus = "the handset could not be made to send"

// expectAck checks that the handset acknowledges the SDU numbered ns.
func (t *tester) expectAck(ns llc.Number) cell.Uplink {
	return t.expectAckWithin(ns, t.pixit.ResponseTime)
}

func (t *tester) expectAckWithin(ns llc.Number, limit time.Duration) cell.Uplink {
	m := t.expectWithin(acknowledgement, limit)
	nr, _ := llc.Acknowledged(m.LLC)
	equal(t, "N(R)", nr, ns)
	return m
}

// expectAckIn is expectAck, in a MAC PDU of type H.
func expectAckIn[H mac.Header](t *tester, p probe) cell.Uplink {
	m := t.expectAck(p.ns)
	var want H
	equal(t, "MAC PDU of the acknowledgement", m.MAC.Header.Name(), want.Name())
	return m
}

// stillAnswers is the control after a silence: the handset was there to be heard.
func (t *tester) stillAnswers() {
	t.Assume("the handset does not answer a valid message either", func() { t.insistOnAck(t.withGrant()) })
}

// insist sends something again while it draws no answer, as a network does. It is
// for steps that a purpose needs but does not test.
func (t *tester) insist(send func(), want template) cell.Uplink {
	const tries = 3
	t.insisting = true
	defer func() { t.insisting = false }()
	for range tries - 1 {
		send()
		if m, ok := t.await(want, t.pixit.ResponseTime); ok {
			return m
		}
	}
	send()
	return t.expect(want)
}

func (t *tester) insistOnAck(route mac.Route) { t.insist(func() { t.probe(route) }, acknowledgement) }

// provoke commands a registration, and returns the part of the demand that is wanted.
func (t *tester) provoke(want template) (m cell.Uplink) {
	t.Assume(noStimulus, func() { m = t.insist(func() { t.commandRegistration(llc.NoFCS) }, want) })
	return m
}

// commandRegistration makes the handset send acknowledged data while it has
// nothing to acknowledge. Its U-LOCATION UPDATE DEMAND is too long for a subslot.
func (t *tester) commandRegistration(check llc.Check) {
	t.sendLLC(llc.BLUData{Payload: payload(mm.DLocationUpdateCommand{}, check)}, t.link.Route())
}

// stimulus waits for what the handset has been made to send.
func (t *tester) stimulus(want template) (m cell.Uplink) {
	t.Assume(noStimulus, func() { m = t.expect(want) })
	return m
}

// provokeData returns a BL-DATA or BL-ADATA of the handset, and its number.
func (t *tester) provokeData() (cell.Uplink, llc.Number) {
	m := t.provoke(template{layerLLC, numberedData.name, func(m cell.Uplink) bool { return numberedData.match(m) && registration.match(m) }})
	ns, _ := llc.Sent(m.LLC)
	return m, ns
}

// provokeFirstFragment returns a random access that starts a fragmented SDU.
func (t *tester) provokeFirstFragment() cell.Uplink {
	return t.provoke(template{layerMAC, "MAC-ACCESS with a first fragment", func(m cell.Uplink) bool {
		return !m.Granted && firstFragment.match(m)
	}})
}

const shortText = "pmrbench"

// longText needs MAC-FRAG in either direction, even at 7 bits a character.
var longText = strings.Repeat("0123456789", 10)

// sendLongText has the user send a text that takes several slots.
func (t *tester) sendLongText() { t.do(upper.SendText{To: t.pixit.PeerISSI, Text: longText}) }

const testCall cmce.CallID = 41

// expectAlerting calls the handset with hook signalling, and checks that it rings.
func (t *tester) expectAlerting() {
	t.Postamble(func() { t.send(cmce.DRelease{Call: testCall, Cause: cmce.SwMIRequested}) })
	t.send(cmce.DSetup{Call: testCall, Hook: true, Grant: cmce.NotGranted, Calling: new(cmce.From(t.pixit.PeerISSI))})
	equal(t, "call identifier", expectL3[cmce.UAlert](t).Call, testCall)
}
