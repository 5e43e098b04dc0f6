package modem_test

import (
	"fmt"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// A handset sends a control burst in subslot 1, 250 Hz too high, and the cell finds it.
func Example() {
	data := bits.Unpack([]byte("twenty-one characters"))
	sent := burst.Build(nil, burst.Control, nil, data)
	samples, first := modem.NewUplinkTransmitter().Modulate(sent, 1, modem.UplinkMargin, 250)

	window := make([]complex64, modem.SlotSamples+2*modem.UplinkMargin)
	copy(window[first:], samples)
	var heard [2]burst.Received
	modem.NewUplinkReceiver().Receive(window, &heard)

	var got bits.String
	for _, soft := range heard[0].Data[:len(data)] {
		got = append(got, byte(soft)>>7) // negative is 1
	}
	fmt.Printf("%s, %.0f Hz off\n", got.Pack(), heard[0].FrequencyError)
	// Output: twenty-one characters, 250 Hz off
}
