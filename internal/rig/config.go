package rig

import (
	"errors"
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/radio"
)

// The drivers.
const (
	None   = "none"
	HackRF = "hackrf"
	Soapy  = "soapy"
)

// Config is the table [rig] of the configuration file.
type Config struct {
	Driver    string        `toml:"driver" choices:"none hackrf soapy" help:"What leads to the handset. With none, purposes run against the reference handset on the virtual air."`
	TXSerial  string        `toml:"tx_serial" help:"hackrf: the end of the serial number of the unit that transmits. \"pmrbench radios\" lists them."`
	RXSerial  string        `toml:"rx_serial" help:"hackrf: the same for the unit that receives."`
	Args      string        `toml:"args" help:"soapy: the device's arguments, such as \"driver=lime\"."`
	Preset    string        `toml:"preset" help:"soapy: whose rate, antennas and gains to start from. Empty chooses by the device."`
	Rate      radio.Hz      `toml:"rate" range:"0,20000000" help:"The radio's samples a second. 0 is 8000000 for hackrf, and the preset's for soapy."`
	RXAntenna string        `toml:"rx_antenna" help:"soapy: the receive port, if not the preset's."`
	TXAntenna string        `toml:"tx_antenna" help:"soapy: the transmit port, if not the preset's."`
	RXGain    []string      `toml:"rx_gain" help:"Receive gains in dB, by stage. For hackrf the default is [\"LNA=16\", \"VGA=16\"]."`
	TXGain    []string      `toml:"tx_gain" help:"Transmit gains in dB, by stage. For hackrf the default is [\"VGA=0\"]."`
	FullScale float64       `toml:"full_scale" range:"-100,100" help:"The level in dBm at the handset's connector that fills the receiver's range, if you have calibrated it."`
	Margin    time.Duration `toml:"margin" range:"0s,500ms" help:"How long the computer may stall without a late slot. It adds to the loop time."`
}

// DefaultConfig is the table with no key set.
func DefaultConfig() Config { return Config{Driver: None, Margin: 25 * time.Millisecond} }

// Present reports whether the table describes a rig.
func (c Config) Present() bool { return c.Driver != None && c.Driver != "" }

// Check reports what is wrong with the table, without touching a radio.
func (c Config) Check() error {
	serials, soapy := c.TXSerial+c.RXSerial != "", c.Args+c.Preset+c.RXAntenna+c.TXAntenna != ""
	switch {
	case serials && c.Driver != HackRF:
		return fmt.Errorf("rig.tx_serial and rig.rx_serial need rig.driver = %q", HackRF)
	case soapy && c.Driver != Soapy:
		return fmt.Errorf("rig.args, rig.preset and the antennas need rig.driver = %q", Soapy)
	case c.Driver == Soapy && c.Args+c.Preset == "":
		return errors.New(`rig.args is not set; "pmrbench radios" lists the devices`)
	case c.Driver == HackRF && !serials:
		return errors.New(`rig.tx_serial and rig.rx_serial are not set; "pmrbench radios" lists the units`)
	case c.Driver == HackRF:
		_, err := c.hackRF(duplex)
		return err
	}
	return nil
}
