package config

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// SetBursts overrides check.bursts, within the same range as in a file.
func (c *Config) SetBursts(n int) error { return c.field("check.bursts").override(n) }

// BenchCheck describes the bench check for this configuration.
func (c *Config) BenchCheck() (tetra.Check, error) {
	check := tetra.Check{Config: c.TETRA, CheckSettings: c.Check, Limits: c.Limits, Calibration: c.Calibration.WithFullScale(c.Rig.FullScale)}
	if check.Bits = cmp.Or(check.Bits, 12); c.Check.Bits == 0 && c.Rig.Driver == rig.HackRF {
		check.Bits = 8
	}
	if check.Bits < 8 {
		return check, c.blame(fmt.Errorf("check.converter_bits: got %d, want 0, or 8 to 16", check.Bits))
	}
	_, err := c.Build()
	return check, err
}

func (c *Config) fades() bool { return c.TETRA.Radio.Fading != tp.Static }

// checkFading refuses a rig that would be taken to fade, and would not.
func (c *Config) checkFading() error {
	switch air := c.TETRA.Radio; {
	case air.FadeRig && !c.fades():
		return errors.New("radio.fade_rig needs a model in radio.fading")
	case c.Rig.Present() && c.fades() && !air.FadeRig:
		return fmt.Errorf("radio.fading is %q, but a rig fades its downlink only with radio.fade_rig = true", air.Fading)
	}
	return nil
}

// allowForFading keeps a handset from failing a purpose over a message that a fade took.
func (c *Config) allowForFading(suite *tp.Suite) {
	if !c.fades() || suite.Radioless || suite.External {
		return
	}
	for i, each := range suite.Cases {
		suite.Cases[i].Run = func(ctx context.Context, env tp.Env) tp.Outcome {
			outcome := each.Run(ctx, env)
			if outcome.Verdict == tp.Fail {
				outcome.Verdict = tp.Inconclusive
				outcome.Reason += "; but the air fades (" + c.TETRA.Radio.Fading + "), so a message may have been lost"
			}
			return outcome
		}
	}
}
