package mcsip

import (
	"fmt"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
)

// Transaction is a request that this end sent. The sender polls it.
type Transaction struct {
	Request     *sip.Request
	Provisional []int // the status codes heard, once each
	Final       *sip.Response
	TimedOut    bool

	repeater
	ack *mcnet.Packet
}

// Done reports whether there is nothing more to wait for.
func (t *Transaction) Done() bool { return t.Final != nil || t.TimedOut }

// Succeeded reports whether the answer was a 2xx.
func (t *Transaction) Succeeded() bool { return t.Final != nil && t.Final.IsSuccess() }

// Request sends a request, and over UDP repeats it until it is answered.
func (s *Stack) Request(flow mcnet.Flow, r *sip.Request) *Transaction {
	s.addVia(flow, r)
	return s.begin(flow, r)
}

func (s *Stack) begin(flow mcnet.Flow, r *sip.Request) *Transaction {
	t := &Transaction{Request: r, repeater: repeater{packet: s.packet(flow, r), began: s.Clock.Now()}}
	if flow.Channel == mcnet.SIPOverUDP {
		s.startRepeating(&t.repeater)
	}
	s.clients = bounded(s.clients, t)
	s.Send(t.packet)
	return t
}

func (s *Stack) addVia(flow mcnet.Flow, r *sip.Request) {
	r.PrependHeader(sip.NewHeader("Via", fmt.Sprintf("SIP/2.0/%s %v;branch=%s%s;rport",
		transport(flow), s.Local, sip.RFC3261BranchMagicCookie, s.Token())))
}

func (s *Stack) receiveResponse(flow mcnet.Flow, r *sip.Response) {
	i := slices.IndexFunc(s.clients, func(t *Transaction) bool { return t.packet.Flow == flow && sameTransaction(t.Request, r) })
	if i < 0 {
		return
	}
	switch t := s.clients[i]; {
	case r.IsProvisional():
		if t.Request.IsInvite() {
			t.timer.Stop()
		}
		if r.StatusCode >= 100 && !slices.Contains(t.Provisional, r.StatusCode) {
			t.Provisional = append(t.Provisional, r.StatusCode)
		}
	case t.Final == nil:
		t.Final = r
		t.timer.Stop()
		if t.Request.IsInvite() && !r.IsSuccess() {
			s.sendAck(t, t.sibling(sip.ACK, r.To()))
		}
	case t.ack != nil:
		s.Send(*t.ack)
	}
}

// sibling makes a request that shares the branch of an INVITE.
func (t *Transaction) sibling(method sip.RequestMethod, to sip.Header) *sip.Request {
	invite := t.Request
	r := newRequest(method, invite.Recipient, invite.From().Value(), to.Value(), invite.CallID().Value(), invite.CSeq().SeqNo)
	r.PrependHeader(invite.GetHeader("Via"))
	return r
}

// Cancel withdraws an INVITE that has no final answer yet (RFC 3261, 9.1).
func (s *Stack) Cancel(invite *Transaction) {
	invite.timer.Stop()
	if len(invite.Provisional) > 0 && invite.Final == nil {
		s.begin(invite.packet.Flow, invite.sibling(sip.CANCEL, invite.Request.To()))
	}
}

// Ack confirms the 2xx to an INVITE, and again whenever that is repeated.
func (s *Stack) Ack(d *Dialog, invite *Transaction) {
	ack := newRequest(sip.ACK, d.Target, d.local(), d.remote(), d.CallID, invite.Request.CSeq().SeqNo)
	s.addVia(invite.packet.Flow, ack)
	s.sendAck(invite, ack)
}

func (s *Stack) sendAck(t *Transaction, ack *sip.Request) {
	t.ack = new(s.packet(t.packet.Flow, ack))
	s.Send(*t.ack)
}

// Incoming is a request from the other end.
type Incoming struct {
	*sip.Request
	Flow mcnet.Flow
	// Acked says that the final answer to an INVITE was confirmed.
	Acked bool

	repeater // of the last response
	tag      string
}

func (s *Stack) receiveRequest(flow mcnet.Flow, r *sip.Request) *Incoming {
	for _, in := range s.servers {
		switch {
		case r.IsAck() && in.IsInvite() && *in.CallID() == *r.CallID() && in.CSeq().SeqNo == r.CSeq().SeqNo:
			in.Acked = true
			in.timer.Stop()
		case in.Flow == flow && sameTransaction(in.Request, r):
			if in.packet.Data != nil {
				s.Send(in.packet)
			}
			return nil
		}
	}
	if r.IsAck() {
		return nil
	}
	r.SetSource(flow.Remote.String())
	in := &Incoming{Request: r, Flow: flow, tag: r.To().Params.GetOr("tag", s.Token()), repeater: repeater{began: s.Clock.Now()}}
	s.servers = bounded(s.servers, in)
	return in
}

// Respond answers a request along the flow that it came by.
func (s *Stack) Respond(in *Incoming, status int, content ...Content) {
	r := sip.NewResponseFromRequest(in.Request, status, reasons[status], nil)
	if status != sip.StatusTrying {
		r.To().Params.Add("tag", in.tag)
	}
	fill(r, content)
	in.packet = s.packet(in.Flow, r)
	// A 2xx to an INVITE is repeated on any transport (13.3.1.4).
	if in.IsInvite() && (r.IsSuccess() || !r.IsProvisional() && in.Flow.Channel == mcnet.SIPOverUDP) {
		s.startRepeating(&in.repeater)
	}
	s.Send(in.packet)
}

var reasons = map[int]string{
	100: "Trying", 180: "Ringing", 183: "Session Progress", 200: "OK",
	400: "Bad Request", 401: "Unauthorized", 403: "Forbidden", 404: "Not Found", 405: "Method Not Allowed",
	412: "Conditional Request Failed", 481: "Call/Transaction Does Not Exist", 486: "Busy Here",
	488: "Not Acceptable Here", 489: "Bad Event", 491: "Request Pending", 500: "Server Internal Error",
}
