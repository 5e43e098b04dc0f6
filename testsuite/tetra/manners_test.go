package tetra

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/internal/handset"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func withMixedManners() Config {
	c := DefaultConfig()
	c.Handset.Manners = mixed
	return c
}

// sent is the handset's first message in the body whose name or detail holds the text.
func sent(o tp.Outcome, text string) (at time.Duration, ok bool) {
	i := slices.IndexFunc(o.Log, func(e tp.Entry) bool {
		return e.From == tp.Handset && e.Phase == tp.Body && strings.Contains(e.Name+e.Detail, text)
	})
	if i < 0 {
		return 0, false
	}
	return o.Log[i].At, true
}

func TestEachMannerShowsOnAir(t *testing.T) {
	call := purpose{Initial: registered, Body: func(t *tester) { t.expectAlerting(); t.Wait(4 * time.Second) }}
	for _, c := range []struct {
		manners handset.Manners
		purpose purpose
		text    string
		later   time.Duration // at least, than the plain handset's; if 0, only one of them sends it
	}{
		{handset.Manners{AcksAlone: true}, call, "BL-ADATA", 0},
		{handset.Manners{AnswersInAck: true}, call, "BL-ACK / U-ALERT", 0},
		{handset.Manners{OptionalElements: true}, call, "bsi", 0},
		{handset.Manners{StatusEvery: 4 * time.Second, StatusTo: 7}, call, "U-STATUS", 0},
		{handset.Manners{AnswerDelay: time.Second}, call, "U-ALERT", 900 * time.Millisecond},
		{handset.Manners{TimerError: time.Second}, purposeNamed("IC/TI-02"), "U-DISCONNECT", 900 * time.Millisecond},
	} {
		config := DefaultConfig()
		plainAt, plain := sent(runOn(t, config, c.purpose, 1, ""), c.text)
		config.manners.Manners = c.manners
		got := runOn(t, config, c.purpose, 1, "")
		at, ok := sent(got, c.text)
		if got.Verdict != tp.Pass || c.later == 0 && ok == plain || c.later > 0 && (!plain || at-plainAt < c.later) {
			t.Errorf("%+v: %s %s; %q: %t at %v, and plain %t at %v", c.manners, got.Verdict, got.Reason, c.text, ok, at, plain, plainAt)
		}
	}
}

func TestMixedMannersVaryAndKeepWhatIsDeclared(t *testing.T) {
	c := withMixedManners()
	c.PIXIT.T306 = 4500 * time.Millisecond
	seen := map[string]bool{}
	for seed := range uint64(20) {
		drawn := c.mannered(seed)
		if seen[drawn.describeManners()] = true; drawn.PIXIT.T306 != c.PIXIT.T306 {
			t.Errorf("seed %d: T306 is %v, and not as declared", seed, drawn.PIXIT.T306)
		}
	}
	if plain := DefaultConfig().mannered(1); len(seen) < 20 || plain.manners != (manners{}) {
		t.Errorf("20 seeds gave %d handsets, and the plain one has %+v", len(seen), plain.manners)
	}
}

func TestTheAirLosesItsShareInBothDirections(t *testing.T) {
	const probes, share = 150, 0.1
	c, answered, errors := DefaultConfig(), 0, ""
	c.Radio.BlockLoss = share
	got := runOn(t, c, purpose{Initial: registered, Body: func(t *tester) {
		for range probes {
			t.probe(t.withGrant())
			if _, ok := t.await(acknowledgement, frames(3).Duration()); ok {
				answered++
			}
		}
		errors = t.bench.Errors(0)
	}}, 1, "")
	// One direction alone would leave 135, and both leave 121.
	if got.Verdict != tp.Pass || answered < 110 || answered > 130 {
		t.Errorf("%s %s: %d of %d were answered", got.Verdict, got.Reason, answered, probes)
	}
	for _, s := range []symptom{badCRC, emptyGrant} {
		if !strings.Contains(errors, symptomNames[s]) {
			t.Errorf("%q lacks %s", errors, symptomNames[s])
		}
	}
}

func TestALostBlockNeverGivesASureFail(t *testing.T) {
	c, unsure := withMixedManners(), 0
	c.Radio.BlockLoss = 0.08
	for i, p := range slices.Concat(llcValid, llcTimers, macValid[2:], macTimers) {
		switch got := runOn(t, c, p, uint64(i), ""); {
		case got.Verdict == tp.Fail && got.Unsure != "":
			unsure++
		case got.Verdict == tp.Fail, got.Verdict == tp.Error:
			t.Errorf("%s: %s: %s", p.ID, got.Verdict, got.Reason)
		}
	}
	if unsure == 0 {
		t.Error("no purpose met a loss")
	}
}

func TestOnACleanAirOnlyWhatALossCouldExplainIsUnsure(t *testing.T) {
	wrong, silent := purposeNamed("LLC/CA/BA-01"), purposeNamed("LLC/CA/BA-07")
	var got []string
	for _, o := range []tp.Outcome{
		runOn(t, DefaultConfig(), wrong, 1, wrong.Faults[0]), runOn(t, DefaultConfig(), silent, 1, silent.Faults[0]),
		runOn(t, DefaultConfig(), silent, 1, ""), runOn(t, DefaultConfig(), llcInvalid[1], 1, ""),
	} {
		got = append(got, fmt.Sprint(o.Verdict, " ", o.Unsure != ""))
	}
	if want := []string{"fail false", "fail true", "pass false", "pass true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
