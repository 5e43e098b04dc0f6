package tp_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

type bench struct {
	now   time.Duration
	doubt string
	err   error
}

func (b *bench) Step() error        { b.now += time.Second; return b.err }
func (b *bench) Now() time.Duration { return b.now }
func (b *bench) Where() string      { return b.now.String() }
func (b *bench) Doubt() string      { return b.doubt }

func TestVerdicts(t *testing.T) {
	nothing := func(*tp.T) {}
	wait := func(t *tp.T) { t.Wait(2 * time.Second) }
	fail := func(t *tp.T) { wait(t); t.Failf("got %d", 1) }
	for name, c := range map[string]struct {
		bench          bench
		preamble, body func(*tp.T)
		verdict        tp.Verdict
		phase          tp.Phase
		reason         string
	}{
		"pass":             {bench{}, wait, wait, tp.Pass, "", ""},
		"fail":             {bench{}, wait, fail, tp.Fail, tp.Body, "got 1 (4s)"},
		"fail in preamble": {bench{}, fail, nothing, tp.Inconclusive, tp.Preamble, "initial state not reached: got 1 (2s)"},
		"fail in doubt":    {bench{doubt: "noise"}, nothing, fail, tp.Inconclusive, tp.Body, "got 1 (2s); but noise"},
		"pass in doubt":    {bench{doubt: "noise"}, nothing, wait, tp.Pass, "", ""},
		"silence in doubt": {bench{doubt: "noise"}, nothing, (*tp.T).TrustSilence, tp.Inconclusive, tp.Body, "silence proves nothing: noise (0s)"},
		"lost samples":     {bench{err: errors.New("overrun")}, nothing, fail, tp.Inconclusive, tp.Body, "overrun (1s)"},
		"assumption": {bench{}, nothing, func(t *tp.T) { t.Assume("no stimulus", func() { fail(t) }) },
			tp.Inconclusive, tp.Body, "no stimulus: got 1 (2s)"},
		"after an assumption": {bench{}, nothing, func(t *tp.T) { t.Assume("no stimulus", func() {}); fail(t) },
			tp.Fail, tp.Body, "got 1 (2s)"},
		"guard time": {bench{}, nothing, func(t *tp.T) { t.Wait(time.Hour) },
			tp.Inconclusive, tp.Body, "the guard time of 1m0s ran out (1m0s)"},
		"defect":            {bench{}, nothing, func(*tp.T) { panic("oops") }, tp.Error, tp.Body, "defect in the purpose or the tester: oops"},
		"fail in postamble": {bench{}, nothing, func(t *tp.T) { t.Postamble(func() { fail(t) }) }, tp.Pass, "", ""},
	} {
		run := tp.NewT(&c.bench, tp.Env{})
		got := run.Execute(t.Context(), time.Minute, tp.Script{Preamble: func() { c.preamble(run) }, Body: func() { c.body(run) }})
		if got.Verdict != c.verdict || got.Phase != c.phase || got.Reason != c.reason {
			t.Errorf("%s: got %s in %q: %q; want %s in %q: %q", name, got.Verdict, got.Phase, got.Reason, c.verdict, c.phase, c.reason)
		}
	}
}

func TestPostamblesRunAfterAFailLastFirst(t *testing.T) {
	run := tp.NewT(&bench{}, tp.Env{})
	var order []int
	got := run.Execute(t.Context(), time.Minute, tp.Script{
		Preamble: func() { run.Postamble(func() { run.Tick(); order = append(order, 1) }) },
		Body: func() {
			run.Postamble(func() { order = append(order, 2); run.Failf("stuck") })
			run.Provisional("invented")
			run.Adapted("moved")
			run.Failf("wrong")
		},
	})
	if !slices.Equal(order, []int{2, 1}) || got.Reason != "wrong (0s)" || got.AirTime != time.Second {
		t.Errorf("postambles %v, reason %q, air time %v", order, got.Reason, got.AirTime)
	}
	if want := []string{"invented", "moved", "postamble: stuck (0s)"}; got.Basis != tp.Provisional || !slices.Equal(got.Notes, want) {
		t.Errorf("basis %s with %q, want provisional with %q", got.Basis, got.Notes, want)
	}
}

func TestCancellationStopsTheBench(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	run := tp.NewT(&bench{}, tp.Env{})
	got := run.Execute(ctx, time.Hour, tp.Script{
		Preamble: func() { run.Postamble(run.Tick) },
		Body:     func() { run.Tick(); cancel(); run.Wait(time.Minute) },
	})
	if got.Verdict != tp.Inconclusive || got.AirTime != time.Second {
		t.Errorf("got %s after %v, want inconclusive after 1s", got.Verdict, got.AirTime)
	}
}
