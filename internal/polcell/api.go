package polcell

import (
	"errors"
	"time"

	"github.com/pmrbench/pmrbench/llc/pollink"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// Cell is a base station on its radios.
type Cell struct{ Quality Quality }

// Terminal is the cell's end of the link to one TTI. Connect and Datagram send to it wherever it is.
type Terminal struct {
	*pollink.Endpoint
	TTI polmac.Address
}

// Where is the channel (SDCH or SCH) on which the terminal last answered a poll, and when.
func (t *Terminal) Where() (polmac.Channel, time.Duration) { return 0, 0 }

// Probe polls the terminal until it answers, so that Where is fresh.
func (t *Terminal) Probe() *pollink.Request { return nil }

// New puts a cell on devices that run at gmsk.Rate. Traffic may be nil.
func New(config Config, control, traffic radio.Device) (*Cell, error) {
	_ = gmsk.Rate
	return nil, errors.Join(config.validate(), errors.ErrUnsupported)
}

// Step runs the cell for one frame. It is a radio.ErrDisturbed if any signal was lost.
func (c *Cell) Step() ([]Event, error) { return nil, nil }

// Stop takes the cell off its radios, which may then be closed.
func (c *Cell) Stop() {}

// Now is the end of the last uplink frame heard, counted from the cell's start.
func (c *Cell) Now() time.Duration { return 0 }

// Number is that frame's number.
func (c *Cell) Number() polmac.Number { return 0 }

// ReadTo is the end of the samples received. Run a simulated terminal up to it after each Step.
func (c *Cell) ReadTo() radio.Index { return 0 }

// Announce replaces D_SYSTEM_INFO from the next BCH on.
func (c *Cell) Announce(systemInfo []byte) error { return nil }

// SetAttenuation lowers both carriers by so many dB. With +Inf the cell is off the air, and deaf.
func (c *Cell) SetAttenuation(dB float64) {}

// AssignTTI answers an Access event with D_TTI_ASSIGNMENT, and then sets up the link.
func (c *Cell) AssignTTI(rti polmac.Address) (*Terminal, *pollink.Request) { return nil, nil }

// Send queues a DU to any address on the SDCH, or on the traffic channel's SCH. Dozing terminals are paged first.
func (c *Cell) Send(on polmac.Channel, to polmac.Address, tsap pollink.TSAP, priority uint8, tsdu []byte) *pollink.Request {
	return nil
}

// Page puts an address on the next PCH.
func (c *Cell) Page(a polmac.Address) {}

// OpenTraffic puts the traffic channel of the Config on air.
func (c *Cell) OpenTraffic() error { return nil }

// CloseTraffic takes it off once what is queued for it has gone.
func (c *Cell) CloseTraffic() {}

// Speak sends this voice frame on the traffic channel until it is called with nil.
func (c *Cell) Speak(s *polframe.Speech) {}
