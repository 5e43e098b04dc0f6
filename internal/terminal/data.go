package terminal

import (
	"bytes"
	"errors"
	"slices"

	"github.com/pmrbench/pmrbench/internal/fault/polfault"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

const (
	inboxSize  = 16
	packetMode = 1 // TRANS_MODE
)

// ConnectUDT plugs the user data terminal in, or pulls it out.
func (t *Terminal) ConnectUDT(connected bool) { t.udt = connected }

func (t *Terminal) takesData() bool { return t.udt || t.has(polfault.AcceptsDataWithoutUDT) }

// SendData sends a message of the data terminal in packet mode (PAS 0001-3-1, 5.7.2.2).
func (t *Terminal) SendData(data []byte) error {
	if !t.udt {
		return errors.New("no data terminal is connected")
	}
	err := t.start(UplinkData, tsdu.UDataRequest{TransMode: packetMode})
	if err == nil {
		t.outbox = slices.Clone(data)
	}
	return err
}

// SendDatagram sends a short datagram (5.7.3.1).
func (t *Terminal) SendDatagram(to tsdu.RFSI, data []byte) error {
	err := t.start(Datagram, tsdu.UShortData{Called: tsdu.Terminal(to), Data: data})
	if err == nil {
		t.finish()
	}
	return err
}

// Received reports whether one of the last messages was data.
func (t *Terminal) Received(data []byte) bool {
	return slices.ContainsFunc(t.inbox, func(m []byte) bool { return bytes.Equal(m, data) })
}

func (t *Terminal) store(data []byte) {
	t.inbox = append(t.inbox[max(len(t.inbox)-inboxSize+1, 0):], data)
}

func (t *Terminal) receiveData(m tsdu.TSDU) bool {
	switch m := m.(type) {
	case tsdu.DExplicitShortData:
		t.takeDatagram(m.Data)
	case tsdu.DFunctionalShortData:
		t.takeDatagram(m.Data)
	case tsdu.DBroadcast:
		t.takeDatagram(m.Data)
	case tsdu.DDatagramNotify:
		t.notified = &m.MessageReference
	case tsdu.DDatagram:
		if t.notified != nil && *t.notified == m.MessageReference {
			t.takeDatagram(m.Data)
		}
	case tsdu.DDataRequest:
		t.offerData()
	default:
		return (t.procedure == UplinkData || t.procedure == DownlinkData) && t.receiveTransfer(m)
	}
	return true
}

func (t *Terminal) takeDatagram(data []byte) {
	if t.procedure == Conversation && t.has(polfault.DatagramEndsCall) {
		t.finish()
	}
	t.briefly(Datagram, func() { t.store(data) })
}

// offerData answers D_DATA_REQUEST (5.7.2.3).
func (t *Terminal) offerData() {
	if t.procedure != Idle {
		t.refuse(tsdu.CalledPartyBusy)
		return
	}
	t.active = false
	t.begin(DownlinkData)
	if !t.takesData() {
		t.close(tsdu.UAbort{Cause: tsdu.UDTNotConnected})
		return
	}
	t.send(tsdu.UDataDownAccept{Proof: proof})
	t.enter(authenticated)
}

func (t *Terminal) receiveTransfer(m tsdu.TSDU) bool {
	switch m := m.(type) {
	case tsdu.DDataAuthentication:
		if t.phase == acknowledged {
			t.authenticate()
		}
	case tsdu.DConnectCCH:
		if t.phase == authenticated {
			t.transfer()
		}
	case tsdu.DConnectDCH:
		if t.phase == authenticated {
			t.goTo(m.Channel)
			t.enter(connected)
		}
	case tsdu.DDCHOpen:
		if t.phase == connected {
			t.send(tsdu.UAck{})
			t.transfer()
		}
	case tsdu.DDataMsgDown:
		if t.phase == authorised {
			t.store(m.Data)
			t.deadline = t.now() + patience
		}
	case tsdu.DDataEnd:
		t.finish()
	default:
		return false
	}
	return true
}

func (t *Terminal) transfer() {
	t.phase, t.deadline = authorised, t.now()+patience
	if t.procedure == UplinkData {
		t.send(tsdu.UDataMsgUp{Data: t.outbox})
	}
}
