package cell

import (
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// StepT1 is Step for the test signal T1, which takes the place of the MAC. take
// gets the uplink slot's normal burst, or its first control burst.
func (c *Cell) StepT1(signal *t1.Signal, take func(tdma.Time, *burst.Received)) error {
	return c.scheduler.Exchange(
		func(n radio.Slot, tx *downlinkSlot) {
			t := c.air.time(n)
			c.mux.Downlink(tx[:0], signal.Slot(t))
			c.next = t.Add(tdma.Slot)
		},
		func(n radio.Slot, rx *uplinkSlot) {
			c.heard = c.air.time(n).Add(-tdma.UplinkLag)
			c.Quality.add(&rx[0], nil)
			take(c.heard, &rx[0])
		},
	)
}

// T1 is Idle for the test signal T1.
func T1(n Network, info t1.Info) (next func() bits.String, err error) {
	info.Carrier = n.Carrier
	signal, err := t1.NewSignal(n.Cell, info)
	mux := mac.NewMux(n.Cell)
	var t tdma.Time
	return func() bits.String {
		t++
		return mux.Downlink(nil, signal.Slot(t-1))
	}, err
}
