// Package poluser is the simulated user of a reference TETRAPOL terminal.
package poluser

import (
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// User is an upper.Tester that works one terminal.
type User struct {
	terminal *terminal.Terminal
	request  upper.Request
	reply    upper.Reply
}

// New returns the user of t.
func New(t *terminal.Terminal) *User { return &User{terminal: t} }

// Begin carries a request out at once.
func (u *User) Begin(request upper.Request) {
	u.request, u.reply = request, upper.Reply{Done: true}
	switch r := request.(type) {
	case upper.PolShowsState:
		u.reply.Yes = shows(u.terminal.State(), r.State)
	case upper.PolShowsText:
		u.reply.Yes = u.terminal.Received([]byte(r.Text))
	default:
		var w words
		if action := w.action(u.terminal, request); w.err != nil {
			u.reply.Err = w.err
		} else {
			u.reply.Err = action()
		}
	}
}

// Poll waits only for the terminal to go off.
func (u *User) Poll() upper.Reply {
	if _, ok := u.request.(upper.PowerOff); ok {
		u.reply.Done = !u.terminal.State().On
	}
	return u.reply
}

func shows(s terminal.State, state upper.PolState) bool {
	switch state {
	case upper.PolNotRegistered:
		return s.On && !s.Registered
	case upper.PolIdle:
		return s.Registered && s.Procedure == terminal.Idle && !s.OnTraffic
	case upper.PolWaiting:
		return s.Procedure != terminal.Idle && s.Procedure != terminal.Conversation
	}
	return state == upper.PolOnTraffic && s.OnTraffic
}

// words reads the addresses and names in a request, and keeps the errors.
type words struct{ err error }

func (w *words) address(digits string) tsdu.RFSI {
	r, err := tsdu.ParseRFSI(digits)
	w.err = errors.Join(w.err, err)
	return r
}

func choice[T any](w *words, word string, usual T, parse func(string) (T, bool)) T {
	value, ok := parse(word)
	if ok {
		return value
	}
	if word != "" {
		w.err = errors.Join(w.err, fmt.Errorf("the terminal has no setting %q", word))
	}
	return usual
}

func (w *words) priority(word string) tsdu.Priority {
	return choice(w, word, tsdu.Routine, tsdu.ParsePriority)
}

// action prepares what a request asks for.
func (w *words) action(t *terminal.Terminal, request upper.Request) func() error {
	switch r := request.(type) {
	case upper.PolCall:
		call := terminal.Call{Priority: w.priority(r.Priority), Hook: choice(w, r.Hook, tsdu.Ring, tsdu.ParseHook), UserPriority: r.UserPriority}
		for _, to := range r.To {
			call.To = append(call.To, w.address(to))
		}
		return func() error { return t.Dial(call) }
	case upper.PolTransfer:
		to, priority := w.address(r.To), w.priority(r.Priority)
		return func() error { return t.Transfer(to, priority) }
	case upper.PolReleaseCall:
		party, priority := w.address(r.Party), w.priority(r.Priority)
		return func() error { return t.ReleaseCall(party, priority) }
	case upper.PolIntrude:
		party := w.address(r.Party)
		return func() error { return t.Intrude(party) }
	case upper.PolSetUpChannel:
		priority, groups := w.priority(r.Priority), make([]tsdu.GroupID, len(r.Groups))
		for i, g := range r.Groups {
			groups[i] = tsdu.GroupID(g)
		}
		return func() error { return t.SetUpChannel(tsdu.CoverageID(r.Coverage), priority, groups) }
	case upper.PolReleaseChannel:
		priority := w.priority(r.Priority)
		return func() error { return t.ReleaseChannel(tsdu.CoverageID(r.Coverage), priority) }
	case upper.PolSendDatagram:
		to := w.address(r.To)
		return func() error { return t.SendDatagram(to, []byte(r.Text)) }
	case upper.PolForward:
		if r.To == "" {
			return t.StopForwarding
		}
		to := w.address(r.To)
		return func() error { return t.Forward(to) }
	}
	return func() error { return press(t, request) }
}

// press carries out the requests that have no words to read.
func press(t *terminal.Terminal, request upper.Request) error {
	switch r := request.(type) {
	case upper.PowerOn:
		t.PowerOn()
	case upper.PowerOff:
		t.PowerOff()
	case upper.PolInterruptPower:
		t.InterruptPower()
	case upper.Answer:
		t.Answer()
	case upper.HangUp, upper.PolCancel:
		t.Cancel()
	case upper.PressPTT:
		t.PTT(true)
	case upper.ReleasePTT:
		t.PTT(false)
	case upper.PolSelectChannel:
		t.SelectChannel(tsdu.CoverageID(r.Coverage))
	case upper.PolSelectTalkgroup:
		t.SelectTalkgroup(tsdu.GroupID(r.Group))
	case upper.PolSelectEmergency:
		t.SelectEmergencyChannel()
	case upper.PolDataTerminal:
		t.ConnectUDT(r.Connected)
	case upper.PolRespond:
		return t.Respond(r.Accept)
	case upper.PolSignalEmergency:
		if r.Remote {
			return t.AskForEmergencyChannel()
		}
		return t.SignalEmergency()
	case upper.PolSetUpEmergency:
		return t.SetUpEmergencyChannel()
	case upper.PolReleaseEmergency:
		return t.ReleaseEmergencyChannel()
	case upper.PolSendData:
		return t.SendData([]byte(r.Text))
	default:
		return errors.New("a TETRAPOL terminal cannot do that")
	}
	return nil
}
