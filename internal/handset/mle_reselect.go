package handset

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// When to leave a cell, and for which (18.3.4.5).

const (
	criterionTime = 5 * time.Second
	expeditedTime = 2 * time.Second
	holdOff       = 15 * time.Second // after a reselection
	t371          = 15 * time.Second
)

// surveillance is the MLE's view from one serving cell.
type surveillance struct {
	average              // of the serving cell
	misses     tdma.Span // how far the radio downlink counter has fallen
	reselect   mle.Reselect
	neighbours []*neighbour
	listed     bool // the cell has named its neighbours
	visits     int
	nextVisit  tdma.Time
	weak       lasting // C1 is below the slow threshold
	t371       timer
	change     *change // that is under way
}

// lasting is since when a condition has held, or 0.
type lasting time.Duration

// held takes the condition as it is now, and reports whether it has held so long.
func (l *lasting) held(condition bool, now, length time.Duration) bool {
	switch {
	case !condition:
		*l = 0
	case *l == 0:
		*l = lasting(now)
	}
	return condition && now-time.Duration(*l) >= length
}

func decibels(steps uint8) float64 { return 2 * float64(steps) }

func (s *servingCell) fastThreshold() float64 { return decibels(s.reselect.FastThreshold) }
func (s *servingCell) slowThreshold() float64 {
	return s.fastThreshold() + decibels(s.reselect.SlowAboveFast)
}

// watchCells starts a change to the best neighbour that is worth one.
func (h *Handset) watchCells() {
	s := h.serving
	if s.weak.held(s.c1() < s.slowThreshold(), h.now(), criterionTime) && !s.listed {
		h.findNeighbours()
	}
	var best *neighbour
	for _, n := range s.neighbours {
		if h.worthChanging(n) && (best == nil || h.rate(n) > h.rate(best)) {
			best = n
		}
	}
	settled := h.holdOff == timer{} || h.expired(h.holdOff)
	if best != nil && settled && s.change == nil && h.mm.demand == nil && h.power == on && !h.has(fault.NeverReselects) {
		h.startChange(best)
	}
}

// suitable reports whether the handset could camp on a neighbour.
func (h *Handset) suitable(n *neighbour) bool {
	c := h.describe(n)
	return h.hears(n) && h.rate(n) > 0 && h.mayUse(c.id.MNI, c.info.Services)
}

// describe is what a neighbour broadcasts, as far as the handset knows.
func (h *Handset) describe(n *neighbour) cellInfo {
	if h.hasScanned(n) {
		return n.scanned.cellInfo
	}
	c := h.serving.cellInfo
	c.id.MCC, c.id.MNC, c.sync.Load = given(n.MCC, c.id.MCC), given(n.MNC, c.id.MNC), n.Load
	c.info.LA, c.info.Services = given(n.LA, c.info.LA), given(n.Services, c.info.Services)
	return c
}

// worthChanging is 18.3.4.5.7. A call, or a worse service, is not risked until the
// serving cell is relinquishable.
func (h *Handset) worthChanging(n *neighbour) bool {
	s, now := h.serving, h.now()
	own, other, suitable := s.c1(), h.rate(n), h.suitable(n)
	slow, fast := decibels(s.reselect.SlowHysteresis), decibels(s.reselect.FastHysteresis)

	relinquishable := n.relieves.held(suitable && own < s.fastThreshold() && other > own+fast, now, criterionTime)
	improvable := n.improves.held(suitable && own < s.slowThreshold() && other > own+slow, now, criterionTime)
	usable := n.usable.held(suitable && other > s.fastThreshold()+fast, now, criterionTime)
	expedited := n.expedited.held(suitable && n.Reselection.Expedited && other > own+fast, now, expeditedTime)

	switch gain := service(h.describe(n), s.cellInfo); {
	case relinquishable || expedited:
		return true
	case h.call.state != idle || gain < 0:
		return false
	default:
		return improvable || usable && gain > 0
	}
}

// service is positive if a cell offers better service than another, and negative if worse.
func service(a, b cellInfo) int {
	for _, offers := range [][2]bool{
		{a.info.Services.SystemWide, b.info.Services.SystemWide},
		{a.info.Services.Voice, b.info.Services.Voice},
		{a.info.Services.PriorityCell, b.info.Services.PriorityCell},
	} {
		switch offers {
		case [2]bool{true, false}:
			return 1
		case [2]bool{false, true}:
			return -1
		}
	}
	if a.sync.Load == mle.LoadUnknown || b.sync.Load == mle.LoadUnknown {
		return 0
	}
	return int(b.sync.Load) - int(a.sync.Load)
}

// findNeighbours asks a fading cell for the list that it has not broadcast
// (18.3.6.5), or else turns to the frequencies that the handset is programmed with.
func (h *Handset) findNeighbours() {
	s := h.serving
	enquires := h.config.Mobility.Enquires && s.sync.NeighbourEnquiry && !h.has(fault.NeverEnquires) || h.has(fault.AlwaysEnquires)
	if enquires && s.t371 == (timer{}) {
		var list mle.CellID
		if h.has(fault.EnquiryNamesCell) {
			list = 1
		}
		s.t371 = timer{h.now(), t371}
		h.signal(mle.UPrepare{Cell: &list}, mlePriority)
	}
	if enquires && !h.expired(s.t371) {
		return
	}
	for _, frequency := range h.config.Frequencies {
		if frequency != h.scan.frequency {
			s.monitor(frequency)
		}
	}
}
