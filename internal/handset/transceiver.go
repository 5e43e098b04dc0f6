package handset

import (
	"cmp"

	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/radio"
)

// transceiver is the handset's modem on its radio. Its transmitter takes timing
// and frequency from the downlink (EN 300 392-2 clause 7.6).
type transceiver struct {
	device      radio.Device
	receiver    *modem.DownlinkReceiver
	transmitter *modem.UplinkTransmitter
	samples     []complex64
	burst       burst.Received
	err         error // the first of tuning and writing

	started  bool
	first    radio.Index // the first sample read
	origin   radio.Index // the receiver's sample 0
	position radio.Index // the end of what has been read
}

func newTransceiver(device radio.Device) *transceiver {
	return &transceiver{
		device: device, receiver: modem.NewDownlinkReceiver(), transmitter: modem.NewUplinkTransmitter(),
		samples: make([]complex64, modem.SlotSamples),
	}
}

func (t *transceiver) tune(downlink, uplink radio.Hz) {
	t.err = cmp.Or(t.err, t.device.Tune(downlink, uplink))
}

// restart makes the receiver forget what it has heard.
func (t *transceiver) restart() { t.receiver, t.origin = modem.NewDownlinkReceiver(), t.position }

func (t *transceiver) read(to radio.Index, listening bool) error {
	for !t.started || t.position < to {
		want := radio.Index(1)
		if t.started {
			want = min(to-t.position, modem.SlotSamples)
		}
		at, n, err := t.device.Read(t.samples[:want])
		if err != nil {
			return err
		}
		if !t.started {
			t.started, t.first, t.origin, t.position = true, at, at, at
		}
		if listening {
			if at > t.position {
				t.receiver.Skip(int64(at - t.position))
			}
			t.receiver.Write(t.samples[:n])
		}
		t.position = at + radio.Index(n)
	}
	return nil
}

// next is the next downlink slot, or nil.
func (t *transceiver) next() *burst.Received {
	if !t.receiver.Next(&t.burst) {
		return nil
	}
	return &t.burst
}

// uplinkStart is where the uplink slot with the numbers of r starts. SN1 peaks
// one symbol into its slot.
func (t *transceiver) uplinkStart(r *burst.Received) float64 {
	const symbolSamples = 4
	return float64(t.origin) + r.SN1 - symbolSamples + float64(tdma.UplinkLag)*modem.SlotSamples
}

// inTime reports whether that uplink slot is still to come. It is not for the
// bursts that a new lock looks back on.
func (t *transceiver) inTime(r *burst.Received) bool {
	return t.uplinkStart(r) > float64(t.position+t.device.Info().Lead)
}

func (t *transceiver) transmit(r *burst.Received, b bits.String, subslot mac.Half, offsetHz float64) {
	samples, first := t.transmitter.Modulate(b, int(subslot), t.uplinkStart(r), offsetHz)
	t.err = cmp.Or(t.err, t.device.Write(samples, radio.Index(first)))
}
