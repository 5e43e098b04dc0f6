package tetrapol

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/poluser"
	"github.com/pmrbench/pmrbench/internal/terminal"
	"github.com/pmrbench/pmrbench/mac/polmac"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// rig stands for radios that lead to a real terminal, and for its operator.
type rig struct {
	config Config
	fault  fault.Fault
	delay  time.Duration // that the operator takes over each prompt

	terminal *terminal.Terminal
	user     *poluser.User
	now      radio.Index
	request  upper.Request // that the operator has yet to carry out
	due      radio.Index
}

func (r *rig) Open(ctx context.Context, rate radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error) {
	s, err := site.Open(ctx, tp.Env{}, site.Plan{Air: r.config.Radio, Rate: rate, SymbolRate: gmsk.BitRate, Carriers: carriers})
	if err != nil {
		return nil, err
	}
	p, _ := r.config.check()
	r.terminal, err = terminal.New(terminal.Config{
		Profile: polprofile.BuiltIn(), Plan: r.config.Network.plan(), Channels: []polmac.ChannelID{polmac.ChannelID(r.config.Network.Channel)},
		Address: p.terminal, Class: r.config.PIXIT.Class, Experimental: true, Fault: r.fault,
	}, s.OpenHandset())
	r.user = poluser.New(r.terminal)
	return []radio.Device{clocked{s.Tester[0], r}, s.Tester[1]}, err
}

// clocked runs the terminal as the tester's radio reads.
type clocked struct {
	radio.Device
	rig *rig
}

func (c clocked) Read(buf []complex64) (radio.Index, int, error) {
	if err := c.rig.terminal.Run(c.rig.now); err != nil {
		return 0, 0, err
	}
	at, n, err := c.Device.Read(buf)
	c.rig.now = at + radio.Index(n)
	return at, n, err
}

func (r *rig) Begin(request upper.Request) {
	r.request, r.due = request, r.now+radio.Hz(gmsk.Rate).Samples(r.delay)
}

func (r *rig) Poll() upper.Reply {
	if r.request != nil && r.now < r.due {
		return upper.Reply{}
	}
	if r.request != nil {
		r.user.Begin(r.request)
		r.request = nil
	}
	return r.user.Poll()
}

func (r *rig) run(t *testing.T, c tp.Case, seed uint64) tp.Outcome {
	env := envFor(c, seed, "")
	env.Radio, env.User = r, r
	return c.Run(t.Context(), env)
}

func onAir() Config {
	c := DefaultConfig()
	c.Network.Frequency = 390_000_000
	return c
}

func TestPassesOnARigWithAnOperatorWhoTakesSeconds(t *testing.T) {
	forEvery(t, 2, onAir(), func(t *testing.T, c tp.Case, seed uint64) {
		if got := (&rig{config: onAir(), delay: 4 * time.Second}).run(t, c, seed); got.Verdict != tp.Pass {
			t.Errorf("%s: %s", got.Verdict, got.Reason)
		}
	})
}

func TestATimerThatOvertakesTheOperatorFailsNothing(t *testing.T) {
	config := onAir()
	config.Profile = parse(t, unmarked(printout())) // or no verdict could be a fail
	for _, id := range []string{"OC-03", "OC-05", "IC-01", "CR-02", "OCHSU-08", "GCP-09", "EP-02", "PP-01", "E/TI-05"} {
		got := (&rig{config: config, delay: 45 * time.Second}).run(t, find(t, config, id), 1)
		if got.Verdict != tp.Inconclusive && got.Verdict != tp.Pass {
			t.Errorf("%s: %s: %s", id, got.Verdict, got.Reason)
		}
	}
}

func TestARealTerminalFailsOnlyUnderALabsProfile(t *testing.T) {
	config := onAir()
	run := func() tp.Outcome {
		return (&rig{config: config, fault: "wrong-cause-in-u-abort"}).run(t, find(t, config, "OC-03"), 1)
	}
	if got := run(); got.Verdict != tp.Inconclusive || !strings.HasSuffix(got.Reason, "the purpose is provisional") {
		t.Errorf("built-in profile: %s: %s", got.Verdict, got.Reason)
	}
	config.Profile = parse(t, unmarked(printout()))
	if got := run(); got.Verdict != tp.Fail {
		t.Errorf("a lab's profile: %s: %s", got.Verdict, got.Reason)
	}
}

func TestARigNeedsAFrequency(t *testing.T) {
	r := &rig{config: DefaultConfig()}
	if got := r.run(t, find(t, r.config, "OC-01"), 1); r.terminal != nil || got.Reason != "tetrapol.frequency is not set" {
		t.Errorf("%s: %s", got.Verdict, got.Reason)
	}
}
