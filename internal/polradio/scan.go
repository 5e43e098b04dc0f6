package polradio

import (
	"cmp"
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// scan is the search for a carrier. Control channels are tried strongest first.
type scan struct {
	candidates []candidate
	index      int
	last       *polmac.ChannelID // the one to try after all others
	from       float64           // where it looks next, in the receiver's bits
	tries      int               // how many more frames this carrier gets
}

type candidate struct {
	channel polmac.ChannelID
	power   float64
}

// cell is the cell that the terminal has camped on.
type cell struct {
	channel polmac.ChannelID
	coding  polframe.Coding
	uplink  polframe.Scrambling
	mux     polmac.Mux
	// A frame of the control channel, from which the others are counted.
	number polmac.Number
	start  float64
}

func (c *cell) numberAt(start float64) polmac.Number {
	return c.number.Add(int64(math.Round((start - c.start) / polframe.Length)))
}

// How many frames a carrier gets to show any, and then to show a BCH.
const (
	silentDwell = 5
	signalDwell = polmac.Superframe + 2*polmac.BCHFrames
)

func (r *Radio) startScan(last *polmac.ChannelID) {
	r.scan = scan{last: last}
	for _, id := range r.config.Channels {
		r.scan.candidates = append(r.scan.candidates, candidate{channel: id})
	}
	r.tune(r.config.Channels[0], surveying, 0)
}

func (r *Radio) tune(id polmac.ChannelID, next state, tries int) {
	r.air.unkey()
	r.air.tune(r.config.Plan.Downlink(id), r.config.Plan.Uplink(id))
	r.state, r.scan.from, r.scan.tries, r.uplink.answer = next, r.air.now(), tries, nil
}

func (r *Radio) survey() bool {
	s := &r.scan
	if r.air.receiver.End() < s.from+polframe.Length {
		return false
	}
	c := &s.candidates[s.index]
	if c.power = r.air.receiver.Power(polframe.Lock{Start: s.from}); s.last != nil && *s.last == c.channel {
		c.power = math.Inf(-1)
	}
	if s.index++; s.index < len(s.candidates) {
		r.tune(s.candidates[s.index].channel, surveying, 0)
		return true
	}
	slices.SortStableFunc(s.candidates, func(a, b candidate) int { return cmp.Compare(b.power, a.power) })
	s.index = 0
	r.tune(s.candidates[0].channel, finding, silentDwell)
	return true
}

func (r *Radio) find() bool {
	s := &r.scan
	if r.air.receiver.End() < s.from+polframe.FindSpan {
		return false
	}
	if l, evidence := r.air.receiver.Find(s.from); r.wanted(l, evidence) {
		r.lockOn(l)
		return true
	}
	s.from += polframe.Length
	r.air.receiver.Discard(s.from - polframe.Length)
	if s.tries--; s.tries <= 0 {
		r.loseCarrier()
	}
	return true
}

// wanted reports whether a frame is of the carrier that the terminal looks for.
// A known coding needs less evidence, which a single voice frame has.
func (r *Radio) wanted(l polframe.Lock, evidence int) bool {
	const known, unknown = 24, 40
	switch {
	case l.Inverted:
		return false
	case r.cell == nil:
		return evidence >= unknown
	case r.traffic != nil:
		return evidence >= known && l.Coding == polframe.Coding{Band: r.cell.coding.Band, Scrambling: r.traffic.Downlink & polframe.MaxScrambling}
	}
	return evidence >= known && l.Coding == r.cell.coding
}

// loseCarrier goes on to the next best thing.
func (r *Radio) loseCarrier() {
	s := &r.scan
	switch {
	case r.moving:
		r.move()
	case r.traffic != nil:
		r.report(Event{Event: TrafficLost})
		r.LeaveTraffic()
		r.move()
	case r.cell != nil:
		r.report(Event{Event: CellLost})
		r.leaveCell()
		r.startScan(nil)
	case s.index+1 < len(s.candidates):
		s.index++
		r.tune(s.candidates[s.index].channel, finding, silentDwell)
	default:
		r.startScan(nil)
	}
}

// move tunes to the traffic channel, or back.
func (r *Radio) move() {
	id := r.cell.channel
	if r.moving = false; r.traffic != nil {
		id = r.traffic.Channel
	}
	r.tune(id, finding, r.config.MAC.LossTime)
}

func (r *Radio) leaveCell() {
	r.air.unkey()
	r.failLink()
	r.cell, r.traffic, r.moving, r.uplink = nil, nil, false, uplink{access: access{rti: r.uplink.access.rti}}
}
