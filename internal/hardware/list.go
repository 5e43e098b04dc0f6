package hardware

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio/hackrf"
	"github.com/pmrbench/pmrbench/radio/soapy"
)

const (
	canAll     = "run purposes and a cell"
	canListen  = "monitor (--capture)"
	canOneWay  = canListen + " or send a beacon (--beacon)"
	canHandset = ", and be a handset"
)

// List prints the radios that are attached, and what each can do. It transmits
// nothing. A library that is missing is only remarked on.
func (b Bench) List() {
	if found := b.listHackRFs() + b.listSoapy(); found == 0 {
		b.say("No radio found.")
	}
	if c := b.Config.Rig; c.Driver == rig.HackRF {
		b.say("The configured rig can %s", abilities(c))
	}
}

func (b Bench) listHackRFs() int {
	units, err := hackrf.List()
	if err != nil {
		b.log("HackRF: %v", err)
	}
	usable := 0
	for _, u := range units {
		b.say("%s  %s", cmp.Or(u.Board, "HackRF"), u.Serial)
		if u.Err != nil {
			b.say("  unusable: %v", u.Err)
			continue
		}
		usable++
		b.say("  firmware %s; %s", u.Firmware, map[bool]string{true: "a clock at CLKIN", false: "no clock at CLKIN"}[u.ClockIn])
		b.say("  alone it can %s", canOneWay)
	}
	if usable > 1 {
		b.say("Two HackRFs on one clock can %s. Set rig.driver = %q, rig.tx_serial and rig.rx_serial.", canAll, rig.HackRF)
	}
	return len(units)
}

func (b Bench) listSoapy() int {
	found, err := soapy.Enumerate(b.Config.Rig.Args)
	if err != nil {
		b.log("SoapySDR: %v", err)
	}
	for _, f := range found {
		b.say("%s  %s", cmp.Or(f.Label, f.Driver), f.Serial)
		b.say("  rig.driver = %q, rig.args = %q", rig.Soapy, f.Args)
		d, err := describeSoapy(f.Args, b.Config.Rig)
		if err != nil {
			b.say("  unusable: %v", err)
			continue
		}
		b.say("  firmware %s; preset %s", cmp.Or(d.Firmware, "unknown"), cmp.Or(d.Preset, "none"))
		var lacks []string
		if !d.FullDuplex {
			lacks = append(lacks, "full duplex")
		}
		if !d.Timestamps {
			lacks = append(lacks, "timestamps")
		}
		if len(lacks) > 0 {
			b.say("  it can only %s: it lacks %s", canListen, strings.Join(lacks, " and "))
			continue
		}
		c := rig.DefaultConfig()
		c.Driver, c.Args, c.Rate = rig.Soapy, f.Args, b.Config.Rig.Rate
		c.Margin = b.Config.Rig.Margin
		b.say("  it can %s", abilities(c))
	}
	return len(found)
}

func describeSoapy(args string, c rig.Config) (soapy.Description, error) {
	device, err := soapy.Open(soapy.Config{Args: args, Rate: c.Rate})
	if err != nil {
		return soapy.Description{}, err
	}
	return device.Describe(), device.Close()
}

// abilities opens a rig to see what it is fast enough for.
func abilities(c rig.Config) string {
	r, err := rig.New(c, rig.Options{})
	if err != nil {
		return fmt.Sprint("do nothing: ", err)
	}
	info, err := r.Describe(modem.Rate)
	if err == nil {
		_, err = judgeLoop(info)
	}
	if err != nil {
		return fmt.Sprint("run no purpose: ", err)
	}
	can := canAll
	if r, err = rig.New(c, rig.Options{MaxLead: handsetLead}); err == nil {
		if _, err = r.Describe(modem.Rate); err == nil {
			can += canHandset
		}
	}
	return fmt.Sprintf("%s; loop time %s", can, loopText(info))
}
