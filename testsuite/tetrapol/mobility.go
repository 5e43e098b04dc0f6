package tetrapol

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.5: mobility management.

// assignedTTI answers the request for a TTI that was last heard.
func assignedTTI(t *tester) {
	_, r := t.network.Cell.AssignTTI(t.last.From)
	t.deliver("D_TTI_ASSIGNMENT", r)
}

var (
	asksToRegister = seq(assignedTTI, sends(tsdu.URegistrationReq{}), acknowledged)
	registers      = seq(asksToRegister, accepts(tsdu.DRegistrationAck{CompleteReg: 1}), sendsEmpty)
	// A terminal that is registered, and no other, takes a call.
	entersRegistered = step(entersIdle)
)

func registrationRefused(why tsdu.Cause) purpose {
	return purpose{
		Ref: "5.3.3.3", Title: fmt.Sprintf("Stays unregistered when refused for %q", why), Initial: notRegistered,
		Body:   seq(asksToRegister, accepts(tsdu.DRegistrationNak{Cause: why}), sendsEmpty, entersNotRegistered),
		Faults: faults{polfault.DropsCause(why), polfault.MissesRefusal(why)},
	}
}

// announced changes the cell's broadcast.
func announced(change func(*tester, *tsdu.DSystemInfo)) step {
	return func(t *tester) { t.announce(func(info *tsdu.DSystemInfo) { change(t, info) }) }
}

func otherCell(_ *tester, info *tsdu.DSystemInfo) { info.Cell.BS ^= 1 }

func category(experimental bool) step {
	return announced(func(_ *tester, info *tsdu.DSystemInfo) { info.Exp = experimental })
}

func minimumClass(aboveOwn uint8) step {
	return announced(func(t *tester, info *tsdu.DSystemInfo) { info.MinRegClass = t.pixit.Class + aboveOwn })
}

// shutOut leaves a terminal, which has shown that it hears the cell, in a new one that bar closes to it.
func shutOut(bar step) step {
	const twoBroadcasts = polmac.Superframe * polframe.Duration
	return seq(idle, announced(otherCell), bar, func(t *tester) {
		if t.next(twoBroadcasts) {
			t.Failf("got %s, want nothing in a cell that is closed to the terminal", t.describe(t.last))
		}
	})
}

func registersAgain(ref, when string, initial, stimulus step, bug polfault.Bug) purpose {
	return purpose{
		Ref: ref, Title: "Registers " + when, Initial: initial,
		Body:   seq(stimulus, asksForTTI, registers, entersRegistered),
		Faults: faults{bug, polfault.StaysBusy(terminal.Reregistration)},
	}
}

const notRegisteredButIdle = `"Not registered and in IDLE state" is read as a terminal that is idle under an earlier registration.`

var registrations = []purpose{
	{
		ID: "RE-01", Ref: "5.3.3.1", Title: "Registers once it has a TTI", Lists: onBoth, Initial: notRegistered,
		Body: seq(registers, entersRegistered),
		Faults: faults{
			ignores(tsdu.DTTIAssignment{}, terminal.Registration), ignores(tsdu.DRegistrationAck{}, terminal.Registration),
			polfault.StaysBusy(terminal.Registration),
		},
	},
	registrationRefused(tsdu.AssignedToAttachmentCell).as("RE-02"),
	registrationRefused(tsdu.RegistrationDisabled).as("RE-03"),
	registrationRefused(tsdu.InconsistentRT).as("RE-04"),
	registrationRefused(tsdu.RSWSaturation).as("RE-05"),
	registrationRefused(tsdu.RegistrationFiltered).as("RE-06"),
	registrationRefused(tsdu.UnreachableHRSW).as("RE-07"),
	registersAgain("5.3.5.2", "when the network orders it to", idle, accepts(tsdu.DForcedRegistration{}),
		ignores(tsdu.DForcedRegistration{}, terminal.Idle)).as("RE-08", onlyIf(forcedRegistration), readAs(notRegisteredButIdle)),
	registersAgain("5.3.2.2, 5.1.2", "in an experimental cell, if it is experimental", shutOut(minimumClass(1)), seq(category(true), minimumClass(0)),
		polfault.ShunsExperimentalCell).as("RE-09", onlyIf(experimental)),
	registersAgain("5.3.2.2, 5.1.2", "in an operational cell, if it is operational", shutOut(seq(category(true), minimumClass(1))),
		seq(category(false), minimumClass(0)), polfault.CellCategoryLatched).as("RE-10", onlyIf(tp.Not(experimental))),
	registersAgain("5.3.2.2, 5.1.2", "when the cell's identity changes", idle, announced(otherCell),
		polfault.IgnoresCellIdentity).as("RE-11", readAs(notRegisteredButIdle)),
	registersAgain("5.3.2.2, 5.1.2", "when the cell's access class comes down to its own", shutOut(minimumClass(1)), minimumClass(0),
		polfault.ClassOffByOne).as("RE-12"),
}

func dialogue(title string, outcome step, bugs ...polfault.Bug) purpose {
	return purpose{
		Ref: "5.3.4.3", Title: title, Select: locationActivity, Initial: seq(notRegistered, attentive),
		Body:   seq(registers, setsTimer, expiresWith(polprofile.T730, tsdu.ULocationActivity{}), outcome),
		Faults: mistimed(polprofile.T730, bugs...),
	}
}

var minimumDialogues = []purpose{
	dialogue("Shows that it is still there when T730 runs out", seq(accepts(tsdu.DLocationActivityAck{}), sendsEmpty, entersRegistered),
		ignores(tsdu.DLocationActivityAck{}, terminal.LocationActivity), polfault.StaysBusy(terminal.LocationActivity)).as("MD-01", listed(onBoth)),
	dialogue("Is no longer registered when its location activity is refused",
		seq(accepts(tsdu.DRefusal{Cause: tsdu.UnknownCallingParty}), sendsEmpty, entersNotRegistered),
		polfault.DropsCause(tsdu.UnknownCallingParty), polfault.MissesRefusal(tsdu.UnknownCallingParty)).as("MD-02"),
}

// returnsWith is sends for a terminal that must first find the cell again.
func returnsWith(like tsdu.TSDU, why tsdu.Cause) step {
	return func(t *tester) {
		t.expect(like, t.pixit.StartupTime)
		cause(why)(t)
	}
}

func losesTraffic(t *tester) { t.network.Cell.CloseTraffic() }

var resynchronisations = []purpose{
	{
		ID: "RS-01", Ref: "5.2.2.3", Title: "Reports that it has lost its traffic channel", Lists: onBoth,
		Reading: "An idle terminal has no traffic channel, so a call is set up first, and its channel then goes off the air.",
		Select:  tp.All(resynchronisation, privateCalls), Initial: seq(inConversation(tsdu.Routine), attentive),
		Body:   seq(losesTraffic, returnsWith(tsdu.UEventReport{}, tsdu.InsufficientTCHQuality), emptied, entersIdle),
		Faults: faults{omits(tsdu.UEventReport{}, terminal.EventReport), wrongCause(tsdu.UEventReport{}), polfault.StaysBusy(terminal.EventReport)},
	},
	{
		ID: "RS-02", Ref: "5.2.2.3", Title: "Attaches and reports after a power failure", Select: resynchronisation, Initial: seq(idle, tunes, attentive),
		Body: seq(user(upper.PolInterruptPower{}), returnsWith(tsdu.UAttach{}, tsdu.PowerSupplyFailure), sends(tsdu.UEventReport{}), emptied, entersIdle),
		Faults: faults{
			polfault.MissesPowerFailure, wrongCause(tsdu.UAttach{}), omits(tsdu.UEventReport{}, terminal.EventReport),
			polfault.StaysBusy(terminal.EventReport),
		},
	},
}

var attachments = []purpose{
	{
		ID: "ATDT-01", Ref: "5.2.6.3", Title: "Detaches when it is switched off", Lists: onBoth, Select: detaches, Initial: seq(idle, attentive),
		Body:   seq(user(upper.PowerOff{}), sends(tsdu.UDetach{}, cause(tsdu.Normal))),
		Faults: faults{omits(tsdu.UDetach{}, terminal.Attachment), wrongCause(tsdu.UDetach{})},
	},
	{
		ID: "ATDT-02", Ref: "5.2.5.3", Title: "Attaches when it is switched on again", Select: detaches,
		Initial: seq(idle, user(upper.PowerOff{}), tunes, attentive),
		Body:    seq(user(upper.PowerOn{}), returnsWith(tsdu.UAttach{}, tsdu.Normal)),
		Faults:  faults{polfault.ForgetsRegistration, wrongCause(tsdu.UAttach{})},
	},
	{
		ID: "ATDT-03", Ref: "5.2.5.3", Title: "Attaches when its user selects another group", Lists: onBoth, Select: tp.All(attaches, talkgroups),
		Initial: seq(inTalkgroup.selected, func(t *tester) { t.Wait(t.pixit.ResponseTime) }, attentive),
		Body:    seq(selectsTalkgroup(second), sends(tsdu.UAttach{}, cause(tsdu.CommunicationChange)), entersIdle),
		Faults:  faults{omits(tsdu.UAttach{}, terminal.Attachment), wrongCause(tsdu.UAttach{}), polfault.BusyAfterChange},
	},
}

func forwards(t *tester) { t.do(upper.PolForward{To: t.pixit.ThirdParty}) }

func forwardingConfirmed(t *tester) {
	t.deliver("D_DEVIATION_ON", t.line.Send(tsdu.DDeviationOn{Host: tsdu.Terminal(t.third)}))
}

var (
	forward   = procedure{terminal.Forwarding, forwarding, idle, seq(forwards, sends(tsdu.UDeviationSet{}))}
	unforward = procedure{terminal.Forwarding, forwarding, idle, seq(user(upper.PolForward{}), sends(tsdu.UDeviationClear{}))}
)

var forwardings = []purpose{
	forward.purpose("5.8.6.1", "Starts call forwarding", seq(forward.begins, forwardingConfirmed, sendsEmpty, entersIdle),
		omits(tsdu.UDeviationSet{}, forward.name), ignores(tsdu.DDeviationOn{}, forward.name)).as("AF-01", listed(onBoth)),
	forward.refused("5.8.6.2", atOnce, tsdu.UnknownCallingParty).as("AF-02"),
	forward.refused("5.8.6.2", atOnce, tsdu.BarredCallingParty).as("AF-03"),
	forward.refused("5.8.6.2", atOnce, tsdu.HostAddressNotValid).as("AF-04"),
	forward.refused("5.8.6.2", atOnce, tsdu.AlreadyForwarded).as("AF-05"),
	unforward.purpose("5.8.7.1", "Stops call forwarding", seq(unforward.begins, accepts(tsdu.DEnd{}), sendsEmpty, entersIdle),
		omits(tsdu.UDeviationClear{}, forward.name), ignores(tsdu.DEnd{}, forward.name)).as("AF-06"),
	unforward.purpose("5.8.7.2", "Takes a refusal to stop call forwarding",
		seq(unforward.begins, accepts(tsdu.DRefusal{Cause: tsdu.UnknownCallingParty}), sendsEmpty, entersIdle),
		polfault.DropsCause(tsdu.UnknownCallingParty)).as("AF-07"),
}

func pagedFor(s tsdu.Service) step {
	return accepts(tsdu.DCallWaiting{Service: s, Priority: tsdu.Routine, CallID: 1})
}

var pagings = []purpose{
	{
		ID: "PP-01", Ref: "5.2.4.2.1", Title: "Takes a call that it was paged for", Lists: onBoth, Select: callPaging,
		Reading: "The text has no answer to D_CALL_CONNECT. U_CALL_CONNECT is waited for, as in IC-01, but not judged.",
		Body: seq(pagedFor(tsdu.PrivateCall), responds(true), sends(tsdu.UCallAccepted{}), offered(ringing), answers,
			after(connects), starts, entersConversation),
		Faults: faults{polfault.InvertsResponse, omits(tsdu.UCallAnswer{}, terminal.IncomingCall), ignores(tsdu.DCallStart{}, terminal.IncomingCall)},
	},
	{
		ID: "PP-02", Ref: "5.2.4.2.2", Title: "Rejects a call that it was paged for", Select: callPaging,
		Body:   seq(pagedFor(tsdu.PrivateCall), responds(false), sends(tsdu.UCallRejected{}), entersIdle),
		Faults: faults{polfault.InvertsResponse, polfault.StaysBusy(terminal.Paging)},
	},
	download.purpose("5.2.4.2.1", "Takes data that it was paged for",
		seq(pagedFor(tsdu.DataMessage), sends(tsdu.UCallAccepted{}), download.begins, onDCH, messageDown, messageDown, downloadEnds),
		ignores(tsdu.DCallWaiting{}, terminal.Idle), ignores(tsdu.DDataMsgDown{}, download.name), dropsDataEnd,
	).as("PP-03", listed(onBoth), onlyIf(dataPaging), readAs(`The cause "preemption" is read as "terminal preemption", as in DDT-02.`)),
	{
		ID: "PP-04", Ref: "5.2.4.2.2", Title: "Rejects data that it was paged for", Select: dataPaging, Initial: udt(false),
		Reading: "The text does not say why the terminal rejects. Its data terminal is disconnected, as in DDT-03.",
		Body:    seq(pagedFor(tsdu.DataMessage), sends(tsdu.UCallRejected{}), entersIdle),
		Faults:  faults{polfault.AcceptsDataWithoutUDT, polfault.StaysBusy(terminal.Paging)},
	},
}

func delivery(listType uint8, what string, only tp.Condition) purpose {
	return purpose{
		Ref: "5.10.2", Title: "Takes the delivery of " + what, Select: only,
		Body:   seq(delivered(listType), sends(tsdu.UAck{}), emptied, entersIdle),
		Faults: faults{polfault.RejectsDelivery(listType), polfault.StaysBusy(terminal.Delivery)},
	}
}

var deliveries = []purpose{
	delivery(tsdu.LocalGroups, "a local group", localGroups).as("ID-01", listed(onBoth)),
	delivery(tsdu.LocalTalkgroups, "local talkgroups", localTalkgroups).as("ID-02"),
	delivery(tsdu.NetworkGroups, "a network group", networkGroups).as("ID-03"),
	delivery(tsdu.NetworkTalkgroups, "network talkgroups", networkTalkgroups).as("ID-04"),
}

// deliveredAny uses a type of list that the terminal takes.
func deliveredAny(t *tester) {
	for listType := uint8(tsdu.NetworkGroups); listType <= tsdu.LocalTalkgroups; listType++ {
		if t.takes(listType) {
			delivered(listType)(t)
			return
		}
	}
}

// takes reports whether the terminal is declared to take a type of list.
func (t *tester) takes(listType uint8) bool {
	return t.pics.Has([]*tp.Option{networkGroups, localGroups, networkTalkgroups, localTalkgroups}[listType-tsdu.NetworkGroups])
}

var mobilityTimers = []purpose{{
	ID: "TI-01", Ref: "4.3.4.2, 5.10.2", Title: "Ends a delivery itself when T504 runs out",
	Select: tp.Any(networkGroups, localGroups, networkTalkgroups, localTalkgroups),
	Body:   seq(deliveredAny, setsTimer, sends(tsdu.UAck{}), expiresWith(polprofile.T504, tsdu.UEmpty{}), entersIdle),
	Faults: mistimed(polprofile.T504, omits(tsdu.UAck{}, terminal.Delivery), polfault.StaysBusy(terminal.Delivery)),
}}
