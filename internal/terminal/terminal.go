// Package terminal is the reference TETRAPOL terminal: the application of
// PAS 0001-3-1, as the conformance tests describe it, on top of polradio. It
// meets a cell only through samples, and its user through its methods.
package terminal

import (
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polport"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/polradio"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Config is how a terminal is built and programmed.
type Config struct {
	Profile  *polprofile.Profile
	Plan     polmac.Plan
	Channels []polmac.ChannelID // the control channels that it scans

	Address      tsdu.RFSI
	Class        uint8 // its registration class
	Experimental bool  // it may use experimental cells
	Seed         uint64
	Fault        fault.Fault
}

// Terminal is a radio terminal.
type Terminal struct {
	config Config
	radio  *polradio.Radio
	port   polport.Port

	// What outlasts the power.
	registered   bool
	registeredIn tsdu.CellID
	powerFailed  bool
	udt          bool // a user data terminal is connected

	session
}

// session is what is lost with the power.
type session struct {
	on           bool
	switchingOff time.Duration // until when it may finish sending; 0 if it stays on
	mobility
	transaction
	groups

	traffic  bool          // it is on a traffic or data channel, or on its way
	target   *tsdu.Channel // where it goes once all that it has queued is sent
	ptt      bool
	talking  bool
	prompt   tsdu.TSDU // the waiting call or emergency that the user has yet to answer
	inbox    [][]byte
	notified *uint16 // the reference of the broadcast message that was announced
}

// New returns a terminal that is switched off, on a device that runs at gmsk.Rate.
func New(config Config, device radio.Device) (*Terminal, error) {
	r, err := polradio.New(polradio.Config{
		MAC: config.Profile.MAC, Link: config.Profile.Link, Plan: config.Plan, Channels: config.Channels, Seed: config.Seed,
	}, device)
	if err != nil {
		return nil, err
	}
	return &Terminal{config: config, radio: r, port: polport.Port{Codec: config.Profile.Codec, Transport: r}}, nil
}

// Run receives up to the sample index to, and does whatever that calls for.
func (t *Terminal) Run(to radio.Index) error {
	events, err := t.radio.Run(to)
	for _, e := range events {
		if t.on && t.switchingOff == 0 {
			t.handle(e)
		}
	}
	if t.on {
		t.tick()
	}
	return err
}

func (t *Terminal) now() time.Duration { return t.radio.Now() }

func (t *Terminal) has(bug polfault.Bug) bool { return t.config.Fault == bug.Fault }

func (t *Terminal) handle(e polradio.Event) {
	switch e.Event {
	case polradio.Camped, polradio.SystemInfo:
		if m, err := t.port.Codec.DecodeAs(tsdu.DSystemInfo{}, e.TSDU); err == nil {
			t.readSystemInfo(m.(tsdu.DSystemInfo))
		}
	case polradio.TTIAssigned:
		t.receive(tsdu.DTTIAssignment{})
	case polradio.Message:
		if m, _ := t.port.Receive(e.Indication); m != nil {
			t.receive(m)
		}
	case polradio.TrafficLost:
		t.resynchronise()
	case polradio.NoAccess, polradio.CellLost:
		t.port.Abandon()
		t.finish()
	}
}

func (t *Terminal) tick() {
	if t.switchingOff > 0 {
		if t.radio.Idle() || t.now() >= t.switchingOff {
			t.cutPower()
		}
		return
	}
	if t.target != nil && t.radio.Idle() {
		t.radio.GoToTraffic(polmac.Assignment{
			Channel: polmac.ChannelID(t.target.ID),
			Uplink:  polframe.Scrambling(t.target.UChScrambling), Downlink: polframe.Scrambling(t.target.DChScrambling),
		})
		t.target = nil
	}
	if t.deadline > 0 && t.now() >= t.deadline {
		t.expire()
	}
	t.keepInTouch()
	t.updateTalking()
}

// updateTalking sends silence while PTT is down on a traffic channel: there is no codec.
func (t *Terminal) updateTalking() {
	may := t.procedure == Conversation || t.procedure == Idle && t.active
	if talk := t.ptt && may && t.radio.OnTraffic(); talk != t.talking {
		var speech *polframe.Speech
		if t.talking = talk; talk {
			speech = new(polframe.Speech)
		}
		t.radio.Talk(speech)
	}
}

func (t *Terminal) goTo(c tsdu.Channel) { t.traffic, t.target = true, &c }

func (t *Terminal) leaveTraffic() {
	t.traffic, t.target, t.active = false, nil, false
	t.updateTalking()
	if t.radio.OnTraffic() {
		t.radio.LeaveTraffic()
	}
}

func (t *Terminal) send(m tsdu.TSDU) {
	name := tsdu.Name(m)
	switch priority, _ := tsdu.Field[tsdu.Priority](m); {
	case t.has(polfault.Omits(name, t.procedure)):
		return
	case t.has(polfault.WrongCause(name)):
		m = tsdu.With(m, tsdu.AbnormalRelease)
	case t.has(polfault.WrongPriority(name)) && priority == tsdu.Routine:
		m = tsdu.With(m, tsdu.NoPriority)
	case t.has(polfault.WrongPriority(name)):
		m = tsdu.With(m, tsdu.Routine)
	}
	t.port.Send(m) // if it is lost, the procedure's timer runs out
	t.quietUntil = t.after(polprofile.T730)
}

func (t *Terminal) receive(m tsdu.TSDU) {
	if t.discards(m) || t.receiveMobility(m) || !t.registered {
		return
	}
	for _, handler := range []func(tsdu.TSDU) bool{t.receiveGroup, t.receiveEmergency, t.receiveData, t.receiveCall, t.receiveRequest} {
		if handler(m) {
			return
		}
	}
}

func (t *Terminal) discards(m tsdu.TSDU) bool {
	cause, hasCause := tsdu.Field[tsdu.Cause](m)
	priority, hasPriority := tsdu.Field[tsdu.Priority](m)
	return t.has(polfault.Ignores(tsdu.Name(m), t.procedure)) ||
		hasCause && t.has(polfault.DropsCause(cause)) || hasPriority && t.has(polfault.DropsPriority(priority))
}

// State is what a terminal shows.
type State struct {
	On, Registered bool
	Procedure      Procedure
	OnTraffic      bool
}

// State is what the terminal shows now.
func (t *Terminal) State() State {
	return State{On: t.on, Registered: t.on && t.registered, Procedure: t.procedure, OnTraffic: t.traffic}
}
