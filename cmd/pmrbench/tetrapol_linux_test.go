package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/poluser"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tetrapol"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

const tetrapolOnAir = "[tetrapol]\nfrequency = 392012500\n"

// The purpose has registration, a call on the second carrier, speech, and the way back.
func TestATETRAPOLCallThroughHackRFs(t *testing.T) {
	t.Parallel()
	b, c := rigtest.New(t), tetrapol.DefaultConfig()
	c.Network.Frequency, c.Profile = 392_012_500, polprofile.BuiltIn()
	network, _, err := c.Switch(0)
	if err != nil {
		t.Fatal(err)
	}
	var handset *terminal.Terminal
	b.Attach(gmsk.Rate, func(device radio.Device) rigtest.FarSide {
		handset, err = terminal.New(terminal.Config{
			Profile: c.Profile, Plan: network.Cell.Plan, Channels: []polmac.ChannelID{network.Cell.Control},
			Address: network.Served[0], Class: c.PIXIT.Class,
		}, device)
		return handset
	})
	if err != nil {
		t.Fatal(err)
	}

	p := newProgram(t, b.Env(), hackRFPair+tetrapolOnAir, "run", "--transmit", "--out", "out", "TP/APPLI/CC/NS/NVS/PC/BV/CC-01")
	keyboard, err := p.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	user := b.User(poluser.New(handset))
	known := []upper.Request{upper.PowerOff{}, upper.PowerOn{}, upper.PressPTT{}, upper.ReleasePTT{}}
	p.log.listen = func(line string) {
		if i := slices.IndexFunc(known, func(r upper.Request) bool { return strings.Contains(line, r.String()) }); i >= 0 {
			user.Begin(known[i])
			fmt.Fprintln(keyboard)
		}
	}
	p.expect(0, "not expected to register", `1 passed, 0 failed \([0-9.]+ s of air time`)
	expectOff(t, b, rigtest.TX, rigtest.RX)
}
