package tetra

import (
	"cmp"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/nwk/mle"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
)

// secondFrequency has a stand-in for the virtual air.
func (c Config) secondFrequency(first radio.Hz) radio.Hz {
	return cmp.Or(c.PIXIT.SecondFrequency, first+100_000)
}

// secondNetwork is the first cell's neighbour in the same location area.
func (c Config) secondNetwork(first cell.Network) (cell.Network, error) {
	second := first
	carrier, err := mac.CarrierAt(int64(c.secondFrequency(first.Frequencies().TX)))
	if err != nil {
		return second, fmt.Errorf("pixit.second_frequency: %w", err)
	}
	second.Carrier.Number, second.Carrier.Offset = carrier.Number, carrier.Offset
	second.Cell.Colour = first.Cell.Colour%63 + 1
	if second.Carrier.Downlink() != carrier.Downlink() || second.Carrier == first.Carrier {
		return second, fmt.Errorf("pixit.second_frequency: %d Hz is not another carrier in the band of cell.frequency", carrier.Downlink())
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

// announceNeighbour tells the handset where to find the second cell.
func (t *tester) announceNeighbour() {
	first, second := t.bench.cells[0].Network().Carrier, t.bench.cells[1].Network().Carrier
	neighbour := mle.Neighbour{ID: 1, Synchronized: true, Carrier: second.Number}
	if second.Band != first.Band {
		return // a handset finds it by its own search
	}
	broadcast := harmless
	broadcast.Neighbours = []mle.Neighbour{neighbour}
	t.repeat(broadcast, mac.Route{To: mac.To(ident.Everyone), Channel: t.link.Channel, Steal: true})
}

// changeCell takes the handset's cell off the air in the middle of its call, puts
// the second on, and returns the U-CALL RESTORE that the handset sends there.
func (t *tester) changeCell() cmce.UCallRestore {
	t.Adapted("U-CALL RESTORE travels inside U-RESTORE, and the called party's address is now that of the \"other party\" (14.7.2.2).")
	t.announceNeighbour()
	old, next := t.bench.cells[0], t.bench.cells[1]
	t.call.leaveChannel()
	old.Attenuate(cell.Off)
	next.Attenuate(0)
	t.serveFrom(next)
	t.everySlot = func() {
		if t.demand != nil { // a handset may register first
			t.send(t.accept())
		}
	}

	m, ok := t.await(callRestoration, t.pixit.StartupTime)
	if !ok {
		t.Assume("the handset has not come to the new cell", t.stillAnswers)
		t.Failf("got no %s on the new cell, want one within %v", callRestoration.name, t.pixit.StartupTime)
	}
	return m.L3.(mle.URestore).SDU.(cmce.UCallRestore)
}

var callRestoration = template{layer3, "U-RESTORE with U-CALL RESTORE", func(m cell.Uplink) bool {
	restore, _ := m.L3.(mle.URestore)
	_, ok := restore.SDU.(cmce.UCallRestore)
	return ok
}}
