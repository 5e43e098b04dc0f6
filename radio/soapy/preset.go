package soapy

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// preset is what one model of radio needs. None has been tried on hardware.
type preset struct {
	name string
	// A radio is recognised by one of these driver keys, and a hardware key
	// that starts with hardware.
	drivers  []string
	hardware string
	// find selects the model's module, and keeps it off the network if it can.
	find arguments
	// searchesNetwork says that it cannot, so the module is asked only when named.
	searchesNetwork bool
	device          arguments // added when the radio is opened
	stream          arguments
	// period names the stream argument, if any, that takes the block size.
	period string
	// stampsOnly says that reads are stamped though the driver reports no hardware time.
	stampsOnly bool

	rate                 radio.Hz
	lead                 time.Duration
	rxAntenna, txAntenna string
	// The transmit gains are low, for a cable.
	rxGain, txGain []string
}

// generic serves a radio that no preset knows.
var generic = preset{rate: 512_000, lead: 25 * time.Millisecond}

var presets = []preset{
	{
		name: "limesdr", drivers: []string{"FX3"}, hardware: "LimeSDR-USB",
		find: arguments{"driver": "lime"}, stream: arguments{"latency": "0"},
		rate: 512_000, lead: 20 * time.Millisecond, rxAntenna: "LNAL", txAntenna: "BAND1",
		rxGain: []string{"LNA=18", "TIA=9", "PGA=0"}, txGain: []string{"PAD=16", "IAMP=0"},
	},
	{
		name: "limesdr-mini", drivers: []string{"FT601"}, hardware: "LimeSDR-Mini",
		find: arguments{"driver": "lime"}, stream: arguments{"latency": "0"},
		rate: 512_000, lead: 20 * time.Millisecond, rxAntenna: "LNAW", txAntenna: "BAND2",
		rxGain: []string{"LNA=18", "TIA=9", "PGA=0"}, txGain: []string{"PAD=16", "IAMP=0"},
	},
	{
		name: "usrp-b2xx", drivers: []string{"b200", "uhd"}, hardware: "B2",
		find: arguments{"driver": "uhd", "type": "b200"},
		rate: 512_000, lead: 20 * time.Millisecond, rxAntenna: "RX2", txAntenna: "TX/RX",
		rxGain: []string{"PGA=30"}, txGain: []string{"PGA=35"},
	},
	{
		name: "pluto", drivers: []string{"PlutoSDR"},
		find: arguments{"driver": "plutosdr"}, searchesNetwork: true, stampsOnly: true,
		device: arguments{"direct": "1", "timestamp_every": "1500", "loopback": "0"},
		rate:   1_000_000, lead: 25 * time.Millisecond, rxAntenna: "A_BALANCED", txAntenna: "A",
		rxGain: []string{"PGA=20"}, txGain: []string{"PGA=59"},
	},
	{
		name: "sxceiver", drivers: []string{"sx"}, hardware: "sx",
		find: arguments{"driver": "sx"}, period: "period",
		rate: 600_000, lead: 20 * time.Millisecond, rxAntenna: "RX", txAntenna: "TX",
		rxGain: []string{"LNA=24", "PGA=16"}, txGain: []string{"DAC=6", "MIXER=16"},
	},
}

// Presets lists the values of [Config.Preset].
func Presets() []string {
	var names []string
	for _, p := range presets {
		names = append(names, p.name)
	}
	return names
}

func presetNamed(name string) (preset, error) {
	for _, p := range presets {
		if strings.EqualFold(p.name, name) {
			return p, nil
		}
	}
	return generic, fmt.Errorf("no SoapySDR preset %q: there are %s", name, strings.Join(Presets(), ", "))
}

// presetFor recognises an open radio.
func presetFor(driver, hardware string) preset {
	for _, p := range presets {
		if slices.Contains(p.drivers, driver) && strings.HasPrefix(hardware, p.hardware) {
			return p
		}
	}
	return generic
}

// deviceArguments gives what a module needs before its radio can be recognised.
func deviceArguments(module string) arguments {
	for _, p := range presets {
		if p.find["driver"] == module {
			return p.device
		}
	}
	return nil
}
