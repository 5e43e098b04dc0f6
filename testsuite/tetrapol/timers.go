package tetrapol

import (
	"fmt"
	"time"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// setsTimer marks the TSDU before it as the one that starts the timer under test.
func setsTimer(t *tester) { t.startedAt = t.lastAt }

// least is the shortest that a timer of this value may run.
func (t *tester) least(value time.Duration) time.Duration {
	return time.Duration(float64(value) * (1 - t.pixit.TimerTolerance))
}

// window is how long a timer may seem to run. Either end may be a TSDU that had to wait for the uplink.
func (t *tester) window(timer polprofile.Timer) (shortest, longest time.Duration) {
	t.restOn(t.profile.InventedTimer(timer))
	value := t.profile.Duration(timer)
	return max(t.least(value)-t.pixit.AccessTime, 0), 2*value - t.least(value) + t.pixit.AccessTime
}

// pauses holds the network's next answer back while one timer runs. The timer under test
// then misses its window if it is started on the wrong side of the pause.
func pauses(running, tested polprofile.Timer) step {
	return func(t *tester) {
		shortest, _ := t.window(running)
		_, longest := t.window(tested)
		t.waitUntil(t.lastAt + min(longest-t.profile.Duration(tested)+time.Second, shortest/2))
	}
}

// expiresWith wants a TSDU when the timer runs out.
func expiresWith(timer polprofile.Timer, like tsdu.TSDU, checks ...step) step {
	return func(t *tester) {
		shortest, longest := t.window(timer)
		if !t.Until(t.startedAt+longest-t.bench.Now(), func() bool { return len(t.heard) > 0 }) {
			t.Failf("%s: got nothing, want %s after %v to %v", timer, tsdu.Name(like), shortest, longest)
		}
		t.expect(like, 0)
		if ran := t.last.At - t.startedAt; ran < shortest {
			t.Failf("%s: got %s after %v, want it after %v to %v", timer, tsdu.Name(like), ran, shortest, longest)
		}
		seq(checks...)(t)
	}
}

// expiresUnheard is for a timer whose end shows only on the display. Whatever the
// terminal sends to give up is answered, and not judged.
func expiresUnheard(timer polprofile.Timer) step {
	waiting := upper.PolShowsState{State: upper.PolWaiting}
	return func(t *tester) {
		shortest, longest := t.window(timer)
		t.served(func() {
			t.waitUntil(t.startedAt + shortest - time.Second)
			switch yes, ran := t.do(waiting), t.bench.Now()-t.startedAt; {
			case !yes && ran <= shortest:
				t.Failf("%s: the wait was over after %v, says the user; want %v to %v", timer, ran, shortest, longest)
			case !yes:
				t.Adapted("the user answered too late to show whether " + string(timer) + " was early")
			}
			if t.waitUntil(t.startedAt + longest); t.do(waiting) {
				t.Failf("%s: still waiting after %v, says the user; want %v to %[2]v", timer, longest, shortest)
			}
		})
		t.heard = nil
	}
}

// before has the user act late in a timer's run, with time left to do so.
func before(timer polprofile.Timer, act step) step {
	return func(t *tester) {
		shortest, _ := t.window(timer)
		t.waitUntil(t.startedAt + t.profile.Duration(timer)*6/10)
		if act(t); t.bench.Now() > t.startedAt+shortest {
			t.bench.slowUser = fmt.Sprintf("%s may have run out before the user acted", timer)
		}
	}
}
