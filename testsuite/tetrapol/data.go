package tetrapol

import (
	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// PAS 0001-9-3, 6.4: data.

func udt(connected bool) step { return seq(idle, user(upper.PolDataTerminal{Connected: connected})) }

// carrying sends m with the text of the PIXIT.
func carrying(m tsdu.TSDU) step {
	return func(t *tester) { t.send(tsdu.With(m, []byte(t.pixit.Text))) }
}

func sendsData(t *tester) { t.do(upper.PolSendData{Text: t.pixit.Text}) }

var (
	dataOffered = accepts(tsdu.DDataRequest{ValidRT: challenge, TransMode: 1})
	upload      = procedure{terminal.UplinkData, uplinkData, udt(true), seq(sendsData, sends(tsdu.UDataRequest{}))}
	download    = procedure{terminal.DownlinkData, downlinkData, udt(true), seq(dataOffered, sends(tsdu.UDataDownAccept{}))}

	authenticatesData = seq(accepts(tsdu.DDataAuthentication{ValidRT: challenge}), sends(tsdu.UAuthentication{}))
	onCCH             = accepts(tsdu.DConnectCCH{})
	onDCH             = seq(accepts(tsdu.DConnectDCH{}), tunes, accepts(tsdu.DDCHOpen{}), sends(tsdu.UAck{}))
	messageDown       = carrying(tsdu.DDataMsgDown{})
	dataEnd           = accepts(tsdu.DDataEnd{Cause: tsdu.TerminalPreemption})
	uploadEnds        = seq(dataEnd, entersIdle)
	downloadEnds      = seq(dataEnd, showsText, entersIdle)
	dropsDataEnd      = polfault.DropsCause(tsdu.TerminalPreemption)
)

var uplinkTransfers = []purpose{
	upload.purpose("5.7.2.2.2", "Sends packet data on the control channel",
		seq(upload.begins, acknowledged, authenticatesData, onCCH, sends(tsdu.UDataMsgUp{}), uploadEnds),
		omits(tsdu.UDataRequest{}, upload.name), omits(tsdu.UAuthentication{}, upload.name), ignores(tsdu.DConnectCCH{}, upload.name), dropsDataEnd,
	).as("UDT-01", listed(onBoth), onlyIf(uplinkOnCCH)),
	upload.purpose("5.7.2.2.2", "Sends packet data on a data channel",
		seq(upload.begins, acknowledged, authenticatesData, onDCH, sends(tsdu.UDataMsgUp{}), uploadEnds),
		omits(tsdu.UAck{}, upload.name), omits(tsdu.UDataMsgUp{}, upload.name), dropsDataEnd, polfault.StaysOnTraffic,
	).as("UDT-02", onlyIf(uplinkOnDCH)),
	upload.refused("5.7.2.2.3", afterAck, tsdu.UnknownCallingParty).as("UDT-03"),
	upload.refused("5.7.2.2.3", atOnce, tsdu.BarredCallingParty).as("UDT-04"),
	upload.refused("5.7.2.2.3", afterAck, tsdu.ApplicationTypeError).as("UDT-05"),
	upload.refused("5.7.2.2.3", afterAck, tsdu.MessageLengthError).as("UDT-06"),
	upload.refused("5.7.2.2.3", afterAck, tsdu.ServiceNotImplemented).as("UDT-07"),
	upload.rejected("5.7.2.2.3", afterAck, tsdu.LackOfResources).as("UDT-08"),
}

var downlinkTransfers = []purpose{
	download.purpose("5.7.2.3.2", "Takes packet data on the control channel", seq(download.begins, onCCH, messageDown, downloadEnds),
		omits(tsdu.UDataDownAccept{}, download.name), ignores(tsdu.DDataMsgDown{}, download.name), dropsDataEnd,
	).as("DDT-01", listed(onBoth), onlyIf(downlinkOnCCH)),
	download.purpose("5.7.2.3.2", "Takes packet data on a data channel", seq(download.begins, onDCH, messageDown, downloadEnds),
		ignores(tsdu.DConnectDCH{}, download.name), ignores(tsdu.DDataMsgDown{}, download.name), dropsDataEnd,
	).as("DDT-02", onlyIf(downlinkOnDCH)),
	{
		ID: "DDT-03", Ref: "5.7.2.3.3", Title: "Aborts a transfer when no data terminal is connected", Select: downlinkData, Initial: udt(false),
		Body:   seq(dataOffered, aborts(tsdu.UDTNotConnected), entersIdle),
		Faults: faults{polfault.AcceptsDataWithoutUDT, wrongCause(tsdu.UAbort{}), polfault.StaysBusy(download.name)},
	},
	{
		ID: "DDT-04", Ref: "5.7.2.1, 5.7.2.3.3", Title: "Leaves its call when its user follows an invitation to hang up",
		Select: tp.All(downlinkData, privateCalls), Initial: inConversation(tsdu.Routine),
		Body:   seq(accepts(tsdu.DHookOnInvitation{Cause: tsdu.DownlinkTransfer}), tunes, user(upper.HangUp{}), terminates(cause(tsdu.Normal))),
		Faults: faults{polfault.InvitationEndsCall, wrongCause(tsdu.UTerminate{}), polfault.StaysBusy(terminal.Withdrawal)},
	},
}

var dataTimers = []purpose{
	upload.abortsOn("5.7.2.2.4", startedAt(afterAck, polprofile.T780)).as("TI-01"),
	upload.abortsOn("5.7.2.2.5, 5.7.2.2.6", succeeding(polprofile.T780, authenticatesData, polprofile.T787)).as("TI-02",
		readAs(`The scan's "D_ACh" is read as D_ACK.`)),
	download.abortsOn("5.7.2.3", startedAt(stage{"after it has accepted", seq()}, polprofile.T787)).as("TI-03"),
}

// taken is a message that an idle terminal takes without a word.
func taken(ref, what string, only tp.Condition, steps step, last tsdu.TSDU) purpose {
	return purpose{
		Ref: ref, Title: "Takes " + what, Lists: onBoth, Select: only,
		Body:   seq(steps, carrying(last), showsText, entersIdle),
		Faults: faults{ignores(last, terminal.Idle), polfault.StaysBusy(terminal.Datagram)},
	}
}

const shortData = "D_SHORT_DATA is taken to be the D_EXPLICIT_SHORT_DATA of later editions."

func sendsDatagram(t *tester) { t.do(upper.PolSendDatagram{To: t.pixit.Peer, Text: t.pixit.Text}) }

var datagrams = []purpose{
	taken("5.7.3.2", "a short datagram on the control channel", receivesDatagrams, seq(), tsdu.DExplicitShortData{}).as("SDR-01", readAs(shortData)),
	{
		ID: "SDR-02", Ref: "5.7.3.2", Title: "Takes a short datagram during a conversation", Reading: shortData,
		Select: tp.All(receivesDatagrams, privateCalls), Initial: inConversation(tsdu.Routine),
		Body:   seq(carrying(tsdu.DExplicitShortData{}), showsText, entersConversation),
		Faults: faults{ignores(tsdu.DExplicitShortData{}, terminal.Conversation), polfault.DatagramEndsCall},
	},
	{
		ID: "SDE-01", Ref: "5.7.3.1.1", Title: "Sends a short datagram", Lists: onBoth, Select: sendsDatagrams,
		Body:   seq(sendsDatagram, sends(tsdu.UShortData{}), entersIdle),
		Faults: faults{omits(tsdu.UShortData{}, terminal.Datagram), polfault.StaysBusy(terminal.Datagram)},
	},
}

var broadcasts = []purpose{
	taken("5.7.4.2", "a broadcast message that comes unannounced", plainBroadcast, seq(), tsdu.DBroadcast{MessageReference: 1}).as("B-01"),
	taken("5.7.5.2", "a broadcast message that is announced", notifiedBroadcast,
		accepts(tsdu.DDatagramNotify{MessageReference: 1}), tsdu.DDatagram{MessageReference: 1},
	).as("BN-01", also(ignores(tsdu.DDatagramNotify{}, terminal.Idle))),
}
