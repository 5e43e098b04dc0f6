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
	tuned       radio.Carrier
	away        *visit // the receiver is, or has just been, on another frequency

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
	t.tuned, t.away = radio.Carrier{RX: downlink, TX: uplink}, nil
	t.err = cmp.Or(t.err, t.device.Tune(downlink, uplink))
}

// visit is a stretch of samples from another frequency. The serving cell's receiver
// gets silence in their place.
type visit struct {
	frequency   radio.Hz
	origin, end radio.Index
	receiver    *modem.DownlinkReceiver
}

// visit tunes away until just before the slot a frame after r.
func (t *transceiver) visit(frequency radio.Hz, r *burst.Received) {
	const filter = 64 // samples before a burst that its demodulation needs
	end := t.origin + radio.Index(r.SN1) + radio.Index(tdma.Frame)*modem.SlotSamples - filter - 2*t.device.Info().Block
	if t.away == nil && end-t.position > 2*modem.SlotSamples {
		t.away = &visit{frequency, t.position, end, modem.NewDownlinkReceiver()}
		t.err = cmp.Or(t.err, t.device.Tune(frequency, t.tuned.TX))
	}
}

func (t *transceiver) visiting() bool { return t.away != nil && t.position < t.away.end }

// endedVisit returns a visit once, when it is over.
func (t *transceiver) endedVisit() *visit {
	v := t.away
	if v == nil || t.visiting() {
		return nil
	}
	t.away = nil
	v.receiver.Flush()
	return v
}

// level is a burst's strength in dBm.
func (t *transceiver) level(r *burst.Received) float64 { return r.Power + t.device.Info().FullScale }

// restart makes the receiver forget what it has heard.
func (t *transceiver) restart() { t.receiver, t.origin = modem.NewDownlinkReceiver(), t.position }

func (t *transceiver) read(to radio.Index, listening bool) error {
	for !t.started || t.position < to {
		want := radio.Index(1)
		if t.started {
			want = min(to-t.position, modem.SlotSamples)
		}
		visiting := t.visiting()
		if visiting {
			want = min(want, t.away.end-t.position)
		}
		at, n, err := t.device.Read(t.samples[:want])
		if err != nil {
			return err
		}
		if !t.started {
			t.started, t.first, t.origin, t.position = true, at, at, at
		}
		switch lost := int64(at - t.position); {
		case !listening:
		case visiting:
			t.receiver.Skip(lost + int64(n))
			t.away.receiver.Skip(lost)
			t.away.receiver.Write(t.samples[:n])
		default:
			t.receiver.Skip(lost)
			t.receiver.Write(t.samples[:n])
		}
		if t.position = at + radio.Index(n); visiting && !t.visiting() {
			t.err = cmp.Or(t.err, t.device.Tune(t.tuned.RX, t.tuned.TX))
		}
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
