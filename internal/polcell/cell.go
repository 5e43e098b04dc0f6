package polcell

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Cell is a base station on its radios.
type Cell struct {
	Quality Quality

	config      Config
	systemInfo  polmac.SystemInfo
	gain        float32
	multiplexer *polmac.Multiplexer
	control     *carrier
	traffic     *carrier // nil without a device for it
	closing     bool     // the traffic channel goes off once its queue is empty
	speech      *polframe.Speech
	terminals   []*Terminal
	assigned    int64
	events      []Event
	tapped      Tapped
}

// New puts a cell on devices that run at gmsk.Rate. Traffic may be nil.
func New(config Config, control, traffic radio.Device) (c *Cell, err error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	c = &Cell{config: config, gain: 1, multiplexer: polmac.NewMultiplexer()}
	controlCarrier, trafficCarrier := config.Carriers()
	if c.control, err = c.newCarrier(polmac.SDCH, control, controlCarrier); err != nil {
		return nil, err
	}
	c.control.on = true
	if traffic != nil {
		if config.Traffic.Channel == config.Control {
			return nil, fmt.Errorf("channel %d cannot be both the control and the traffic channel", config.Control)
		}
		if c.traffic, err = c.newCarrier(polmac.SCH, traffic, trafficCarrier); err != nil {
			return nil, err
		}
	}
	return c, c.Announce(config.SystemInfo)
}

// Announce replaces D_SYSTEM_INFO from the next BCH on.
func (c *Cell) Announce(systemInfo []byte) error {
	if err := polmac.SystemInfo(systemInfo).Check(); err != nil {
		return err
	}
	c.systemInfo = slices.Clone(systemInfo)
	c.publish()
	return nil
}

// SetAttenuation lowers both downlinks by so many dB. With +Inf the cell is off the air, and deaf.
func (c *Cell) SetAttenuation(dB float64) {
	c.gain = float32(math.Pow(10, -max(dB, 0)/20))
	c.publish()
}

// publish hands the settings to the real-time path.
func (c *Cell) publish() {
	coding := func(s polframe.Scrambling) polframe.Coding {
		return polframe.Coding{Band: c.config.Coding.Band, Scrambling: s}
	}
	c.control.air.setting.Store(&setting{c.gain, c.config.Coding, coding(c.systemInfo.UplinkScrambling())})
	if c.traffic != nil {
		s := &setting{0, coding(c.config.Traffic.Downlink), coding(c.config.Traffic.Uplink)}
		if c.traffic.on {
			s.gain = c.gain
		}
		c.traffic.air.setting.Store(s)
	}
}

// Step runs the cell for one frame. It is a radio.ErrDisturbed if any signal was lost.
func (c *Cell) Step() ([]Event, error) {
	err := c.control.exchange()
	if c.traffic != nil && (err == nil || errors.Is(err, radio.ErrDisturbed)) {
		err = cmp.Or(c.traffic.exchange(), err)
	}
	events := c.events
	c.events = nil
	return events, err
}

// Stop takes the cell off its radios, which may then be closed.
func (c *Cell) Stop() {
	c.control.scheduler.Stop()
	if c.traffic != nil {
		c.traffic.scheduler.Stop()
	}
}

// Now is the end of the last uplink frame heard, counted from the cell's start.
func (c *Cell) Now() time.Duration { return airTime(c.control.heard + 1) }

// Number is that frame's number.
func (c *Cell) Number() polmac.Number { return c.control.air.number(c.control.heard) }

// ReadTo is the end of the samples received. Run a simulated terminal up to it after each Step.
func (c *Cell) ReadTo() radio.Index { return c.control.scheduler.ReadTo() }

// Stats counts the control channel's slots.
func (c *Cell) Stats() radio.Stats { return c.control.scheduler.Stats() }

func airTime(n radio.Slot) time.Duration { return time.Duration(n) * polframe.Duration }

// ErrNoTraffic is a request that needs a traffic channel which is not on air.
var ErrNoTraffic = errors.New("no traffic channel is on air")

// Send queues a DU to any address on the SDCH, or on the traffic channel's SCH. Dozing terminals are paged first.
func (c *Cell) Send(on polmac.Channel, to polmac.Address, tsap pollink.TSAP, priority uint8, tsdu []byte) *pollink.Request {
	k := c.control
	if on.Traffic() {
		if k = c.traffic; !c.TrafficOpen() {
			return pollink.Failed(ErrNoTraffic)
		}
	}
	return k.datagrams.Add(&c.config.Link, pollink.Frame{Address: to}, pollink.TPDU{TSAP: tsap, Priority: priority, TSDU: tsdu})
}

// Page puts an address on the next PCH.
func (c *Cell) Page(a polmac.Address) { c.multiplexer.Page(a) }

// OpenTraffic puts the traffic channel of the Config on air.
func (c *Cell) OpenTraffic() error {
	if c.traffic == nil {
		return fmt.Errorf("%w: the cell has no radio for one", ErrNoTraffic)
	}
	c.traffic.on, c.closing = true, false
	c.publish()
	return nil
}

// CloseTraffic takes it off once what is queued for it has gone.
func (c *Cell) CloseTraffic() { c.closing = c.TrafficOpen() }

// TrafficOpen reports whether the traffic channel is on air.
func (c *Cell) TrafficOpen() bool { return c.traffic != nil && c.traffic.on }

// Speak sends this voice frame on the traffic channel until it is called with nil.
func (c *Cell) Speak(s *polframe.Speech) { c.speech = s }

func (c *Cell) tap(t Tapped) {
	if c.config.Tap != nil && c.gain != 0 {
		c.tapped = t
		c.config.Tap(&c.tapped)
	}
}
