package runner

import (
	"context"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/testsuite/report"
)

// The last purpose waits until all others have been told of, so a batch must not wait for it.
func TestALongRunTellsOnlyOfSavedResultsAndHoldsNoneBack(t *testing.T) {
	const n = longRun + 2
	out, told, allTold := t.TempDir(), 0, make(chan struct{})
	suites := numbered(n, func(_ context.Context, i int) {
		if i == n-1 {
			<-allTold
		}
	})
	_, err := Run(t.Context(), suites, Options{Out: out, Jobs: 1}, func(event Event) {
		finished, ok := event.(Finished)
		if !ok {
			return
		}
		stored, err := report.Read(out)
		if err != nil || !slices.ContainsFunc(stored.Results, func(r report.Result) bool { return r.ID == finished.ID }) {
			t.Errorf("%s is not stored: %v", finished.ID, err)
		}
		if told++; told == n-1 {
			close(allTold)
		}
	})
	if err != nil || told != n {
		t.Errorf("told of %d results: %v", told, err)
	}
}

// BenchmarkStoring runs as many purposes as the four suites have, which do nothing.
func BenchmarkStoring(b *testing.B) {
	suites := numbered(526, nil)
	for b.Loop() {
		if _, err := Run(b.Context(), suites, Options{Out: b.TempDir(), Jobs: 1}, ignore); err != nil {
			b.Fatal(err)
		}
	}
}
