package tetra

import (
	"cmp"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/radio"
)

// secondFrequency has a stand-in for the virtual air, clear of both uplinks.
func (c Config) secondFrequency(first radio.Hz) radio.Hz {
	apart := radio.Hz(100_000)
	if spacing := c.Cell.DuplexSpacing; spacing != 0 && spacing < 2*apart {
		apart *= 3
	}
	return cmp.Or(c.PIXIT.SecondFrequency, first+apart)
}

// secondNetwork is the first cell's neighbour in the same location area.
func (c Config) secondNetwork(first cell.Network) (cell.Network, error) {
	second := first
	carrier, err := mac.CarrierAt(int64(c.secondFrequency(first.Frequencies().TX)))
	if err != nil {
		return second, fmt.Errorf("pixit.tetra.second_frequency: %w", err)
	}
	second.Carrier.Number, second.Carrier.Offset = carrier.Number, carrier.Offset
	second.Cell.Colour = first.Cell.Colour%63 + 1
	if second.Carrier.Downlink() != carrier.Downlink() || second.Carrier == first.Carrier {
		return second, fmt.Errorf("pixit.tetra.second_frequency: %d Hz is not another carrier in the band of cell.frequency", carrier.Downlink())
	}
	return second, nil
}

// serveFrom makes a cell the one that the steps use.
func (t *tester) serveFrom(c *cell.Cell) {
	if c != t.cell {
		t.cell, t.link = c, c.Link(t.issi)
		t.link.Channel = mac.MCCH
	}
}

const restorationMoved = "U-CALL RESTORE travels inside U-RESTORE, and the called party's address is now that of the \"other party\" (14.7.2.2)."

// changeCell announces the second cell, moves the handset to it in the middle of
// its call, and returns the U-CALL RESTORE that it sends there.
func (t *tester) changeCell() cmce.UCallRestore {
	t.Adapted(restorationMoved)
	t.repeat(t.networkBroadcast(), t.toEveryone())
	return t.restoration().SDU.(cmce.UCallRestore)
}

// restoration makes the radio link fail, lets the handset register on the second
// cell if it wants to, and returns its U-RESTORE.
func (t *tester) restoration() mle.URestore {
	t.cutOver()
	t.everySlot = t.admit
	return t.expectThere(callRestoration).L3.(mle.URestore)
}

var callRestoration = template{layer3, "U-RESTORE with U-CALL RESTORE", func(m cell.Uplink) bool {
	restore, _ := m.L3.(mle.URestore)
	_, ok := restore.SDU.(cmce.UCallRestore)
	return ok
}}
