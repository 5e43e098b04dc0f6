package handset

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/nwk/mm"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// How to change cell (18.3.4.7).

const (
	mlePriority = 5
	t370        = 5 * time.Second
	// farewell is how long the handset stays to acknowledge what sends it away.
	farewell = 6 * tdma.Frame
)

// change is a reselection, until the handset leaves the old cell.
type change struct {
	target   *neighbour
	forward  *mm.ULocationUpdateDemand // that U-PREPARE has carried
	t370     timer
	leaving  timer
	handover *handover
}

// handover is a call that goes on in the new cell with no restoration: type 1.
type handover struct {
	channel mac.Delivery
	floor   floor
}

// startChange leaves at once if the change is undeclared or unannounced, and else
// sends U-PREPARE.
func (h *Handset) startChange(n *neighbour) {
	c := &change{target: n}
	h.serving.change = c
	if !h.announces() || n.Reselection.Expedited {
		h.leave(c)
		return
	}
	var p mle.UPrepare // type 3
	switch next := h.describe(n); {
	case n.ID != 0 && h.hasScanned(n):
		p.Cell = new(n.ID)
		if h.config.Mobility.RegistersForward && n.Reselection.ForwardRegistration && h.mustRegister(next) && next.id.MNI == h.network() {
			c.forward = new(h.newDemand(h.updateType(next.area()), next.area()))
			c.forward.LA = &mm.LAInformation{LA: next.info.LA}
			p.SDU = *c.forward
		}
	case h.has(fault.PreparesUnlistedCell):
		p.Cell = new(n.ID + 1)
	}
	c.t370 = h.start(fault.T370, t370)
	h.signal(p, mlePriority)
}

// announces reports whether the network is told first: in an individual call, and
// while the handset transmits.
func (h *Handset) announces() bool {
	c := &h.call
	if c.state != active {
		return h.has(fault.AnnouncesWhenIdle)
	}
	return !c.group() || c.floor.plane == transmitting || h.has(fault.AnnouncesWhenListening)
}

func (h *Handset) leave(c *change) { c.t370, c.leaving = timer{}, timer{h.now(), farewell.Duration()} }

// newCell takes the answer to U-PREPARE.
func (h *Handset) newCell(c *change, p mle.DNewCell, d mac.Delivery) {
	if p.Command == mle.NoChannelChange {
		switch {
		case h.has(fault.NoChangeIsFinal):
			c.t370 = timer{}
		case !h.has(fault.T370NotRestarted):
			c.t370 = h.start(fault.T370, t370)
		}
		return
	}
	follow := p.Command == mle.FollowMACChannelChange
	if h.has(fault.IgnoresNewCell) || follow && c.forward == nil && h.has(fault.FollowsOnlyForward) {
		return
	}
	if accept, ok := p.SDU.(mm.DLocationUpdateAccept); ok && c.forward != nil {
		h.accepted(*c.forward, accept, h.describe(c.target).area())
	}
	if h.call.state == active && (follow && !h.has(fault.Type1Restores) || c.forward != nil && h.has(fault.Type1NoFallback)) {
		c.handover = &handover{d, h.call.floor}
	}
	h.leave(c)
}

// runMLE is the last step of a slot, since it may leave the cell.
func (h *Handset) runMLE() {
	s := h.serving
	h.watchCells()
	switch c := s.change; {
	case s.linkFailed():
		h.loseCell()
	case c == nil:
	case h.expired(c.t370), h.expired(c.leaving), c.leaving != timer{} && s.idle():
		h.leaveFor(c.target)
		h.handover = c.handover
	}
}

// loseCell is a radio link failure (18.3.4.7.3). With no neighbour to go to, a new
// search starts among the programmed frequencies.
func (h *Handset) loseCell() {
	if h.call.state != idle && h.has(fault.CallHoldsDeadCell) {
		return
	}
	var best *neighbour
	for _, n := range h.serving.neighbours {
		if h.suitable(n) && (best == nil || h.rate(n) > h.rate(best)) {
			best = n
		}
	}
	h.leaveFor(best)
}

func (h *Handset) leaveFor(n *neighbour) {
	if h.call.state != broken {
		h.oldArea = h.serving.area()
	}
	h.serving, h.handover, h.holdOff = nil, nil, timer{h.now(), holdOff}
	h.breakCall()
	if n == nil {
		h.scanFrom(h.scan.index)
		return
	}
	if h.scanOn(n.frequency); h.hasScanned(n) && !h.has(fault.ForgetsScan) {
		h.scan.survey, h.scan.known = n.scanned, true
	}
}

// takeOver puts the call on the channel that the old cell has allocated.
func (h *Handset) takeOver() {
	if over := h.handover; over != nil && h.call.state == broken && h.mm.demand == nil {
		h.call.state, h.call.timer, h.call.floor = active, timer{}, over.floor
		if !h.has(fault.Type1LosesChannel) {
			h.serving.mac.Follow(over.channel)
		}
		if !h.ptt {
			h.cease()
		}
	}
	h.handover = nil
}

// restoreCall sends U-RESTORE once the handset may use its new cell.
func (h *Handset) restoreCall() {
	if h.mm.demand != nil || !h.inService() {
		return
	}
	call, ok := h.resumeCall()
	if !ok {
		return
	}
	p, old, here := mle.URestore{SDU: call}, h.oldArea, h.serving.area()
	named := old
	if h.has(fault.RestoreNamesNewCell) {
		named = here
	}
	always, never := h.has(fault.RestoreAlwaysNamesNetwork), h.has(fault.RestoreOmitsNetwork)
	if old.MCC != here.MCC && !never || always {
		p.MCC = &named.MCC
	}
	if old.MNC != here.MNC && !never || always {
		p.MNC = &named.MNC
	}
	if old.la != here.la && !h.has(fault.RestoreOmitsArea) || h.has(fault.RestoreAlwaysNamesArea) {
		p.LA = &named.la
	}
	h.signal(p, mlePriority)
}

func (h *Handset) receiveMLE(pdu nwk.PDU, d mac.Delivery) {
	s := h.serving
	if p, ok := pdu.(mle.DNwrkBroadcast); ok {
		s.takeBroadcast(p)
	}
	if d.To != h.config.ISSI {
		return
	}
	preparing := s.change != nil && s.change.t370 != timer{}
	switch p := pdu.(type) {
	case mle.DNewCell:
		if preparing {
			h.newCell(s.change, p, d)
		}
	case mle.DPrepareFail:
		if preparing { // it stays for now, and may try again
			s.change, h.holdOff = nil, timer{h.now(), holdOff}
		}
	case mle.DRestoreAck:
		if restored, ok := p.SDU.(cmce.DCallRestore); ok {
			h.callRestored(restored)
		}
	case mle.DRestoreFail:
		switch {
		case h.call.state != restoring, h.has(fault.IgnoresRestoreFail):
		case h.has(fault.RestoreFailResumes):
			h.callRestored(cmce.DCallRestore{Call: h.call.id, Grant: cmce.NotGranted})
		default:
			h.endCall()
		}
	}
}
