package mcsip

import (
	"errors"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
	"github.com/pmrbench/pmrbench/nwk/mcptt/floor"
	"github.com/pmrbench/pmrbench/nwk/mcptt/sdp"
)

// Service is what both ends are provisioned with.
type Service struct {
	Domain          string
	IMPI            string
	IMPU, PSI       sip.Uri // of the client, and of the MCPTT server
	UserID, GroupID string
	AccessToken     string
	Priority        uint8 // the highest floor priority
	// ResourcePriority is that header's value for each kind of call.
	ResourcePriority [ImminentPeril + 1]string
}

// Kind is the condition of a group call.
type Kind uint8

// The kinds of call.
const (
	Normal Kind = iota
	Emergency
	ImminentPeril
)

func (k Kind) String() string { return [...]string{"normal", "emergency", "imminent peril"}[k] }

// Indicator is the kind's bit in a Floor Indicator.
func (k Kind) Indicator() floor.Indicator {
	return [...]floor.Indicator{floor.NormalCall, floor.EmergencyCall, floor.ImminentPerilCall}[k]
}

// Indications is the mcptt-info that takes a pre-arranged call from k to next.
func (k Kind) Indications(next Kind) body.Info {
	info := body.Info{SessionType: body.Prearranged}
	switch {
	case next == Emergency:
		info.Emergency, info.Alert = new(true), new(false)
	case k == Emergency:
		info.Emergency = new(false)
	}
	if next == ImminentPeril || k == ImminentPeril && next == Normal {
		info.ImminentPeril = new(next == ImminentPeril)
	}
	return info
}

// After is the kind of call once those indications apply (TS 24.379, 10.1.1.2.1.6).
func (k Kind) After(info body.Info) Kind {
	is := func(indication *bool, value bool) bool { return indication != nil && *indication == value }
	if k == Emergency && is(info.Emergency, false) || k == ImminentPeril && is(info.ImminentPeril, false) {
		k = Normal
	}
	switch {
	case is(info.Emergency, true):
		return Emergency
	case is(info.ImminentPeril, true) && k != Emergency:
		return ImminentPeril
	}
	return k
}

// Payload is what the body of a message says.
type Payload struct {
	Session *sdp.Session // nil if there is none
	Info    *body.Info   // likewise
}

// ErrProtected is for a body that needs key management to be understood.
var ErrProtected = errors.New("the body is protected, or brings keys")

// ReadPayload reads the parts of a body that calls and authorisation use.
func ReadPayload(m sip.Message) (p Payload, err error) {
	parts, err := Parts(m)
	if err != nil {
		return p, err
	}
	if _, ok := parts.Find(body.TypeMIKEY); ok {
		return p, ErrProtected
	}
	if data, ok := parts.Find(body.TypeSDP); ok {
		session, err := sdp.Parse(data)
		if err != nil {
			return p, err
		}
		if session.Protected() {
			return p, ErrProtected
		}
		p.Session = &session
	}
	if data, ok := parts.Find(body.TypeInfo); ok {
		info, err := body.ParseInfo(data)
		if errors.Is(err, body.ErrEncrypted) {
			err = ErrProtected
		}
		p.Info = &info
		return p, err
	}
	return p, nil
}

// SDP wraps a session description for a body.
func SDP(s sdp.Session) body.Part { return body.Part{Type: body.TypeSDP, Data: s.Marshal()} }
