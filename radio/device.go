// Package radio is the seam between pmrbench and whatever carries its samples:
// the device interface, lock-free rings, and the slot scheduler. It knows no
// protocol.
package radio

import (
	"math"
	"time"
)

// Index numbers a device's samples. It is the only clock: sample i of the
// receiver and sample i of the transmitter are on air at the same moment.
type Index int64

// Hz is a frequency or a sample rate.
type Hz int64

// Duration is how long n samples last at this rate.
func (rate Hz) Duration(n Index) time.Duration {
	return time.Duration(math.Round(float64(n) * float64(time.Second) / float64(rate)))
}

// Samples is how many samples last d at this rate, to the nearest.
func (rate Hz) Samples(d time.Duration) Index { return Index(math.Round(d.Seconds() * float64(rate))) }

// Device is a radio, real or not. One goroutine reads and writes; Losses may be
// called from any.
type Device interface {
	// Info describes the device. It does not change while the device is open.
	Info() Info
	// Tune sets the centre frequencies of the receiver and the transmitter.
	Tune(rx, tx Hz) error
	// Read waits for the next received samples, puts up to len(buf) of them in
	// buf and returns the index of the first. An index beyond the end of the
	// last read means that samples were lost. A recording ends with io.EOF.
	Read(buf []complex64) (at Index, n int, err error)
	// Write queues samples to go on air from index at. Writes come in rising
	// order, and the gaps between them are silent. Samples whose time has
	// passed are dropped and counted, not sent late.
	Write(samples []complex64, at Index) error
	// Losses counts what went wrong since the device was opened.
	Losses() Losses
	// Close stops the transmitter and releases the device.
	Close() error
}

// Info is what the layers above need to know about a device.
type Info struct {
	Name string
	Rate Hz
	// Lead is how many samples beyond the end of the last read a write must
	// start to be in time.
	Lead Index
	// FullScale is the level in dBm of a received signal whose mean sample
	// power is 1.
	FullScale float64
	// RealTime says that samples come and go whether or not anyone keeps up.
	RealTime bool
	// Block is how many samples a real-time device delivers at once.
	Block Index
	// Counters, if not nil, is where a scheduler on this device counts its slots, so
	// that whoever wraps a device can follow them.
	Counters *Counters
}

// Carrier is the pair of frequencies on which a station receives and transmits.
type Carrier struct{ RX, TX Hz }

// Losses has one counter for each way in which a device can lose signal.
type Losses struct {
	Overruns  uint64 // times that received samples were lost
	Underruns uint64 // writes that came too late
	Clipped   uint64 // samples beyond the converters' range
}
