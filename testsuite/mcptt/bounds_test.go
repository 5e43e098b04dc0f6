package mcptt

import (
	"testing"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func TestWarningsAreBounded(t *testing.T) {
	tester := prepare(t, DefaultConfig(), tp.Env{})
	for i := range 10 * maxNotes {
		tester.warnIf(true, "the port %05d", i)
	}
	if len(tester.notes) != maxNotes {
		t.Errorf("%d notes, want %d", len(tester.notes), maxNotes)
	}
}
