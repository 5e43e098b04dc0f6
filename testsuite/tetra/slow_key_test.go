package tetra

import (
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// slowKey confirms an action at once, and presses its last key after more than the
// handset's response time.
type slowKey struct {
	upper.Tester
	now     func() time.Duration
	request upper.Request // until the key
	due     time.Duration
}

// withSlowKey is the purpose, worked by that user.
func withSlowKey(p purpose) purpose {
	return prepared(p, func(t *tester) {
		u, next := &slowKey{Tester: t.bench.user, now: t.bench.Now}, t.bench.onSlot
		t.bench.user, t.bench.onSlot = u, func(uplink []cell.Uplink) {
			if next(uplink); u.request != nil && u.now() >= u.due {
				u.Tester.Begin(u.request)
				u.request = nil
			}
		}
	})
}

func (u *slowKey) Begin(r upper.Request) {
	u.request, u.due = r, u.now()+4*time.Second
	if _, off := r.(upper.PowerOff); off || strings.HasSuffix(r.String(), "?") {
		u.request = nil
		u.Tester.Begin(r)
	}
}

func (u *slowKey) Poll() upper.Reply {
	if u.request != nil {
		return upper.Reply{Done: true, Within: 5 * time.Second}
	}
	return u.Tester.Poll()
}
