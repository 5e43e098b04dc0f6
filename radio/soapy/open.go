// Package soapy drives full-duplex radios with timestamps through libSoapySDR,
// which it loads at run time. It has not been tried on hardware.
//
// Timestamps leave out the delay of a radio's filters, and a radio can accept
// samples and send nothing. Only hearing the own transmission shows either, so
// whoever times bursts with a [Device] must do that first.
package soapy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pmrbench/pmrbench/radio"
)

// Config selects a radio and sets it up. What is left empty comes from the preset.
type Config struct {
	// Args are SoapySDR's device arguments. Without a driver, here or from
	// Preset, they must match exactly one radio of [Enumerate].
	Args string
	// Preset is one of [Presets]. If empty, the radio's driver and hardware keys choose.
	Preset               string
	Rate                 radio.Hz
	RXAntenna, TXAntenna string
	// RXGain and TXGain set gain stages in dB, as in "LNA=18". The preset sets the others.
	RXGain, TXGain []string
	// Transmit allows writing. The radio must then be full duplex and have
	// timestamps. Without it the transmitter is not touched.
	Transmit bool
}

// Description is what a radio says of itself.
type Description struct {
	Driver, Hardware string // SoapySDR's keys
	Firmware         string // every version that the driver reports
	Preset           string // empty if none fits
	FullDuplex       bool   // it can transmit while it receives
	Timestamps       bool
}

// How far a setting may read back from what was asked.
const (
	rateTolerance      = 0.2e-6 // of the rate: a base station's clock accuracy
	frequencyTolerance = 100.0  // Hz: a few steps of a synthesizer
	gainTolerance      = 1.0    // dB
)

const minRate, maxRate radio.Hz = 10_000, 20_000_000

// Open opens and sets up a radio, and reads every setting back. Samples start
// to flow with the first Tune.
func Open(config Config) (*Device, error) {
	args, p, err := config.resolve()
	if err != nil {
		return nil, err
	}
	h, err := makeDevice(args)
	if errors.Is(err, ErrNoLibrary) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("cannot open the SoapySDR radio %q (is it attached and free, and its module installed?): %w", args, err)
	}
	if config.Preset == "" {
		p = presetFor(h.keys())
	}
	d := newDevice(h, describe(h, p), cmp.Or(config.Rate, p.rate), p.lead)
	if err := d.setUp(config, p); err != nil {
		return nil, errors.Join(d.named(err), d.Close())
	}
	return d, nil
}

// resolve checks what can be checked without a radio, and finds the radio.
func (c Config) resolve() (arguments, preset, error) {
	p := generic
	args, err := parseArguments(c.Args)
	if err != nil {
		return nil, p, err
	}
	if c.Rate != 0 && (c.Rate < minRate || c.Rate > maxRate) {
		return nil, p, fmt.Errorf("sample rate: got %d, want %d to %d", c.Rate, minRate, maxRate)
	}
	if _, err := parseGains(slices.Concat(c.RXGain, c.TXGain)); err != nil {
		return nil, p, err
	}
	if c.Preset != "" {
		if p, err = presetNamed(c.Preset); err != nil {
			return nil, p, err
		}
		if driver := args["driver"]; driver == "" || driver == p.find["driver"] {
			args = p.find.over(args)
		}
	}
	if args, err = locate(args); err != nil {
		return nil, p, err
	}
	return args.over(p.device).over(deviceArguments(args["driver"])), p, nil
}

func describe(h handle, p preset) Description {
	versions := arguments{}
	for key, value := range h.hardwareInfo() {
		if strings.Contains(strings.ToLower(key), "version") {
			versions[key] = value
		}
	}
	driver, hardware := h.keys()
	return Description{
		Driver: driver, Hardware: hardware, Firmware: versions.String(), Preset: p.name,
		FullDuplex: h.channels(transmit) > 0 && h.fullDuplex(),
		Timestamps: h.hasHardwareTime() || p.stampsOnly,
	}
}

func (d *Device) setUp(c Config, p preset) error {
	if c.Transmit {
		if err := d.description.refusal(); err != nil {
			return err
		}
		if len(p.txGain)+len(c.TXGain) == 0 {
			return fmt.Errorf("no preset knows a safe transmit gain for it: set its stages %q", d.handle.gainNames(transmit))
		}
	}
	if manual, err := d.handle.setManualGain(); err != nil {
		return fmt.Errorf("turning automatic gain control off: %w", err)
	} else if !manual {
		return errors.New("its automatic gain control stays on")
	}
	if err := d.setPath(receive, cmp.Or(c.RXAntenna, p.rxAntenna), slices.Concat(p.rxGain, c.RXGain)); err != nil {
		return err
	}
	if c.Transmit {
		if err := d.setPath(transmit, cmp.Or(c.TXAntenna, p.txAntenna), slices.Concat(p.txGain, c.TXGain)); err != nil {
			return err
		}
	}
	return d.setUpStreams(p, c.Transmit)
}

// refusal says why the radio cannot be a base station, if it cannot.
func (d Description) refusal() error {
	switch {
	case strings.EqualFold(d.Driver, "hackrf"):
		return errors.New("a HackRF is half duplex and has no timestamps: use a pair, with pmrbench's own HackRF driver")
	case !d.FullDuplex:
		return errors.New("it is not full duplex, so it can only monitor")
	case !d.Timestamps:
		return errors.New("it has no timestamps, so it can only monitor")
	}
	return nil
}

// setPath sets one direction's rate, antenna and gains.
func (d *Device) setPath(dir direction, antenna string, gains []string) error {
	rate := float64(d.info.Rate)
	got, err := d.handle.setRate(dir, rate)
	if err := readBack(fmt.Sprintf("%v sample rate", dir), rate, got, rate*rateTolerance, err); err != nil {
		return err
	}
	if err := d.setAntenna(dir, antenna); err != nil {
		return err
	}
	stages, err := parseGains(gains)
	if err != nil {
		return err
	}
	for _, s := range stages {
		if names := d.handle.gainNames(dir); !slices.Contains(names, s.name) {
			return fmt.Errorf("no %v gain stage %q: it has %q", dir, s.name, names)
		}
		got, err := d.handle.setGain(dir, s.name, s.dB)
		if err := readBack(fmt.Sprintf("%v gain %s", dir, s.name), s.dB, got, gainTolerance, err); err != nil {
			return err
		}
	}
	return nil
}

func (d *Device) setAntenna(dir direction, name string) error {
	if name == "" {
		return nil
	}
	if names := d.handle.antennaNames(dir); !slices.Contains(names, name) {
		return fmt.Errorf("no %v antenna %q: it has %q", dir, name, names)
	}
	if got, err := d.handle.setAntenna(dir, name); err != nil {
		return fmt.Errorf("setting the %v antenna to %q: %w", dir, name, err)
	} else if got != name {
		return fmt.Errorf("%v antenna: set %q, but it reads back %q", dir, name, got)
	}
	return nil
}

func (d *Device) setUpStreams(p preset, transmits bool) (err error) {
	args := p.stream
	if p.period != "" {
		args = arguments{p.period: strconv.Itoa(int(d.info.Block))}.over(args)
	}
	if d.rx.stream, err = d.handle.setupStream(receive, args); err != nil {
		return fmt.Errorf("setting up the receive stream: %w", err)
	}
	if transmits {
		if d.tx.stream, err = d.handle.setupStream(transmit, args); err != nil {
			return fmt.Errorf("setting up the transmit stream: %w", err)
		}
	}
	return nil
}

// readBack judges the outcome of a setter.
func readBack(what string, want, got, tolerance float64, err error) error {
	if err != nil {
		return fmt.Errorf("setting the %s to %.12g: %w", what, want, err)
	}
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		return fmt.Errorf("%s: set %.12g, but it reads back %.12g", what, want, got)
	}
	return nil
}

type gain struct {
	name string
	dB   float64
}

// parseGains reads settings like "LNA=18". Of two for one stage only the later
// is kept, so a preset's gain is never applied on the way to a lower one.
func parseGains(settings []string) ([]gain, error) {
	var gains []gain
	for _, setting := range settings {
		name, value, _ := strings.Cut(setting, "=")
		name = strings.TrimSpace(name)
		dB, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
		if err != nil || name == "" || math.IsNaN(dB) || math.IsInf(dB, 0) {
			return nil, fmt.Errorf("gain: got %q, want a stage and its dB, as in \"LNA=18\"", setting)
		}
		gains = append(slices.DeleteFunc(gains, func(g gain) bool { return g.name == name }), gain{name, dB})
	}
	return gains, nil
}
