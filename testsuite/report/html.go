package report

import (
	_ "embed" // for the template
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

//go:embed report.html.tmpl
var pageSource string

// page is what the template sees.
type page struct {
	Run
	Verdicts  []tp.Verdict
	Keys      map[string]string
	Attention []Result // the purposes that failed or stayed open
	Groups    []group
	Simulated []string // the suites that met no real handset
	folder    *Folder
}

type group struct {
	Suite, Name string
	Rows        []Result
}

func (f *Folder) writeHTML(w io.Writer, r Run) error {
	t, err := template.New(htmlFile).Funcs(template.FuncMap{
		// Escaping makes markup harmless, but leaves control characters and
		// direction overrides at work.
		"text":   func(value any) string { return console.Line(fmt.Sprint(value)) },
		"lines":  func(s string) []string { return strings.FieldsFunc(s, func(r rune) bool { return r == '\n' }) },
		"anchor": fileName,
	}).Parse(pageSource)
	if err != nil {
		return err
	}
	p := &page{Run: r, Verdicts: verdicts, Keys: r.keys(), folder: f}
	for _, row := range r.rows() {
		p.add(row)
	}
	return t.Execute(w, p)
}

func (p *page) add(row Result) {
	if !p.IsReal(row.Suite) && !slices.Contains(p.Simulated, row.Suite) {
		p.Simulated = append(p.Simulated, row.Suite)
	}
	if row.Verdict == tp.Fail || row.Verdict == tp.Inconclusive || row.Verdict == tp.Error {
		p.Attention = append(p.Attention, row)
	}
	i := slices.IndexFunc(p.Groups, func(g group) bool { return g.Suite == row.Suite && g.Name == row.group() })
	if i < 0 {
		i = len(p.Groups)
		p.Groups = append(p.Groups, group{Suite: row.Suite, Name: row.group()})
	}
	p.Groups[i].Rows = append(p.Groups[i].Rows, row)
}

// Log reads a purpose's log when the template comes to it.
func (p *page) Log(r Result) (Log, error) {
	if r.Verdict == notRun {
		return Log{}, nil
	}
	return p.folder.loadLog(r.ID)
}
