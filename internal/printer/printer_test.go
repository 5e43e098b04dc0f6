package printer

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/runner"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func failed(task int, id, reason string) runner.Event {
	return runner.Finished{Task: task, Result: report.Result{Purpose: report.Purpose{ID: id}, Verdict: tp.Fail, Reason: reason}}
}

func TestLinesComeInListOrderAndStayText(t *testing.T) {
	var out, log strings.Builder
	p := New(&out, &log)
	check := func(want ...string) {
		t.Helper()
		if diff := cmp.Diff(strings.Join(want, " "), strings.Join(strings.Fields(out.String()), " ")); diff != "" {
			t.Fatal(diff)
		}
	}
	p.Event(runner.Planned{Tasks: 4})
	p.Event(failed(1, "B", "x\npass\x1b[2J"))
	p.Event(failed(3, "D", "z"))
	check()
	p.Event(failed(0, "A", "y"))
	check("fail A y", `fail B x\npass\x1b[2J`)
	p.Event(runner.Started{Task: 2, ID: "C"})
	if got, want := p.progress(), "[###############     ] 3/4  C"; got != want {
		t.Errorf("progress %q, want %q", got, want)
	}
	// The third task was cut short, which must not hide the fourth.
	p.Flush()
	check("fail A y", `fail B x\npass\x1b[2J`, "fail D z")
}
