package pei

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/nwk/sdstl"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// service is the air interface service of short data (6.14.6).
type service int

const (
	data1  service = 9 // user defined data 1; 2 and 3 follow
	data4  service = 12
	status service = 13
)

// endOfData ends user data (6.3).
const endOfData = 0x1A

func number(value uint64, width int) bits.String { return bits.String(nil).AppendUint(value, width) }

// send sends whole octets of short data (6.13.2).
func send(to ident.SSI, kind service, data bits.String) step {
	return func(ctx context.Context, s *session) error {
		if _, err := s.command(ctx, fmt.Sprintf("AT+CTSDS=%d,0", kind)); err != nil {
			return err
		}
		_, err := s.retry(ctx, fmt.Sprintf("AT+CMGS=%d,%d", to, len(data)), fmt.Sprintf("\r\n%X%c", data.Pack(), endOfData), true)
		return err
	}
}

func sendText(to ident.SSI, text string) step {
	transfer, err := sdstl.NewText(text, sdstl.Latin1)
	if err != nil {
		transfer, err = sdstl.NewText(text, sdstl.UCS2)
	}
	var data bits.String
	if err == nil {
		data, err = sdstl.Encode(transfer)
	}
	if err != nil {
		return func(context.Context, *session) error { return err }
	}
	return send(to, data4, data)
}

// sendDirect takes the kind of transfer and the priority from the call definition.
func sendDirect(r upper.DMSendData) step {
	d := definition{direct: true, comms: unacknowledgedData, talk: true, priority: uint8(r.Priority)}
	if r.Acknowledged {
		d.comms = acknowledgedData
	}
	var message step
	switch r.Type {
	case upper.DMStatus:
		message = send(r.To, status, number(r.Value, 16))
	case upper.DMData16, upper.DMData32, upper.DMData64:
		message = send(r.To, data1+service(r.Type-upper.DMData16), number(r.Value, 8<<r.Type))
	case upper.DMText:
		message = sendText(r.To, r.Text)
	default:
		return nil
	}
	return func(ctx context.Context, s *session) error {
		if _, err := s.command(ctx, d.command()); err != nil {
			return err
		}
		return message(ctx, s)
	}
}

func showsStatus(r upper.ShowsStatus, yes *bool) step {
	return func(ctx context.Context, s *session) (err error) {
		*yes, err = s.shows(ctx, s.statuses, func(m message) bool {
			return m.service == status && m.from == r.From && slices.Equal(m.data, number(uint64(r.Status), 16))
		})
		return err
	}
}

func showsText(r upper.ShowsText, yes *bool) step {
	return func(ctx context.Context, s *session) (err error) {
		*yes, err = s.shows(ctx, s.texts[sdstl.TextMessaging], func(m message) bool {
			text, err := sdstl.TextOf(m.pdu())
			return err == nil && m.from == r.From && text == r.Text
		})
		return err
	}
}

// pdu is nil unless the message is well-formed user defined data 4.
func (m message) pdu() sdstl.PDU {
	if m.service != data4 {
		return nil
	}
	pdu, _ := sdstl.Decode(m.data)
	return pdu
}

// shows says whether such a message has come lately. Purposes send the same
// messages, so each answers only one question. A "no" can fail the handset, and
// is given only if no message can have been missed.
func (s *session) shows(ctx context.Context, reported route, matches func(message) bool) (bool, error) {
	if reported == radioOnly {
		return false, cannot("the handset does not report such messages on its PEI")
	}
	asked := time.Now()
	recent := func(m message) bool { return asked.Sub(m.at) < s.timing.memory && matches(m) }
	find := func() int {
		return slices.IndexFunc(s.messages, func(m message) bool { return !m.asked && recent(m) })
	}
	if err := s.catchUp(ctx, func() bool { return find() >= 0 }); err != nil {
		return false, err
	}
	if err := s.tendMessages(ctx); err != nil {
		return false, err
	}
	switch i := find(); {
	case i >= 0:
		s.messages[i].asked = true
		return true, nil
	case slices.ContainsFunc(s.messages, recent):
		return false, cannot("the PEI reported that message, but for an earlier question")
	case s.header != nil, asked.Sub(s.missed) < s.timing.memory, asked.Sub(s.watching) < s.timing.blind:
		return false, cannot("the PEI may have missed the message")
	}
	return false, nil
}

// tendMessages reads the messages that the handset has stacked, and sends the
// reports that it leaves to whoever alone gets a protocol's messages.
func (s *session) tendMessages(ctx context.Context) error {
	if s.pending != "" {
		return nil // a further command would abort it
	}
	stacked := s.stacked
	s.stacked = nil
	for _, entry := range stacked {
		before := time.Now()
		_, err := s.command(ctx, fmt.Sprintf("AT+CMGR=%d,%d", entry.service, entry.index))
		if n := len(s.messages); n == 0 || s.messages[n-1].at.Before(before) {
			s.missed = time.Now()
		}
		if errors.Is(err, errLost) {
			return err
		}
	}
	fresh := s.fresh
	s.fresh = nil
	for _, m := range fresh {
		if err := s.report(ctx, m); errors.Is(err, errLost) {
			return err
		}
	}
	return nil
}

func (s *session) report(ctx context.Context, m message) error {
	transfer, ok := m.pdu().(sdstl.Transfer)
	if !ok || s.texts[transfer.Protocol] != peiOnly || transfer.ReportRequest&sdstl.ReportReceived == 0 || m.from == 0 {
		return nil
	}
	data, err := sdstl.Encode(transfer.Report(sdstl.Received))
	if err != nil {
		return err
	}
	return send(m.from, data4, data)(ctx, s)
}
