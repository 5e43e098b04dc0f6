package mcserver

import (
	"errors"
	"fmt"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

// ErrOtherGroup is for a call to a group that the server does not have.
var ErrOtherGroup = errors.New("not the configured group")

// serveCall answers the client's requests about calls.
func (s *Server) serveCall(in *mcsip.Incoming) {
	switch c := s.Call; {
	case in.IsInvite() && !in.InDialog():
		if status, err := s.acceptCall(in); err != nil {
			s.RefusedCall = err
			s.refuse(in, status, err.Error())
		}
	case c == nil || c.Ended || in.IsCancel() || !c.dialog.Holds(in): // every INVITE is answered before a CANCEL can come
		s.stack.Respond(in, sip.StatusCallTransactionDoesNotExists)
	case !c.dialog.InOrder(in):
		s.stack.Respond(in, sip.StatusInternalServerError)
	case in.Method == sip.BYE:
		c.Bye, c.Ended = in, true
		s.stack.Respond(in, sip.StatusOK)
	case in.IsInvite() && c.Offer != nil && !c.Offer.Done():
		s.stack.Respond(in, sip.StatusRequestPending)
	default:
		c.modify(in)
	}
}

// acceptCall sets up a call that the client makes (TS 36.579-1, table 5.4.3.3-2).
func (s *Server) acceptCall(in *mcsip.Incoming) (status int, refusal error) {
	p, err := s.payload(in.Request)
	switch {
	case s.Registration.AuthorisedBy == "":
		return sip.StatusForbidden, errors.New("the service is not authorised")
	case !s.config.FreeRunning || s.Call != nil && !s.Call.Ended:
		return sip.StatusBusyHere, errors.New("the server takes no call now")
	case err != nil:
		return sip.StatusBadRequest, fmt.Errorf("%.200s", err.Error())
	case p.Info == nil || p.Info.SessionType != body.Prearranged:
		return sip.StatusForbidden, errors.New("mcptt-info does not ask for a pre-arranged group call")
	case p.Info.RequestURI != s.config.GroupID:
		return sip.StatusNotFound, fmt.Errorf("%w: %.80q", ErrOtherGroup, p.Info.RequestURI)
	case p.Session == nil:
		return sip.StatusNotAcceptableHere, errors.New("there is no SDP offer")
	}
	c := s.newCall()
	control, _ := p.Session.Floor()
	asked := control.FloorOptions()
	granted := asked.ImplicitRequest && asked.Granted
	answer, err := c.answer(*p.Session, sdp.FloorOptions{ImplicitRequest: asked.ImplicitRequest, Granted: granted})
	if err != nil {
		return sip.StatusNotAcceptableHere, err
	}
	s.checkInvite(in)
	s.Call, c.Invite, c.dialog, c.Established, c.Kind = c, in, in.Dialog(), true, mcsip.Normal.After(*p.Info)
	s.stack.Respond(in, sip.StatusSessionInProgress, c.contact())
	c.accept(in, answer)
	c.arbiter.begin(asked.ImplicitRequest, granted)
	return sip.StatusOK, nil
}

func (s *Server) checkInvite(in *mcsip.Incoming) {
	for _, header := range []string{"Contact", "Accept-Contact"} {
		tag := mcsip.MissingTag(in.Request, header)
		s.warnIf(tag != "", "INVITE's %s lacks %s", header, tag)
	}
	s.warnIf(!mcsip.SameURI(in.Recipient, s.config.PSI), "INVITE's Request-URI is not the server's public service identity")
	s.warnIf(!mcsip.Lists(in.Request, "P-Preferred-Service", mcsip.ICSI), "INVITE lacks P-Preferred-Service for MCPTT")
}

// answer negotiates. The implicit request and its grant are for this answer alone.
func (c *Call) answer(offer sdp.Session, once sdp.FloorOptions) (body.Part, error) {
	speech, _ := offer.Speech()
	payloadType, ok := speech.AMRWB()
	if !ok {
		return body.Part{}, errors.New("the SDP offer has no AMR-WB speech")
	}
	if err := c.connect(offer); err != nil {
		return body.Part{}, err
	}
	c.talker.PayloadType, once.Queueing, once.Priority = payloadType, c.Options.Queueing, c.Options.Priority
	c.local.Version++
	answer := c.local
	answer.Media = offer.Answer(c.speechMedia(), c.floorMedia(once))
	c.local.Media = offer.Answer(c.speechMedia(), c.floorMedia(c.Options))
	return mcsip.SDP(answer), nil
}

func (c *Call) accept(in *mcsip.Incoming, parts ...body.Part) {
	content := []mcsip.Content{c.contact()}
	if mcsip.Lists(in.Request, "Supported", "timer") {
		seconds := min(expires(firstWord(mcsip.Value(in.Request, "Session-Expires"))), usualExpiry)
		content = append(content, mcsip.Header("Require", "timer"), mcsip.Header("Session-Expires", fmt.Sprint(seconds, ";refresher=uac")))
	}
	c.server.stack.Respond(in, sip.StatusOK, append(content, mcsip.Body(parts...))...)
}

// modify answers a re-INVITE or UPDATE, which refreshes the session or changes its kind.
func (c *Call) modify(in *mcsip.Incoming) {
	var parts []body.Part
	p, err := c.server.payload(in.Request)
	switch {
	case err == nil && p.Session != nil:
		parts = make([]body.Part, 1)
		parts[0], err = c.answer(*p.Session, sdp.FloorOptions{})
	case in.IsInvite():
		parts = append(parts, mcsip.SDP(c.local))
	}
	if err != nil {
		c.server.refuse(in, sip.StatusNotAcceptableHere, fmt.Sprintf("%.200s", err.Error()))
		return
	}
	if p.Info != nil {
		c.Kind = c.Kind.After(*p.Info)
	}
	c.accept(in, parts...)
}
