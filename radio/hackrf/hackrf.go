// Package hackrf drives HackRFs through libhackrf, which it loads at run time.
//
// A HackRF is half duplex and has no timestamps, so a Device is one unit that
// transmits and one that receives, on one clock. It has not been tried on hardware.
package hackrf

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/pmrbench/pmrbench/radio"
)

// Config describes a pair of units, or a single one.
type Config struct {
	// TX and RX are the ends of the units' serial numbers. One may be empty.
	TX, RX string
	Rate   radio.Hz
	// The gains, in dB: 0 to 40 in steps of 8, 0 to 62 in steps of 2, and 0 to 47.
	LNA, VGA, TXGain int
}

// bandwidth is the width of the baseband filter, the narrowest that there is.
const bandwidth = 1_750_000

// Check reports what a HackRF cannot be set to.
func (c Config) Check() error {
	switch {
	case c.TX == "" && c.RX == "":
		return errors.New("no HackRF is named")
	case c.Rate < 8e6 || c.Rate > 20e6:
		return fmt.Errorf("a rate of %d S/s: a HackRF needs 8 to 20 MS/s", c.Rate)
	case c.LNA < 0 || c.LNA > 40 || c.LNA%8 != 0:
		return fmt.Errorf("an LNA gain of %d dB: a HackRF has 0 to 40, in steps of 8", c.LNA)
	case c.VGA < 0 || c.VGA > 62 || c.VGA%2 != 0:
		return fmt.Errorf("a receive VGA gain of %d dB: a HackRF has 0 to 62, in steps of 2", c.VGA)
	case c.TXGain < 0 || c.TXGain > 47:
		return fmt.Errorf("a transmit VGA gain of %d dB: a HackRF has 0 to 47", c.TXGain)
	}
	return nil
}

// Device is a radio.Device. Its units start with the first Read.
//
// Its two indices agree only to about a millisecond, and by a fixed amount only
// until Losses counts something: the user has to measure the rest. With no
// receiver, Read gives silence at the transmitter's pace.
type Device struct {
	config  Config
	tx, rx  *unit // either may be nil
	carrier radio.Carrier
	stream

	overruns, underruns, clipped atomic.Uint64
}

var _ radio.Device = (*Device)(nil)

// Open sets the units up. Nothing is transmitted yet.
func Open(c Config) (*Device, error) {
	if err := c.Check(); err != nil {
		return nil, err
	}
	d := &Device{config: c}
	if err := d.open(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Device) open() (err error) {
	var tx, rx string
	if d.config.TX != "" {
		tx, err = find(d.config.TX)
	}
	if d.config.RX != "" && err == nil {
		rx, err = find(d.config.RX)
	}
	if err != nil {
		return err
	} else if tx == rx {
		return fmt.Errorf("HackRF %s cannot both transmit and receive: it is half duplex", short(tx))
	}
	if d.tx, err = d.setUp(tx, true); err != nil {
		return err
	}
	if d.rx, err = d.setUp(rx, false); err != nil || d.tx == nil || d.rx == nil {
		return err
	}
	if err := errors.Join(d.tx.senseClock(), d.rx.senseClock()); err != nil {
		return err
	}
	if !d.tx.ClockIn && !d.rx.ClockIn {
		return errors.New("neither HackRF has a clock at CLKIN, so they would drift apart: cable one's CLKOUT to the other's CLKIN")
	}
	return nil
}

// setUp writes the trigger mode and the limits too, which outlive the program that
// set them. A limit of 0 is none.
func (d *Device) setUp(serial string, transmits bool) (*unit, error) {
	if serial == "" {
		return nil, nil
	}
	u, err := openUnit(serial)
	if err != nil {
		return nil, err
	}
	u.transmits = transmits
	return u, u.apply(
		setting{"set_clkout_enable", uint8(1)},
		setting{"set_tx_underrun_limit", uint32(0)},
		setting{"set_rx_overrun_limit", uint32(0)},
		setting{"set_sample_rate", float64(d.config.Rate)},
		setting{"set_baseband_filter_bandwidth", uint32(bandwidth)}, // after the rate, which also sets it
		setting{"set_hw_sync_mode", uint8(0)},
	)
}

// Info describes the device. Its lead is the transmit queue alone, so it holds at
// the moment when a block arrives, for a reader that takes whole blocks.
func (d *Device) Info() radio.Info {
	info := radio.Info{Rate: d.config.Rate, RealTime: true, Lead: d.queue(), Block: blockSamples}
	switch {
	case d.rx == nil:
		info.Name, info.Block = "HackRF "+short(d.tx.Serial), d.transfer()
	case d.tx == nil:
		info.Name = "HackRF " + short(d.rx.Serial)
	default:
		info.Name = fmt.Sprintf("HackRF %s (TX) and %s (RX)", short(d.tx.Serial), short(d.rx.Serial))
	}
	return info
}

// Tune sets the centre frequencies, and leaves the streams running.
func (d *Device) Tune(rx, tx radio.Hz) error {
	err := errors.Join(d.rx.tune(d.carrier.RX, rx), d.tx.tune(d.carrier.TX, tx))
	if err == nil {
		d.carrier = radio.Carrier{RX: rx, TX: tx}
	}
	return err
}

func (u *unit) tune(from, to radio.Hz) error {
	switch {
	case u == nil || from == to:
		return nil
	case to < 1e6 || to > 2e9:
		return fmt.Errorf("cannot tune a HackRF to %d Hz: this driver covers 1 MHz to 2 GHz", to)
	}
	return u.apply(setting{"set_freq", uint64(to)})
}

// Tuned gives the frequencies that the last Tune really set. See TuningError.
func (d *Device) Tuned() (rx, tx float64) {
	return d.rx.tuned(d.carrier.RX), d.tx.tuned(d.carrier.TX)
}

// Losses counts a shortfall of the receiver as an overrun, and one of the
// transmitter as an underrun. Both are counted before Read gives their samples.
func (d *Device) Losses() radio.Losses {
	return radio.Losses{Overruns: d.overruns.Load(), Underruns: d.underruns.Load(), Clipped: d.clipped.Load()}
}

// Close switches both units off, the transmitter first.
func (d *Device) Close() (err error) {
	for _, u := range []*unit{d.tx, d.rx} {
		if u != nil && !d.closed {
			err = errors.Join(err, u.close())
		}
	}
	d.closed = true
	return err
}
