package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.1.3.3 to 6.1.4: what ends a private call or acts on another's, and the timers.

func withdrawal(p tsdu.Priority, checks step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.4.6", Title: fmt.Sprintf("Leaves a %v call when its user hangs up", p), Select: tp.All(callWithdrawal, privateCalls),
		Initial: inConversation(p),
		Body:    seq(user(upper.HangUp{}), terminates(cause(tsdu.Normal), checks)),
		Faults:  append(bugs, wrongCause(tsdu.UTerminate{}), polfault.StaysBusy(terminal.Withdrawal)),
	}
}

var withdrawals = []purpose{
	withdrawal(tsdu.Routine, seq(), omits(tsdu.UTerminate{}, terminal.Withdrawal), polfault.StaysOnTraffic).as("CW-01", listed(onCA)),
	withdrawal(tsdu.Flash, priority(tsdu.Flash), wrongPriority(tsdu.UTerminate{})).as("CW-02"),
}

func released(p tsdu.Priority, why tsdu.Cause) step {
	return seq(accepts(tsdu.DRelease{Priority: p, Cause: why}), sends(tsdu.UAck{}), emptied, entersIdle)
}

func cleared(p tsdu.Priority, why tsdu.Cause) purpose {
	return purpose{
		Ref: "5.4.7", Title: fmt.Sprintf("Takes the clearing of its call for %q", why), Select: tp.All(callClearing, privateCalls),
		Initial: inConversation(tsdu.Routine),
		Body:    released(p, why),
		Faults:  faults{polfault.DropsCause(why), polfault.StaysBusy(terminal.Clearing)},
	}
}

// madeAndCleared is a routine call with an option, which check looks for.
func madeAndCleared(option string, call upper.PolCall, check step, bug polfault.Bug) purpose {
	call.Priority = tsdu.Routine.String()
	return purpose{
		Ref: "5.4.7", Title: "Makes a routine call with " + option + ", and takes its clearing", Select: tp.All(callClearing, outgoingCall),
		Body: seq(dials(call), sends(tsdu.UCallSetup{}, priority(tsdu.Routine), check), alerted, connects, starts,
			released(tsdu.Routine, tsdu.Normal)),
		Faults: faults{bug, wrongPriority(tsdu.UCallSetup{}), polfault.StaysBusy(terminal.Clearing)},
	}
}

func hooked(want tsdu.Hook) purpose {
	return madeAndCleared(fmt.Sprintf("the hook mode %q", want), upper.PolCall{Hook: want.String()}, func(t *tester) {
		t.need("hook")
		equal(t, "hook mode", t.last.TSDU.(tsdu.UCallSetup).Hook, want)
	}, polfault.WrongHook)
}

func hasUserPriority(t *tester) {
	if t.need("user_priority"); t.last.TSDU.(tsdu.UCallSetup).UserPriority == nil {
		t.Failf("U_CALL_SETUP has no user priority")
	}
}

var clearings = []purpose{
	cleared(tsdu.Routine, tsdu.Normal).as("CC-01", listed(onCA), also(omits(tsdu.UAck{}, terminal.Clearing), polfault.StaysOnTraffic)),
	cleared(tsdu.Flash, tsdu.OperatorDecision).as("CC-02", also(polfault.DropsPriority(tsdu.Flash))),
	cleared(tsdu.Routine, tsdu.TerminalPreemption).as("CC-03"),
	cleared(tsdu.Routine, tsdu.ResourcePreemption).as("CC-04"),
	cleared(tsdu.Routine, tsdu.VoiceInactivity).as("CC-05"),
	cleared(tsdu.Routine, tsdu.UnreachableTerminal).as("CC-06"),
	madeAndCleared("its user's priority", upper.PolCall{UserPriority: true}, hasUserPriority, polfault.DropsUserPriority).as("CC-07",
		readAs(`The option priority field "userpriority" is read as the optional element USER_PRIORITY, with any value.`)),
	hooked(tsdu.Ring).as("CC-08"),
	hooked(tsdu.AutomaticWithTone).as("CC-09"),
}

func transfersAt(priority string) step {
	return func(t *tester) { t.do(upper.PolTransfer{To: t.pixit.ThirdParty, Priority: priority}) }
}

var (
	asksTransfer = seq(transfersAt(""), sends(tsdu.UTransferReq{}))
	transferred  = seq(accepts(tsdu.DEnd{}), sendsEmpty, entersIdle)
)

func transfer(ref, title string, body step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: ref, Title: title, Select: tp.All(callTransfer, privateCalls), Initial: inConversation(tsdu.Routine), Body: body, Faults: bugs,
	}
}

func transferRefused(why tsdu.Cause) purpose {
	return transfer("5.4.8.2", fmt.Sprintf("Returns to its call when a transfer is refused for %q", why),
		seq(after(asksTransfer), accepts(tsdu.DTransferNak{Cause: why}), sendsEmpty, switches(tsdu.Routine)),
		polfault.DropsCause(why), omits(tsdu.UCallSwitch{}, terminal.CallSwitch), ignores(tsdu.DCallStart{}, terminal.CallSwitch))
}

var transfers = []purpose{
	transfer("5.4.8.1", "Transfers its call", seq(asksTransfer, transferred),
		omits(tsdu.UTransferReq{}, terminal.Transfer), ignores(tsdu.DEnd{}, terminal.Transfer), polfault.StaysBusy(terminal.Transfer),
	).as("CT-01", listed(onCA)),
	transfer("5.4.8.1", "Transfers its call at flash priority", seq(transfersAt(flash), sends(tsdu.UTransferReq{}, priority(tsdu.Flash)), transferred),
		wrongPriority(tsdu.UTransferReq{}), polfault.StaysBusy(terminal.Transfer)).as("CT-02"),
	transfer("5.4.8.1", "Takes the clearing of its call when a transfer fails", seq(asksTransfer, released(tsdu.Routine, tsdu.TransferFailure)),
		polfault.DropsCause(tsdu.TransferFailure), polfault.StaysBusy(terminal.Clearing)).as("CT-03"),
	transferRefused(tsdu.InconsistentAddress).as("CT-04"),
	transferRefused(tsdu.BarredCalledParty).as("CT-05"),
}

func releasesAt(priority string) step {
	return func(t *tester) { t.do(upper.PolReleaseCall{Party: t.pixit.Peer, Priority: priority}) }
}

var release = procedure{terminal.CallRelease, callRelease, idle, seq(releasesAt(""), sends(tsdu.UCallRelease{}))}

var releases = []purpose{
	release.granted("5.4.9.1", "of another terminal", release.begins, omits(tsdu.UCallRelease{}, release.name)).as("CR-01", listed(onCA)),
	release.aborted("5.4.9.2", afterAck).as("CR-02"),
	release.refused("5.4.9.3", afterAck, tsdu.BarredCallingParty).as("CR-03"),
	release.refused("5.4.9.3", atOnce, tsdu.UnknownCallingParty).as("CR-04"),
	release.refused("5.4.9.3", afterAck, tsdu.IdentificationError).as("CR-05"),
	release.rejected("5.4.9.3", afterAck, tsdu.NetworkEvent).as("CR-06"),
	release.granted("5.4.9.3", "at flash priority", seq(releasesAt(flash), sends(tsdu.UCallRelease{}, priority(tsdu.Flash))),
		wrongPriority(tsdu.UCallRelease{})).as("CR-07"),
}

func intrudes(t *tester) { t.do(upper.PolIntrude{Party: t.pixit.Peer}) }

var intrusion = procedure{terminal.Intrusion, callIntrusion, idle, seq(intrudes, sends(tsdu.UCallIntrusionPC{}))}

var intrusions = []purpose{
	{
		ID: "IPC-01", Ref: "5.4.11.1", Title: "Intrudes in a call", Lists: onCA, Select: callIntrusion,
		Body: seq(intrusion.begins, acknowledged, connects, starts, entersConversation),
		Faults: faults{
			omits(tsdu.UCallIntrusionPC{}, terminal.Intrusion), omits(tsdu.UCallConnect{}, terminal.Intrusion),
			ignores(tsdu.DCallStart{}, terminal.Intrusion),
		},
	},
	intrusion.purpose("5.4.11.2", "Terminates the intrusion when its user cancels after D_ACK",
		seq(after(intrusion.begins, acknowledged), cancels, terminates(cause(tsdu.ClearedByUser))), wrongCause(tsdu.UTerminate{})).as("IPC-02"),
	intrusion.cancelledLate("5.4.11.2", tsdu.Normal).as("IPC-03"),
	intrusion.refused("5.4.11.3", afterAck, tsdu.BarredCallingParty).as("IPC-04"),
	intrusion.refused("5.4.11.3", atOnce, tsdu.UnknownCallingParty).as("IPC-05",
		readAs(`The scan garbles the answer, which is read as U_EMPTY, as in IPC-04. "Unknown calling user" is read as "unknown calling party".`)),
	intrusion.rejected("5.4.11.3", afterAck, tsdu.LackOfResources).as("IPC-06"),
}

var callTimers = []purpose{
	outgoing.abortsOn("5.4.4", startedAt(afterAck, polprofile.T712)).as("TI-01"),
	incoming.abortsOn("5.4.5", startedAt(whileRinging, polprofile.T710)).as("TI-02"),
	incoming.purpose("5.4.5", "Aborts the incoming call when T711 runs out after it has answered by itself",
		seq(after(offered(tsdu.DCallSetup{Priority: tsdu.Routine, Hook: tsdu.Automatic})), sends(tsdu.UCallAnswer{}), setsTimer,
			abortsAfter(polprofile.T711), entersIdle),
		mistimed(polprofile.T711, omits(tsdu.UCallAnswer{}, incoming.name), wrongCause(tsdu.UAbort{}))...).as("TI-03"),
	release.abortsOn("5.4.9", startedAt(afterAck, polprofile.T717)).as("TI-04"),
	release.abortsOn("5.4.9", succeeding(polprofile.T717, authenticates, polprofile.T718)).as("TI-05"),
	intrusion.abortsOn("5.4.11, 5.4.12", startedAt(afterAck, polprofile.T714)).as("TI-06", readAs(`The scan's "TT14" is read as T714.`)),
}
