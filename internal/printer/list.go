package printer

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/runner"
)

// row is a line of a list: its fields as JSON, or its cells in a table.
type row interface{ cells() []string }

type purposeRow struct {
	ID        string   `json:"id"`
	Suite     string   `json:"suite"`
	Title     string   `json:"title"`
	Faults    []string `json:"faults"`
	Ref       string   `json:"ref"`
	Selection string   `json:"selection"`
}

func (r purposeRow) cells() []string { return []string{r.ID, r.Suite, r.Title} }

type faultRow struct {
	Name     string   `json:"name"`
	Suite    string   `json:"suite"`
	Help     string   `json:"help"`
	Purposes []string `json:"purposes"`
}

func (r faultRow) cells() []string { return []string{r.Name, r.Suite, r.Help} }

// Purposes lists the cases, one a line.
func Purposes(w io.Writer, cases []runner.Case, asJSON bool) error {
	var rows []row
	for _, c := range cases {
		r := purposeRow{ID: c.ID, Suite: c.Suite.Name, Title: c.Title, Faults: append([]string{}, c.Faults...), Ref: c.Ref}
		if c.Select != nil {
			r.Selection = c.Select.String()
		}
		rows = append(rows, r)
	}
	return list(w, rows, asJSON)
}

// Faults lists the faults that the cases name, one a line. If all of a suite's
// cases are given, it lists all of the suite's faults.
func Faults(w io.Writer, cases []runner.Case, asJSON bool) error {
	var rows []row
	for len(cases) > 0 {
		suite := cases[0].Suite
		n := 0
		for n < len(cases) && cases[n].Suite == suite {
			n++
		}
		for _, f := range suite.Faults {
			r := faultRow{f.Name, suite.Name, f.Help, []string{}}
			for _, c := range cases[:n] {
				if slices.Contains(c.Faults, f.Name) {
					r.Purposes = append(r.Purposes, c.ID)
				}
			}
			if len(r.Purposes) > 0 || n == len(suite.Cases) {
				rows = append(rows, r)
			}
		}
		cases = cases[n:]
	}
	return list(w, rows, asJSON)
}

func list(w io.Writer, rows []row, asJSON bool) error {
	if asJSON {
		encoder := json.NewEncoder(w)
		for _, r := range rows {
			if err := encoder.Encode(r); err != nil {
				return err
			}
		}
		return nil
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, r := range rows {
		cells := r.cells()
		for i := range cells {
			cells[i] = console.Line(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}
