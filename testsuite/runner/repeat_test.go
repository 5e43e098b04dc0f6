package runner

import (
	"slices"
	"strings"
	"testing"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func TestAnUnsureVerdictMustRepeat(t *testing.T) {
	outcomes := map[rune]tp.Outcome{
		'P': {Verdict: tp.Pass},
		'p': {Verdict: tp.Pass, Unsure: "sent once"},
		'q': {Verdict: tp.Pass, Unsure: "a wrong CRC", AirErrors: true},
		'F': {Verdict: tp.Fail, Reason: "wrong"},
		's': {Verdict: tp.Fail, Reason: "silent", Unsure: "may be lost"},
		'a': {Verdict: tp.Fail, Reason: "wrong", Check: "a", Unsure: "a wrong CRC", AirErrors: true},
		'b': {Verdict: tp.Fail, Reason: "late", Check: "b", Unsure: "a wrong CRC", AirErrors: true},
		'z': {Verdict: tp.Fail, Reason: "wrong", Unsure: "a wrong CRC", AirErrors: true, Final: true},
		'I': {Verdict: tp.Inconclusive, Reason: "no user"},
		'i': {Verdict: tp.Inconclusive, Reason: "not reached", Unsure: "a wrong CRC", AirErrors: true},
	}
	const differs = "inconclusive: wrong; but that did not repeat: attempt "
	for script, want := range map[string]string{
		"P": "pass", "pp": "pass", "qpqp": "pass", "iP": "pass",
		"F": "fail: wrong", "sss": "fail: silent", "aaaaa": "fail: wrong", "aibaaaa": "fail: wrong", "aF": "fail: wrong",
		"aP": differs + "1 failed and attempt 2 passed", "aaaaP": differs + "1 failed and attempt 5 passed",
		"pa": differs + "2 failed and attempt 1 passed", "I": "inconclusive: no user", "iii": "inconclusive: not reached",
		"qiii":     "inconclusive: silence proves nothing: a wrong CRC",
		"abababab": "inconclusive: wrong; but that did not repeat often enough to count, and a wrong CRC",
		"z":        "inconclusive: wrong; but that did not repeat often enough to count, and a wrong CRC",
	} {
		got := repeat(t.Context(), tp.Env{}, func(env tp.Env) attempt {
			a := attempt{Outcome: outcomes[rune(script[env.Attempt])]}
			a.Log, a.AirTime = []tp.Entry{{Name: "step"}}, 1
			return a
		})
		if verdict := strings.TrimSuffix(string(got.Verdict)+": "+got.Reason, ": "); verdict != want {
			t.Errorf("%s: got %q, want %q", script, verdict, want)
		}
		steps := slices.DeleteFunc(got.Log, func(e tp.Entry) bool { return e.Name != "step" })
		if n := len(script); len(steps) != n || len(got.Notes) != n-1 || int(steps[n-1].At) != n-1 {
			t.Errorf("%s: got the steps %v and the notes %q, want those of every attempt", script, steps, got.Notes)
		}
	}
}

func TestAFreeOptionYieldsToTheDeclaredAnswer(t *testing.T) {
	free, declared := &tp.Option{Name: "free"}, &tp.Option{Name: "declared"}
	both := []*tp.Option{free, declared}
	seen := map[bool]bool{}
	for seed := range uint64(16) {
		got, _ := Case{Case: tp.Case{Free: both}, Suite: &tp.Suite{Options: both}}.pics(tp.PICS{"declared": false}, seed)
		if seen[got["free"]] = true; got["declared"] {
			t.Errorf("seed %d overrules the PICS", seed)
		}
	}
	if len(seen) != 2 {
		t.Errorf("the free option was always %v", seen)
	}
}
