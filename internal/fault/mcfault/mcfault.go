// Package mcfault names the bugs that the reference MCPTT client can be built with.
package mcfault

import "github.com/pmrbench/pmrbench/internal/fault"

var catalogue fault.Catalogue

// Catalogue lists the faults.
func Catalogue() fault.Catalogue { return catalogue }

// Faults of registration, and of calls that the client makes.
var (
	RESAsHex           = catalogue.Define("res-as-hex", "uses RES in hexadecimal as the digest's password")
	SkipsAuthorisation = catalogue.Define("skips-authorisation", "registers, but never asks for service authorisation")
	NeverInvites       = catalogue.Define("never-invites", "sends no INVITE when its user calls the group")
	ForgetsSIPAck      = catalogue.Define("forgets-sip-ack", "does not confirm the 200 to its INVITE")
)

// Faults of calls that the client takes.
var (
	RingsInAutoMode     = catalogue.Define("rings-in-auto-mode", "rings and waits for its user in spite of Answer-Mode: Auto")
	BusyAfterCall       = catalogue.Define("busy-after-call", "keeps the resources of its last call, and refuses the next")
	AnswerRefusesSpeech = catalogue.Define("answer-refuses-speech", "gives the speech stream port 0 in its SDP answer")
	AnswerLacksTitle    = catalogue.Define("answer-lacks-title", "leaves i=speech out of its SDP answer")
	AnswerLacksFloor    = catalogue.Define("answer-lacks-floor", "leaves the floor control entity out of its SDP answer")
	GroupCallNotShown   = catalogue.Define("group-call-not-shown", "does not tell its user that a call is established")
	LeavesWithoutBye    = catalogue.Define("leaves-without-bye", "drops a call without sending BYE")
	ByeToPSI            = catalogue.Define("bye-to-psi", "addresses BYE to the server's service identity, not the session's")
	CallOutlivesBye     = catalogue.Define("call-outlives-bye", "stays in the call after BYE, whoever sent it")
	IgnoresBye          = catalogue.Define("ignores-bye", "does not answer BYE")
	ForgetsDialog       = catalogue.Define("forgets-dialog", "answers BYE with 481")
)

// Faults of upgrades and their cancelling.
var (
	RefusesUpgrade    = catalogue.Define("refuses-upgrade", "answers 488 to a re-INVITE that upgrades the call")
	RefusesDowngrade  = catalogue.Define("refuses-downgrade", "answers 488 to a re-INVITE that cancels an upgrade")
	IgnoresUpgrade    = catalogue.Define("ignores-upgrade", "accepts an upgrade, and stays in a normal call")
	PerilAsEmergency  = catalogue.Define("peril-as-emergency", "takes imminent peril for an emergency")
	FalseAsAbsent     = catalogue.Define("false-as-absent", "reads a false indication as none, so that an upgrade never ends")
	ReanswerLacksTag  = catalogue.Define("reanswer-lacks-tag", "leaves g.3gpp.mcptt out of the 200 to a re-INVITE")
	ReanswerLacksICSI = catalogue.Define("reanswer-lacks-icsi", "leaves g.3gpp.icsi-ref out of the 200 to a re-INVITE")
	ReanswerLacksSDP  = catalogue.Define("reanswer-lacks-sdp", "leaves the SDP answer out of the 200 to a re-INVITE")
)

// Faults of the floor participant.
var (
	TalksWithoutRequest   = catalogue.Define("talks-without-request", "takes the floor at PTT, with no Floor Request")
	PriorityTooHigh       = catalogue.Define("floor-priority-too-high", "asks for more than the negotiated floor priority")
	RequestLacksIndicator = catalogue.Define("request-lacks-indicator", "never puts a Floor Indicator in Floor Request")
	NoFloorAck            = catalogue.Define("no-floor-ack", "ignores the bit that asks for a Floor Ack")
	AckWrongType          = catalogue.Define("floor-ack-wrong-type", "names Floor Ack itself as the message that it acknowledges")
	AckWrongSource        = catalogue.Define("floor-ack-wrong-source", "names the controlling function as the source of its Floor Ack")
	GrantNotShown         = catalogue.Define("floor-grant-not-shown", "does not tell its user that the floor is granted")
	IgnoresRevoke         = catalogue.Define("ignores-revoke", "keeps the floor after Floor Revoke")
	ReleaseLacksIndicator = catalogue.Define("release-lacks-indicator", "never puts a Floor Indicator in Floor Release")
	ReleaseSetsDualFloor  = catalogue.Define("release-sets-dual-floor", "sets the G bit in Floor Release")
	TalksAfterRevoke      = catalogue.Define("talks-after-revoke", "releases a revoked floor, but sends speech until PTT is let go")
	DenyNotShown          = catalogue.Define("floor-deny-not-shown", "does not tell its user that the floor is denied")
	TalksWhenDenied       = catalogue.Define("talks-when-denied", "sends speech after Floor Deny until PTT is let go")
	QueueingNotShown      = catalogue.Define("queueing-not-shown", "does not tell its user that a request is queued")
	TalksWhenQueued       = catalogue.Define("talks-when-queued", "sends speech while its request is queued")
	NoPositionRequest     = catalogue.Define("no-position-request", "shows the last queue position instead of asking for it")
	StaysInQueue          = catalogue.Define("stays-in-queue", "does not withdraw a queued request when PTT is let go")
	QueuedGrantNotShown   = catalogue.Define("queued-grant-not-shown", "does not tell its user that a queued request is granted")
	NoFloorRelease        = catalogue.Define("no-floor-release", "ends a talk burst without Floor Release")
	TalksAfterRelease     = catalogue.Define("talks-after-release", "goes on sending speech after a talk burst")
)
