package upper

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/ident"
)

// DMPriority is the priority level of a call or message in direct mode. The
// values are those on air, and of the PEI.
type DMPriority uint8

// The priority levels.
const (
	DMNormal DMPriority = iota
	DMHigh
	DMPreemptive
	DMEmergency
)

// DMDataType is the kind of a short data message.
type DMDataType uint8

// The kinds of short data: a status, and user defined data 1 to 4.
const (
	DMStatus DMDataType = iota
	DMData16
	DMData32
	DMData64
	DMText
)

// The requests of direct mode. PressPTT, whose priority is then a DMPriority,
// ReleasePTT and HangUp apply there too.
type (
	// DMEnter leaves the handset switched on and idle in direct mode, with a talk
	// group selected that is programmed for the bench's frequency.
	DMEnter struct{ Group ident.SSI }
	// DMCall starts a new speech call and talks in it. On a busy channel, a
	// priority from DMPreemptive up makes the handset pre-empt.
	DMCall struct {
		To            ident.SSI
		Group         bool
		PresenceCheck bool // only for an individual call
		Priority      DMPriority
	}
	// DMSendData sends a short data message.
	DMSendData struct {
		To           ident.SSI
		Group        bool
		Acknowledged bool // only to an individual
		WithinCall   bool // as a part of the call that is going on
		Priority     DMPriority
		Type         DMDataType
		Value        uint64 // unless Type is DMText
		Text         string
	}
	// DMChangeTiming makes the handset ask the master of its call for another slot timing.
	DMChangeTiming struct{}
)

func (r DMEnter) String() string {
	return fmt.Sprintf("Have the handset on and idle in direct mode, with group %d selected.", r.Group)
}

func (r DMCall) String() string {
	how := ", without presence check"
	if r.Group {
		how = ""
	} else if r.PresenceCheck {
		how = ", with presence check"
	}
	return fmt.Sprintf("Start a new call to %s%s%s, and keep PTT pressed.", dmParty(r.To, r.Group), how, r.Priority.clause())
}

func (r DMSendData) String() string {
	what := fmt.Sprintf("the text %q", r.Text)
	switch r.Type {
	case DMStatus:
		what = fmt.Sprintf("status %d", r.Value)
	case DMData16, DMData32, DMData64:
		what = fmt.Sprintf("user defined data %d with the value %0*X", r.Type, 2<<r.Type, r.Value)
	}
	how := "unacknowledged"
	if r.Acknowledged {
		how = "acknowledged"
	}
	if r.WithinCall {
		how += ", within this call"
	}
	return fmt.Sprintf("Send %s to %s, %s%s.", what, dmParty(r.To, r.Group), how, r.Priority.clause())
}

func (DMChangeTiming) String() string {
	return "Make the handset ask for a timing change, as it does for dual watch."
}

func dmParty(ssi ident.SSI, group bool) string {
	if group {
		return fmt.Sprint("group ", ssi)
	}
	return fmt.Sprint(ssi)
}

func (p DMPriority) clause() string {
	return [...]string{"", ", at high priority", ", at pre-emptive priority", ", at emergency priority"}[p&3]
}

func (DMEnter) request()        {}
func (DMCall) request()         {}
func (DMSendData) request()     {}
func (DMChangeTiming) request() {}
