// Package report keeps a run's results in a folder, writes the JUnit and CSV files,
// the HTML report and the trace from what is stored there, and compares two runs.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// schema rises when a field of results.json changes its meaning or goes away.
const schema = 1

// verdicts is the order in which counts are shown.
var verdicts = []tp.Verdict{tp.Pass, tp.Fail, tp.Inconclusive, tp.Error, tp.Skipped}

// Run is the content of results.json. It holds no wall-clock time, so equal
// runs give equal files.
type Run struct {
	Settings
	Results []Result  `json:"results"`
	Pending []Purpose `json:"pending"` // selected, but not run yet
	// RF holds the run's measurements. Their figures count towards its verdict.
	RF []Measurement `json:"rf,omitempty"`
}

// Purpose names a test purpose.
type Purpose struct {
	ID          string `json:"id"`
	Suite       string `json:"suite"`
	Title       string `json:"title"`
	Ref         string `json:"ref"`
	Description string `json:"description,omitempty"`
}

// Result is the verdict on one purpose.
type Result struct {
	Purpose
	Verdict    tp.Verdict `json:"verdict"`
	Reason     string     `json:"reason"`
	Phase      tp.Phase   `json:"phase"`
	Basis      tp.Basis   `json:"basis"`
	Notes      []string   `json:"notes"`
	AirSeconds float64    `json:"air_seconds"`
	Steps      []tp.Step  `json:"steps,omitempty"`
}

// notRun stands for a pending purpose, so that half a run does not look green.
const notRun tp.Verdict = "not run"

// purposes is the results, followed by the pending purposes.
func (r Run) purposes() []Result {
	rows := slices.Clone(r.Results)
	for _, p := range r.Pending {
		rows = append(rows, Result{Purpose: p, Verdict: notRun, Reason: "the run stopped before this purpose ended"})
	}
	return rows
}

// rows is the purposes, followed by the RF figures.
func (r Run) rows() []Result {
	rows := r.purposes()
	for _, m := range r.RF {
		rows = append(rows, m.rows()...)
	}
	return rows
}

// Count returns how many purposes ended with v.
func (r Run) Count(v tp.Verdict) int { return count(r.Results, v) }

func count(rows []Result, v tp.Verdict) int {
	n := 0
	for _, row := range rows {
		if row.Verdict == v {
			n++
		}
	}
	return n
}

// Verdict judges the whole run: Fail if a purpose or an RF figure failed, else
// Inconclusive if one stayed open, else Pass.
func (r Run) Verdict() tp.Verdict { return judge(r.rows()) }

func judge(rows []Result) tp.Verdict {
	switch {
	case count(rows, tp.Fail) > 0:
		return tp.Fail
	case slices.ContainsFunc(rows, func(r Result) bool { return isOpen(r.Verdict) }):
		return tp.Inconclusive
	}
	return tp.Pass
}

func isOpen(v tp.Verdict) bool { return v == tp.Inconclusive || v == tp.Error || v == notRun }

// AirSeconds is the air time of all purposes together.
func (r Run) AirSeconds() float64 {
	sum := 0.0
	for _, result := range r.Results {
		sum += result.AirSeconds
	}
	return sum
}

// group is the identifier without its last part.
func (p Purpose) group() string {
	separators := "/_"
	if p.Suite == rfSuite {
		separators = "/"
	}
	return p.ID[:max(0, strings.LastIndexAny(p.ID, separators))]
}

func encodeRun(r Run) ([]byte, error) {
	// Scripts iterate over the lists, so none is null.
	r.Patterns = orEmpty(r.Patterns)
	r.Pending, r.Real = orEmpty(r.Pending), orEmpty(r.Real)
	r.Results = orEmpty(slices.Clone(r.Results))
	for i := range r.Results {
		r.Results[i].Notes = orEmpty(r.Results[i].Notes)
	}
	data, err := json.MarshalIndent(struct {
		Schema int `json:"schema"`
		Run
	}{schema, r}, "", "  ")
	return append(data, '\n'), err
}

func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

func decodeRun(data []byte) (Run, error) {
	// The number comes first: a newer file need not fit this version's types.
	var head struct{ Schema int }
	if err := json.Unmarshal(data, &head); err != nil {
		return Run{}, damaged(err)
	}
	if head.Schema > schema {
		return Run{}, fmt.Errorf("has schema %d, and this pmrbench reads only %d: use a newer one", head.Schema, schema)
	}
	var r Run
	if err := json.Unmarshal(data, &r); err != nil {
		return Run{}, damaged(err)
	}
	if head.Schema != schema || r.Results == nil {
		return Run{}, errors.New(`is not a pmrbench results file: it lacks "schema" or "results"`)
	}
	seen := map[string]bool{}
	for i, result := range r.Results {
		switch {
		case result.ID == "":
			return Run{}, fmt.Errorf("is damaged: result %d has no id", i+1)
		case seen[result.ID]:
			return Run{}, fmt.Errorf("is damaged: %s has two results", result.ID)
		case !slices.Contains(verdicts, result.Verdict):
			return Run{}, fmt.Errorf("is damaged: %s has the unknown verdict %q", result.ID, result.Verdict)
		}
		seen[result.ID] = true
	}
	return r, nil
}

// damaged words a JSON error without the names of Go types.
func damaged(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("is damaged: unexpected %s at byte %d", wrong.Value, wrong.Offset)
	}
	return fmt.Errorf("is damaged: %w", err)
}
