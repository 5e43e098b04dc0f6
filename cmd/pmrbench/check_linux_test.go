package main

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/internal/rigtest"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// checkOnHackRFs prepares a check with the reference handset at the far end of the
// cables, and an operator who does as the prompts say.
func checkOnHackRFs(t *testing.T, b *rigtest.Bench, tables string, args ...string) *program {
	p := newProgram(t, b.Env(), hackRFPair+onAir+tables, append([]string{"check", "--transmit", "--out", "out"}, args...)...)
	c, err := config.Load(filepath.Join(p.Dir, "bench.toml"), config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	var user upper.Tester
	b.Attach(modem.Rate, func(device radio.Device) (far rigtest.FarSide) {
		far, user, err = c.TETRA.Reference(tp.Env{}, device)
		return far
	})
	keyboard, noPipe := p.StdinPipe()
	if err != nil || noPipe != nil {
		t.Fatal(err, noPipe)
	}
	user = b.User(user)
	p.log.listen = func(line string) {
		for _, r := range []upper.Request{
			upper.PowerOn{}, upper.PowerOff{}, upper.EnterT1Mode{}, upper.EnterTTMode{},
			upper.Dial{To: c.TETRA.Handset.GSSI, Group: true, Talk: true}, upper.ReleasePTT{},
		} {
			if m := prompt.FindStringSubmatch(line); m != nil && m[1] == r.String() {
				for user.Begin(r); !user.Poll().Done; {
					time.Sleep(time.Millisecond)
				}
				fmt.Fprintln(keyboard)
			}
		}
	}
	return p
}

func TestCheckThroughHackRFs(t *testing.T) {
	t.Parallel()
	b := rigtest.New(t)
	p := checkOnHackRFs(t, b, "", "--only", "transmitter", "--bursts", "20")
	p.expect(0, `timing error +-?0\.0\d\d .* pass`, `RMS vector error .* pass \(indicative\)`, `power .* dBFS +not judged`,
		`adjacent, 25 kHz +-[56]\d\.\d `, `adjacent, 75 kHz +-[56]\d\.\d .* not measured`, "the converter has 8 bits", "a handset through")
	expectOff(t, b, rigtest.TX, rigtest.RX)
}
