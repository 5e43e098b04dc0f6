package cell

import (
	"math"
	"sync/atomic"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

type (
	downlinkSlot [burst.SlotBits]byte
	uplinkSlot   = [2]burst.Received
)

func timing(lead radio.Slot) radio.Timing {
	return radio.Timing{
		SlotNum: modem.SlotSamples, SlotDen: 1, Lead: lead,
		TxAdvance: modem.TransmitDelay, Margin: modem.UplinkMargin,
	}
}

// airInterface is the part of the cell on the scheduler's real-time path. It
// shares nothing with the rest but the gain and the broadcast, which are replaced whole.
type airInterface struct {
	broadcast   atomic.Pointer[mac.Broadcast]
	gain        atomic.Uint32 // the bits of a float32
	epoch       tdma.Time
	beacon      mac.Beacon
	mux         *mac.Mux
	transmitter *modem.DownlinkTransmitter
	receiver    *modem.UplinkReceiver
}

func newAirInterface(id ident.Cell, epoch tdma.Time) *airInterface {
	return &airInterface{
		epoch: epoch, mux: mac.NewMux(id),
		transmitter: modem.NewDownlinkTransmitter(), receiver: modem.NewUplinkReceiver(),
	}
}

// time is the downlink slot that is on air in the scheduler's slot n.
func (a *airInterface) time(n radio.Slot) tdma.Time { return a.epoch.Add(tdma.Span(n)) }

func (a *airInterface) Idle(n radio.Slot, tx *downlinkSlot) {
	a.mux.Downlink(tx[:0], a.beacon.Slot(a.broadcast.Load(), a.time(n)))
}

func (a *airInterface) Modulate(_ radio.Slot, tx *downlinkSlot, out []complex64) {
	a.transmitter.Modulate(out, tx[:])
	if gain := math.Float32frombits(a.gain.Load()); gain != 1 {
		for i, s := range out {
			out[i] = complex(real(s)*gain, imag(s)*gain)
		}
	}
}

func (a *airInterface) Demodulate(_ radio.Slot, window []complex64, rx *uplinkSlot) {
	a.receiver.Receive(window, rx)
}
