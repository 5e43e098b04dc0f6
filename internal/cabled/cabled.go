// Package cabled simulates a handset on a cable, for RF measurements: levels are in
// dBm, the handset's receiver has a real one's noise, and the tester's has next to
// none and takes in the adjacent channels.
package cabled

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// Levels at the handset's connector, in dBm.
const (
	// Downlink is the strongest that the tester can send.
	Downlink = -20.0
	// Uplink is the handset's power: class 4.
	Uplink = 30.0
	// FullScale fills the tester's receiver.
	FullScale = 40.0
	// Noise is the handset's, over the symbol rate. Reference sensitivity, -112 dBm,
	// is then an Es/N0 of 10 dB, as it is with a noise figure of 9.4 dB.
	Noise = -122.0

	testerNoise = Uplink - 95
)

const (
	oversampling = 4
	wideRate     = oversampling * modem.Rate
	symbolRate   = 18_000
)

// Config describes the cable and the handset's hardware.
type Config struct {
	Seed uint64
	// Delay is the cable's. The tester allows for it, as an aligned rig does.
	Delay time.Duration
	// FrequencyError is that of the handset's oscillator before it locks, in Hz.
	FrequencyError float64
	Fading         *fading.Model // of both directions, or nil
	Fault          fault.Fault
}

// Rig is the tester's end. It has one carrier, and belongs to one goroutine.
type Rig struct {
	// SteadyUplink keeps the fading off the uplink, as the standard's measurements do.
	SteadyUplink bool

	config   Config
	down, up *virtual.Air // only the uplink needs to be wide
	carrier  radio.Carrier
	listen   func([]complex64, radio.Index)
}

// New returns a rig with nothing on air.
func New(c Config) *Rig {
	return &Rig{
		config: c,
		down:   virtual.New(virtual.Config{Rate: modem.Rate, Seed: c.Seed}),
		up:     virtual.New(virtual.Config{Rate: wideRate, Seed: c.Seed + 1}),
	}
}

func density(dBm float64) float64 { return dBm - 10*math.Log10(symbolRate) }

// Open gives the tester's device.
func (r *Rig) Open(_ context.Context, rate radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error) {
	if rate != modem.Rate || len(carriers) != 1 {
		return nil, errors.New("the simulated cable carries one TETRA carrier")
	}
	r.carrier = carriers[0]
	port := virtual.Port{Name: "tester", Level: Downlink, FullScale: FullScale, Noise: density(testerNoise)}
	rx := r.up.Open(port)
	if m := r.config.Fading; m != nil {
		port.Channel = fading.NewTransmission(*m, r.carrier.TX, modem.Rate, r.config.Seed)
	}
	converter, err := dsp.NewDownconverter(wideRate, modem.Rate, 0)
	t := &tester{ends: ends{rx, r.down.Open(port)}, rig: r, converter: converter, wide: make([]complex64, oversampling*64)}
	return []radio.Device{t}, cmp.Or(err, t.Tune(r.carrier.RX, r.carrier.TX))
}

// Overhear shows listen all that the tester's receiver takes in, until the next call.
func (r *Rig) Overhear(listen func([]complex64, radio.Index)) (rate radio.Hz, centre float64) {
	r.listen = listen
	return wideRate, float64(r.carrier.RX)
}

// ends is a device that receives from one air and transmits on the other.
type ends struct{ rx, tx *virtual.Radio }

func (e ends) Tune(rx, tx radio.Hz) error { return cmp.Or(e.rx.Tune(rx, tx), e.tx.Tune(rx, tx)) }
func (e ends) Close() error               { return cmp.Or(e.rx.Close(), e.tx.Close()) }

func (e ends) Losses() radio.Losses {
	return radio.Losses{Overruns: e.rx.Losses().Overruns, Underruns: e.tx.Losses().Underruns}
}

// tester narrows the uplink to one channel, as a rig does.
type tester struct {
	ends
	rig        *Rig
	converter  *dsp.Downconverter
	wide, held []complex64
	next       radio.Index
}

func (t *tester) Info() radio.Info { return t.tx.Info() }

func (t *tester) Write(samples []complex64, at radio.Index) error { return t.tx.Write(samples, at) }

func (t *tester) Read(buf []complex64) (radio.Index, int, error) {
	for len(t.held) < len(buf) {
		at, n, err := t.rx.Read(t.wide)
		if err != nil {
			return 0, 0, err
		}
		if t.rig.listen != nil {
			t.rig.listen(t.wide[:n], at)
		}
		t.held = t.converter.Process(t.held, t.wide[:n])
	}
	at, n := t.next, copy(buf, t.held)
	t.held, t.next = t.held[:copy(t.held, t.held[n:])], at+radio.Index(n)
	t.tx.Skip(t.next) // or the air would keep all of the downlink
	return at, n, nil
}
