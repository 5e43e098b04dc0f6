package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

type fakeRig struct {
	tp.Radio
	releases, lastsFor int
}

func (r *fakeRig) Release() error {
	if r.releases++; r.releases > r.lastsFor {
		return errors.New("unplugged")
	}
	return nil
}

type fakeUser struct{ upper.Tester }

var (
	passed    = tp.Outcome{Verdict: tp.Pass, AirTime: time.Second, Log: []tp.Entry{{Name: "sound"}}}
	failed    = tp.Outcome{Verdict: tp.Fail, Reason: "wrong"}
	disturbed = tp.Outcome{Verdict: tp.Inconclusive, Reason: "late", Disturbed: true, AirTime: time.Second, Log: []tp.Entry{{Name: "cut short"}}}
)

// scripted is a case that gives one outcome after the other.
func scripted(id string, outcomes ...tp.Outcome) tp.Case {
	return tp.Case{ID: id, Run: func(_ context.Context, env tp.Env) (o tp.Outcome) {
		if o, outcomes = outcomes[0], outcomes[1:]; env.Radio == nil || env.User == nil {
			panic("the case has no rig or no user")
		}
		return o
	}}
}

func runLinked(t *testing.T, link Link, suites ...tp.Suite) (summary report.Summary, warnings string, err error) {
	link.User, link.Through = fakeUser{}, "a test's rig"
	o := Options{Out: t.TempDir(), Jobs: 8, Links: map[string]Link{suites[0].Name: link}}
	summary, err = Run(t.Context(), suites, o, func(e Event) {
		if w, ok := e.(Warning); ok {
			warnings += w.Text
		}
	})
	return summary, warnings, err
}

func outline(s report.Summary) (text string) {
	for _, r := range s.Results {
		text += fmt.Sprintf("%s %s %d; ", r.ID, r.Verdict, len(r.Notes))
	}
	return fmt.Sprintf("%s%d pending", text, len(s.Pending))
}

func TestADisturbedCaseIsTriedOnceMore(t *testing.T) {
	rig := &fakeRig{lastsFor: 99}
	linked := tp.Suite{Name: "real", Caveat: "Mind the <gap>.", Cases: []tp.Case{
		scripted("A", disturbed, passed), scripted("B", disturbed, disturbed), scripted("C", failed), scripted("D"),
	}}
	simulated := tp.Suite{Name: "other", Cases: []tp.Case{{ID: "E", Description: "Read so.", Run: func(_ context.Context, env tp.Env) tp.Outcome {
		if env.Radio != nil || env.User != nil {
			return failed
		}
		return tp.Outcome{Verdict: tp.Pass, Steps: []tp.Step{{Number: "7a", Title: "Floor granted"}}}
	}}}}
	summary, warnings, err := runLinked(t, Link{Rig: rig}, linked, simulated)
	// The rig is released after D's panic too.
	if got, want := outline(summary), "A pass 1; B inconclusive 1; C fail 0; D error 0; E pass 0; 0 pending"; err != nil || got != want || rig.releases != 6 {
		t.Fatalf("got %s, %v and %d releases, want %s", got, err, rig.releases, want)
	}
	page, err := os.ReadFile(summary.Report)
	for _, want := range []string{
		"Suite real ran against a real handset", "Mind the &lt;gap&gt;.", "Suite other ran against pmrbench's simulated",
		"cut short", "second attempt", "sound", "Read so.", "<td>7a</td><td>Floor granted</td>",
	} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the report lacks %q (%v)", want, err)
		}
	}
	if !strings.Contains(warnings, linked.Caveat) {
		t.Errorf("got the warnings %q, want the caveat", warnings)
	}
}

func TestALostRigEndsTheRun(t *testing.T) {
	for want, second := range map[string]tp.Outcome{"A pass 0; 2 pending": disturbed, "A pass 0; B fail 0; 1 pending": failed} {
		suite := tp.Suite{Name: "real", Cases: []tp.Case{scripted("A", passed), scripted("B", second), scripted("C", passed)}}
		summary, _, err := runLinked(t, Link{Rig: &fakeRig{lastsFor: 1}}, suite)
		if got := outline(summary); !errors.Is(err, ErrRigLost) || got != want || summary.Report == "" {
			t.Errorf("got %s and %v, want %s", got, err, want)
		}
	}
}

func TestARealHandsetHasOnePICS(t *testing.T) {
	rare := &tp.Option{Name: "rare"}
	needs, shuns := scripted("A"), scripted("B", failed)
	needs.Select, shuns.Select = rare, tp.Not(rare)
	suite := tp.Suite{Name: "real", Options: []*tp.Option{rare}, Cases: []tp.Case{needs, shuns}}
	summary, _, err := runLinked(t, Link{Rig: &fakeRig{lastsFor: 99}, Doubt: "the rig is slow"}, suite)
	if got, want := outline(summary), "A skipped 0; B inconclusive 0; 0 pending"; err != nil || got != want {
		t.Fatalf("got %s and %v, want %s", got, err, want)
	}
	if a, b := summary.Results[0].Reason, summary.Results[1].Reason; !strings.Contains(a, "pics.real.rare is not set") || b != "wrong; but the rig is slow" {
		t.Errorf("got the reasons %q and %q", a, b)
	}
}
