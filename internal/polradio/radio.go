package polradio

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Radio is a terminal on a device that runs at gmsk.Rate.
type Radio struct {
	config Config
	random *rand.Rand
	air    *transceiver
	events []Event

	state    state
	scan     scan
	cell     *cell              // nil until it has camped
	traffic  *polmac.Assignment // where it should be, if not on the control channel
	moving   bool               // it has yet to tune there
	downlink downlink
	uplink   uplink

	tti      polmac.Address
	endpoint *pollink.Endpoint // nil without a TTI
}

type state uint8

const (
	off       state = iota
	surveying       // measuring each control channel's level
	finding         // looking for frames on one carrier
	locked
)

// ErrNoTTI is a request of a terminal that has no TTI, or is switched off.
var ErrNoTTI = errors.New("the terminal has no TTI")

// New returns a terminal that is switched off.
func New(config Config, device radio.Device) (*Radio, error) {
	if info := device.Info(); info.Rate != gmsk.Rate {
		return nil, fmt.Errorf("%s runs at %d S/s, and a TETRAPOL terminal needs %d", info.Name, info.Rate, gmsk.Rate)
	}
	if len(config.Channels) == 0 {
		return nil, errors.New("the terminal has no control channel to scan")
	}
	if err := errors.Join(config.MAC.Validate(), config.Link.Validate()); err != nil {
		return nil, err
	}
	return &Radio{
		config: config, random: rand.New(rand.NewPCG(config.Seed, 0)), air: newTransceiver(device, config.MAC.Burst), tti: polmac.Nobody,
	}, nil
}

// Run receives up to the sample index to, transmits whatever that calls for, and gives what happened.
func (r *Radio) Run(to radio.Index) ([]Event, error) {
	for !r.air.started || r.air.position < to {
		if err := r.air.read(to, r.state != off); err != nil {
			return nil, err
		}
		for r.step() {
		}
	}
	events := r.events
	r.events = nil
	return events, r.air.err
}

// step does one thing, or reports that more samples must come first.
func (r *Radio) step() bool {
	if r.moving && len(r.uplink.answer) == 0 && r.air.quiet() {
		r.move()
	}
	switch r.state {
	case surveying:
		return r.survey()
	case finding:
		return r.find()
	case locked:
		return r.frame()
	}
	return false
}

// Now is the terminal's own clock, which counts its samples.
func (r *Radio) Now() time.Duration { return clock(r.air.now()) }

func clock(bits float64) time.Duration {
	return time.Duration(bits * float64(time.Second/gmsk.BitRate))
}

func (r *Radio) report(e Event) {
	e.At = r.Now()
	r.events = append(r.events, e)
}

// PowerOn starts the search for a cell.
func (r *Radio) PowerOn() {
	if r.state == off {
		r.startScan(nil)
	}
}

// PowerOff stops at once. Requests and connections end; the TTI is kept.
func (r *Radio) PowerOff() {
	r.leaveCell()
	r.state, r.events, r.uplink = off, nil, uplink{}
}

// Reselect leaves the cell and scans, trying that cell last.
func (r *Radio) Reselect() {
	if c := r.cell; c != nil {
		r.leaveCell()
		r.startScan(&c.channel)
	}
}

// Camped reports whether the terminal has a cell, and on which control channel.
func (r *Radio) Camped() (polmac.ChannelID, bool) {
	if r.cell == nil {
		return 0, false
	}
	return r.cell.channel, true
}

// Level is the control channel's level in dBm, as of its latest BCH.
func (r *Radio) Level() float64 { return r.downlink.power + r.air.info.FullScale }

// RequestTTI drops the TTI and asks for a new one. TTIAssigned or NoAccess follows.
func (r *Radio) RequestTTI() {
	r.failLink()
	r.tti, r.endpoint = polmac.Nobody, nil
	r.uplink.access = access{rti: polmac.RTI(uint16(r.random.Uint32()))}
	r.LeaveTraffic()
}

// TTI is the terminal's address, or polmac.Nobody.
func (r *Radio) TTI() polmac.Address { return r.tti }

// Connect opens a transport connection with a CR or an FCR. It needs a TTI.
func (r *Radio) Connect(kind pollink.Kind, tsap pollink.TSAP, priority uint8, tsdu []byte) (*pollink.Connection, *pollink.Request) {
	if r.endpoint == nil || r.state == off {
		return new(pollink.Connection), pollink.Failed(ErrNoTTI)
	}
	return r.endpoint.Connect(kind, tsap, priority, tsdu)
}

// Datagram sends a DU. It needs a TTI.
func (r *Radio) Datagram(tsap pollink.TSAP, priority uint8, tsdu []byte) *pollink.Request {
	if r.endpoint == nil || r.state == off {
		return pollink.Failed(ErrNoTTI)
	}
	return r.endpoint.Datagram(tsap, priority, tsdu)
}

// Idle reports whether all that was queued has left the antenna.
func (r *Radio) Idle() bool { return !r.pending() && len(r.uplink.answer) == 0 && r.air.quiet() }

func (r *Radio) pending() bool { return r.endpoint != nil && r.endpoint.Pending() }

// GoToTraffic moves to a traffic channel. The link and its connections go along.
func (r *Radio) GoToTraffic(a polmac.Assignment) {
	if r.cell != nil && (r.traffic == nil || *r.traffic != a) {
		r.traffic, r.moving = &a, true
	}
}

// LeaveTraffic returns to the control channel.
func (r *Radio) LeaveTraffic() {
	if r.traffic != nil {
		r.traffic, r.moving, r.uplink.talk = nil, true, talk{}
	}
}

// OnTraffic reports whether the terminal is on a traffic channel, or on its way there.
func (r *Radio) OnTraffic() bool { return r.traffic != nil }

// Talk sends U_START_SPEECH and then this voice frame on the traffic channel, until it is called with nil.
func (r *Radio) Talk(s *polframe.Speech) {
	if r.traffic != nil {
		r.uplink.talk.speech = s
	}
}

func (r *Radio) failLink() {
	if r.endpoint == nil {
		return
	}
	for _, indication := range r.endpoint.Fail() {
		r.report(Event{Event: Message, To: r.tti, Indication: indication})
	}
}
