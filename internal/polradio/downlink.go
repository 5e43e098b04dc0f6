package polradio

import (
	"encoding/binary"
	"slices"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// downlink is the reception of the carrier that the terminal has locked to.
type downlink struct {
	lock       polframe.Lock // of the frame in hand
	traffic    bool
	uplink     polframe.Scrambling // of a traffic channel
	count      int64               // frames since the terminal was built
	since      int64               // the count when it locked
	bad        int                 // unreadable frames in a row
	awakeUntil int64
	power      float64
	received   polframe.Received
	assemblers [polmac.TCH]polmac.Assembler
	datagrams  pollink.Reassembler
}

func (r *Radio) lockOn(l polframe.Lock) {
	d := &r.downlink
	r.state, *d = locked, downlink{lock: l, traffic: r.traffic != nil, count: d.count, since: d.count, power: d.power}
	r.stayAwake()
	if d.traffic {
		d.uplink = r.traffic.Uplink
		r.report(Event{Event: OnTraffic, Channel: polmac.SCH})
	}
}

// frame deals with one frame's time: its downlink, and the uplink that is next to be decided.
func (r *Radio) frame() bool {
	d := &r.downlink
	if r.air.receiver.End() < d.lock.Start+polframe.Length {
		return false
	}
	channel := polmac.SDCH
	if r.cell != nil && !d.traffic {
		channel = r.cell.mux.Downlink(r.cell.numberAt(d.lock.Start))
	}
	if channel == polmac.BCH || channel == polmac.PCH || r.awake() {
		r.listen(channel)
	}
	if d.bad >= r.config.MAC.LossTime || r.cell == nil && d.count-d.since > signalDwell {
		r.loseCarrier()
		return true
	}
	if r.cell != nil {
		r.transmit()
	}
	d.count++
	d.lock.Start += polframe.Length
	r.air.receiver.Discard(d.lock.Start - polframe.Length/2)
	return true
}

func (r *Radio) awake() bool {
	d := &r.downlink
	if r.endpoint == nil || r.endpoint.Pending() || r.endpoint.Connected() || r.config.MAC.AwakeTime == 0 || d.traffic {
		r.stayAwake()
	}
	return d.count <= d.awakeUntil || d.bad > 0 || r.cell == nil
}

func (r *Radio) stayAwake() { r.downlink.awakeUntil = r.downlink.count + int64(r.config.MAC.AwakeTime) }

func (r *Radio) listen(channel polmac.Channel) {
	d := &r.downlink
	r.air.receiver.Read(d.lock, &d.received)
	d.lock = d.received.Lock
	if d.bad++; d.received.Sound() {
		d.bad = 0
	}
	f := &d.received.Frame
	switch {
	case !d.received.OK || f.Voice && (!d.traffic || d.bad > 0):
		if f = nil; d.traffic {
			channel = polmac.SCH
		}
	case d.traffic:
		channel = polmac.TrafficDownlink(f)
	}
	switch channel {
	case polmac.TCH:
		r.report(Event{Event: Voice, Channel: channel, To: polmac.All, Speech: f.Speech})
	case polmac.PCH:
		if m, ok := d.assemblers[channel].Add(f, nil); ok {
			r.readPaging(m.Octets)
		}
	default:
		if m, ok := d.assemblers[channel].Add(f, polmac.Sealed); ok {
			r.readMessage(channel, m.Octets)
		}
	}
}

func (r *Radio) readPaging(message []byte) {
	if p, ok := polmac.ParsePaging(message); ok && r.endpoint != nil && p.Wakes(r.tti) {
		if r.stayAwake(); slices.Contains(p.Addresses[:], r.tti) {
			r.report(Event{Event: Paged, Channel: polmac.PCH, To: r.tti})
		}
	}
}

func (r *Radio) readMessage(channel polmac.Channel, message []byte) {
	if channel == polmac.RCH {
		if answers, ok := polmac.ParseAnswers(message); ok {
			r.readAnswers(answers)
		}
		return
	}
	f, err := pollink.Parse(message)
	if err != nil {
		return
	}
	if info, ok := f.SystemInfo(); ok && !channel.Traffic() {
		r.readSystemInfo(info)
		return
	}
	switch {
	case r.cell == nil:
	case r.endpoint != nil && f.Address == r.tti:
		r.readOwn(channel, f)
	case f.Command == pollink.UI && (f.Address.Collective() || f.Address == r.uplink.access.rti):
		r.readDatagram(channel, f)
	}
}

func (r *Radio) readSystemInfo(info polmac.SystemInfo) {
	d, kind := &r.downlink, SystemInfo
	if r.cell == nil {
		r.cell, kind = &cell{channel: r.scan.candidates[r.scan.index].channel, coding: d.lock.Coding}, Camped
		r.stayAwake()
	}
	c := r.cell
	c.uplink, c.mux, c.number, c.start = info.UplinkScrambling(), info.Mux(), info.LastFrame(), d.lock.Start
	d.power = r.air.receiver.Power(d.lock)
	r.report(Event{Event: kind, Channel: polmac.BCH, To: polmac.All, Indication: pollink.Indication{TSDU: slices.Clone(info)}})
}

func (r *Radio) readOwn(channel polmac.Channel, f pollink.Frame) {
	r.stayAwake()
	for _, indication := range r.endpoint.Receive(f) {
		r.report(Event{Event: Message, Channel: channel, To: r.tti, Indication: indication})
	}
	if f.Poll {
		r.answerPoll()
	}
}

func (r *Radio) readDatagram(channel polmac.Channel, f pollink.Frame) {
	t, whole, _ := r.downlink.datagrams.Add(&r.config.Link, f)
	if !whole {
		return
	}
	e := Event{Channel: channel, To: f.Address, Indication: pollink.Indication{TSAP: t.TSAP, Priority: t.Priority, TSDU: slices.Clone(t.TSDU)}}
	if f.Address.IsRTI() {
		if len(t.TSDU) != 2 || int(t.TSAP) != r.config.Link.TTITSAP {
			return
		}
		if e.Event, e.To = TTIAssigned, polmac.Address(binary.BigEndian.Uint16(t.TSDU)); e.To != r.config.MAC.TTI(uint16(e.To)) {
			return // its random access could not name that address
		}
		r.tti, r.endpoint = e.To, pollink.NewEndpoint(r.config.Link, pollink.Terminal, e.To)
		r.expectPoll()
	}
	r.report(e)
}
