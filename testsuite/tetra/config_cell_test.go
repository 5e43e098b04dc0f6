package tetra

import (
	"testing"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func TestCellPlacesItsUplink(t *testing.T) {
	for _, c := range []struct {
		cell   Cell
		number uint16
		band   mac.Band
		uplink radio.Hz
	}{
		{Cell{Frequency: 422_000_000}, 880, mac.Band{Number: 4}, 412_000_000},
		{Cell{Frequency: 422_006_250, DuplexSpacing: 7e6}, 880, mac.Band{Number: 4, Offset: 1, Spacing: 1}, 415_006_250},
		{Cell{Frequency: 421_993_750, Reverse: true}, 880, mac.Band{Number: 4, Offset: 2, Reverse: true}, 431_993_750},
		{Cell{Frequency: 851_012_500}, 2040, mac.Band{Number: 8, Offset: 3, Spacing: 1}, 806_012_500},
		{Cell{Frequency: 438_025_000, DuplexSpacing: 7_600_000, DuplexCode: 7}, 1521, mac.Band{Number: 4, Spacing: 7}, 430_425_000},
		{Cell{Frequency: 438_025_000, DuplexSpacing: 1_600_000, Reverse: true}, 1521, mac.Band{Number: 4, Reverse: true}, 439_625_000},
		{Cell{Frequency: 422_000_000, DuplexSpacing: 100_000}, 880, mac.Band{Number: 4}, 421_900_000},
	} {
		config := DefaultConfig()
		c.cell.ColourCode, c.cell.LocationArea = 1, 1
		config.Cell = c.cell
		n, err := config.Network()
		if err != nil || n.Carrier != (mac.Carrier{Number: c.number, Band: c.band}) || n.Frequencies() != (radio.Carrier{RX: c.uplink, TX: c.cell.Frequency}) {
			t.Errorf("%+v: got %+v on %v, %v", c.cell, n.Carrier, n.Frequencies(), err)
		}
		// On one cell, and on a second that the handset has scanned.
		for _, p := range []purpose{macCapabilities[0], purposeCalled(t, "NWK/MLE/TI-03")} {
			if got := runOn(t, config, p, 1, ""); got.Verdict != tp.Pass {
				t.Errorf("%+v, %s: %s: %s", c.cell, p.ID, got.Verdict, got.Reason)
			}
		}
	}
}
