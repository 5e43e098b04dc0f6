package report

import (
	"fmt"
	"io"
)

// Summary is what Publish found and wrote.
type Summary struct {
	Run
	Folder   string
	Report   string // the path of the HTML report
	Warnings []string
}

// Publish writes the JUnit and CSV files, the HTML report and the trace from what
// is stored. It holds one purpose's log in memory at a time.
func (f *Folder) Publish() (Summary, error) {
	r, err := f.Load()
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{Run: r, Folder: f.Path, Report: f.file(htmlFile)}
	missing := f.missingLogs(r)
	if missing > 0 {
		summary.Warnings = append(summary.Warnings,
			fmt.Sprintf("%s lacks the logs of %d of the %d results", f.file(logFolder), missing, len(r.Results)))
	}
	for _, output := range []struct {
		name  string
		write func(io.Writer, Run) error
	}{{junitFile, writeJUnit}, {csvFile, writeCSV}, {htmlFile, f.writeHTML}, {traceFile, f.writeTrace}} {
		if output.name == traceFile && missing > 0 && f.has(traceFile) {
			// It may be the only copy of those packets.
			summary.Warnings = append(summary.Warnings, f.file(traceFile)+" is left as it was")
			continue
		}
		if err := f.replace(output.name, func(w io.Writer) error { return output.write(w, r) }); err != nil {
			return Summary{}, err
		}
	}
	return summary, nil
}

func (f *Folder) missingLogs(r Run) (n int) {
	for _, result := range r.Results {
		if !f.has(logName(result.ID)) {
			n++
		}
	}
	return n
}
