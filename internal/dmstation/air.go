package dmstation

import (
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
)

// perSlot is the most bursts that can begin or end in one slot of the scheduler,
// whose slots have nothing to do with those on air.
const perSlot = 2

type outgoing struct {
	n      int
	bursts [perSlot]modem.DirectBurst // their Bits are left out: see bits
	bits   [perSlot][burst.DirectBits]byte
}

type incoming struct {
	n      int
	bursts [perSlot]burst.Received
}

// airInterface is the part of the station on the scheduler's real-time path. Its
// samples count from the start of the scheduler's slot 0.
type airInterface struct {
	transmitter modem.DirectTransmitter
	receiver    *modem.DirectReceiver
}

// Idle leaves the slot silent.
func (*airInterface) Idle(radio.Slot, *outgoing) {}

func (a *airInterface) Modulate(n radio.Slot, tx *outgoing, out []complex64) {
	a.transmitter.SkipTo(int64(n) * modem.SlotSamples)
	for i, b := range tx.bursts[:tx.n] {
		b.Bits = tx.bits[i][:]
		a.transmitter.Add(b)
	}
	a.transmitter.Read(out)
}

func (a *airInterface) Demodulate(_ radio.Slot, window []complex64, rx *incoming) {
	a.receiver.Write(window)
	for rx.n < perSlot && a.receiver.Next(&rx.bursts[rx.n]) {
		rx.n++
	}
}
