package runner

import (
	"context"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func TestHandsetGetsDeclaredThenNeededThenPreferredAnswers(t *testing.T) {
	a, b, c := &tp.Option{Name: "a"}, &tp.Option{Name: "b"}, &tp.Option{Name: "c", Default: true}
	suite := &tp.Suite{Options: []*tp.Option{a, b, c}}
	for name, test := range map[string]struct {
		declared         tp.PICS
		selected, prefer tp.Condition
		want             tp.PICS
	}{
		"defaults":               {nil, nil, nil, tp.PICS{"a": false, "b": false, "c": true}},
		"needed and preferred":   {nil, tp.Not(c), a, tp.PICS{"a": true, "b": false, "c": false}},
		"needed alone":           {nil, a, nil, tp.PICS{"a": true, "b": false, "c": true}},
		"deselected":             {tp.PICS{"a": false}, tp.All(b, a), nil, nil},
		"need outranks wish":     {nil, a, tp.Not(a), tp.PICS{"a": true, "b": false, "c": true}},
		"wish picks alternative": {nil, tp.Any(a, b), tp.Not(a), tp.PICS{"a": false, "b": true, "c": true}},
		"wish granted in part":   {tp.PICS{"a": false}, nil, tp.All(a, b), tp.PICS{"a": false, "b": true, "c": true}},
	} {
		got, ok := Case{Case: tp.Case{Select: test.selected, Prefer: test.prefer}, Suite: suite}.pics(test.declared, 1)
		if diff := cmp.Diff(test.want, got); diff != "" || ok != (test.want != nil) {
			t.Errorf("%s: selected %t\n%s", name, ok, diff)
		}
	}
}

func TestDefectOfACaseIsAnError(t *testing.T) {
	for want, run := range map[string]func(context.Context, tp.Env) tp.Outcome{
		"panic: no slot":     func(context.Context, tp.Env) tp.Outcome { panic("no slot") },
		`unknown verdict ""`: func(context.Context, tp.Env) tp.Outcome { return tp.Outcome{} },
	} {
		got := Case{Case: tp.Case{Run: run}, Suite: &tp.Suite{}}.try(t.Context(), tp.Env{})
		if got.Verdict != tp.Error || !strings.Contains(got.Reason, want) {
			t.Errorf("got %s (%s), want error (%s)", got.Verdict, got.Reason, want)
		}
	}
}

func TestSelfTestFindsEveryKindOfWeakPurpose(t *testing.T) {
	pass, fail := tp.Outcome{Verdict: tp.Pass}, tp.Outcome{Verdict: tp.Fail, Phase: tp.Body}
	purpose := func(id string, sound, faulty tp.Outcome, faults ...string) tp.Case {
		return tp.Case{ID: id, Faults: faults, Run: func(_ context.Context, env tp.Env) tp.Outcome {
			if env.Fault == "bug" {
				return faulty
			}
			return sound
		}}
	}
	cases, err := Select([]tp.Suite{{Name: "s", Faults: []tp.Fault{{Name: "bug"}, {Name: "other"}}, Cases: []tp.Case{
		purpose("good", pass, fail, "bug"),
		purpose("always fails", fail, fail, "bug"),
		purpose("misses its second", pass, fail, "bug", "other"),
		purpose("fails late", pass, tp.Outcome{Verdict: tp.Fail, Phase: tp.Postamble}, "bug"),
		purpose("stays open", pass, tp.Outcome{Verdict: tp.Inconclusive, Phase: tp.Body, Reason: "noise"}, "bug"),
		purpose("no fault", pass, fail),
		purpose("typo", pass, fail, "bgu"),
	}}}, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	problems := map[string]string{}
	tally, err := SelfTest(t.Context(), cases, 1, 3, func(e Event) {
		if c, ok := e.(Checked); ok && c.Problem != "" {
			problems[c.ID] = c.Problem
		}
	})
	if err != nil || tally != (Tally{Passed: 9, Failed: 6}) {
		t.Errorf("got %+v, %v", tally, err)
	}
	if diff := cmp.Diff(map[string]string{
		"always fails":      "must pass on the sound handset, but gave fail in the body",
		"misses its second": "must fail in its body on other, but gave pass",
		"fails late":        "must fail in its body on bug, but gave fail in the postamble",
		"stays open":        "must fail in its body on bug, but gave inconclusive in the body: noise",
		"no fault":          "names no fault, so nothing shows that it can fail",
		"typo":              "names the fault bgu, which suite s does not have",
	}, problems); diff != "" {
		t.Error(diff)
	}
}
