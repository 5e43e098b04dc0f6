package tetrapol

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// slowKey is a rig whose operator confirms an action before its last key.
type slowKey struct{ *rig }

func (u slowKey) Open(ctx context.Context, rate radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error) {
	devices, err := u.rig.Open(ctx, rate, carriers...)
	if err == nil {
		devices[0] = keyed{devices[0], u.rig}
	}
	return devices, err
}

func (u slowKey) Poll() upper.Reply {
	switch u.request.(type) {
	case nil, upper.PowerOff, upper.PolDataTerminal:
	default:
		if !strings.HasSuffix(u.request.String(), "?") {
			return upper.Reply{Done: true, Within: u.delay + time.Second}
		}
	}
	return u.rig.Poll()
}

// keyed has the operator act when that is due, though nobody asks.
type keyed struct {
	radio.Device
	rig *rig
}

func (k keyed) Read(buf []complex64) (radio.Index, int, error) {
	if k.rig.request != nil {
		k.rig.Poll()
	}
	return k.Device.Read(buf)
}

func TestASlowKeyIsNotTheTerminalsFault(t *testing.T) {
	forEvery(t, 3, onAir(), func(t *testing.T, c tp.Case, seed uint64) {
		u, env := slowKey{&rig{config: onAir(), delay: 4 * time.Second}}, envFor(c, seed, "")
		env.Radio, env.User = u, u
		if got := c.Run(t.Context(), env); got.Verdict != tp.Pass {
			t.Errorf("%s: %s", got.Verdict, got.Reason)
		}
	})
}
