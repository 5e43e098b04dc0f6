package rig

import (
	"math"
	"sync/atomic"

	"github.com/pmrbench/pmrbench/radio"
)

// Overheard is a rig whose receiver can be heard at its full width, beside the
// channels.
type Overheard struct {
	*Rig
	listen atomic.Pointer[func([]complex64, radio.Index)]
	rate   atomic.Int64
	centre atomic.Uint64 // the bits of a float64
}

// Overheard takes effect when the radios are next opened. Call it once.
func (r *Rig) Overheard() *Overheard {
	o, open := &Overheard{Rig: r}, r.open
	r.open = func(u use) (radio.Device, error) {
		device, err := open(u)
		if err != nil {
			return nil, err
		}
		o.rate.Store(int64(device.Info().Rate))
		tap := &wideTap{Device: device, owner: o}
		if queue, ok := device.(untimed); ok {
			return untimedTap{tap, queue}, nil
		}
		return tap, nil
	}
	return o
}

// Overhear shows listen all that the open radio receives, until the next call. listen
// runs on the real-time path, and may be nil. The centre is in Hz.
func (o *Overheard) Overhear(listen func([]complex64, radio.Index)) (rate radio.Hz, centre float64) {
	o.listen.Store(&listen)
	return radio.Hz(o.rate.Load()), math.Float64frombits(o.centre.Load())
}

type wideTap struct {
	radio.Device
	owner  *Overheard
	rx, tx float64
}

type untimedTap struct {
	*wideTap
	untimed
}

func (t *wideTap) Tune(rx, tx radio.Hz) error {
	err := t.Device.Tune(rx, tx)
	t.rx, t.tx = float64(rx), float64(tx)
	if device, ok := t.Device.(stepped); ok {
		t.rx, t.tx = device.Tuned()
	}
	t.owner.centre.Store(math.Float64bits(t.rx))
	return err
}

func (t *wideTap) Tuned() (rx, tx float64) { return t.rx, t.tx }

func (t *wideTap) Read(buf []complex64) (radio.Index, int, error) {
	at, n, err := t.Device.Read(buf)
	if listen := t.owner.listen.Load(); listen != nil && *listen != nil {
		(*listen)(buf[:n], at)
	}
	return at, n, err
}
