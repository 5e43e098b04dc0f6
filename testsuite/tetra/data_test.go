package tetra

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func forEachLinkPurpose(t *testing.T, test func(t *testing.T, p purpose, random *rand.Rand)) {
	for i, p := range slices.Concat(advancedCapabilities, advancedValid, advancedInvalid, advancedTimers) {
		t.Run(strings.TrimPrefix(p.ID, "TP/LLC/"), func(t *testing.T) {
			t.Parallel()
			test(t, p, rand.New(rand.NewPCG(uint64(i), 0)))
		})
	}
}

// prepared is the purpose with a step before its preamble.
func prepared(p purpose, prepare func(*tester)) purpose {
	initial := p.Initial
	p.Initial = func(t *tester) {
		prepare(t)
		initial(t)
	}
	return p
}

func TestAdvancedLinkPassesLawfulVariety(t *testing.T) {
	forEachLinkPurpose(t, func(t *testing.T, p purpose, random *rand.Rand) {
		for range 3 { // and once more among the mixed manners
			manners := handset.DataManners{
				SegmentBits: oneOf(random, 0, 64, 150), AckEvery: oneOf(random, 0, 1, 3),
				ShortStart: oneOf(random, false, true), Fragments: oneOf(random, false, true),
				NoBargaining: oneOf(random, false, true), KeepsLink: oneOf(random, false, true),
				AnswerDelay: oneOf(random, 0, tdma.Frame), ReadDelay: oneOf(random, 0, frames(25)),
			}
			c := DefaultConfig()
			c.Radio.Lead = oneOf(random, 1, 4, 7)
			c.PIXIT.DataPIXIT = DataPIXIT{
				N262: oneOf(random, 2, 5), N263: oneOf(random, 3, 5), N271: oneOf[uint8](random, 0, 7),
				N272: oneOf[uint8](random, 2, 3), N273: oneOf[uint8](random, 1, 7), N274: oneOf[uint8](random, 1, 15),
			}
			q := prepared(p, func(t *tester) { t.bench.handset.SetDataManners(manners) })
			q.Prefer = oneOf[tp.Condition](random, nil, tp.Not(alAccepts), tp.Not(alReceives), tp.Not(alWindow))
			if got := runOn(t, c, q, random.Uint64(), ""); got.Verdict != tp.Pass {
				t.Errorf("%+v, %+v, %v, lead %d: %s: %s", manners, c.PIXIT.DataPIXIT, q.Prefer, c.Radio.Lead, got.Verdict, got.Reason)
			}
		}
	})
}

// tardyUser acts at once, and says so only after ten seconds.
type tardyUser struct {
	upper.Tester
	polls int
}

func (u *tardyUser) Begin(r upper.Request) {
	u.polls = 0
	u.Tester.Begin(r)
}

func (u *tardyUser) Poll() upper.Reply {
	reply := u.Tester.Poll()
	u.polls++
	reply.Done = reply.Done && u.polls > int(10*tdma.Multiframe)
	return reply
}

func TestAdvancedLinkPassesWithASlowOperatorAndAStrayStatus(t *testing.T) {
	forEachLinkPurpose(t, func(t *testing.T, p purpose, random *rand.Rand) {
		body, countdown := p.Body, random.IntN(40)
		p.Body = func(t *tester) {
			t.bench.user = &tardyUser{Tester: t.bench.user}
			t.everySlot = func() {
				if countdown--; countdown == -1 {
					_ = t.bench.handset.SendStatus(t.pixit.PeerISSI, t.pixit.Status)
				}
			}
			body(t)
		}
		if got := runOn(t, DefaultConfig(), p, random.Uint64(), ""); got.Verdict != tp.Pass {
			t.Errorf("%s: %s", got.Verdict, got.Reason)
		}
	})
}

func TestNoAdvancedLinkDeselectsItsPurposes(t *testing.T) {
	forEachLinkPurpose(t, func(t *testing.T, p purpose, _ *rand.Rand) {
		if _, ok := (tp.PICS{advancedLink.Name: false}).Satisfy(p.Select); ok {
			t.Errorf("selected by %v", p.Select)
		}
	})
}
