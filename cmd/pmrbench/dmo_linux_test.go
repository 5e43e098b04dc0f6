package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/dmo"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestADirectCallWithPresenceCheckThroughHackRFs(t *testing.T) {
	t.Parallel()
	b, c := rigtest.New(t), dmo.DefaultConfig()
	c.Channel.Frequency, c.Channel.Manners = 433_450_000, "field"
	p := newProgram(t, b.Env(), hackRFPair+"[dmo]\nfrequency = 433450000\n", "run", "--transmit", "--out", "out", "DMO_MSMS_DMCC_CM_CA_02")
	var handset *dmo.Reference
	b.Attach(modem.Rate, func(device radio.Device) rigtest.FarSide {
		handset = dmo.NewReference(c, tp.Env{}, device)
		return handset
	})

	keyboard, err := p.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	known := []upper.Request{upper.DMEnter{Group: 9001}, upper.DMCall{To: 1002, PresenceCheck: true}, upper.ReleasePTT{}, upper.HangUp{}}
	p.log.listen = func(line string) {
		if i := slices.IndexFunc(known, func(r upper.Request) bool { return strings.Contains(line, r.String()) }); i >= 0 {
			b.User(handset).Begin(known[i])
			fmt.Fprintln(keyboard)
		}
	}
	p.expect(0, `1 passed, 0 failed \([0-9.]+ s of air time`)
	expectOff(t, b, rigtest.TX, rigtest.RX)
}

func TestOneHackRFIsRefusedForDirectModeAndTETRAPOL(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	for suite, table := range map[string]string{"dmo": "[dmo]\nfrequency = 433450000\n", "tetrapol": tetrapolOnAir} {
		newProgram(t, b.Env(), oneHackRF+table, "run", "--suite", suite, "--transmit").expect(2, "half duplex")
	}
	if transmitted(b) {
		t.Error("it transmitted")
	}
}
