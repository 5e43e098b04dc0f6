package report

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func runWith(v tp.Verdict) Run {
	switch v {
	case "":
		return Run{}
	case notRun:
		return Run{Pending: []Purpose{{ID: "A"}}}
	}
	return Run{Results: []Result{result("A", v)}}
}

func TestEachChangeHasItsListAndVerdict(t *testing.T) {
	for _, c := range []struct {
		before, now tp.Verdict
		list        string
		verdict     tp.Verdict
	}{
		{tp.Pass, tp.Pass, "unchanged", tp.Pass},
		{tp.Pass, tp.Fail, "regressed", tp.Fail},
		{tp.Inconclusive, tp.Fail, "regressed", tp.Fail},
		{tp.Fail, tp.Fail, "still failing", tp.Pass},
		{tp.Fail, tp.Pass, "fixed", tp.Pass},
		{tp.Error, tp.Pass, "fixed", tp.Pass},
		{tp.Pass, tp.Inconclusive, "open", tp.Inconclusive},
		{tp.Fail, tp.Error, "open", tp.Inconclusive},
		{tp.Pass, notRun, "open", tp.Inconclusive},
		{"", tp.Pass, "new", tp.Pass},
		{"", tp.Fail, "new", tp.Fail},
		{tp.Skipped, tp.Inconclusive, "new", tp.Inconclusive},
		{tp.Fail, "", "gone", tp.Pass},
		{tp.Pass, tp.Skipped, "gone", tp.Pass},
		{tp.Skipped, tp.Skipped, "", tp.Pass},
	} {
		got := Compare(runWith(c.before), runWith(c.now))
		var lists string
		for name, n := range map[string]int{
			"regressed": len(got.Regressed), "still failing": len(got.StillFailing), "open": len(got.Open),
			"fixed": len(got.Fixed), "new": len(got.New), "gone": len(got.Gone), "unchanged": got.Unchanged,
		} {
			if n > 0 {
				lists += name
			}
		}
		if lists != c.list || got.Verdict() != c.verdict {
			t.Errorf("%q to %q: got %q and %s, want %q and %s", c.before, c.now, lists, got.Verdict(), c.list, c.verdict)
		}
	}
}

func TestAnRFFigureCanRegress(t *testing.T) {
	got := Compare(Run{RF: []Measurement{transmitter(t, 20)}}, Run{RF: []Measurement{transmitter(t, 150)}})
	want := []Change{{
		ID: "RF/transmitter/frequency", Suite: "rf", Title: "frequency error", Old: tp.Pass, New: tp.Fail,
		Reason: "frequency error: mean 150.0, worst 150.0, limit ±100 (Hz)",
	}}
	if diff := cmp.Diff(want, got.Regressed); diff != "" {
		t.Error(diff)
	}
}
