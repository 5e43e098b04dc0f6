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
	h := handset.New(c.referenceHandset(network, env, env.Seed), parked{device, network})
	return h, &simulatedUser{handset: h}, nil
}

// parked is a handset's radio that keeps its transmitter on the uplink while it scans.
type parked struct {
	radio.Device
	network cell.Network
}

func (p parked) Tune(rx, tx radio.Hz) error {
	if tx == rx {
		tx = p.network.Frequencies().RX
	}
	return p.Device.Tune(rx, tx)
}
