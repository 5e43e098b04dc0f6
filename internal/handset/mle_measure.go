package handset

import (
	"math"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// The handset has one receiver. It measures its own cell in the slots that it
// listens to, and tunes to a neighbour for the three between two of them.

const (
	averagingTime = 5 * time.Second // the shortest of 23.7.3.1.1.1
	scanLife      = time.Minute     // how long a neighbour's broadcast and timing are trusted
	visitEvery    = 7 * tdma.Frame  // odd, so as to meet each kind of SYSINFO
	maxPower      = 30              // dBm: power class 4
)

// pathLoss is C1 or C2 (23.7.1), from a level in dBm and two fields of a broadcast.
func pathLoss(level float64, minRxLevel, maxTxPower uint8) float64 {
	return level - (-125 + 5*float64(minRxLevel)) - max(0, 10+5*float64(maxTxPower)-maxPower)
}

// average is a running mean of levels in dBm.
type average struct {
	level float64
	at    time.Duration // of the last measurement; 0 before the first
}

func (a *average) add(level float64, now time.Duration) {
	weight := 1.0
	if a.at != 0 {
		// This time constant gives the delay of a plain mean over averagingTime.
		weight = 1 - math.Exp(-2*(now-a.at).Seconds()/averagingTime.Seconds())
	}
	a.level, a.at = a.level+weight*(level-a.level), now
}

// neighbour is a cell that the handset monitors.
type neighbour struct {
	mle.Neighbour // with the ID 0 if the cell has not listed it
	frequency     radio.Hz
	average
	scanned   survey
	scannedAt time.Duration // 0: never

	improves, relieves, usable, expedited lasting // the criteria of 18.3.4.5
}

func (h *Handset) hears(n *neighbour) bool { return n.at != 0 && h.now()-n.at < averagingTime }

func (h *Handset) hasScanned(n *neighbour) bool {
	return n.scannedAt != 0 && h.now()-n.scannedAt < scanLife
}

// c1 is the serving cell's path loss parameter.
func (s *servingCell) c1() float64 {
	header := s.mac.SysInfo()
	return pathLoss(s.level, header.MinRxLevel, header.MaxTxPower)
}

// rate is a neighbour's C1 if it has been scanned, and else its C2.
func (h *Handset) rate(n *neighbour) float64 {
	if h.hasScanned(n) {
		return pathLoss(n.level, n.scanned.header.MinRxLevel, n.scanned.header.MaxTxPower)
	}
	own := h.serving.mac.SysInfo()
	return pathLoss(n.level, given(n.MinRxLevel, own.MinRxLevel), given(n.MaxTxPower, own.MaxTxPower))
}

// given is an optional element of a neighbour, or else the serving cell's.
func given[V any](element *V, own V) V {
	if element != nil {
		return *element
	}
	return own
}

// takeBroadcast keeps what has been measured of the neighbours that stay listed.
func (s *servingCell) takeBroadcast(p mle.DNwrkBroadcast) {
	s.reselect, s.sync.Load = p.Reselect, p.Load
	if p.Neighbours == nil {
		return
	}
	s.listed = true
	for _, entry := range p.Neighbours {
		carrier := mac.Carrier{Number: entry.Carrier, Band: s.header.Band}
		if e := entry.Extension; e != nil {
			carrier.Band = mac.Band{Number: e.Band, Offset: e.Offset}
		}
		s.monitor(radio.Hz(carrier.Downlink())).Neighbour = entry
	}
}

// monitor finds or adds a neighbour. A full list loses its oldest.
func (s *servingCell) monitor(frequency radio.Hz) *neighbour {
	const most = 31 // 18.5.3
	if i := slices.IndexFunc(s.neighbours, func(n *neighbour) bool { return n.frequency == frequency }); i >= 0 {
		return s.neighbours[i]
	}
	n := &neighbour{frequency: frequency}
	s.neighbours = append(s.neighbours[max(len(s.neighbours)+1-most, 0):], n)
	return n
}

// measureServing takes a slot that the handset has listened to, and counts its
// AACH towards a radio downlink failure (23.7.3.1.1.3).
func (h *Handset) measureServing(r *burst.Received, slot mac.Slot) {
	const n210 = 4 // annex B.2
	s := h.serving
	if r.Kind != burst.None {
		s.offset = r.FrequencyError
		s.add(h.air.level(r), h.now())
	}
	if slot.AACH.Bad {
		s.misses += n210 * tdma.Frame
	} else {
		s.misses = max(s.misses-tdma.Frame, 0)
	}
}

// linkFailed is 18.3.4.5.3.
func (s *servingCell) linkFailed() bool {
	timeout := 144 * tdma.Span(s.mac.SysInfo().DownlinkTimeout)
	return s.c1() < 0 || timeout > 0 && s.misses > timeout
}

// visitNeighbour lends the receiver to the next neighbour, if the three slots
// after this one are not needed.
func (h *Handset) visitNeighbour(r *burst.Received, now tdma.Time) {
	s := h.serving
	if len(s.neighbours) == 0 || now < s.nextVisit || !s.mac.Idle() ||
		s.mac.Listens(now+1) || s.mac.Listens(now+2) || s.mac.Listens(now+3) || !s.mac.Listens(now) {
		return
	}
	s.nextVisit, s.visits = now.Add(visitEvery), s.visits+1
	h.air.visit(s.neighbours[s.visits%len(s.neighbours)].frequency, r)
}

// measureNeighbour reads what a visit has brought (23.7.4, 23.7.5).
func (h *Handset) measureNeighbour(v *visit) {
	n, level := h.serving.monitor(v.frequency), math.Inf(-1)
	var s survey
	for r := new(burst.Received); v.receiver.Next(r); {
		if r.Kind == burst.None {
			continue
		}
		level = max(level, h.air.level(r)) // the first and last may be cut short
		// Without the access code, a handset could not answer on an assigned channel.
		if h.config.Mobility.Scans && s.read(r, float64(v.origin)+r.SN1, v.frequency, h.config.Spacing) && s.header.Option == mac.DefaultAccessCode {
			n.scanned, n.scannedAt = s, h.now()
		}
	}
	if !math.IsInf(level, -1) {
		n.add(level, h.now())
	}
}
