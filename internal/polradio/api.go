package polradio

import (
	"errors"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Radio is a terminal on a device that runs at gmsk.Rate.
type Radio struct{}

// New returns a terminal that is switched off.
func New(config Config, device radio.Device) (*Radio, error) { return nil, errors.ErrUnsupported }

// Run receives up to the sample index to, transmits whatever that calls for, and gives what happened.
func (r *Radio) Run(to radio.Index) ([]Event, error) { return nil, nil }

// Now is the terminal's own clock, which counts its samples.
func (r *Radio) Now() time.Duration { return 0 }

// PowerOn starts the search for a cell.
func (r *Radio) PowerOn() {}

// PowerOff stops at once. Requests and connections end; the TTI is kept.
func (r *Radio) PowerOff() {}

// Reselect leaves the cell and scans, trying that cell last.
func (r *Radio) Reselect() {}

// Camped reports whether the terminal has a cell, and on which control channel.
func (r *Radio) Camped() (polmac.ChannelID, bool) { return 0, false }

// Level is the received level in dBm.
func (r *Radio) Level() float64 { return 0 }

// RequestTTI drops the TTI and asks for a new one. TTIAssigned or NoAccess follows.
func (r *Radio) RequestTTI() {}

// TTI is the terminal's address, or polmac.Nobody.
func (r *Radio) TTI() polmac.Address { return 0 }

// Connect opens a transport connection with a CR or an FCR. It needs a TTI.
func (r *Radio) Connect(kind pollink.Kind, tsap pollink.TSAP, priority uint8, tsdu []byte) (*pollink.Connection, *pollink.Request) {
	return nil, nil
}

// Datagram sends a DU. It needs a TTI.
func (r *Radio) Datagram(tsap pollink.TSAP, priority uint8, tsdu []byte) *pollink.Request { return nil }

// Idle reports whether all that was queued has left the antenna.
func (r *Radio) Idle() bool { return true }

// GoToTraffic moves to a traffic channel. The link and its connections go along.
func (r *Radio) GoToTraffic(a polmac.Assignment) {}

// LeaveTraffic returns to the control channel.
func (r *Radio) LeaveTraffic() {}

// OnTraffic reports whether the terminal is on a traffic channel, or on its way there.
func (r *Radio) OnTraffic() bool { return false }

// Talk sends U_START_SPEECH and then this voice frame on the traffic channel, until it is called with nil.
func (r *Radio) Talk(s *polframe.Speech) {}
