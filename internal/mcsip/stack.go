// Package mcsip is the SIP that both ends of an MCPTT call need: transactions,
// dialogs and the service's headers. sipgo parses and writes the messages. Its
// transaction layer is not used, since that reads the wall clock, looks up names
// and sends where a Via says; here a message goes only along the flow given.
package mcsip

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
)

// The timers of RFC 3261, 17.1.1.1.
const (
	t1 = 500 * time.Millisecond
	t2 = 4 * time.Second
	// Lifetime is how long a transaction waits, and is remembered.
	Lifetime = 64 * t1
)

const maxTransactions = 128

// Stack is the transaction layer of one end.
type Stack struct {
	Clock  mcnet.Clock
	Random *rand.Rand
	Local  netip.AddrPort // for Via and Contact
	Send   func(mcnet.Packet)

	clients []*Transaction
	servers []*Incoming
}

// repeater sends a packet again at growing intervals.
type repeater struct {
	packet   mcnet.Packet
	timer    mcnet.Timer
	interval time.Duration
	began    time.Duration
}

func (s *Stack) startRepeating(r *repeater) {
	r.interval = t1
	r.timer.Start(s.Clock, t1)
}

// repeat reports whether the transaction's time is over.
func (s *Stack) repeat(r *repeater, longest time.Duration) (over bool) {
	over = s.Clock.Now()-r.began >= Lifetime
	if !over && r.timer.Expired(s.Clock) {
		s.Send(r.packet)
		r.interval = min(2*r.interval, longest)
		r.timer.Start(s.Clock, r.interval)
	}
	return over
}

// Tick retransmits what is due, and forgets what is old.
func (s *Stack) Tick() {
	s.clients = slices.DeleteFunc(s.clients, func(t *Transaction) bool {
		longest := t2
		if t.Request.IsInvite() {
			longest = Lifetime
		}
		over := s.repeat(&t.repeater, longest)
		t.TimedOut = over && t.Final == nil
		return over
	})
	s.servers = slices.DeleteFunc(s.servers, func(in *Incoming) bool { return s.repeat(&in.repeater, t2) })
}

// Token makes a tag, a branch or a Call-ID.
func (s *Stack) Token() string { return fmt.Sprintf("%016x", s.Random.Uint64()) }

// IsKeepAlive reports whether a packet is only line ends.
func IsKeepAlive(data []byte) bool { return len(bytes.Trim(data, "\r\n\x00 ")) == 0 }

// Parse reads a message that has the headers that every one must have. Its
// errors do not repeat the message, which may be huge.
func Parse(data []byte) (m sip.Message, err error) {
	defer func() {
		if recover() != nil {
			m, err = nil, errors.New("malformed SIP")
		}
	}()
	if m, err = sip.ParseMessage(bytes.TrimLeft(data, "\r\n")); err != nil {
		return nil, fmt.Errorf("malformed SIP: %.80s", err.Error())
	}
	if m.Via() == nil || m.From() == nil || m.To() == nil || m.CallID() == nil || m.CSeq() == nil {
		return nil, errors.New("malformed SIP: one of Via, From, To, Call-ID and CSeq is missing")
	}
	if r, ok := m.(*sip.Request); ok && r.Method != r.CSeq().MethodName {
		return nil, errors.New("malformed SIP: CSeq names another method")
	}
	return m, nil
}

// Receive takes a message. It returns a request that is new, and otherwise nil.
func (s *Stack) Receive(flow mcnet.Flow, m sip.Message) *Incoming {
	switch m := m.(type) {
	case *sip.Response:
		s.receiveResponse(flow, m)
	case *sip.Request:
		return s.receiveRequest(flow, m)
	}
	return nil
}

func branch(m sip.Message) string { return m.Via().Params.GetOr("branch", "") }

func sameTransaction(a, b sip.Message) bool {
	return branch(a) == branch(b) && *a.CallID() == *b.CallID() && *a.CSeq() == *b.CSeq()
}

// bounded appends, and drops the oldest if there are too many.
func bounded[T any](list []T, item T) []T {
	return append(list[max(len(list)+1-maxTransactions, 0):], item)
}

func (s *Stack) packet(flow mcnet.Flow, m sip.Message) mcnet.Packet {
	return mcnet.Packet{Flow: flow, Data: []byte(m.String())}
}

// URI is an address of this end, as reached along the flow.
func (s *Stack) URI(user string, flow mcnet.Flow) string {
	return fmt.Sprintf("sip:%s@%v;transport=%s", user, s.Local, strings.ToLower(transport(flow)))
}

func transport(f mcnet.Flow) string {
	if f.Channel == mcnet.SIPOverTCP {
		return "TCP"
	}
	return "UDP"
}
