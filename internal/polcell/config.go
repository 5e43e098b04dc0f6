// Package polcell assembles a TETRAPOL base station, from the radio up to the
// transport layer. The application is its user's.
//
// A terminal without a TTI shows up as an Access event, which the user answers
// with AssignTTI. From then on the cell pages, polls and follows that Terminal by
// itself, also to the traffic channel and back.
package polcell

import (
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Config describes a cell.
type Config struct {
	MAC  polmac.Parameters
	Link pollink.Parameters

	Plan    polmac.Plan
	Control polmac.ChannelID
	Coding  polframe.Coding // the band, and the scrambling of the control channel's downlink
	// Traffic is the traffic channel, if the cell has a device for it.
	Traffic polmac.Assignment
	// SystemInfo is an encoded D_SYSTEM_INFO. The cell follows its MUX_TYPE and
	// U_CH_SCRAMBLING, and sets BCH and SUPERFRAME_CPT.
	SystemInfo []byte
	// Serves is asked about each TSDU from a new TTI, until it accepts one: the
	// registration of a configured terminal. The cell hands up nothing before that.
	Serves func(tsdu []byte) bool

	Epoch int64 // how many frames after the start of superframe 0 the scheduler's slot 0 is
	Lead  radio.Slot
	// Tap, if not nil, sees every frame of both directions. It must not keep the pointer.
	Tap func(*Tapped)
}

// Carriers is what the devices for the control and the traffic channel are tuned to.
func (c Config) Carriers() (control, traffic radio.Carrier) {
	carrier := func(id polmac.ChannelID) radio.Carrier {
		return radio.Carrier{RX: radio.Hz(c.Plan.Uplink(id)), TX: radio.Hz(c.Plan.Downlink(id))}
	}
	return carrier(c.Control), carrier(c.Traffic.Channel)
}

func (c Config) validate() error {
	switch {
	case c.Serves == nil:
		return errors.New("the cell must be told which terminals it serves")
	case c.Plan.Duplex == 0:
		return errors.New("the carrier has no duplex spacing")
	case c.Epoch < 0:
		return fmt.Errorf("the epoch is %d: it cannot be negative", c.Epoch)
	}
	return errors.Join(c.MAC.Validate(), c.Link.Validate())
}

// EventKind says what the cell has heard.
type EventKind uint8

// The events.
const (
	Message EventKind = iota // a transport primitive
	Access                   // random access by a terminal that has no TTI; From is its RTI
	Signal                   // circuit mode signalling: a terminal starts or ends its speech
	Voice                    // a voice frame
)

// Event is something that came up the uplink.
type Event struct {
	Event    EventKind
	At       time.Duration // when its last frame ended
	Channel  polmac.Channel
	From     polmac.Address
	Terminal *Terminal // of a Message
	pollink.Indication
	Signal pollink.Signal
	Speech polframe.Speech
}

// Tapped is one frame that was sent or heard.
type Tapped struct {
	Uplink  bool
	At      time.Duration // when it starts
	Number  polmac.Number // on the control channel
	Channel polmac.Channel
	OK      bool // an uplink frame may be unreadable
	Frame   polframe.Frame
	Access  polmac.Address // the sender of a random access burst, which has no Frame
	Burst   Burst          // of an uplink frame
}

// Burst is what the receiver measured on an uplink frame.
type Burst struct {
	Timing    float64 // how many bits late
	Frequency float64 // how many Hz high
	Power     float64 // dBm
	SNR       float64 // Es/N0 in dB
}

// Quality is how well the uplink has been heard so far.
type Quality struct {
	Bursts    int // frames in which there was a signal
	BadFrames int // those of them that could not be read
	Last      Burst
	sumSNR    float64
}

// SNR is the mean Es/N0 of the bursts in dB, if there were any.
func (q Quality) SNR() float64 { return q.sumSNR / float64(max(q.Bursts, 1)) }

func (q *Quality) add(b Burst, ok bool) {
	q.Bursts++
	q.sumSNR += b.SNR
	if q.Last = b; !ok {
		q.BadFrames++
	}
}
