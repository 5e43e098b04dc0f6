package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/bits"
)

// encoded stops the purpose, as a defect of its own, on a PDU that has no coding.
func encoded(s bits.String, err error) bits.String {
	if err != nil {
		panic(err)
	}
	return s
}

// withGrant is the route to the handset with a subslot for its answer, as live
// cells send BL-DATA. The link's own route leaves the handset to random access.
func (t *tester) withGrant() mac.Route {
	route := t.link.Route()
	route.Invite = true
	return route
}

// send queues a layer 3 PDU for the acknowledged service.
func (t *tester) send(p nwk.PDU) {
	t.link.Send(&llc.Transfer{SDU: encoded(nwk.Encode(p)), Route: t.withGrant()})
}

// payload wraps a layer 3 PDU for sendLLC.
func payload(p nwk.PDU, check llc.Check) llc.Payload {
	return llc.Payload{SDU: encoded(nwk.Encode(p)), Check: check}
}

// unacknowledged is the TM-SDU of a layer 3 PDU in BL-UDATA.
func unacknowledged(p nwk.PDU) bits.String {
	return encoded(llc.Encode(llc.BLUData{Payload: payload(p, llc.NoFCS)}))
}

// page is a probe from a cell that may not be the serving one.
func (t *tester) page(from *cell.Cell) *mac.Request {
	link := from.Link(t.issi)
	page := &mac.Request{SDU: encoded(llc.Encode(llc.BLData{NS: link.TakeNumber(), Payload: payload(t.filler, llc.NoFCS)})), Route: link.Route()}
	page.Invite = true
	return page
}

// sendLLC sends an LLC PDU once, just as it is, and returns when it has gone.
// What the handset sent before is forgotten.
func (t *tester) sendLLC(p llc.PDU, route mac.Route) mac.Report {
	return t.sendMAC(encoded(llc.Encode(p)), route)
}

// sendMAC is sendLLC for a TM-SDU, which may be empty.
func (t *tester) sendMAC(sdu bits.String, route mac.Route) mac.Report {
	request := &mac.Request{SDU: sdu, Route: route}
	if !t.insisting {
		t.Blind("a PDU was sent only once")
	}
	t.cell.MAC.Send(request)
	for request.Outcome == mac.Pending {
		t.Tick()
	}
	t.forget()
	return request.Report
}

// harmless is a PDU that asks nothing of layer 3: the usual cell re-select
// parameters, with no word on neighbours.
var harmless = mle.DNwrkBroadcast{Reselect: mle.Reselect{SlowAboveFast: 5, FastThreshold: 6, SlowHysteresis: 5, FastHysteresis: 5}}

// probe is a BL-DATA that has been sent to draw an acknowledgement.
type probe struct {
	mac.Report
	ns llc.Number
}

// sendData sends one BL-DATA, under the link's next number.
func (t *tester) sendData(p llc.Payload, route mac.Route) probe {
	ns := t.link.TakeNumber()
	return probe{t.sendLLC(llc.BLData{NS: ns, Payload: p}, route), ns}
}

// probe sends a BL-DATA that calls for nothing but its acknowledgement.
func (t *tester) probe(route mac.Route) probe { return t.sendData(payload(t.filler, llc.NoFCS), route) }
