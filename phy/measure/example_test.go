package measure_test

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/measure"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// A clean burst that is 120 Hz too high.
func ExampleTETRA_Modulation() {
	sent := burst.Build(nil, burst.Control, nil, bits.Unpack([]byte("twenty-one characters")))
	const slotStart = 200
	samples, first := modem.NewUplinkTransmitter().Modulate(sent, 1, slotStart, 120)
	signal := make([]complex64, modem.SlotSamples)
	copy(signal[first:], samples)

	near := measure.Place{SN1: slotStart + 18*measure.SymbolSamples}
	m := measure.NewTETRA().Modulation(signal, near, len(sent)/2)
	fmt.Printf("%.0f Hz off; RMS vector error below 1%%: %t\n", m.Frequency, m.RMS < 0.01)
	// Output: 120 Hz off; RMS vector error below 1%: true
}
