// Package mcserver is the system simulator of TS 36.579: an IMS registrar and an
// MCPTT server for one client, with one other member in its group.
//
// It answers REGISTER where that came from. All else it sends only to the client
// that has registered, and takes only from there.
package mcserver

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
)

// Config is how the server is provisioned.
type Config struct {
	mcsip.Service
	OtherUserID string // the member that the server plays
	XCAPRoot    string
	Algorithm   aka.Algorithm
	AMF         aka.AMF
	SQN         aka.SQN // the last one used
	// Indicated lists the messages that carry a Floor Indicator.
	Indicated []floor.Type
	// MediaGrace is how long speech may still arrive after the floor is lost.
	MediaGrace time.Duration
	// FreeRunning makes the server take calls and arbitrate the floor by itself.
	// Otherwise it only acknowledges, and its owner sends the rest.
	FreeRunning bool
	Random      *rand.Rand
	Watch       func(Event)
}

// Event is a packet that was sent, taken or ignored.
type Event struct {
	mcnet.Packet
	Sent bool
	// Ignored says that the packet is not the client's. Detail says why.
	Ignored      bool
	Name, Detail string
}

// Server is a state machine that its owner polls.
type Server struct {
	Registration Registration
	// Call is the latest call, or nil.
	Call *Call
	// Protection says what the client asks for that the server lacks, or is empty.
	Protection string
	// RefusedCall is why the latest call of the client was refused.
	RefusedCall error
	// Trouble is the first error in sending.
	Trouble error

	config        Config
	host          *mcnet.Host
	clock         mcnet.Clock
	stack         *mcsip.Stack
	challenges    []challenge
	subscriptions []*subscription
	published     publications
	warnings      []string
}

// New starts a server on the host's sockets.
func New(c Config, host *mcnet.Host, clock mcnet.Clock) *Server {
	s := &Server{config: c, host: host, clock: clock}
	s.stack = &mcsip.Stack{Clock: clock, Random: c.Random, Local: host.Address(mcnet.SIPOverUDP), Send: s.sendSIP}
	return s
}

// Poll takes what has arrived, and acts on the timers.
func (s *Server) Poll() {
	for _, p := range s.host.Receive() {
		switch {
		case p.Channel == mcnet.SIPOverUDP || p.Channel == mcnet.SIPOverTCP:
			s.receiveSIP(p)
		case s.Call == nil:
			s.ignore(p, "there is no call")
		case p.Channel == mcnet.Floor:
			s.Call.receiveFloor(p)
		default:
			s.Call.receiveSpeech(p)
		}
	}
	s.stack.Tick()
	if s.Registration.expiry.Expired(s.clock) {
		s.Forget()
	}
	if s.Call != nil {
		s.Call.tick()
	}
}

// Forget drops all that the server knows of the client.
func (s *Server) Forget() {
	if s.Call != nil {
		s.Call.Ended = true
	}
	s.Registration, s.subscriptions, s.published, s.Protection, s.Trouble = Registration{}, nil, publications{}, "", nil
}

// Warnings takes the client's departures from what is usual that have been seen
// since the last call. None is a requirement that the test specification quotes.
func (s *Server) Warnings() []string {
	warnings := s.warnings
	s.warnings = nil
	return warnings
}

func (s *Server) warnIf(condition bool, format string, args ...any) {
	const most = 16
	if text := fmt.Sprintf(format, args...); condition && len(s.warnings) < most && !slices.Contains(s.warnings, text) {
		s.warnings = append(s.warnings, text)
	}
}

func (s *Server) ignore(p mcnet.Packet, why string) {
	s.config.Watch(Event{Packet: p, Ignored: true, Name: "ignored " + p.Channel.String(), Detail: why})
}

func (s *Server) send(p mcnet.Packet, name, detail string) {
	err := s.host.Send(p)
	if err == nil {
		s.config.Watch(Event{Packet: p, Sent: true, Name: name, Detail: detail})
	} else if s.Trouble == nil && (p.Channel >= mcnet.Floor || p.Flow == s.Registration.Flow) {
		s.Trouble = fmt.Errorf("%s could not be sent: %w", name, err)
	}
}

func (s *Server) sendSIP(p mcnet.Packet) { s.send(p, sipName(p.Data), string(p.Data)) }

// sipName is "SIP INVITE" or "SIP 200 OK".
func sipName(message []byte) string {
	line, _, _ := strings.Cut(strings.TrimSpace(string(message)), "\r\n")
	first, rest, _ := strings.Cut(line, " ")
	if first == "SIP/2.0" {
		first = rest
	}
	return fmt.Sprintf("SIP %.40s", first)
}

func (s *Server) receiveSIP(p mcnet.Packet) {
	if mcsip.IsKeepAlive(p.Data) {
		return
	}
	m, err := mcsip.Parse(p.Data)
	if err != nil {
		s.ignore(p, err.Error())
		return
	}
	request, _ := m.(*sip.Request)
	if !s.Registration.isClient(p.Flow, request) && (request == nil || request.Method != sip.REGISTER) {
		s.ignore(p, "its sender has not registered")
		return
	}
	s.config.Watch(Event{Packet: p, Name: sipName(p.Data), Detail: string(p.Data)})
	if in := s.stack.Receive(p.Flow, m); in != nil {
		s.serve(in)
	} else if s.Call != nil {
		s.Call.takeAnswer()
	}
}

func (s *Server) serve(in *mcsip.Incoming) {
	allow := mcsip.Header("Allow", "REGISTER, PUBLISH, SUBSCRIBE, INVITE, ACK, CANCEL, UPDATE, BYE, OPTIONS")
	switch in.Method {
	case sip.REGISTER:
		s.register(in)
	case sip.PUBLISH:
		s.publish(in)
	case sip.SUBSCRIBE:
		s.subscribe(in)
	case sip.INVITE, sip.UPDATE, sip.BYE, sip.CANCEL:
		s.serveCall(in)
	case sip.OPTIONS:
		s.stack.Respond(in, sip.StatusOK, allow)
	default:
		s.stack.Respond(in, sip.StatusMethodNotAllowed, allow)
	}
}

// payload reads a body of the registered client.
func (s *Server) payload(m sip.Message) (mcsip.Payload, error) {
	p, err := mcsip.ReadPayload(m)
	if errors.Is(err, mcsip.ErrProtected) {
		s.Protection = "XML protection or key management"
	}
	return p, err
}

// refuse answers with a warning text (TS 24.379, 4.4).
func (s *Server) refuse(in *mcsip.Incoming, status int, why string) {
	s.stack.Respond(in, status, mcsip.Header("Warning", fmt.Sprintf("399 %s %+q", s.config.Domain, why)))
}
