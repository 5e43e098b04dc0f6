package dmo

import (
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// slowKey confirms an action before its last key.
type slowKey struct{ *manualRig }

func (u slowKey) Poll() upper.Reply {
	switch u.request.(type) {
	case nil, upper.DMEnter, upper.PowerOff:
	default:
		if !strings.HasSuffix(u.request.String(), "?") {
			return upper.Reply{Done: true, Within: u.act + time.Second}
		}
	}
	return u.manualRig.Poll()
}

func TestASlowKeyIsNotTheHandsetsFault(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, _ uint64) {
		c := DefaultConfig()
		c.Channel.Frequency = 433_450_000
		pics, _ := tp.PICS{}.Satisfy(p.selection())
		env := tp.Env{PICS: pics.Complete(options)}
		rig := newManualRig(c, env, 4*time.Second, 0)
		env.Radio, env.User = rig, slowKey{rig}
		wantPass(t, "a slow key", p.run(t.Context(), c, env))
	})
}
