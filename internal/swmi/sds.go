package swmi

import (
	"slices"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// The standard has no acknowledgement for a status, but handsets wait for this
// one, and send theirs again without it.
const (
	statusServer   ident.SSI   = 0xFFFFFD
	statusAccepted cmce.Status = 0xFE00
	statusRefused  cmce.Status = 0xFE01
)

// sentToGroup stands in for the members' own reports (29.4.3.2).
const sentToGroup sdstl.DeliveryStatus = 0x05

// relayStatus passes a status on (14.5.5). A short report is one too, and draws no answer.
func (n *SwMI) relayStatus(s *subscriber, p cmce.UStatus) {
	to, status := n.resolve(p.Called), cmce.DStatus{Calling: cmce.From(s.ssi), Status: p.Status}
	_, isReport := sdstl.ShortReportOf(p.Status)
	n.note(s.ssi, "sends the status %d to %d", p.Status, to)
	answer := cmce.DStatus{Calling: cmce.From(statusServer), Status: statusAccepted}
	if to != n.config.Echo && !n.relay(s, to, status, nil) {
		answer.Status = statusRefused
	}
	if !isReport {
		n.sendData(s, answer, nil)
	}
	if !isReport && to == n.config.Echo {
		n.sendData(s, cmce.DStatus{Calling: cmce.From(to), Status: p.Status}, nil)
	}
}

// relayData passes short data on. Reports travel from end to end like any data; the
// network makes one only for a failure, a group or its echo (29.3.3).
func (n *SwMI) relayData(s *subscriber, p cmce.USDSData) {
	to, data := n.resolve(p.Called), p.Data
	transport, _ := sdstl.Decode(data.Data4) // what is not SDS-TL is passed on all the same
	if text, err := sdstl.TextOf(transport); err == nil {
		n.note(s.ssi, "sends a text to %d: %s", to, text)
	} else {
		n.note(s.ssi, "sends %d bits of short data to %d", len(data.Bits()), to)
	}
	transfer, isTransfer := transport.(sdstl.Transfer)
	report := func(status sdstl.DeliveryStatus) {
		if isTransfer && s.registered {
			n.sendTransport(s, to, transfer.Report(status))
		}
	}
	if to == n.config.Echo {
		n.echo(s, data, transport)
		return
	}
	asksGroup := n.isGroup(to) && isTransfer && transfer.ReportRequest != sdstl.NoReport
	if asksGroup {
		data = withoutReport(transfer)
	}
	switch {
	case !n.relay(s, to, cmce.DSDSData{Calling: cmce.From(s.ssi), Data: data}, func() { report(sdstl.DeliveryFailed) }):
		report(sdstl.NotRegistered)
	case asksGroup:
		report(sentToGroup)
	}
}

// echo answers as a handset would, and then sends the data back.
func (n *SwMI) echo(s *subscriber, data cmce.UserData, transport sdstl.PDU) {
	echo := n.config.Echo
	switch p := transport.(type) {
	case sdstl.Ack:
		return
	case sdstl.Report:
		if p.AckRequired {
			n.sendTransport(s, echo, sdstl.Ack{Protocol: p.Protocol, Status: acknowledgement(p.Status), Reference: p.Reference})
		}
		return
	case sdstl.Transfer:
		if p.ReportRequest&sdstl.ReportReceived != 0 {
			n.sendTransport(s, echo, p.Report(sdstl.Received))
		}
		if p.ReportRequest&sdstl.ReportConsumed != 0 {
			n.sendTransport(s, echo, p.Report(sdstl.Consumed))
		}
		data = withoutReport(p)
	}
	n.sendData(s, cmce.DSDSData{Calling: cmce.From(echo), Data: data}, nil)
}

func acknowledgement(of sdstl.DeliveryStatus) sdstl.DeliveryStatus {
	if of == sdstl.Consumed {
		return sdstl.ConsumedAck
	}
	return sdstl.ReceivedAck
}

func withoutReport(p sdstl.Transfer) cmce.UserData {
	p.ReportRequest = sdstl.NoReport
	data, _ := sdstl.Encode(p) // it has been decoded, so it fits
	return cmce.Data4(data)
}

func (n *SwMI) sendTransport(s *subscriber, from ident.SSI, p sdstl.PDU) {
	data, _ := sdstl.Encode(p) // a header alone always fits
	n.sendData(s, cmce.DSDSData{Calling: cmce.From(from), Data: cmce.Data4(data)}, nil)
}

func (n *SwMI) sendData(s *subscriber, p nwk.PDU, failed func()) {
	n.deliver(s, p, outboxSize/2, failed)
}

// relay sends short data to a handset or a group, and reports false if there is none
// such. failed, which may be nil, is called if it does not arrive.
func (n *SwMI) relay(from *subscriber, to ident.SSI, p nwk.PDU, failed func()) bool {
	lost := func() {
		if n.note(to, "did not get the message from %d", from.ssi); failed != nil {
			failed()
		}
	}
	switch s := n.bySSI[to]; {
	case s != nil && s.registered:
		n.sendData(s, p, lost)
	case !n.isGroup(to):
		n.note(to, "is not registered, so the message from %d is not delivered", from.ssi)
		return false
	case len(n.queued) >= maxQueued/2: // the rest is for calls
		lost()
	default:
		// Once on each channel, since a handset would show every copy.
		for _, tn := range n.channelsOfGroup(to) {
			n.broadcast(p, route(to, tn), 1)
		}
	}
	return true
}

func (n *SwMI) channelsOfGroup(group ident.SSI) []tdma.Timeslot {
	list := []tdma.Timeslot{mac.MCCH}
	for _, s := range n.subscribers {
		if s.member(group) {
			list = append(list, n.channelsOf(s)...)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}
