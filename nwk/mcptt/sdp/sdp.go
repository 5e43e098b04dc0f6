// Package sdp reads and writes the session descriptions of an MCPTT call: speech,
// and the floor control line of TS 24.380, clause 12, which general SDP libraries refuse.
package sdp

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// Session is an offer or an answer.
type Session struct {
	ID, Version uint64
	Address     netip.Addr
	Media       []Media
}

// Media is one m= section.
type Media struct {
	Kind     string
	Port     uint16 // 0 refuses the stream
	Protocol string
	Formats  []string
	Title    string // the i= line
	// Address is the section's own or the session's. It is invalid if it was a name.
	Address    netip.Addr
	Attributes []string // without "a="
}

// SpeechTitle is the i= line of the speech stream (TS 24.379, 6.2.2).
const SpeechTitle = "speech"

const maxMedia = 16

// Speech describes an AMR-WB stream.
func Speech(port uint16, payloadType uint8) Media {
	format := fmt.Sprint(payloadType)
	return Media{
		Kind: "audio", Port: port, Protocol: "RTP/AVP", Formats: []string{format}, Title: SpeechTitle,
		Attributes: []string{
			"rtpmap:" + format + " AMR-WB/16000/1", "fmtp:" + format + " mode-change-capability=2;max-red=0",
			"ptime:20", "maxptime:240",
		},
	}
}

// Parse reads a session description.
func Parse(text []byte) (Session, error) {
	var s Session
	lines := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\r' || r == '\n' })
	if len(lines) == 0 || strings.TrimSpace(lines[0]) != "v=0" {
		return s, errors.New("SDP does not start with v=0")
	}
	for i, line := range lines {
		if err := s.parseLine(strings.TrimSpace(line)); err != nil {
			return Session{}, fmt.Errorf("SDP line %d: %w", i+1, err)
		}
	}
	return s, nil
}

func (s *Session) parseLine(line string) error {
	key, value, ok := strings.Cut(line, "=")
	if line != "" && (!ok || len(key) != 1) {
		return errors.New("not of the form x=value")
	}
	words := strings.Fields(value)
	m := &Media{} // takes the session's title and attributes, which nothing needs
	if len(s.Media) > 0 {
		m = &s.Media[len(s.Media)-1]
	}
	switch key {
	case "o":
		if len(words) >= 3 {
			s.ID, _ = strconv.ParseUint(words[1], 10, 64)
			s.Version, _ = strconv.ParseUint(words[2], 10, 64)
		}
	case "c":
		if len(words) != 3 {
			return errors.New("c= needs a network, a type and an address")
		}
		m.Address, _ = netip.ParseAddr(words[2])
		if len(s.Media) == 0 {
			s.Address = m.Address
		}
	case "m":
		return s.addMedia(words)
	case "i":
		m.Title = value
	case "a":
		m.Attributes = append(m.Attributes, value)
	}
	return nil
}

func (s *Session) addMedia(words []string) error {
	if len(words) < 4 {
		return errors.New("m= needs a kind, a port, a protocol and a format")
	}
	if len(s.Media) == maxMedia {
		return fmt.Errorf("more than %d streams", maxMedia)
	}
	number, _, _ := strings.Cut(words[1], "/")
	port, err := strconv.ParseUint(number, 10, 16)
	if err != nil {
		return errors.New("the port is no number up to 65535")
	}
	s.Media = append(s.Media, Media{Kind: words[0], Port: uint16(port), Protocol: words[2], Formats: words[3:], Address: s.Address})
	return nil
}

// Marshal writes the description, with every stream at the session's address.
func (s Session) Marshal() []byte {
	address := "IN IP4 " + s.Address.String()
	if s.Address.Is6() {
		address = "IN IP6 " + s.Address.WithZone("").String()
	}
	b := fmt.Appendf(nil, "v=0\r\no=- %d %d %s\r\ns=-\r\nc=%[3]s\r\nb=AS:38\r\nt=0 0\r\n", s.ID, s.Version, address)
	for _, m := range s.Media {
		b = fmt.Appendf(b, "m=%s %d %s %s\r\n", m.Kind, m.Port, m.Protocol, strings.Join(m.Formats, " "))
		if m.Title != "" {
			b = fmt.Appendf(b, "i=%s\r\n", m.Title)
		}
		for _, a := range m.Attributes {
			b = fmt.Appendf(b, "a=%s\r\n", a)
		}
	}
	return b
}

// Speech returns the first audio stream, unless it is refused.
func (s Session) Speech() (Media, bool) { return s.find(Media.isSpeech) }

// Floor returns the floor control entity, unless it is refused.
func (s Session) Floor() (Media, bool) { return s.find(Media.isFloor) }

func (s Session) find(is func(Media) bool) (Media, bool) {
	if i := slices.IndexFunc(s.Media, is); i >= 0 && s.Media[i].Port != 0 {
		return s.Media[i], true
	}
	return Media{}, false
}

func (m Media) isSpeech() bool { return m.Kind == "audio" }

// Answer lists the streams of an answer to s, in the offer's order. It refuses
// all but the first of speech and the first of floor control (RFC 3264, 6).
func (s Session) Answer(speech, floor Media) []Media {
	answer := make([]Media, len(s.Media))
	for i, m := range s.Media {
		switch {
		case m.Port != 0 && i == slices.IndexFunc(s.Media, Media.isSpeech):
			answer[i] = speech
		case m.Port != 0 && i == slices.IndexFunc(s.Media, Media.isFloor):
			answer[i] = floor
		default:
			answer[i] = Media{Kind: m.Kind, Protocol: m.Protocol, Formats: m.Formats}
		}
	}
	return answer
}

// Protected reports whether a stream asks for SRTP or brings keys.
func (s Session) Protected() bool {
	return slices.ContainsFunc(s.Media, func(m Media) bool {
		return strings.Contains(m.Protocol, "SAVP") || slices.ContainsFunc(m.Attributes, func(a string) bool {
			return strings.HasPrefix(a, "key-mgmt:")
		})
	})
}

// AMRWB returns the payload type of the codec that every MCPTT client has.
func (m Media) AMRWB() (payloadType uint8, ok bool) {
	for _, format := range m.Formats {
		n, err := strconv.ParseUint(format, 10, 7)
		if err == nil && strings.HasPrefix(strings.ToUpper(m.attribute("rtpmap:"+format)), "AMR-WB/") {
			return uint8(n), true
		}
	}
	return 0, false
}

// attribute returns what follows the name and a space.
func (m Media) attribute(name string) string {
	for _, a := range m.Attributes {
		if first, rest, _ := strings.Cut(a, " "); strings.EqualFold(first, name) {
			return strings.TrimSpace(rest)
		}
	}
	return ""
}
