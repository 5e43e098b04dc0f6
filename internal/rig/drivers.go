package rig

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/hackrf"
	"github.com/pmrbench/pmrbench/radio/soapy"
)

// use is the directions that a session needs.
type use struct{ receives, transmits bool }

var duplex = use{receives: true, transmits: true}

// stepped is a radio that knows where its synthesizers' steps have put it.
type stepped interface{ Tuned() (rx, tx float64) }

// untimed is a radio without timestamps. What it sends passes through a queue of
// fixed length, and any loss breaks its alignment.
type untimed interface{ Horizon() radio.Index }

// leastLead is a radio's lead without the margin that its driver advises.
func leastLead(wide radio.Device) radio.Index {
	info := wide.Info()
	if _, ok := wide.(untimed); ok {
		return info.Lead
	}
	return min(info.Lead, 3*info.Block)
}

// open opens the wideband device, which stays silent until it is read.
func (c Config) open(u use) (radio.Device, error) {
	switch c.Driver {
	case HackRF:
		if u == duplex && (c.TXSerial == "" || c.RXSerial == "") {
			return nil, errors.New("one HackRF is half duplex, and loses its timing whenever it turns round: " +
				"it can only monitor (radios --capture) or send a beacon (radios --beacon); set both rig.tx_serial and rig.rx_serial")
		}
		config, err := c.hackRF(u)
		if err != nil {
			return nil, err
		}
		return hackrf.Open(config)
	case Soapy:
		return soapy.Open(soapy.Config{
			Args: c.Args, Preset: c.Preset, Rate: c.Rate, Transmit: u.transmits,
			RXAntenna: c.RXAntenna, TXAntenna: c.TXAntenna, RXGain: c.RXGain, TXGain: c.TXGain,
		})
	}
	return nil, ErrNoRig
}

// hackRF gives a lone unit whichever direction is needed.
func (c Config) hackRF(u use) (hackrf.Config, error) {
	config := hackrf.Config{TX: c.TXSerial, RX: c.RXSerial, Rate: cmp.Or(c.Rate, 8e6), LNA: 16, VGA: 16}
	if !u.transmits {
		config.TX, config.RX = "", cmp.Or(c.RXSerial, c.TXSerial)
	} else if !u.receives {
		config.TX, config.RX = cmp.Or(c.TXSerial, c.RXSerial), ""
	}
	if !setGains(c.RXGain, map[string]*int{"LNA": &config.LNA, "VGA": &config.VGA}) {
		return config, fmt.Errorf(`rig.rx_gain: got %q, want whole dB for a HackRF's stages, as in ["LNA=16", "VGA=16"]`, c.RXGain)
	}
	if !setGains(c.TXGain, map[string]*int{"VGA": &config.TXGain}) {
		return config, fmt.Errorf(`rig.tx_gain: got %q, want whole dB for a HackRF's one stage, as in ["VGA=0"]`, c.TXGain)
	}
	if err := config.Check(); err != nil {
		return config, fmt.Errorf("[rig]: %w", err)
	}
	return config, nil
}

func setGains(gains []string, stages map[string]*int) (ok bool) {
	for _, gain := range gains {
		name, value, _ := strings.Cut(gain, "=")
		stage := stages[strings.ToUpper(strings.TrimSpace(name))]
		dB, err := strconv.Atoi(strings.TrimSpace(value))
		if stage == nil || err != nil {
			return false
		}
		*stage = dB
	}
	return true
}

// switchOff stops the transmitter of a rig that another process left running.
func (c Config) switchOff() error {
	if c.Driver != HackRF {
		device, err := c.open(duplex)
		if err != nil {
			return err
		}
		return device.Close()
	}
	var err error
	for _, serial := range []string{c.TXSerial, c.RXSerial} {
		if serial != "" {
			err = errors.Join(err, hackrf.SwitchOff(serial))
		}
	}
	return err
}
