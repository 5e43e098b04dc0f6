package internal_test

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/config"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var update = flag.Bool("update", false, "write docs/purposes.md again")

const purposesPreface = `# Test purposes

Generated from the code by ` + "`go test ./internal -run Purposes -update`" + `; do not edit.

A purpose runs if the PICS satisfies its selection; an empty one selects every handset. The basis is that of a run against the reference handset
with the default profile: ` + "`standard`, `adapted`" + ` to today's edition, or ` + "`provisional`" + `. The faults are those of the reference handset that must make it fail;
` + "`pmrbench list --faults`" + ` describes them.
`

func TestThePageOfPurposesIsCurrent(t *testing.T) {
	const path = "../docs/purposes.md"
	c, err := config.Load("", config.Suites())
	if err != nil {
		t.Fatal(err)
	}
	// The reference handset needs less, and waiting is most of what a run costs.
	c.TETRA.PIXIT.ScanTime, c.TETRA.PIXIT.ReselectionTime, c.TETRA.PIXIT.ResponseTime = 5*time.Second, 20*time.Second, 2*time.Second
	suites, err := c.Build()
	if err != nil {
		t.Fatal(err)
	}
	sections := make([]string, len(suites))
	var running sync.WaitGroup
	for i, suite := range suites {
		running.Go(func() { sections[i] = describeSuite(t, suite) })
	}
	running.Wait()
	page := purposesPreface + strings.Join(sections, "")
	if *update && !t.Failed() {
		if err := os.WriteFile(path, []byte(page), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := os.ReadFile(path)
	if diff := cmp.Diff(string(stored), page); err != nil || diff != "" {
		t.Errorf("docs/purposes.md is out of date (%v); run this test with -update:\n%s", err, diff)
	}
}

// describeSuite has a table for each group, in the order of the list.
func describeSuite(t *testing.T, suite tp.Suite) string {
	var groups []string
	rows, bases := map[string]string{}, map[tp.Basis]int{}
	for _, c := range suite.Cases {
		group := groupOf(c.ID)
		if rows[group] == "" {
			groups = append(groups, group)
		}
		selection, basis := "", basisOf(t, suite, c)
		if bases[basis]++; c.Select != nil {
			selection = c.Select.String()
		}
		rows[group] += fmt.Sprintf("| %s | %s | %s | %s | %s |\n",
			c.ID, strings.ReplaceAll(c.Title, "|", `\|`), selection, basis, strings.Join(c.Faults, ", "))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\n## Suite %s\n\n%d purposes: %d standard, %d adapted, %d provisional.\n",
		suite.Name, len(suite.Cases), bases[tp.Standard], bases[tp.Adapted], bases[tp.Provisional])
	for _, group := range groups {
		if group != "" {
			fmt.Fprintf(&text, "\n### %s\n", group)
		}
		fmt.Fprintf(&text, "\n| Purpose | Title | Selection | Basis | Faults |\n|---|---|---|---|---|\n%s", rows[group])
	}
	return text.String()
}

// groupOf is the start of an identifier, down to its protocol or procedure.
func groupOf(id string) string {
	parts := strings.Split(id, "/")
	parts = parts[:min(len(parts)-1, 4)]
	for i, part := range parts {
		if i > 1 && slices.Contains([]string{"CA", "BV", "BI", "TI"}, part) {
			return strings.Join(parts[:i], "/")
		}
	}
	return strings.Join(parts, "/")
}

func basisOf(t *testing.T, suite tp.Suite, c tp.Case) tp.Basis {
	pics, _ := tp.PICS{}.Satisfy(c.Select)
	pics, _ = pics.Satisfy(c.Prefer)
	got := c.Run(t.Context(), tp.Env{Seed: 1, PICS: pics.Complete(suite.Options), Named: true})
	// A body may be left open for want of evidence from outside, such as a capture.
	if got.Verdict != tp.Pass && (got.Verdict != tp.Inconclusive || got.Phase == tp.Preamble) {
		t.Errorf("%s: %s: %s", c.ID, got.Verdict, got.Reason)
	}
	return got.Basis
}
