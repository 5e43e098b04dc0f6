package terminal

import (
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Procedure is what a terminal is engaged in. It does one at a time.
type Procedure string

// The procedures.
const (
	Idle Procedure = ""

	Registration     Procedure = "registration"
	Reregistration   Procedure = "re-registration"
	LocationActivity Procedure = "location activity"
	EventReport      Procedure = "event report"
	Attachment       Procedure = "attachment"
	Forwarding       Procedure = "forwarding"
	Paging           Procedure = "paging"
	Delivery         Procedure = "delivery"

	OutgoingCall Procedure = "outgoing call"
	IncomingCall Procedure = "incoming call"
	Intrusion    Procedure = "intrusion"
	CallSwitch   Procedure = "call switch"
	Conversation Procedure = "conversation"
	Withdrawal   Procedure = "withdrawal"
	Clearing     Procedure = "clearing"
	Transfer     Procedure = "transfer"
	CallRelease  Procedure = "call release"

	ChannelSetup    Procedure = "channel setup"
	ChannelRelease  Procedure = "channel release"
	GroupActivation Procedure = "group activation"

	EmergencyRequest    Procedure = "emergency request"
	RemoteEmergency     Procedure = "remote emergency"
	EmergencySetup      Procedure = "emergency setup"
	EmergencyRelease    Procedure = "emergency release"
	EmergencyActivation Procedure = "emergency activation"
	EmergencyResponse   Procedure = "emergency response"

	UplinkData   Procedure = "uplink data"
	DownlinkData Procedure = "downlink data"
	Datagram     Procedure = "datagram"
)

// phase is how far a procedure has come.
type phase uint8

const (
	requested     phase = iota
	acknowledged        // by D_ACK
	authenticated       // it has answered the challenge
	authorised
	ringing
	connected // it has been sent to a channel, and waits for the start there
	awaiting  // the transaction is over, and something is yet to be broadcast
	closing   // it waits for D_EMPTY
	stuck     // only a fault leads here
)

// transaction is the procedure in progress.
type transaction struct {
	procedure Procedure
	phase     phase
	deadline  time.Duration // of its timer; 0 if none runs
	priority  tsdu.Priority // of the call
	cancelled bool          // too late to abort: the call is left as soon as it starts
	outbox    []byte
}

// patience bounds the waits for which the tests name no timer.
const patience = 40 * time.Second

// timers is which timer a procedure starts in each phase. In any other, the one that runs goes on.
var timers = map[Procedure]map[phase]polprofile.Timer{
	Delivery:            {requested: polprofile.T504},
	OutgoingCall:        {acknowledged: polprofile.T712},
	IncomingCall:        {ringing: polprofile.T710, acknowledged: polprofile.T711},
	Intrusion:           {acknowledged: polprofile.T714},
	CallRelease:         {acknowledged: polprofile.T717, authenticated: polprofile.T718},
	ChannelSetup:        {acknowledged: polprofile.T770, authenticated: polprofile.T772},
	ChannelRelease:      {acknowledged: polprofile.T777, authenticated: polprofile.T775},
	GroupActivation:     {requested: polprofile.T773},
	EmergencyRequest:    {requested: polprofile.T75A, awaiting: polprofile.T75C},
	RemoteEmergency:     {awaiting: polprofile.T757},
	EmergencySetup:      {requested: polprofile.T750},
	EmergencyRelease:    {acknowledged: polprofile.T753, authenticated: polprofile.T754},
	EmergencyActivation: {requested: polprofile.T758},
	UplinkData:          {acknowledged: polprofile.T780, authenticated: polprofile.T787},
	DownlinkData:        {authenticated: polprofile.T787},
}

// after is when a timer that starts now runs out.
func (t *Terminal) after(timer polprofile.Timer) time.Duration {
	d := t.config.Profile.Duration(timer)
	switch {
	case t.has(polfault.Early(timer)):
		d /= 2
	case t.has(polfault.Late(timer)):
		d += d / 2
	}
	return t.now() + d
}

func (t *Terminal) begin(p Procedure) {
	t.transaction = transaction{procedure: p, priority: t.priority, deadline: t.now() + patience}
	t.enter(requested)
}

func (t *Terminal) enter(p phase) {
	t.phase = p
	timer, starts := timers[t.procedure][p]
	if !starts {
		timer, starts = timers[t.procedure][requested]
		starts = starts && t.has(polfault.Restarts(timer))
	}
	if starts && !t.has(polfault.NotStarted(timer)) {
		t.deadline = t.after(timer)
	}
}

// start begins a procedure that the user asks for, with its first TSDU.
func (t *Terminal) start(p Procedure, m tsdu.TSDU) error {
	switch {
	case !t.on || !t.registered:
		return errors.New("the terminal is not registered")
	case t.procedure != Idle:
		return fmt.Errorf("the terminal is busy with %s", t.procedure)
	}
	t.leaveTraffic()
	t.begin(p)
	t.priority, _ = tsdu.Field[tsdu.Priority](m)
	t.send(m)
	return nil
}

// finish returns to idle, on the control channel unless its group is active.
func (t *Terminal) finish() {
	if !t.active && !t.has(polfault.StaysOnTraffic) {
		t.leaveTraffic()
	}
	if t.has(polfault.StaysBusy(t.procedure)) {
		t.phase, t.deadline = stuck, 0
		return
	}
	t.transaction = transaction{}
}

// briefly runs a procedure that is over at once. It disturbs no other.
func (t *Terminal) briefly(p Procedure, do func()) {
	if t.procedure != Idle {
		do()
		return
	}
	t.begin(p)
	do()
	t.finish()
}

// end closes the transaction with U_EMPTY.
func (t *Terminal) end() {
	t.send(tsdu.UEmpty{})
	t.finish()
}

// close sends the TSDU that D_EMPTY answers.
func (t *Terminal) close(m tsdu.TSDU) {
	t.send(m)
	t.phase, t.deadline = closing, t.now()+patience
}

// giveUp ends the transaction from this side. A request about an open channel
// or an emergency is the network's once its challenge is answered, so that the
// terminal only withdraws from it.
func (t *Terminal) giveUp(cause tsdu.Cause) {
	withdraws := t.procedure == Delivery || t.isRequest() && t.procedure != CallRelease && t.phase >= authenticated
	if withdraws && !t.has(polfault.AlwaysAborts) || t.has(polfault.NeverAborts) {
		t.end()
	} else {
		t.close(tsdu.UAbort{Cause: cause})
	}
}

func (t *Terminal) expire() {
	if t.has(polfault.TimeoutUnregisters) {
		defer t.settle(false)
	}
	switch {
	case t.procedure == GroupActivation || t.procedure == EmergencyActivation:
		t.finish()
		t.traffic = t.has(polfault.TimeoutTakenAsGrant)
	case t.phase == closing || t.phase == awaiting || t.phase == connected:
		t.port.Abandon()
		t.finish()
	default:
		t.giveUp(tsdu.ApplicationEvent)
	}
}

// Cancel abandons what the terminal is doing, or leaves its call.
func (t *Terminal) Cancel() {
	switch {
	case t.procedure == Idle || t.phase >= closing:
	case t.procedure == Conversation:
		t.withdraw(tsdu.Normal)
	case t.isCallSetup() && t.phase == connected:
		t.cancelConnected()
	case t.procedure == Intrusion:
		t.close(tsdu.UTerminate{Priority: t.priority, Cause: tsdu.ClearedByUser})
	case t.procedure == GroupActivation || t.procedure == EmergencyActivation,
		t.phase == awaiting && t.procedure != EmergencySetup:
		t.finish()
	default:
		t.giveUp(tsdu.ClearedByUser)
	}
}

// isRequest reports whether the procedure is one that the network challenges and then authorises.
func (t *Terminal) isRequest() bool {
	switch t.procedure {
	case CallRelease, ChannelSetup, ChannelRelease, EmergencyRequest, EmergencySetup, EmergencyRelease:
		return true
	}
	return false
}

// receiveRequest has the steps that procedures share.
func (t *Terminal) receiveRequest(m tsdu.TSDU) bool {
	if t.procedure == Idle || t.procedure == Conversation || t.phase == stuck {
		return false
	}
	switch m.(type) {
	case tsdu.DAck:
		if t.phase == requested {
			t.enter(acknowledged)
		}
	case tsdu.DAuthentication:
		if t.isRequest() && t.phase == acknowledged {
			t.authenticate()
		}
	case tsdu.DAuthorisation:
		if t.isRequest() && t.phase == authenticated {
			t.authorise()
		}
	case tsdu.DReject, tsdu.DRefusal, tsdu.DEnd, tsdu.DDeviationOn, tsdu.DLocationActivityAck:
		t.end()
	case tsdu.DEmpty:
		t.finish()
	default:
		return false
	}
	return true
}

// proof answers every challenge alike: the algorithm is not public.
var proof = tsdu.Proof{Val: 1}

func (t *Terminal) authenticate() {
	t.send(tsdu.UAuthentication{Proof: proof})
	t.enter(authenticated)
}

func (t *Terminal) authorise() {
	switch t.procedure {
	case EmergencyRequest: // the dispatcher's answer follows
		t.enter(authorised)
	case EmergencySetup:
		t.send(tsdu.UEmpty{})
		t.enter(awaiting)
	default:
		t.end()
	}
}
