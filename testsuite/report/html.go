package report

import (
	"cmp"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/pmrbench/pmrbench/internal/view"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

//go:embed html
var templates embed.FS

// maxText bounds a reason, a note or a setting.
const maxText = 1500

// page is what the templates see.
type page struct {
	Run
	All       group    // purposes and RF figures
	Totals    []group  // failures first
	Attention []Result // what failed or stayed open, failures first
	Troubled  []Result // the purposes among that
	Groups    []group  // the other purposes
	Simulated []string // the suites that met no real handset
	Answers   picsTable
	Digest    string // of results.json
	Style     template.CSS

	folder *Folder
	room   int // see allot
}

type group struct {
	Suite, Name string
	Rows        []Result
}

// tally is how many rows have a verdict.
type tally struct {
	Verdict tp.Verdict
	Count   int
}

// Counts has a tally for every verdict.
func (g group) Counts() (all []tally) {
	for _, v := range append(slices.Clip(verdicts), notRun) {
		all = append(all, tally{v, count(g.Rows, v)})
	}
	return all
}

// Verdict is the worst of the rows', or Skipped if nothing was tested.
func (g group) Verdict() tp.Verdict {
	if count(g.Rows, tp.Skipped) == len(g.Rows) {
		return tp.Skipped
	}
	return judge(g.Rows)
}

func (f *Folder) writeHTML(w io.Writer, r Run) error {
	t, err := template.New("report.tmpl").Funcs(template.FuncMap{
		"text":     func(value any) string { return view.Text(fmt.Sprint(value), maxText) },
		"anchor":   anchor,
		"drawings": Measurement.drawings,
		"sections": Settings.sections,
		"log":      func(id string) string { return filepath.ToSlash(logName(id)) },
	}).ParseFS(templates, "html/*")
	if err != nil {
		return err
	}
	stored, err := os.ReadFile(f.file(resultsFile))
	if err != nil {
		return err
	}
	p := &page{Run: r, Digest: fmt.Sprintf("%x", sha256.Sum256(stored)), Style: template.CSS(view.Style), folder: f}
	p.arrange()
	if err := p.survey(); err != nil {
		return err
	}
	return t.Execute(w, p)
}

// anchor is where the report has a row.
func anchor(r Result) string {
	if r.Suite == rfSuite {
		return rfSuite
	}
	return fileName(r.ID)
}

// severity is lowest for what a reader must see first.
func severity(v tp.Verdict) int {
	switch v {
	case tp.Fail:
		return 0
	case tp.Inconclusive, tp.Error:
		return 1
	}
	return 2
}

func isTrouble(r Result) bool { return severity(r.Verdict) < severity(tp.Pass) }

func (p *page) arrange() {
	troubled := func(rows []Result) []Result {
		rows = slices.DeleteFunc(rows, func(r Result) bool { return !isTrouble(r) })
		slices.SortStableFunc(rows, func(a, b Result) int { return cmp.Compare(severity(a.Verdict), severity(b.Verdict)) })
		return rows
	}
	p.All.Rows, p.Totals = p.rows(), grouped(p.rows())
	slices.SortStableFunc(p.Totals, func(a, b group) int { return cmp.Compare(severity(a.Verdict()), severity(b.Verdict())) })
	p.Attention, p.Troubled = troubled(p.rows()), troubled(p.purposes())
	p.Groups = grouped(slices.DeleteFunc(p.purposes(), isTrouble))
	for _, row := range p.purposes() {
		if !p.isReal(row.Suite) && !slices.Contains(p.Simulated, row.Suite) {
			p.Simulated = append(p.Simulated, row.Suite)
		}
	}
}

func grouped(rows []Result) (groups []group) {
	for _, row := range rows {
		i := slices.IndexFunc(groups, func(g group) bool { return g.Suite == row.Suite && g.Name == row.group() })
		if i < 0 {
			i = len(groups)
			groups = append(groups, group{Suite: row.Suite, Name: row.group()})
		}
		groups[i].Rows = append(groups[i].Rows, row)
	}
	return groups
}

// Lead is the row of a group that a reader is sent to.
func (g group) Lead() Result {
	return slices.MinFunc(g.Rows, func(a, b Result) int { return cmp.Compare(severity(a.Verdict), severity(b.Verdict)) })
}

// survey reads every log once, for the PICS and the room that its chart needs.
func (p *page) survey() error {
	var demands []demand
	p.Answers = picsTable{}
	for _, r := range p.Results {
		log, err := p.folder.loadLog(r.ID)
		if err != nil {
			return err
		}
		p.Answers.add(r.Suite, log.PICS, false)
		demands = append(demands, demand{chartSize(view.NewSequence(log.Entries)), weight(r)})
	}
	for suite, declared := range p.PICS {
		p.Answers.add(suite, declared, true)
	}
	p.room = allot(demands)
	return nil
}

func weight(r Result) int {
	if isTrouble(r) {
		return troubleWeight
	}
	return 1
}

// detail is a purpose with its chart.
type detail struct {
	Result
	Open     bool
	Chart    []chartRow
	Length   int      // of the whole log
	Specific []string // the answers that are not the same for the whole suite
}

// Detail reads a purpose's log when the template comes to it.
func (p *page) Detail(r Result) (detail, error) {
	if r.Verdict == notRun {
		return detail{Result: r}, nil
	}
	log, err := p.folder.loadLog(r.ID)
	chart := excerpt(view.NewSequence(log.Entries), min(p.room*weight(r), oneChart))
	return detail{r, isTrouble(r), chart, len(log.Entries), p.Answers.specific(r.Suite, log.PICS)}, err
}
