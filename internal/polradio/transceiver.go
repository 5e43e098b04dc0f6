package polradio

import (
	"cmp"
	"math"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio"
)

// transceiver is the terminal's modem on its radio. Its transmitter takes timing
// and frequency from the downlink.
type transceiver struct {
	device      radio.Device
	info        radio.Info
	receiver    *polframe.Receiver
	transmitter *polframe.BurstTransmitter
	samples     []complex64
	err         error // the first of tuning and writing

	started  bool
	origin   radio.Index // the receiver's sample 0
	position radio.Index // the end of what has been read

	keyed  bool        // a burst is under way
	due    float64     // when the downlink frame starts that its next frame goes with, in samples
	sentTo radio.Index // the end of what has been written
	offset float64     // of the burst's frequency, in circles a sample
	phase  float64
}

func newTransceiver(device radio.Device, p polframe.Parameters) *transceiver {
	return &transceiver{
		device: device, info: device.Info(), receiver: polframe.NewReceiver(), transmitter: polframe.NewBurstTransmitter(p),
		samples: make([]complex64, 2*polframe.Samples), sentTo: math.MinInt64,
	}
}

func (t *transceiver) tune(downlink, uplink int64) {
	t.receiver.Skip(0)
	t.err = cmp.Or(t.err, t.device.Tune(radio.Hz(downlink), radio.Hz(uplink)))
}

// read takes up to a frame's samples.
func (t *transceiver) read(to radio.Index, listening bool) error {
	want := radio.Index(1)
	if t.started {
		want = min(to-t.position, polframe.Samples)
	}
	at, n, err := t.device.Read(t.samples[:want])
	if err != nil {
		return err
	}
	if !t.started {
		t.started, t.origin, t.position = true, at, at
	}
	if at > t.position {
		t.receiver.Skip(int64(at - t.position))
	}
	if t.position = at + radio.Index(n); listening {
		t.receiver.Write(t.samples[:n])
	} else {
		t.receiver.Skip(int64(n))
	}
	return nil
}

// now is the end of what has been read, in the receiver's bits.
func (t *transceiver) now() float64 { return float64(t.position-t.origin) / gmsk.BitSamples }

// inTime reports whether an uplink frame can still be sent with the downlink
// frame at start. It cannot for the frames that a new lock looks back on.
func (t *transceiver) inTime(start float64) bool {
	return start-polframe.Length/2 > t.now()+float64(t.info.Lead)/gmsk.BitSamples
}

// send transmits a frame with the downlink frame at l, as a new burst or as part of the one under way.
func (t *transceiver) send(l polframe.Lock, f polframe.Bits) {
	start, out, at := l.Start*gmsk.BitSamples, t.samples[:0], t.sentTo
	if !t.keyed {
		var first int64
		out, first = t.transmitter.Begin(out, start)
		t.keyed, t.due, at = true, start, t.origin+radio.Index(first)
	}
	// A long burst slips by whole samples to follow the cell's clock.
	slip := math.Trunc(start - t.due)
	t.due, t.offset = t.due+slip+polframe.Samples, l.Offset/gmsk.Rate
	t.write(t.transmitter.Frame(out, f), at+radio.Index(slip))
}

// unkey ends the burst under way.
func (t *transceiver) unkey() {
	if t.keyed {
		t.keyed = false
		t.write(t.transmitter.End(t.samples[:0]), t.sentTo)
	}
}

func (t *transceiver) write(samples []complex64, at radio.Index) {
	dsp.Shift(samples, t.phase, t.offset)
	t.phase = math.Mod(t.phase+t.offset*float64(len(samples)), 1)
	end := at + radio.Index(len(samples))
	if at = max(at, t.sentTo); at < end {
		t.err = cmp.Or(t.err, t.device.Write(samples[len(samples)-int(end-at):], at))
		t.sentTo = end
	}
}

// quiet reports whether all that was written has left the antenna.
func (t *transceiver) quiet() bool { return !t.keyed && t.position >= t.sentTo }
