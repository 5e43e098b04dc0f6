package dmo

import (
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// An unsure verdict is repeated by the runner, so only a sure one can mislead.
func TestALostBurstNeverGivesASureWrongVerdict(t *testing.T) {
	c := withManners("mixed")
	c.Radio.BlockLoss, c.PIXIT.DT311 = 0.03, 10*time.Second
	forEachPurpose(t, func(t *testing.T, p purpose, first uint64) {
		for seed := first; seed < first+4; seed++ {
			if got := runOn(t, c, p, tp.PICS{}, seed, ""); got.Verdict == tp.Fail && got.Unsure == "" || got.Verdict == tp.Error {
				t.Errorf("seed %d: %s: %s", seed, got.Verdict, got.Reason)
			}
			for _, f := range p.Faults {
				if got := runOn(t, c, p, tp.PICS{}, seed, f); got.Verdict == tp.Pass && got.Unsure == "" {
					t.Errorf("seed %d: %s passes", seed, f)
				}
			}
		}
	})
}
