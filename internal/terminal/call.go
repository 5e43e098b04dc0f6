package terminal

import (
	"errors"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Call is a private call as its user asks for it (PAS 0001-3-1, 5.4).
type Call struct {
	To           []tsdu.RFSI
	Priority     tsdu.Priority
	Hook         tsdu.Hook
	UserPriority bool
}

// Dial starts a private call (5.4.4).
func (t *Terminal) Dial(c Call) error {
	if len(c.To) == 0 {
		return errors.New("a call needs a party")
	}
	if t.has(polfault.CallsFirstPartyOnly) {
		c.To = c.To[:1]
	}
	if t.has(polfault.WrongHook) {
		c.Hook = tsdu.Automatic
	}
	setup := tsdu.UCallSetup{Priority: c.Priority, Hook: c.Hook, Called: tsdu.Terminals(c.To...)}
	if c.UserPriority && !t.has(polfault.DropsUserPriority) {
		setup.UserPriority = new(t.config.Class)
	}
	return t.start(OutgoingCall, setup)
}

// Answer takes the call that is ringing, if one is (5.4.5).
func (t *Terminal) Answer() {
	if t.procedure == IncomingCall && t.phase == ringing {
		t.send(tsdu.UCallAnswer{})
		t.enter(acknowledged)
	}
}

// Transfer hands the call over to another party (5.4.8).
func (t *Terminal) Transfer(to tsdu.RFSI, priority tsdu.Priority) error {
	if t.procedure != Conversation {
		return errors.New("the terminal is in no call")
	}
	t.begin(Transfer)
	t.leaveTraffic()
	t.send(tsdu.UTransferReq{Priority: priority, Called: tsdu.Terminal(to)})
	return nil
}

// ReleaseCall clears the call of another terminal (5.4.9).
func (t *Terminal) ReleaseCall(party tsdu.RFSI, priority tsdu.Priority) error {
	return t.start(CallRelease, tsdu.UCallRelease{Priority: priority, Party: tsdu.Terminal(party)})
}

// Intrude joins the call of another terminal (5.4.11).
func (t *Terminal) Intrude(party tsdu.RFSI) error {
	return t.start(Intrusion, tsdu.UCallIntrusionPC{Priority: tsdu.Routine, Party: tsdu.Terminal(party)})
}

func (t *Terminal) isCallSetup() bool {
	return t.procedure == OutgoingCall || t.procedure == IncomingCall || t.procedure == Intrusion || t.procedure == CallSwitch
}

func (t *Terminal) receiveCall(m tsdu.TSDU) bool {
	switch m := m.(type) {
	case tsdu.DCallSetup:
		t.offer(m)
	case tsdu.DCallConnect:
		if t.isCallSetup() && t.phase == acknowledged {
			t.connect(tsdu.UCallConnect{Proof: proof}, m.Channel)
		}
	case tsdu.DCallSwitch:
		if t.procedure == Idle || t.procedure == CallSwitch {
			t.begin(CallSwitch)
			t.priority = m.Priority
			t.connect(tsdu.UCallSwitch{Proof: proof}, m.Channel)
		}
	case tsdu.DCallStart:
		if t.isCallSetup() && t.phase == connected {
			t.converse()
		}
	case tsdu.DRelease:
		if t.procedure == Conversation || t.procedure == Transfer || t.isCallSetup() {
			t.begin(Clearing)
			t.close(tsdu.UAck{})
		}
	case tsdu.DReturn:
		if t.procedure == Conversation {
			t.awaitSwitch()
		}
	case tsdu.DTransferNak:
		if t.procedure == Transfer {
			t.send(tsdu.UEmpty{})
			t.awaitSwitch()
		}
	case tsdu.DHookOnInvitation: // it is for the user to hang up
		if t.procedure == Conversation && t.has(polfault.InvitationEndsCall) {
			t.finish()
		}
	default:
		return false
	}
	return true
}

// offer rings, or answers by itself. The call that an emergency request waits for is welcome.
func (t *Terminal) offer(m tsdu.DCallSetup) {
	if t.procedure != Idle && (t.procedure != EmergencyRequest || t.phase != awaiting) {
		t.refuse(tsdu.CalledPartyBusy)
		return
	}
	t.active = false
	t.begin(IncomingCall)
	t.priority = m.Priority
	t.send(tsdu.UAck{})
	if t.enter(ringing); m.Hook != tsdu.Ring {
		t.Answer()
	}
}

// refuse turns down a transaction that the network opens, and leaves the procedure in progress alone.
func (t *Terminal) refuse(cause tsdu.Cause) {
	t.send(tsdu.UAbort{Cause: cause})
	t.port.Abandon()
}

func (t *Terminal) connect(answer tsdu.TSDU, channel tsdu.Channel) {
	t.send(answer)
	t.goTo(channel)
	t.enter(connected)
}

func (t *Terminal) cancelConnected() {
	if t.has(polfault.TerminatesBeforeStart) {
		t.withdraw(tsdu.ClearedByUser)
		return
	}
	t.cancelled = !t.has(polfault.ForgetsCancel)
}

func (t *Terminal) converse() {
	switch {
	case t.cancelled && t.procedure == Intrusion:
		t.withdraw(tsdu.Normal)
	case t.cancelled:
		t.withdraw(tsdu.ClearedByUser)
	default:
		t.begin(Conversation)
		t.deadline = 0
	}
}

// withdraw leaves a call that has started (5.4.6).
func (t *Terminal) withdraw(cause tsdu.Cause) {
	t.begin(Withdrawal)
	t.close(tsdu.UTerminate{Priority: t.priority, Cause: cause})
}

// awaitSwitch goes to the control channel, to be put through to a call from there.
func (t *Terminal) awaitSwitch() {
	t.begin(CallSwitch)
	t.enter(awaiting)
	t.leaveTraffic()
}
