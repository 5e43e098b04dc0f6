package runner

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// numbered is a suite of n cases whose outcomes show their seeds. Each calls
// hook, if there is one.
func numbered(n int, hook func(ctx context.Context, i int)) []tp.Suite {
	suite := tp.Suite{Name: "fake", Faults: []tp.Fault{{Name: "bug"}}}
	for i := range n {
		suite.Cases = append(suite.Cases, tp.Case{ID: fmt.Sprintf("TP/X-%02d", i), Run: func(ctx context.Context, env tp.Env) tp.Outcome {
			if hook != nil {
				hook(ctx, i)
			}
			seed := fmt.Sprint(env.Seed)
			return tp.Outcome{
				Verdict: tp.Pass, Basis: tp.Standard, Notes: []string{seed}, AirTime: time.Second,
				Log: []tp.Entry{{Name: seed}}, Trace: []tp.Packet{{Data: []byte(seed)}},
			}
		}})
	}
	return []tp.Suite{suite}
}

func ignore(Event) {}

func mustRun(t *testing.T, suites []tp.Suite, o Options) report.Summary {
	t.Helper()
	if o.Out == "" {
		o.Out = t.TempDir()
	}
	o.Jobs = max(o.Jobs, 1)
	summary, err := Run(t.Context(), suites, o, ignore)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func sameFiles(t *testing.T, want, got report.Summary) {
	t.Helper()
	for _, name := range []string{"results.json", "junit.xml", "report.html", "trace.pcapng"} {
		a, errA := os.ReadFile(filepath.Join(want.Folder, name))
		b, errB := os.ReadFile(filepath.Join(got.Folder, name))
		if diff := cmp.Diff(string(a), string(b)); diff != "" || errA != nil || errB != nil {
			t.Errorf("%s: %v, %v\n%s", name, errA, errB, diff)
		}
	}
}

func TestJobsChangeNoFile(t *testing.T) {
	// Each case waits for the next, so they need all jobs and end in reverse.
	const n = 5
	var ended [n + 1]chan struct{}
	for i := range ended {
		ended[i] = make(chan struct{})
	}
	close(ended[n])
	reversed := numbered(n, func(_ context.Context, i int) { <-ended[i+1] })
	got, err := Run(t.Context(), reversed, Options{Out: t.TempDir(), Jobs: n}, func(e Event) {
		if f, ok := e.(Finished); ok {
			close(ended[f.Task])
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	sameFiles(t, mustRun(t, numbered(n, nil), Options{Jobs: 1}), got)
}

func TestSeedOfACaseFollowsFromRunSeedAndIDAlone(t *testing.T) {
	suites := numbered(4, nil)
	whole := mustRun(t, suites, Options{}).Results
	share := mustRun(t, suites, Options{Settings: report.Settings{Shard: "2/2"}}).Results
	if diff := cmp.Diff([]report.Result{whole[1], whole[3]}, share); diff != "" {
		t.Error(diff)
	}
	seeds := map[string]bool{}
	for _, r := range slices.Concat(whole, mustRun(t, suites, Options{Settings: report.Settings{Seed: 2}}).Results) {
		seeds[r.Notes[0]] = true
	}
	if len(seeds) != 8 {
		t.Errorf("4 cases at 2 seeds got %d different seeds", len(seeds))
	}
}

func TestResumeAfterAKillAtAnyPoint(t *testing.T) {
	const n = 4
	// A copy of the folder is what a kill at that moment would leave.
	out := t.TempDir()
	var remains []string
	whole, err := Run(t.Context(), numbered(n, nil), Options{Out: out, Jobs: 2}, func(e Event) {
		switch e.(type) {
		case Planned, Finished:
			remains = append(remains, t.TempDir())
			if err := os.CopyFS(remains[len(remains)-1], os.DirFS(out)); err != nil {
				t.Error(err)
			}
		}
	})
	if err != nil || len(remains) != n+1 {
		t.Fatal(len(remains), err)
	}
	for stored, folder := range remains {
		ran := 0
		got := mustRun(t, numbered(n, func(context.Context, int) { ran++ }), Options{Out: folder, Resume: true})
		if ran != n-stored {
			t.Errorf("%d cases ran with %d stored", ran, stored)
		}
		sameFiles(t, whole, got)
	}
}

func TestCaseCutShortIsNotStored(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var ran sync.Map
	suites := numbered(6, func(ctx context.Context, i int) {
		ran.Store(i, true)
		if i == 2 {
			cancel()
		}
		if i != 1 {
			<-ctx.Done()
		}
	})
	got, err := Run(ctx, suites, Options{Out: t.TempDir(), Jobs: 2}, ignore)
	if err != nil {
		t.Fatal(err)
	}
	if len(got.Results) != 1 || got.Results[0].ID != "TP/X-01" || len(got.Pending) != 5 || got.Verdict() != tp.Inconclusive {
		t.Errorf("got %+v", got.Run)
	}
	if _, ok := ran.Load(3); ok {
		t.Error("a case started after the end")
	}
}

func TestResumeRefusesOtherSettings(t *testing.T) {
	suites := numbered(2, nil)
	out := mustRun(t, suites, Options{}).Folder
	for want, settings := range map[string]report.Settings{
		"--seed was 0 and is now 9":               {Seed: 9},
		"--fault was not set and is now bug":      {Fault: "bug"},
		"--record was not set and is now set":     {Record: true},
		"--shard was not set and is now 1/2":      {Shard: "1/2"},
		"version was not set and is now v2":       {Version: "v2"},
		"pics.fake.a was not set and is now true": {PICS: map[string]tp.PICS{"fake": {"a": true}}},
		"leaves out TP/X-01":                      {Patterns: []string{"TP/X-00"}},
	} {
		_, err := Run(t.Context(), suites, Options{Settings: settings, Out: out, Resume: true, Jobs: 1}, ignore)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestResumeMayWidenTheSelection(t *testing.T) {
	suites := numbered(3, nil)
	out := mustRun(t, suites, Options{Settings: report.Settings{Patterns: []string{"TP/X-01"}}}).Folder
	sameFiles(t, mustRun(t, suites, Options{}), mustRun(t, suites, Options{Out: out, Resume: true}))
}

func TestFailedWriteStopsTheRun(t *testing.T) {
	out := t.TempDir()
	if err := os.WriteFile(filepath.Join(out, "logs"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	ran := 0
	_, err := Run(t.Context(), numbered(3, func(context.Context, int) { ran++ }), Options{Out: out, Jobs: 1}, ignore)
	if err == nil || ran != 1 {
		t.Errorf("%d cases ran, error %v", ran, err)
	}
}

// BenchmarkRun measures the cost of storing and reporting all suites' worth of
// purposes, with 200 log entries and packets each.
func BenchmarkRun(b *testing.B) {
	outcome := tp.Outcome{
		Verdict: tp.Pass,
		Log:     slices.Repeat([]tp.Entry{{Name: "BL-DATA", Detail: strings.Repeat("x", 100)}}, 200),
		Trace:   slices.Repeat([]tp.Packet{{Data: make([]byte, 80)}}, 200),
	}
	suites := numbered(526, nil)
	for i := range suites[0].Cases {
		suites[0].Cases[i].Run = func(context.Context, tp.Env) tp.Outcome { return outcome }
	}
	for b.Loop() {
		if _, err := Run(b.Context(), suites, Options{Out: b.TempDir(), Jobs: 2}, ignore); err != nil {
			b.Fatal(err)
		}
	}
}
