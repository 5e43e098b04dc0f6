package polcell

import (
	"sync/atomic"

	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// setting is all that the real-time path shares with the rest. It is replaced whole.
type setting struct {
	gain             float32 // 0 while the carrier is off
	downlink, uplink polframe.Coding
}

type downlinkSlot struct {
	gain float32
	bits polframe.Bits
}

// airInterface is the part of a carrier on the scheduler's real-time path.
type airInterface struct {
	setting   atomic.Pointer[setting]
	access    *polmac.Parameters // nil on a traffic channel
	epoch     int64
	idle      polframe.Frame
	modulator gmsk.Modulator
	receiver  *polframe.UplinkReceiver
}

func (a *airInterface) timing(lead radio.Slot) radio.Timing {
	return radio.Timing{
		SlotNum: polframe.Samples, SlotDen: 1, Lead: lead,
		TxAdvance: polframe.TransmitDelay, Margin: radio.Index(a.receiver.Margin()),
	}
}

func (a *airInterface) number(n radio.Slot) polmac.Number {
	return polmac.Number(0).Add(a.epoch + int64(n))
}

// accessSlot reports whether the uplink of slot n is the RACH.
func (a *airInterface) accessSlot(n radio.Slot) (slot int, ok bool) {
	if a.access == nil {
		return 0, false
	}
	return a.access.AccessSlot(a.number(n))
}

func (a *airInterface) encode(f *polframe.Frame, tx *downlinkSlot) {
	s := a.setting.Load()
	*tx = downlinkSlot{s.gain, s.downlink.Encode(f)}
}

func (a *airInterface) Idle(_ radio.Slot, tx *downlinkSlot) { a.encode(&a.idle, tx) }

func (a *airInterface) Modulate(_ radio.Slot, tx *downlinkSlot, out []complex64) {
	if tx.gain == 0 {
		clear(out)
		return
	}
	if polframe.Modulate(out[:0], &a.modulator, tx.bits); tx.gain != 1 {
		for i := range out {
			out[i] *= complex(tx.gain, 0)
		}
	}
}

func (a *airInterface) Demodulate(n radio.Slot, window []complex64, rx *polframe.Burst) {
	if s := a.setting.Load(); s.gain != 0 {
		_, access := a.accessSlot(n)
		a.receiver.Receive(window, s.uplink, access, rx)
	}
}

// keyed is a device whose transmitter gets nothing while the carrier is off.
type keyed struct{ radio.Device }

func (k keyed) Write(samples []complex64, at radio.Index) error {
	if samples[0] == 0 { // a carrier's envelope is constant
		return nil
	}
	return k.Device.Write(samples, at)
}
