package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.3: emergencies.

func emergencyListed(t *tester) {
	t.list(tsdu.GroupRun{Type: tsdu.EmergencyRun, Emergencies: []tsdu.EmergencyEntry{{Cell: t.network.Info().Cell}}})
}

var (
	signal = procedure{terminal.EmergencyRequest, accessControlled, idle, seq(user(upper.PolSignalEmergency{}), sends(tsdu.UEmergencyReq{}))}
	remote = procedure{terminal.RemoteEmergency, remoteEmergency, idle, seq(user(upper.PolSignalEmergency{Remote: true}), sends(tsdu.UShortData{}))}

	afterAuthorisation    = stage{"after D_AUTHORISATION", seq(afterAuth.steps, authorised)}
	emergencyAcknowledged = seq(signal.begins, afterAuthorisation.steps, accepts(tsdu.DEmergencyAck{}), sendsEmpty)
	emergencyNotified     = accepts(tsdu.DEmergencyNotification{})
	noList                = ignores(tsdu.DGroupList{}, terminal.EmergencyRequest)
)

var emergencySignals = []purpose{
	signal.purpose("5.6.4.1", "Signals an emergency that leads to a crisis open channel",
		seq(emergencyAcknowledged, crisisNotified, channelListed(tsdu.Crisis, own), showsIdle),
		omits(tsdu.UEmergencyReq{}, signal.name), omits(tsdu.UAuthentication{}, signal.name), ignores(tsdu.DEmergencyAck{}, signal.name), noList,
	).as("ES-01", listed(onBoth), onlyIf(crisisSetup)),
	signal.purpose("5.6.4.1", "Signals an emergency that leads to an emergency open channel",
		seq(emergencyAcknowledged, emergencyNotified, emergencyListed, showsIdle), noList,
	).as("ES-02", onlyIf(crisisSetup), readAs("The scan shuffles its words. It is read as ES-01, with D_EMERGENCY_NOTIFICATION.")),
	{
		ID: "ES-03", Ref: "5.6.4.1", Title: "Signals an emergency, and takes the dispatcher's call", Select: tp.All(accessControlled, dispatchCall),
		Body: seq(emergencyAcknowledged, offered(tsdu.DCallSetup{Priority: tsdu.Emergency, Hook: tsdu.Automatic}),
			sends(tsdu.UCallAnswer{}), connects, starts, entersConversation),
		Faults: faults{
			ignores(tsdu.DCallSetup{}, signal.name), omits(tsdu.UCallAnswer{}, terminal.IncomingCall), ignores(tsdu.DCallStart{}, terminal.IncomingCall),
		},
	},
	signal.purpose("5.6.4.2", "Ends the emergency request on D_EMERGENCY_NAK",
		seq(signal.begins, afterAuthorisation.steps, accepts(tsdu.DEmergencyNak{Cause: tsdu.OperatorDecision}), sendsEmpty, entersIdle),
		ignores(tsdu.DEmergencyNak{}, signal.name),
	).as("ES-04", onlyIf(tp.All(accessControlled, tp.Any(dispatchCrisis, dispatchCall)))),
	signal.aborted("5.6.4.3", afterAck).as("ES-05"),
	signal.aborted("5.6.4.3", atOnce).as("ES-06"),
	signal.withdrawn("5.6.4.3", afterAuth).as("ES-07"),
	signal.refused("5.6.4.4", afterAck, tsdu.UnknownCallingParty).as("ES-08"),
	signal.rejected("5.6.4.4", afterAck, tsdu.NetworkEvent).as("ES-09"),
	remote.purpose("5.6.2", "Asks for an emergency open channel by short datagram", seq(remote.begins, emergencyListed, showsIdle),
		omits(tsdu.UShortData{}, remote.name), ignores(tsdu.DGroupList{}, remote.name)).as("ES-10", listed(onBoth)),
}

var opening = procedure{terminal.EmergencySetup, emergencySetup, idle, seq(user(upper.PolSetUpEmergency{}), sends(tsdu.UECHSetup{}))}

var emergencySetups = []purpose{
	opening.purpose("5.6.7.1", "Sets an emergency open channel up",
		seq(opening.begins, afterAuthorisation.steps, sendsEmpty, emergencyListed, showsIdle),
		omits(tsdu.UECHSetup{}, opening.name), omits(tsdu.UAuthentication{}, opening.name), omits(tsdu.UEmpty{}, opening.name),
		ignores(tsdu.DGroupList{}, opening.name)).as("ECHSU-01", listed(onBoth)),
	opening.aborted("5.6.7.2", atOnce).as("ECHSU-02"),
	opening.withdrawn("5.6.7.3", afterAuth).as("ECHSU-03"),
	opening.withdrawn("5.6.7.3", stage{"before the channel is listed", seq(afterAuthorisation.steps, sendsEmpty)}).as("ECHSU-04",
		readAs("The second U_EMPTY is expected as written, although the first has ended the transaction.")),
	opening.refused("5.6.7.3", afterAck, tsdu.UnknownCallingParty).as("ECHSU-05"),
	opening.refused("5.6.7.3", afterAck, tsdu.OpenChannelNotCreated).as("ECHSU-06"),
	opening.refused("5.6.7.3", afterAck, tsdu.CellOutOfCoverage).as("ECHSU-07"),
	opening.refused("5.6.7.3", afterAck, tsdu.IdentificationError).as("ECHSU-08"),
	opening.rejected("5.6.7.3", afterAck, tsdu.UnreachableMaster).as("ECHSU-09"),
	opening.rejected("5.6.7.3", afterAck, tsdu.NetworkEvent).as("ECHSU-10"),
}

func responds(accept bool) step { return seq(tunes, meanwhile(upper.PolRespond{Accept: accept})) }

func responded(title string, accept bool, answer tsdu.TSDU) purpose {
	return purpose{
		Ref: "5.6.5", Title: title, Select: emergencyResponses,
		Body:   seq(accepts(tsdu.DEmergencyIndication{EmergencyType: tsdu.DispatchCrisisChannel}), responds(accept), sends(answer), entersIdle),
		Faults: faults{polfault.InvertsResponse, polfault.StaysBusy(terminal.EmergencyResponse)},
	}
}

var emergencyIndications = []purpose{
	responded("Acknowledges an emergency that its user accepts", true, tsdu.UEmergencyAck{}).as("ESIR-01", listed(onCA)),
	responded("Declines an emergency that its user rejects", false, tsdu.UEmergencyNak{}).as("ESIR-02"),
	callMade("Answers an emergency with an emergency call",
		seq(accepts(tsdu.DEmergencyIndication{EmergencyType: tsdu.DispatchPrivateCall}), responds(true),
			sends(tsdu.UCallSetup{}, priority(tsdu.Emergency))),
		polfault.InvertsResponse, wrongPriority(tsdu.UCallSetup{}),
	).as("ESIR-03", ref("5.6.5"), onlyIf(emergencyResponses),
		readAs("The scan has the terminal send D_CALL_START. That is read as U_CALL_CONNECT, as in OC-01.")),
}

var (
	selectsEmergency       = seq(tunes, user(upper.PolSelectEmergency{}))
	selectsEmergencyInTime = before(polprofile.T752, selectsEmergency)
	earlyT752              = polfault.Early(polprofile.T752)
)

func joinsEmergency(how string, steps step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.6.9", Title: "Joins an emergency open channel that is " + how, Select: emergencyChannels,
		Body: seq(steps, participates("ECH_PARTICIPANT_ON_CCH", tsdu.UECHActivation{})), Faults: bugs,
	}
}

func joinsOwnEmergency(how string, steps step, bugs ...polfault.Bug) purpose {
	return joinsEmergency(how+" after its own emergency", seq(emergencyAcknowledged, steps), bugs...).as("", onlyIf(tp.All(accessControlled, dispatchCrisis)))
}

var emergencyParticipations = []purpose{
	joinsEmergency("listed", seq(emergencyListed, selectsEmergency), polfault.SkipsEmergencies).as("EP-01", listed(onCA)),
	joinsEmergency("notified", seq(notifiedOnce(emergencyNotified), selectsEmergencyInTime),
		earlyT752, ignores(tsdu.DEmergencyNotification{}, terminal.Idle)).as("EP-02", listed(onCA)),
	joinsEmergency("notified four times", seq(notifiedFourTimes(emergencyNotified), selectsEmergencyInTime),
		earlyT752, polfault.RepeatWithdrawsOffer).as("EP-03"),
	joinsEmergency("notified and listed", seq(emergencyNotified, emergencyListed, selectsEmergency), polfault.ListWithdrawsOffer).as("EP-04"),
	joinsEmergency("listed, before T752 could run out", seq(notifiedOnce(emergencyListed), selectsEmergencyInTime),
		polfault.SkipsEmergencies).as("EP-05"),
	joinsOwnEmergency("notified", seq(notifiedOnce(emergencyNotified), selectsEmergencyInTime),
		earlyT752, ignores(tsdu.DEmergencyNotification{}, signal.name)).as("EP-06", listed(onCA)),
	joinsOwnEmergency("notified four times", seq(notifiedFourTimes(emergencyNotified), selectsEmergencyInTime),
		earlyT752, polfault.RepeatWithdrawsOffer).as("EP-07",
		readAs("The scan has lost the word before D_EMERGENCY_NOTIFICATION. EP-06 to EP-08 mirror EP-02 to EP-04, so it comes four times.")),
	joinsOwnEmergency("notified and listed", seq(notifiedOnce(emergencyNotified), emergencyListed, selectsEmergencyInTime),
		polfault.ListWithdrawsOffer).as("EP-08"),
}

var inEmergency = communication{
	"an emergency open channel", emergencyChannels, seq(idle, emergencyListed, selectsEmergency), "ECH_PARTICIPANT_ON_TCH",
	terminal.EmergencyActivation, tsdu.UECHActivation{}, tsdu.DECHActivation{}, tsdu.DECHReject{},
}

var emergencyTransmissions = []purpose{
	inEmergency.activated("5.6.11").as("ET-01", listed(onCA)),
	inEmergency.activates("5.6.10.1").as("ET-02", listed(onCA), readAs("The scan puts its final state after ET-03. It ends as GCT-04.")),
	inEmergency.rejected("5.6.10.3", tsdu.LackOfResources).as("ET-03"),
	inEmergency.rejected("5.6.10.3", tsdu.Normal).as("ET-04"),
	inEmergency.comesAndLeaves("5.6.10", tsdu.DGroupIdle{Cause: tsdu.VoiceInactivity}).as("ET-05"),
	inEmergency.comesAndLeaves("5.6.10", tsdu.DGroupIdle{Cause: tsdu.ActivationTimeOut}).as("ET-06"),
	inEmergency.comesAndLeaves("5.6.16", tsdu.DGroupEnd{Cause: tsdu.CoverageNotGuaranteed}).as("ET-07"),
	inEmergency.comesAndLeaves("5.6.16", tsdu.DGroupEnd{Cause: tsdu.OpenChannelTimeOut}).as("ET-08"),
	inEmergency.comesAndLeaves("5.6.16", tsdu.DGroupEnd{Cause: tsdu.Normal}).as("ET-09"),
	inEmergency.comesAndLeaves("5.6.16", tsdu.DGroupEnd{Cause: tsdu.OperatorDecision}).as("ET-10"),
}

var closing = procedure{terminal.EmergencyRelease, emergencyRelease, idle, seq(user(upper.PolReleaseEmergency{}), sends(tsdu.UECHClose{}))}

var emergencyReleases = []purpose{
	closing.granted("5.6.13.1", "of its cell's open channel", closing.begins, omits(tsdu.UECHClose{}, closing.name)).as("ECHR-01", listed(onCA)),
	closing.aborted("5.6.13.2", afterAck).as("ECHR-02"),
	closing.withdrawn("5.6.13.2", afterAuth).as("ECHR-03"),
	closing.refused("5.6.13.3", afterAck, tsdu.BarredCallingParty).as("ECHR-04"),
	closing.refused("5.6.13.3", atOnce, tsdu.CellOutOfCoverage).as("ECHR-05"),
	closing.refused("5.6.13.3", afterAck, tsdu.UnknownOpenChannel).as("ECHR-06"),
	closing.rejected("5.6.13.3", afterAck, tsdu.NetworkEvent).as("ECHR-07"),
	closing.rejected("5.6.13.3", afterAuth, tsdu.UnreachableMaster).as("ECHR-08", readAs("The scan garbles its identifier, which follows ECHR-07.")),
}

// whileT75C is a timer that D_EMERGENCY_ACK starts, in place of T75A.
var whileT75C = timing{
	stage{"after D_EMERGENCY_ACK", seq(afterAuthorisation.steps, pauses(polprofile.T75A, polprofile.T75C), accepts(tsdu.DEmergencyAck{}), setsTimer, sendsEmpty)},
	polprofile.T75C, faults{polfault.NotStarted(polprofile.T75C)},
}

// whileT75D is one that a notification starts, in place of T75C.
func whileT75D(name string, notification step) timing {
	return timing{
		stage{"after " + name, seq(afterAuthorisation.steps, accepts(tsdu.DEmergencyAck{}), sendsEmpty, notification, setsTimer)},
		polprofile.T75D, faults{polfault.NotStarted(polprofile.T75D)},
	}
}

var emergencyTimers = []purpose{
	opening.abortsOn("5.6.7", startedAt(atOnce, polprofile.T750)).as("TI-01"),
	opening.abortsOn("5.6.7", runningAt(afterAck, polprofile.T750)).as("TI-02"),
	opening.withdrawsOn("5.6.7", runningAt(afterAuth, polprofile.T750)).as("TI-03"),
	remote.idlesOn("5.6.2, 5.6.3", startedAt(atOnce, polprofile.T757)).as("TI-04"),
	signal.idlesOn("5.6.4", startedAt(atOnce, polprofile.T75A)).as("TI-05"),
	signal.idlesOn("5.6.4", runningAt(afterAck, polprofile.T75A)).as("TI-06"),
	signal.idlesOn("5.6.4", runningAt(afterAuth, polprofile.T75A)).as("TI-07"),
	signal.idlesOn("5.6.4", runningAt(afterAuthorisation, polprofile.T75A)).as("TI-08"),
	signal.idlesOn("5.6.4.1", whileT75C).as("TI-09"),
	signal.idlesOn("5.6.4.1", whileT75D("D_CRISIS_NOTIFICATION", crisisNotified)).as("TI-10", onlyIf(crisisSetup)),
	signal.idlesOn("5.6.4.1", whileT75D("D_EMERGENCY_NOTIFICATION", emergencyNotified)).as("TI-11", onlyIf(crisisSetup)),
	inEmergency.unanswered("5.6.10", polprofile.T758).as("TI-12"),
	closing.abortsOn("5.6.13.2", startedAt(afterAck, polprofile.T753)).as("TI-13"),
	closing.withdrawsOn("5.6.13.1", succeeding(polprofile.T753, authenticates, polprofile.T754)).as("TI-14",
		readAs("The terminal is said to accept U_AUTHENTICATION. That is read as D_AUTHENTICATION, as in ECHR-03.")),
}
