package tetra

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// Two cells on the air at once, and their levels.

// placing says where the second cell lies.
type placing uint8

const (
	nowhere placing = iota
	sameArea
	otherArea
	otherNetwork // and another area
)

func (c Config) place(second *cell.Network, p placing) {
	if p >= otherArea {
		second.LA = second.LA%16383 + 1
	}
	if p == otherNetwork {
		second.Cell.MNI, second.Services.Migration = ident.MNI{MCC: c.PIXIT.VisitedMCC, MNC: c.PIXIT.VisitedMNC}, true
	}
}

// rampDepth is how many dB the weaker cell lies below the stronger.
const rampDepth = 20

// thresholds puts C1 at 35 to 40 dB for a cell that arrives with the level given,
// in dBm, and the fast threshold half way down the ramp. That leaves 8 dB or more on
// either side for the handset's measurement and the level's calibration.
func thresholds(level float64) (accessMin int, r mle.Reselect) {
	accessMin = 5 * int(math.Floor((level-35)/5))
	fast := (level - float64(accessMin) - rampDepth/2) / 2
	return accessMin, mle.Reselect{FastThreshold: uint8(fast), SlowAboveFast: 1, SlowHysteresis: 3, FastHysteresis: 3}
}

// surroundings is what goes on around the handset while a purpose waits.
type surroundings struct {
	entry    mle.Neighbour // the second cell, in the first one's list
	unlisted bool
	shown    bool          // the first cell broadcasts D-NWRK-BROADCAST
	fadeFrom time.Duration // 0: the levels stand still
}

func (s *surroundings) takeSlot(t *tester) {
	const every = 5 * tdma.Multiframe
	if first := t.bench.cell; s.shown && t.cell == first && first.Next().Sub(t.bench.epoch)%every == 0 {
		first.MAC.Send(&mac.Request{SDU: unacknowledged(t.networkBroadcast()), Route: t.toEveryone()})
	}
	if s.fadeFrom != 0 {
		fallen := rampDepth * min(float64(t.bench.Now()-s.fadeFrom)/float64(t.pixit.RampTime), 1)
		t.bench.cell.Attenuate(fallen)
		t.second().Attenuate(rampDepth - fallen)
	}
}

func (t *tester) second() *cell.Cell { return t.bench.cells[1] }

func (t *tester) toEveryone() mac.Route {
	return mac.Route{To: mac.To(ident.Everyone), Channel: t.link.Channel, Steal: true}
}

// neighbourEntry names what differs from the first cell (18.5.17).
func (t *tester) neighbourEntry() mle.Neighbour {
	first, second := t.bench.cell.Network(), t.second().Network()
	n := t.around.entry
	n.ID, n.Synchronized, n.Carrier = 1, true, second.Carrier.Number
	if band := second.Carrier.Band; band != first.Carrier.Band {
		n.Extension = &mle.CarrierExtension{Band: band.Number, Offset: band.Offset, Spacing: band.Spacing, Reverse: band.Reverse}
	}
	n.MCC, n.MNC = differing(second.Cell.MCC, first.Cell.MCC), differing(second.Cell.MNC, first.Cell.MNC)
	n.LA, n.Services = differing(second.LA, first.LA), differing(second.Services, first.Services)
	return n
}

// differing is an element that is sent only if it differs from another, or nil.
func differing[V comparable](v, other V) *V {
	if v == other {
		return nil
	}
	return &v
}

func (t *tester) networkBroadcast() mle.DNwrkBroadcast {
	p := t.filler
	if !t.around.unlisted {
		p.Neighbours = []mle.Neighbour{t.neighbourEntry()}
	}
	return p
}

// change alters what a cell broadcasts for the rest of the purpose.
func change(c *cell.Cell, alter func(*cell.Network)) {
	n := c.Network()
	alter(&n)
	if err := c.Announce(n); err != nil {
		panic(err)
	}
}

// beside is an initial state on the first cell, with the second on the air at the
// bottom of its ramp. The options come first.
func beside(initial func(*tester), options ...func(*tester)) func(*tester) {
	return func(t *tester) {
		accessMin, reselect := thresholds(t.bench.level)
		t.filler.Reselect = reselect
		for _, c := range t.bench.cells {
			change(c, func(n *cell.Network) { n.AccessMin = accessMin })
		}
		for _, option := range options {
			option(t)
		}
		initial(t)
		t.second().Attenuate(rampDepth)
		t.repeat(t.networkBroadcast(), t.toEveryone())
		t.around.shown = true
		t.Wait(t.pixit.ScanTime)
		if t.cell != t.bench.cell {
			t.Inconclusivef("the handset has left for the weaker cell; check pixit.tetra.rx_level")
		}
	}
}

// The options of beside.

func withForwardRegistration(t *tester) { t.around.entry.Reselection.ForwardRegistration = true }

func withNoRegistrationThere(t *tester) {
	change(t.second(), func(n *cell.Network) { n.Services.Registration = false })
}

func withNoList(t *tester) { t.around.unlisted = true }

func withEnquiry(t *tester) {
	change(t.bench.cell, func(n *cell.Network) { n.NeighbourEnquiry = true })
}

// fade starts to lower the first cell and raise the second, and returns how long
// the handset may take to act on it.
func (t *tester) fade() time.Duration {
	t.Log("", "the first cell fades, and the second rises", "")
	t.forget()
	t.around.fadeFrom = t.bench.Now()
	return t.pixit.RampTime + t.pixit.ReselectionTime
}

// cutOver takes the first cell off the air, and leaves the second at its full level.
func (t *tester) cutOver() {
	t.Log("", "the first cell goes off the air", "")
	t.forget()
	t.around.fadeFrom = 0
	t.bench.cell.Attenuate(cell.Off)
	t.second().Attenuate(0)
	t.turnToSecond()
}

// returnToFirst switches off a handset that is on the second cell, and puts the
// cells as they were at the start.
func (t *tester) returnToFirst() {
	t.releasePTT()
	t.powerOff()
	t.around.fadeFrom, t.around.shown = 0, false
	t.bench.cell.Attenuate(0)
	t.second().Attenuate(cell.Off)
	t.serveFrom(t.bench.cell)
}

// turnToSecond gives up the call's channel on the first cell.
func (t *tester) turnToSecond() {
	if t.call != nil {
		t.call.leaveChannel()
	}
	t.serveFrom(t.second())
}

// there narrows a template to the second cell.
func (t *tester) there(want template) template {
	return template{want.layer, want.name + " on the new cell", func(m cell.Uplink) bool { return m.Cell == t.second() && want.match(m) }}
}

// expectThere is for a purpose that needs the handset to come to the second cell,
// and tests what it sends there.
func (t *tester) expectThere(want template) cell.Uplink {
	m, ok := t.await(t.there(want), t.pixit.StartupTime)
	if !ok {
		t.Assume("the handset has not come to the new cell", t.stillAnswers)
		t.Failf("got no %s on the new cell, want one within %v", want.name, t.pixit.StartupTime)
	}
	return m
}
