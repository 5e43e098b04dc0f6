package tetra

import (
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// Network is what the cell of this bench broadcasts.
func (c Config) Network() (cell.Network, error) { return c.network() }

// Reference puts a reference handset on a device of its own, programmed for this
// bench's cell, and gives its user. Of env it takes the PICS, the seed and the fault.
func (c Config) Reference(env tp.Env, device radio.Device) (*handset.Handset, upper.Tester, error) {
	network, err := c.network()
	if err != nil {
		return nil, nil, err
	}
	h := handset.New(c.referenceHandset(network, env, env.Seed), programmed{device, network})
	return h, &simulatedUser{handset: h}, nil
}

// programmed is a handset's radio that knows the network's own duplex spacing, and
// keeps its transmitter on the uplink while it scans.
type programmed struct {
	radio.Device
	network cell.Network
}

func (p programmed) Tune(rx, tx radio.Hz) error {
	if tx == rx || p.network.Spacing != 0 {
		tx = p.network.Frequencies().RX
	}
	return p.Device.Tune(rx, tx)
}
