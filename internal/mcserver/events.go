package mcserver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

// The event packages that clients use.
const (
	eventRegistration = "reg"
	eventSettings     = "poc-settings"
	eventAffiliation  = "presence"
	eventDocuments    = "xcap-diff"
	eventConference   = "conference"
)

const (
	statusStaleETag  = 412
	statusBadEvent   = 489
	maxSubscriptions = 16
)

// publications is what the client has published (RFC 3903).
type publications struct {
	settingsTag, affiliationTag string
	affiliation                 body.Affiliation
}

type subscription struct {
	dialog  *mcsip.Dialog
	event   string // the whole header, with its id
	seconds uint64
	version int
}

// firstWord is a header without its parameters.
func firstWord(header string) string {
	name, _, _ := strings.Cut(header, ";")
	return strings.ToLower(strings.TrimSpace(name))
}

func (s *Server) publish(in *mcsip.Incoming) {
	event := firstWord(mcsip.Value(in.Request, "Event"))
	tag := map[string]*string{eventSettings: &s.published.settingsTag, eventAffiliation: &s.published.affiliationTag}[event]
	seconds := expires(mcsip.Value(in.Request, "Expires"))
	switch match := mcsip.Value(in.Request, "SIP-If-Match"); {
	case tag == nil:
		s.stack.Respond(in, statusBadEvent)
		return
	case match != "" && match != *tag:
		s.stack.Respond(in, statusStaleETag)
		return
	case event == eventSettings && seconds == 0:
		s.Registration.AuthorisedBy = ""
	case event == eventSettings && !s.authorise(in), event == eventAffiliation && !s.affiliate(in, seconds):
		return
	}
	*tag = s.stack.Token()
	s.stack.Respond(in, sip.StatusOK, mcsip.Header("SIP-ETag", *tag), mcsip.Header("Expires", fmt.Sprint(seconds)))
	for _, sub := range s.subscriptions {
		if firstWord(sub.event) == event {
			s.notify(sub)
		}
	}
}

// affiliate reports false if it has refused the request.
func (s *Server) affiliate(in *mcsip.Incoming, seconds uint64) bool {
	parts, err := mcsip.Parts(in.Request)
	a := s.published.affiliation
	if data, ok := parts.Find(body.TypePresence); ok {
		a, err = body.ParseAffiliation(data)
	}
	if err != nil {
		s.refuse(in, sip.StatusBadRequest, "the presence document is malformed")
		return false
	}
	a.Groups = slices.Compact(slices.DeleteFunc(a.Groups, func(group string) bool { return seconds == 0 || group != s.config.GroupID }))
	s.published.affiliation = a
	return true
}

func (s *Server) subscribe(in *mcsip.Incoming) {
	sub := &subscription{dialog: in.Dialog(), event: mcsip.Value(in.Request, "Event")}
	i := slices.IndexFunc(s.subscriptions, func(sub *subscription) bool { return sub.dialog.Holds(in) })
	switch _, known := s.state(sub); {
	case !known:
		s.stack.Respond(in, statusBadEvent)
		return
	case i >= 0:
		sub = s.subscriptions[i]
		s.subscriptions = slices.Delete(s.subscriptions, i, i+1)
	case in.InDialog():
		s.stack.Respond(in, sip.StatusCallTransactionDoesNotExists)
		return
	}
	if sub.seconds = expires(mcsip.Value(in.Request, "Expires")); sub.seconds > 0 {
		s.subscriptions = append(s.subscriptions[max(len(s.subscriptions)+1-maxSubscriptions, 0):], sub)
	}
	s.stack.Respond(in, sip.StatusOK, mcsip.Header("Expires", fmt.Sprint(sub.seconds)), mcsip.Contact(s.stack.URI("events", in.Flow)))
	s.notify(sub)
}

func (s *Server) state(sub *subscription) (document body.Part, known bool) {
	switch c := s.config; firstWord(sub.event) {
	case eventRegistration:
		return body.RegInfo(sub.version, c.IMPU.String(), s.Registration.contact.String()), true
	case eventAffiliation:
		return s.published.affiliation.Part(c.UserID), true
	case eventSettings:
		return body.Settings(c.UserID), true
	case eventDocuments:
		return body.NoChanges(c.XCAPRoot), true
	case eventConference:
		return body.Conference(sub.version, c.GroupID, c.UserID, c.OtherUserID), true
	}
	return body.Part{}, false
}

func (s *Server) notify(sub *subscription) {
	state := fmt.Sprint("active;expires=", sub.seconds)
	if sub.seconds == 0 {
		state = "terminated;reason=timeout"
	}
	document, _ := s.state(sub)
	sub.version++
	flow := s.Registration.Flow
	s.stack.Request(flow, sub.dialog.Request(sip.NOTIFY, mcsip.Header("Event", sub.event), mcsip.Header("Subscription-State", state),
		mcsip.Contact(s.stack.URI("events", flow)), mcsip.Body(document)))
}
