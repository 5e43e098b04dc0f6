package tetra

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// runOn runs a purpose against a handset that is built for it.
func runOn(t *testing.T, c Config, p purpose, seed uint64, f fault.Fault) tp.Outcome {
	// The reference handset needs less, and waiting is most of what these tests cost.
	c.PIXIT.ScanTime, c.PIXIT.ReselectionTime = 5*time.Second, 20*time.Second
	pics, _ := tp.PICS{}.Satisfy(p.Select)
	pics, _ = pics.Satisfy(p.Prefer)
	pics = pics.Draw(c.freeOptions(), seed)
	return p.run(t.Context(), c, tp.Env{Seed: seed, PICS: pics.Complete(options), Fault: string(f)})
}

// forEachPurpose gives every purpose a seed of its own.
func forEachPurpose(t *testing.T, test func(t *testing.T, p purpose, seed uint64)) {
	for i, p := range purposes {
		t.Run(strings.TrimPrefix(p.ID, "TP/"), func(t *testing.T) {
			t.Parallel()
			test(t, p, uint64(i)*1000)
		})
	}
}

func TestPassesOnTheSoundHandsetAndFailsOnItsFaults(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		for round := range 2 {
			seed++
			// The second round is also the sample of mixed manners, and of a slow key.
			c, sound := DefaultConfig(), p
			if round == 1 {
				if c = withMixedManners(); seed/1000%4 == 0 {
					sound = withSlowKey(p)
				}
			}
			if got := runOn(t, c, sound, seed, ""); got.Verdict != tp.Pass || slices.ContainsFunc(got.Notes, fromPostamble) {
				t.Errorf("seed %d: %s: %s %q", seed, got.Verdict, got.Reason, got.Notes)
			}
			for i, f := range p.Faults {
				if i%2 != round {
					continue
				}
				if got := runOn(t, DefaultConfig(), p, seed, f); got.Verdict != tp.Fail || got.Phase != tp.Body {
					t.Errorf("seed %d, %s: %s in the %s: %s", seed, f, got.Verdict, got.Phase, got.Reason)
				}
			}
		}
	})
}

func fromPostamble(note string) bool { return strings.HasPrefix(note, "postamble") }

func TestPassesAtTheLimitsOfTheConfiguration(t *testing.T) {
	near, far := DefaultConfig(), DefaultConfig()
	near.Radio = tp.Air{SNR: 100, FrequencyError: -3000, Lead: 1}
	near.PIXIT.N252, near.PIXIT.N253, near.PIXIT.FrameSlack = 1, 0, 0
	far.Radio = tp.Air{SNR: 15, Delay: 100 * time.Microsecond, FrequencyError: 3000, Lead: 7}
	far.Cell = Cell{Frequency: 860_006_250, MCC: 1023, MNC: 16383, ColourCode: 63, LocationArea: 16383}
	far.PIXIT.N252, far.PIXIT.N253 = 5, 5
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		for _, c := range []Config{near, far} {
			if got := runOn(t, c, p, seed, ""); got.Verdict != tp.Pass {
				t.Errorf("lead %d: %s: %s", c.Radio.Lead, got.Verdict, got.Reason)
			}
		}
	})
}

func TestNoiseIsNeverTheHandsetsFault(t *testing.T) {
	forEachPurpose(t, func(t *testing.T, p purpose, seed uint64) {
		c := DefaultConfig()
		// With no signal at all, every purpose ends in the same preamble.
		levels := []float64{6 + float64(seed/1000%2), -10}
		if seed/1000%8 != 0 {
			levels = levels[:1]
		}
		for _, c.Radio.SNR = range levels {
			got := runOn(t, c, p, seed, "")
			if got.Verdict != tp.Inconclusive && (got.Verdict != tp.Pass || c.Radio.SNR < 0) {
				t.Errorf("%v dB: %s: %s", c.Radio.SNR, got.Verdict, got.Reason)
			}
		}
	})
}

func TestEveryFaultIsCaughtBySomePurpose(t *testing.T) {
	for _, f := range fault.TETRA() {
		if !slices.ContainsFunc(purposes, func(p purpose) bool { return slices.Contains(p.Faults, f.Fault) }) {
			t.Errorf("no purpose names %s", f.Fault)
		}
	}
}

func TestARunDependsOnlyOnItsSeed(t *testing.T) {
	run := func(seed uint64) tp.Outcome { return runOn(t, DefaultConfig(), macTimers[1], seed, "") }
	if diff := cmp.Diff(run(7), run(7)); diff != "" {
		t.Errorf("equal seeds differ:\n%s", diff)
	}
	if cmp.Equal(run(7).Log, run(8).Log) {
		t.Error("the seed changes nothing")
	}
}

func TestReasonSaysWhatWasWantedAndWhen(t *testing.T) {
	got := runOn(t, DefaultConfig(), llcCapabilities[0], 1, fault.VSStartsAt1)
	i := slices.IndexFunc(got.Log, func(e tp.Entry) bool { return e.Phase == tp.Body && strings.Contains(e.Name, "BL-DATA") })
	if want := "N(S): got 1, want 0 (" + got.Log[i].Where + ")"; got.Reason != want {
		t.Errorf("reason %q, want %q", got.Reason, want)
	}
}
