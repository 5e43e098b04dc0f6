package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/view"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// rfSuite stands for the suite of RF figures, where they are listed with purposes.
const rfSuite = "rf"

// Measurement is a set of RF figures against their limits, with its plots.
type Measurement struct {
	// Name is unique in its run. A figure is listed as RF/Name/quantity.
	Name string `json:"name"`
	rf.Report
	Series []Series `json:"series,omitempty"`
}

// Series is a further plot, such as timing error against time or error rate against level.
type Series struct {
	Title  string       `json:"title"`
	X      string       `json:"x"` // the labels of the axes, with their units
	Y      string       `json:"y"`
	Points [][2]float64 `json:"points"`
	Joined bool         `json:"joined"`
	Limits []float64    `json:"limits,omitempty"` // of y
}

// rows gives the figures as results. One that was not judged counts as skipped.
func (m Measurement) rows() []Result {
	row := func(name, title string) Result {
		return Result{Purpose: Purpose{ID: "RF/" + m.Name + "/" + name, Suite: rfSuite, Title: title}}
	}
	if len(m.Figures) == 0 {
		r := row("bursts", "something to measure")
		r.Verdict, r.Reason = tp.Inconclusive, "no burst was measured"
		return []Result{r}
	}
	var rows []Result
	for _, f := range m.Figures {
		r := row(string(f.Quantity), f.Name)
		reading := fmt.Sprintf("mean %s, worst %s, limit %s (%s)", f.Format(f.Mean), f.Format(f.Worst), cmp.Or(f.Limit(), "none"), f.Unit)
		if f.Bursts > 0 {
			r.Notes = append(r.Notes, reading)
		}
		if f.Indicative {
			r.Notes = append(r.Notes, "indicative")
		}
		switch f.Verdict {
		case rf.Pass:
			r.Verdict = tp.Pass
		case rf.Fail:
			r.Verdict, r.Reason = tp.Fail, f.Name+": "+reading
		default:
			r.Verdict, r.Reason = tp.Skipped, string(f.Verdict)+": "+f.Note
		}
		rows = append(rows, r)
	}
	return rows
}

func (m Measurement) drawings() (all []view.Drawing) {
	for _, s := range m.Series {
		all = append(all, view.Series(s.Title, s.X, s.Y, s.Points, s.Joined, s.Limits...))
	}
	if len(m.Constellation) > 0 {
		var points []view.Point
		for _, p := range m.Constellation {
			points = append(points, view.Point{float64(p[0]), float64(p[1])})
		}
		all = append(all, view.Constellation(points, !m.Air.GMSK()))
	}
	for _, p := range m.Profiles {
		title := fmt.Sprintf("Power profile, mean of %d %s", p.Bursts, p.Burst)
		all = append(all, view.Profile(title, view.Curve(p.First, p.Step, p.DB), maskLines(p.Mask)))
	}
	if s := m.Spectrum; s != nil {
		all = append(all, view.Spectrum(view.Curve(s.First, s.Step, s.DB), "dBc in 1 kHz"))
	}
	return all
}

// maskLines joins the ceilings that adjoin.
func maskLines(mask []rf.Ceiling) (lines [][]view.Point) {
	for i, c := range mask {
		if i == 0 || c.From != mask[i-1].To {
			lines = append(lines, nil)
		}
		last := &lines[len(lines)-1]
		*last = slices.Concat(*last, []view.Point{{float64(c.From), c.DBc}, {float64(c.To), c.DBc}})
	}
	return lines
}
