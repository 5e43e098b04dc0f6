package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.1.3.1 and 6.1.3.2: outgoing and incoming private calls.

// dials calls the peer.
func dials(c upper.PolCall) step {
	return func(t *tester) {
		call := c
		call.To = []string{t.pixit.Peer}
		t.do(call)
	}
}

func dialsTwo(priority string) step {
	return func(t *tester) {
		t.do(upper.PolCall{To: []string{t.pixit.Peer, t.pixit.ThirdParty}, Priority: priority})
	}
}

func bothParties(t *tester) {
	t.need("called")
	equal(t, "number of parties", len(t.last.TSDU.(tsdu.UCallSetup).Called), 2)
}

func offered(setup tsdu.DCallSetup) step { return seq(accepts(setup), sends(tsdu.UAck{})) }

var (
	flash    = tsdu.Flash.String()
	ringing  = tsdu.DCallSetup{Priority: tsdu.Routine, Hook: tsdu.Ring}
	alerted  = accepts(tsdu.DAck{}, tsdu.DCallAlert{})
	answers  = seq(meanwhile(upper.Answer{}), sends(tsdu.UCallAnswer{}))
	connects = seq(accepts(tsdu.DCallConnect{ValidRT: challenge}), sends(tsdu.UCallConnect{}))
	starts   = seq(tunes, accepts(tsdu.DCallStart{}))

	afterAlert   = stage{"after D_CALL_ALERT", alerted}
	whileRinging = stage{"while it rings", seq()}

	outgoing   = procedure{terminal.OutgoingCall, outgoingCall, idle, seq(dials(upper.PolCall{}), sends(tsdu.UCallSetup{}))}
	multiParty = procedure{terminal.OutgoingCall, multiPartyCall, idle, seq(dialsTwo(flash), sends(tsdu.UCallSetup{}))}
	incoming   = procedure{terminal.IncomingCall, incomingCall, idle, offered(ringing)}
)

func switches(p tsdu.Priority) step {
	return seq(tunes, accepts(tsdu.DCallSwitch{Priority: p, ValidRT: challenge}), sends(tsdu.UCallSwitch{}), starts, entersConversation)
}

func terminates(checks ...step) step {
	return seq(sends(tsdu.UTerminate{}, checks...), emptied, entersIdle)
}

func callMade(title string, asks step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.4.4.1", Title: title, Select: outgoingCall,
		Body:   seq(asks, alerted, connects, starts, entersConversation),
		Faults: append(bugs, ignores(tsdu.DCallStart{}, terminal.OutgoingCall)),
	}
}

// cancelledLate is a call that the user cancels once it is connected.
func (p procedure) cancelledLate(ref string, why tsdu.Cause) purpose {
	return purpose{
		Ref: ref, Title: fmt.Sprintf("Leaves the %s as soon as it starts, if its user cancelled after D_CALL_CONNECT", p.name), Select: p.only,
		Body:   seq(after(p.begins, acknowledged, connects), cancels, staysSilent("D_CALL_START"), starts, terminates(cause(why))),
		Faults: faults{polfault.TerminatesBeforeStart, polfault.ForgetsCancel, wrongCause(tsdu.UTerminate{}), polfault.StaysBusy(terminal.Withdrawal)},
	}
}

var outgoingCalls = []purpose{
	callMade("Makes a call", outgoing.begins,
		omits(tsdu.UCallSetup{}, terminal.OutgoingCall), omits(tsdu.UCallConnect{}, terminal.OutgoingCall)).as("OC-01", listed(onBoth)),
	callMade("Makes a flash call", seq(dials(upper.PolCall{Priority: flash}), sends(tsdu.UCallSetup{}, priority(tsdu.Flash))),
		wrongPriority(tsdu.UCallSetup{})).as("OC-02"),
	outgoing.aborted("5.4.4.2", afterAck).as("OC-03"),
	outgoing.aborted("5.4.4.2", afterAlert).as("OC-04"),
	outgoing.cancelledLate("5.4.4.2", tsdu.ClearedByUser).as("OC-05"),
	outgoing.refused("5.4.4.3", afterAck, tsdu.UnknownCallingParty).as("OC-06", also(omits(tsdu.UEmpty{}, terminal.OutgoingCall))),
	outgoing.refused("5.4.4.3", afterAck, tsdu.BarredCallingParty).as("OC-07"),
	outgoing.refused("5.4.4.3", atOnce, tsdu.InconsistentAddress).as("OC-08"),
	outgoing.rejected("5.4.4.4", afterAck, tsdu.UnknownCalledParty).as("OC-09"),
	outgoing.rejected("5.4.4.4", afterAck, tsdu.BarredCalledParty).as("OC-10"),
	outgoing.rejected("5.4.4.4", afterAck, tsdu.LackOfResources).as("OC-11",
		readAs("The scan has its last lines out of order. They are read as those of OC-10 and OC-12.")),
	outgoing.rejected("5.4.4.4", afterAck, tsdu.CalledPartyBusy).as("OC-12"),
	outgoing.rejected("5.4.4.4", afterAck, tsdu.CalledPartyAbsent).as("OC-13"),
	outgoing.rejected("5.4.4.4", afterAlert, tsdu.NoReply).as("OC-14"),
	outgoing.rejected("5.4.4.4", afterAlert, tsdu.UserRefusal).as("OC-15"),
	callMade("Makes a multi-party call", seq(dialsTwo(""), sends(tsdu.UCallSetup{}, bothParties)),
		polfault.CallsFirstPartyOnly).as("OC-16", onlyIf(multiPartyCall)),
	callMade("Makes a multi-party flash call", seq(dialsTwo(flash), sends(tsdu.UCallSetup{}, bothParties, priority(tsdu.Flash))),
		polfault.CallsFirstPartyOnly, wrongPriority(tsdu.UCallSetup{})).as("OC-17", onlyIf(multiPartyCall)),
	multiParty.rejected("5.4.4.4", afterAck, tsdu.UnreachableTerminal).as("OC-18"),
}

func callTaken(p tsdu.Priority, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.4.5.1", Title: fmt.Sprintf("Takes a %v call", p), Select: incomingCall,
		Body:   seq(offered(tsdu.DCallSetup{Priority: p, Hook: tsdu.Ring}), answers, connects, starts, entersConversation),
		Faults: append(bugs, ignores(tsdu.DCallStart{}, terminal.IncomingCall)),
	}
}

var incomingCalls = []purpose{
	callTaken(tsdu.Routine, omits(tsdu.UAck{}, terminal.IncomingCall), omits(tsdu.UCallAnswer{}, terminal.IncomingCall),
		omits(tsdu.UCallConnect{}, terminal.IncomingCall)).as("IC-01", listed(onBoth)),
	callTaken(tsdu.Flash, polfault.DropsPriority(tsdu.Flash)).as("IC-02"),
	{
		ID: "IC-03", Ref: "5.4.5.2", Title: "Is switched from its conversation to a flash call", Select: incomingCall,
		Initial: inConversation(tsdu.Routine),
		Body:    seq(accepts(tsdu.DReturn{Cause: tsdu.TerminalPreemption}), switches(tsdu.Flash)),
		Faults: faults{
			ignores(tsdu.DReturn{}, terminal.Conversation), polfault.DropsPriority(tsdu.Flash),
			omits(tsdu.UCallSwitch{}, terminal.CallSwitch), ignores(tsdu.DCallStart{}, terminal.CallSwitch),
		},
	},
	incoming.rejected("5.4.5.3", whileRinging, tsdu.ClearedByUser).as("IC-04"),
	incoming.rejected("5.4.5.3", whileRinging, tsdu.UnreachableTerminal).as("IC-05"),
	incoming.rejected("5.4.5.3", whileRinging, tsdu.NoReply).as("IC-06"),
	incoming.rejected("5.4.5.3", whileRinging, tsdu.EndOfRinging).as("IC-07"),
	incoming.aborted("5.4.5.4", whileRinging).as("IC-08"),
	incoming.aborted("5.4.5.4", stage{"after answering", answers}).as("IC-09"),
}
