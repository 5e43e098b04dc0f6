package mcserver

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
)

// Registration is how far the client has come in TS 36.579-1, table 5.4.2.3-2.
type Registration struct {
	Challenged     bool
	Resynchronised bool
	Registered     bool
	// AuthorisedBy is REGISTER or PUBLISH, once the service is authorised.
	AuthorisedBy sip.RequestMethod
	// Refusal is why the latest attempt was refused.
	Refusal error
	Flow    mcnet.Flow

	contact   sip.Uri
	sentBy    string
	challenge challenge // that it answered
	expiry    mcnet.Timer
}

// ErrWrongResponse is the refusal of a client that took the challenge and
// answered it wrongly.
var ErrWrongResponse = errors.New("the digest's response is wrong")

// challenge is one that is out. Several may be, so that a stranger's REGISTER
// does not spoil the client's.
type challenge struct {
	to    netip.Addr
	nonce string
	res   []byte
}

const (
	maxChallenges = 64
	maxExpiry     = 600000 // seconds, as TS 24.229 has a UE ask for
	usualExpiry   = 3600   // for a request that names none
	sqnStep       = 32     // the low five bits are an index (TS 33.102, annex C)
)

// isClient also takes a request over TCP from a client that registered another
// way, since RFC 3261, 18.1.1 has it open a connection for a large one.
func (r *Registration) isClient(flow mcnet.Flow, request *sip.Request) bool {
	return r.Registered && (flow == r.Flow ||
		request != nil && flow.Channel == mcnet.SIPOverTCP && flow.Remote.Addr() == r.Flow.Remote.Addr() && request.Via().SentBy() == r.sentBy)
}

func (s *Server) register(in *mcsip.Incoming) {
	digest, _ := aka.ParseDigest(mcsip.Value(in.Request, "Authorization")) // none is as good as a bad one
	to := in.To().Address
	known := mcsip.SameURI(to, s.config.IMPU) || to.User+"@"+to.Host == s.config.IMPI
	if !known || cmp.Or(digest.Username, s.config.IMPI) != s.config.IMPI {
		s.forbid(in, fmt.Errorf("%.80q, with the private identity %.80q, is not the configured subscriber", to.String(), digest.Username))
		return
	}
	if !s.Registration.Registered && (mcsip.Value(in.Request, "Security-Client") != "" || mcsip.Lists(in.Request, "Require", "sec-agree")) {
		s.Protection = "IPsec"
	}
	switch c, ok := s.takeChallenge(in, digest.Nonce); {
	case !ok:
		s.challenge(in)
	case digest.AUTS != "":
		s.resynchronise(in, digest)
	case digest.Response == "":
		s.forbid(in, errors.New("the client finds the challenge false: its keys or algorithm are not those configured"))
	case digest.Realm != s.config.Domain || !digest.Verify(c.res, string(in.Method), in.Body()):
		s.forbid(in, ErrWrongResponse)
	default:
		s.bind(in, c)
	}
}

// takeChallenge lets a nonce be answered once, and again only by the client that it registered.
func (s *Server) takeChallenge(in *mcsip.Incoming, nonce string) (challenge, bool) {
	if r := &s.Registration; r.isClient(in.Flow, in.Request) && nonce == r.challenge.nonce {
		return r.challenge, true
	}
	i := slices.IndexFunc(s.challenges, func(c challenge) bool { return c.nonce == nonce && c.to == in.Flow.Remote.Addr() })
	if i < 0 {
		return challenge{}, false
	}
	c := s.challenges[i]
	s.challenges = slices.Delete(s.challenges, i, i+1)
	return c, true
}

func (s *Server) forbid(in *mcsip.Incoming, why error) {
	s.Registration.Refusal = why
	s.stack.Respond(in, sip.StatusForbidden)
}

func (s *Server) challenge(in *mcsip.Incoming) {
	s.config.SQN += sqnStep
	c := challenge{to: in.Flow.Remote.Addr()}
	// Some clients take RES for a C string, so none with a zero octet is used.
	for c.res == nil || bytes.Contains(c.res, []byte{0}) {
		var r aka.RAND
		binary.BigEndian.PutUint64(r[:], s.config.Random.Uint64())
		binary.BigEndian.PutUint64(r[8:], s.config.Random.Uint64())
		c.nonce, c.res = s.config.Algorithm.Challenge(r, s.config.SQN, s.config.AMF)
	}
	s.challenges = append(s.challenges[max(len(s.challenges)+1-maxChallenges, 0):], c)
	s.Registration.Challenged = true
	// With no Security-Server, the client is told that there is no IPsec.
	digest := aka.Digest{Realm: s.config.Domain, Nonce: c.nonce, QOP: "auth"}
	s.stack.Respond(in, sip.StatusUnauthorized, mcsip.Header("WWW-Authenticate", digest.Challenge()))
}

func (s *Server) resynchronise(in *mcsip.Incoming, d aka.Digest) {
	sqn, err := s.config.Algorithm.Resynchronise(d.Nonce, d.AUTS)
	if err != nil {
		s.forbid(in, fmt.Errorf("resynchronisation: %w", err))
		return
	}
	s.config.SQN, s.Registration.Resynchronised = sqn, true
	s.challenge(in)
}

// expires reads a number of seconds that may need all of 32 bits.
func expires(text string) uint64 {
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil {
		return seconds
	}
	return usualExpiry
}

func (s *Server) bind(in *mcsip.Incoming, c challenge) {
	r, contact := &s.Registration, in.Contact()
	if contact == nil { // a query
		s.stack.Respond(in, sip.StatusOK)
		return
	}
	seconds := min(expires(contact.Params.GetOr("expires", mcsip.Value(in.Request, "Expires"))), maxExpiry)
	if seconds == 0 || contact.Address.Wildcard {
		s.stack.Respond(in, sip.StatusOK)
		s.Forget()
		return
	}
	if !r.isClient(in.Flow, in.Request) {
		r.AuthorisedBy, s.Protection, s.Trouble = "", "", nil
	}
	r.Registered, r.Refusal, r.challenge = true, nil, c
	r.Flow, r.contact, r.sentBy = in.Flow, contact.Address, in.Via().SentBy()
	r.expiry.Start(s.clock, time.Duration(seconds)*time.Second)
	s.host.Keep(in.Flow)

	tag := mcsip.MissingTag(in.Request, "Contact")
	s.warnIf(tag != "", "REGISTER's Contact lacks %s", tag)
	s.warnIf(!mcsip.Lists(in.Request, "Supported", "path"), "REGISTER lacks Supported: path")
	if len(in.Body()) > 0 && !s.authorise(in) {
		return
	}
	contact.Params.Add("expires", fmt.Sprint(seconds))
	route := "<" + s.stack.URI("scscf", in.Flow) + ";lr>"
	s.stack.Respond(in, sip.StatusOK, mcsip.Header("Contact", contact.Value()),
		mcsip.Header("P-Associated-URI", "<"+s.config.IMPU.String()+">"), mcsip.Header("Service-Route", route), mcsip.Header("Path", route))
}

// authorise takes the access token of a REGISTER or PUBLISH (TS 24.379, 7.3). It
// reports false if it has refused the request.
func (s *Server) authorise(in *mcsip.Incoming) bool {
	p, err := s.payload(in.Request)
	if err == nil && p.Info == nil && (in.Method == sip.REGISTER || s.Registration.AuthorisedBy != "") {
		return true // it is not asking
	}
	var token string
	if p.Info != nil {
		token = p.Info.AccessToken
	}
	if err == nil && s.config.AccessToken != "" && token != s.config.AccessToken && (token != "" || s.Registration.AuthorisedBy == "") {
		err = errors.New("the access token is not the configured one")
	}
	if err != nil {
		s.Registration.Refusal = fmt.Errorf("service authorisation: %.200s", err.Error())
		s.refuse(in, sip.StatusForbidden, "101 service authorisation failed")
		return false
	}
	if s.Registration.AuthorisedBy == "" {
		s.warnIf(token == "", "service authorisation has no mcptt-access-token")
		s.warnIf(p.Info == nil || p.Info.ClientID == "", "service authorisation has no mcptt-client-id")
		s.Registration.AuthorisedBy = in.Method
	}
	return true
}
