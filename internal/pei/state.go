package pei

import (
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/ident"
)

// maxKept bounds each list that a handset can fill.
const maxKept = 64

// state is what the handset's events have told.
type state struct {
	own        ident.SSI
	registered bool
	network    ident.MNI

	active       []call // the newest last
	callsUnknown bool   // one may have begun while the PEI was lost

	header   *header // waits for its line of user data
	messages []message
	fresh    []message // not yet checked for a report that is owed
	stacked  []stackEntry
	watching time.Time // since when messages are reported
	missed   time.Time // when one was last not understood, or may have been lost
}

// call is known by its instance, which the handset chooses.
type call struct {
	instance  int
	connected bool
}

// header is the first line of a message.
type header struct {
	service service
	from    ident.SSI
	length  int
}

type message struct {
	header
	data  bits.String
	at    time.Time
	asked bool // it has answered a question
}

// stackEntry is a message that the handset keeps until it is read.
type stackEntry struct{ service, index int }

// see takes any line from the handset.
func (s *state) see(text string) {
	l := parseLine(text)
	switch l.name {
	case "":
		s.seeData(text)
	case "+CNUMF":
		const itsi, extendedITSI = 0, 6
		if kind := l.number(0); kind == itsi || kind == extendedITSI {
			s.own = l.ssi(1)
		}
	case "+CREG":
		const home, visited = 1, 5 // not as in GSM
		s.registered, s.network = l.number(0) == home || l.number(0) == visited, l.mni(2)
	case "+CTICN", "+CTOCP", "+CTXG", "+CTXI", "+CDTXC", "+CTXW", "+CTXN":
		// Only the instance is read, as the other fields differ between editions (6.15.4.3).
		s.seeCall(l.number(0), false)
	case "+CTCC":
		s.seeCall(l.number(0), true)
	case "+CTCR":
		s.active = slices.DeleteFunc(s.active, func(c call) bool { return c.instance == l.number(0) })
		s.callsUnknown = false
	case "+CTSDSR":
		s.seeHeader(header{service(l.number(0)), l.ssi(1), l.number(5)})
	case "+CMGR":
		s.seeHeader(header{service(l.number(0)), l.ssi(4), l.number(8)})
	case "+CMTI":
		s.stacked = keep(s.stacked, stackEntry{l.number(0), l.number(1)})
	}
}

func (s *state) seeCall(instance int, connected bool) {
	i := slices.IndexFunc(s.active, func(c call) bool { return c.instance == instance })
	switch {
	case instance == missing:
	case i < 0:
		s.active = keep(s.active, call{instance, connected})
	case connected:
		s.active[i].connected = true
	}
}

func (s *state) seeHeader(h header) {
	if s.header != nil {
		s.missed = time.Now()
	}
	s.header = &h
}

// seeData takes the user data after a header. Other lines may come between them.
func (s *state) seeData(text string) {
	if s.header == nil {
		return
	}
	if data, ok := userData(text, s.header.length); ok {
		m := message{header: *s.header, data: data, at: time.Now()}
		s.messages, s.fresh, s.header = keep(s.messages, m), keep(s.fresh, m), nil
	}
}

// keep appends to a list, whose oldest item gives way if it is full.
func keep[T any](list []T, item T) []T {
	return append(slices.Delete(list, 0, max(len(list)+1-maxKept, 0)), item)
}
