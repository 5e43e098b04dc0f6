package fault

import "strings"

// Faults of call set-up.
var (
	AnswersWithDummyID    = define("answers-with-dummy-id", "answers D-SETUP with the dummy call identifier")
	ForgetsRingingCall    = define("forgets-ringing-call", "stays idle after it has sent U-ALERT")
	AnswerAlertsAgain     = define("answer-alerts-again", "sends U-ALERT when its user answers")
	AlertsOnDirectSetup   = define("alerts-on-direct-setup", "rings for a call with direct set-up")
	IgnoresConnectAck     = define("ignores-connect-ack", "goes on waiting after D-CONNECT ACKNOWLEDGE")
	HookBitInverted       = define("hook-bit-inverted", "asks for the other hook method in U-SETUP")
	GroupCallAsIndividual = define("group-call-as-individual", "calls a group as point-to-point")
	IgnoresProceeding     = define("ignores-proceeding", "takes no notice of D-CALL PROCEEDING")
	IgnoresAlert          = define("ignores-alert", "takes no notice of D-ALERT")
	LateAlertEndsCall     = define("late-alert-ends-call", "clears a call whose D-ALERT follows D-CALL PROCEEDING")
	IgnoresConnect        = define("ignores-connect", "goes on waiting after D-CONNECT")
	ConnectNeedsID        = define("connect-needs-id", "takes D-CONNECT only once it has a call identifier")
	CollisionUnsignalled  = define("collision-unsignalled", "drops its own set-up for an incoming call without U-DISCONNECT")
	CollisionWrongID      = define("collision-wrong-id", "names the call that it keeps in the U-DISCONNECT of a collision")
	CollisionDropsBoth    = define("collision-drops-both", "gives up both of two colliding calls")
)

// Faults of transmission control.
var (
	IgnoresConnectGrant  = define("ignores-connect-grant", "leaves the U-plane off whatever D-CONNECT grants")
	IgnoresTxGranted     = define("ignores-tx-granted", "stays silent after D-TX GRANTED")
	TalksOnOthersGrant   = define("talks-on-others-grant", "transmits when another user is granted")
	TalksWhenRefused     = define("talks-when-refused", "transmits after \"transmission not granted\"")
	RefusalMutes         = define("refusal-mutes", "stops receiving after \"transmission not granted\"")
	OthersGrantEndsCall  = define("others-grant-ends-call", "clears the call on a D-TX GRANTED that it did not ask for")
	NoDemandWhileHearing = define("no-demand-while-hearing", "sends no U-TX DEMAND while another user talks")
	DemandWithDummyID    = define("demand-with-dummy-id", "puts the dummy call identifier in U-TX DEMAND")
	NoTxCeased           = define("no-tx-ceased", "stops transmitting without U-TX CEASED")
	TalksAfterCeasing    = define("talks-after-ceasing", "goes on transmitting after U-TX CEASED and D-TX CEASED")
	CeasedEndsCall       = define("ceased-ends-call", "clears the call on D-TX CEASED")
	IgnoresInterrupt     = define("ignores-interrupt", "goes on transmitting after D-TX INTERRUPT")
	InterruptMutes       = define("interrupt-mutes", "does not receive the user who has interrupted it")
	IgnoresWait          = define("ignores-wait", "goes on transmitting after D-TX WAIT")
	TalkerIgnoresGroup   = define("talker-ignores-group", "ignores every PDU to the group while it transmits")
	WaitIgnoresGrant     = define("wait-ignores-grant", "leaves the state WAIT only on D-TX CONTINUE")
)

// Faults of modification, restoration and clearing.
var (
	ModifyDropsCall    = define("modify-drops-call", "leaves a call that becomes a group call, without U-DISCONNECT")
	ModifyWrongCause   = define("modify-wrong-cause", "refuses a modification with the cause \"user requested\"")
	NoRestoration      = define("no-restoration", "drops its call when it changes cell")
	RestoresNoAddress  = define("restores-no-address", "puts the dummy address in U-CALL RESTORE")
	IgnoresCallRestore = define("ignores-call-restore", "goes on waiting after D-CALL RESTORE")
	HangsUpSilently    = define("hangs-up-silently", "ends a call without U-DISCONNECT")
	IgnoresRelease     = define("ignores-release", "stays in its call after D-RELEASE")
	KeepsCallID        = define("keeps-call-id", "leaves the channel of a call that is cleared, but not the call")
	DisconnectEchoed   = define("disconnect-echoed", "answers D-DISCONNECT with U-DISCONNECT")
)

// Faults in the treatment of an invalid call identifier.
var (
	IgnoresCallID       = define("ignores-call-id", "takes a PDU with any call identifier for its own call's")
	InvalidIDUnanswered = define("invalid-id-unanswered", "drops a PDU with an unknown call identifier, without U-DISCONNECT")
	InvalidIDNotEchoed  = define("invalid-id-not-echoed", "refuses an unknown call identifier under that of its own call")
	InvalidIDWrongCause = define("invalid-id-wrong-cause", "refuses an unknown call identifier with no cause")
	InvalidIDEndsCall   = define("invalid-id-ends-call", "drops its own call on a PDU with an unknown call identifier")
)

// Timer is the two faults of a timer.
type Timer struct{ Early, Late Fault }

func timer(name string) Timer {
	prefix := Fault(strings.ToLower(name))
	return Timer{
		Early: define(prefix+"-early", "runs "+name+" for half its time"),
		Late:  define(prefix+"-late", "runs "+name+" for three times its time"),
	}
}

// Faults of the timers of call control.
var (
	T301 = timer("T301")
	T302 = timer("T302")
	T303 = timer("T303")
	T306 = timer("T306")
	T307 = timer("T307")
	T308 = timer("T308")
	T310 = timer("T310")
	T311 = timer("T311")

	ExpiryWrongCause    = define("expiry-wrong-cause", "gives the cause \"user requested\" when a timer clears a call")
	IgnoresSetupTimeout = define("ignores-setup-timeout", "keeps its own T301 or T302, whatever the network gives")
	InfoDoesNotRestart  = define("info-does-not-restart", "takes a set-up time-out from D-INFO, but counts it from the timer's first start")
	IgnoresT310Reset    = define("ignores-t310-reset", "does not restart T310 on D-INFO")
	T311EndsCall        = define("t311-ends-call", "leaves the call once T311 has ended its transmission")
)
