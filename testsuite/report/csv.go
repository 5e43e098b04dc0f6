package report

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/pmrbench/pmrbench/internal/console"
)

// byteOrderMark tells Excel that the file is UTF-8.
const byteOrderMark = "\ufeff"

// formula finds where a spreadsheet would start one. Where the list separator is a
// semicolon, that starts a cell too.
var formula = regexp.MustCompile(`(^|;)([\pZ"]*[=+\-@＝＋－＠])`)

func writeCSV(w io.Writer, r Run) error {
	records := [][]string{{"id", "suite", "group", "title", "ref", "verdict", "reason", "phase", "basis", "notes", "air_seconds"}}
	for _, row := range r.rows() {
		record := []string{
			row.ID, row.Suite, row.group(), row.Title, row.Ref, string(row.Verdict), row.Reason,
			string(row.Phase), string(row.Basis), strings.Join(row.Notes, "; "), fmt.Sprintf("%.3f", row.AirSeconds),
		}
		for i, cell := range record {
			record[i] = formula.ReplaceAllString(console.Line(cell), "$1'$2")
		}
		records = append(records, record)
	}
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	table := csv.NewWriter(w)
	table.UseCRLF = true
	return table.WriteAll(records)
}
