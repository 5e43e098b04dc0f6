package cell

import (
	"cmp"
	"fmt"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/lmac"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// StepT1 is Step for the test signal T1, which takes the place of the MAC. take
// gets the uplink slot's normal burst, or its first control burst.
func (c *Cell) StepT1(signal *t1.Signal, take func(tdma.Time, *burst.Received)) error {
	var refused error
	err := c.scheduler.Exchange(
		func(n radio.Slot, tx *downlinkSlot) {
			t := c.air.time(n)
			slot := signal.Slot(t)
			if c.addresses(slot) {
				refused = fmt.Errorf("%w: the PRBS reads as a PDU to the handset", ErrRefused)
				slot = c.guard.beacon.Slot(&c.MAC.Broadcast, t)
			}
			c.mux.Downlink(tx[:0], slot)
			c.next = t.Add(tdma.Slot)
		},
		func(n radio.Slot, rx *uplinkSlot) {
			c.heard = c.air.time(n).Add(-tdma.UplinkLag)
			c.Quality.add(&rx[0], nil)
			take(c.heard, &rx[0])
		},
	)
	return cmp.Or(refused, err)
}

// addresses reports whether a served handset that is not in test mode would take a
// slot of T1 for a PDU of its own. The usual guard cannot serve: some stretches of
// the PRBS do read as D-DISABLE, to addresses of their own.
func (c *Cell) addresses(slot mac.Slot) bool {
	for _, block := range slot.Blocks {
		if block.Channel != lmac.SCHF && block.Channel != lmac.SCHHD {
			continue
		}
		pdus, _ := mac.ParseDownlink(block)
		for _, pdu := range pdus {
			if h, ok := pdu.Header.(mac.Resource); ok && (h.SSI == ident.Everyone || c.Link(h.SSI) != nil) {
				return true
			}
		}
	}
	return false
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
