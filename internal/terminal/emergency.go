package terminal

import (
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// SignalEmergency tells the dispatcher of an emergency (PAS 0001-3-1, 5.6.4).
func (t *Terminal) SignalEmergency() error {
	return t.start(EmergencyRequest, tsdu.UEmergencyReq{Priority: tsdu.Emergency})
}

// AskForEmergencyChannel has the network set an emergency open channel up (5.6.2).
func (t *Terminal) AskForEmergencyChannel() error {
	err := t.start(RemoteEmergency, tsdu.UShortData{Emergency: true})
	if err == nil {
		t.enter(awaiting)
	}
	return err
}

// SetUpEmergencyChannel sets one up in the terminal's cell (5.6.7).
func (t *Terminal) SetUpEmergencyChannel() error {
	return t.start(EmergencySetup, tsdu.UECHSetup{Priority: tsdu.Emergency, Cell: t.cell.Cell})
}

// ReleaseEmergencyChannel releases that of the terminal's cell (5.6.13).
func (t *Terminal) ReleaseEmergencyChannel() error {
	return t.start(EmergencyRelease, tsdu.UECHClose{Priority: tsdu.Emergency, Cell: t.cell.Cell})
}

// SelectEmergencyChannel takes part in one, if there is one (5.6.9).
func (t *Terminal) SelectEmergencyChannel() {
	t.choose(func(c communication) bool { return c.kind == emergencyChannel })
}

func (t *Terminal) receiveEmergency(m tsdu.TSDU) bool {
	answered := t.procedure == EmergencyRequest && t.phase == authorised
	switch m := m.(type) {
	case tsdu.DEmergencyAck:
		if answered {
			t.send(tsdu.UEmpty{})
			t.enter(awaiting)
		}
	case tsdu.DEmergencyNak:
		if answered {
			t.end()
		}
	case tsdu.DEmergencyIndication:
		t.prompt = m
	case tsdu.DEmergencyNotification:
		t.notify(communication{kind: emergencyChannel, cell: m.Cell}, polprofile.T752)
		t.noteNotification()
	case tsdu.DECHActivation:
		if t.selected.is(communication{kind: emergencyChannel, cell: m.Cell}) {
			t.activate(m.Channel)
		}
	case tsdu.DECHReject:
		if t.procedure == EmergencyActivation && m.Cell == t.selected.cell {
			t.rejected(m.Cause)
		}
	default:
		return false
	}
	return true
}

// noteNotification leaves an emergency request only the list to wait for.
func (t *Terminal) noteNotification() {
	if t.procedure == EmergencyRequest && t.phase == awaiting && !t.has(polfault.NotStarted(polprofile.T75D)) {
		t.deadline = t.after(polprofile.T75D)
	}
}

// answerEmergency is a dispatcher's response (5.6.5).
func (t *Terminal) answerEmergency(m tsdu.DEmergencyIndication, accept bool) error {
	if accept && m.EmergencyType == tsdu.DispatchPrivateCall {
		return t.Dial(Call{To: []tsdu.RFSI{m.Calling.RFSI}, Priority: tsdu.Emergency})
	}
	t.briefly(EmergencyResponse, func() {
		if accept {
			t.send(tsdu.UEmergencyAck{})
		} else {
			t.send(tsdu.UEmergencyNak{})
		}
	})
	return nil
}
