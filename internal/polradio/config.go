// Package polradio is a TETRAPOL terminal from the radio up to the transport
// layer: it scans, camps, dozes, and gains access by itself. The application is
// its user's. It meets a cell only through samples.
package polradio

import (
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// Config is how a terminal is built and programmed.
type Config struct {
	MAC  polmac.Parameters
	Link pollink.Parameters

	Plan     polmac.Plan
	Channels []polmac.ChannelID // the control channels that it scans, at least one
	Seed     uint64
}

// EventKind says what has happened.
type EventKind uint8

// The events.
const (
	Message     EventKind = iota // a transport primitive, to the terminal's TTI, to a group or to all
	Camped                       // on a control channel, after a scan; TSDU is its D_SYSTEM_INFO
	SystemInfo                   // each later D_SYSTEM_INFO
	CellLost                     // the control channel is gone; the terminal scans again and keeps its TTI
	TTIAssigned                  // To is the new TTI; TSDU is D_TTI_ASSIGNMENT
	NoAccess                     // random access went unanswered; what was queued has failed
	Paged                        // the PCH named the terminal's TTI
	OnTraffic                    // it has found the traffic channel
	TrafficLost                  // that is gone or was never found; it returns to the control channel
	Voice                        // a voice frame
)

// Event is something for the application.
type Event struct {
	Event   EventKind
	At      time.Duration // by the terminal's own clock
	Channel polmac.Channel
	To      polmac.Address
	pollink.Indication
	Speech polframe.Speech
}
