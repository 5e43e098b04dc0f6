package report

import (
	"bytes"
	"encoding/csv"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

func readCSV(t *testing.T, r Run) [][]string {
	t.Helper()
	data, marked := bytes.CutPrefix(publish(t, r)(csvFile), []byte{0xef, 0xbb, 0xbf})
	if !marked || !bytes.HasSuffix(data, []byte("\r\n")) {
		t.Errorf("Excel needs a byte order mark and CR LF: %q", data)
	}
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	check(t, err)
	return records
}

func TestCSVHasARowForEveryPurpose(t *testing.T) {
	got := readCSV(t, Run{
		Results: []Result{{
			Purpose: Purpose{ID: "TP/MAC/CA-01", Suite: "tetra", Title: "Größe", Ref: "23.5"}, Verdict: tp.Fail,
			Reason: `got "a", want b`, Phase: tp.Body, Basis: tp.Adapted, Notes: []string{"one", "two"}, AirSeconds: 1.5,
		}},
		Pending: []Purpose{{ID: "DMO_01", Suite: "dmo"}},
	})
	want := [][]string{
		{"id", "suite", "group", "title", "ref", "verdict", "reason", "phase", "basis", "notes", "air_seconds"},
		{"TP/MAC/CA-01", "tetra", "TP/MAC", "Größe", "23.5", "fail", `got "a", want b`, "body", "adapted", "one; two", "1.500"},
		{"DMO_01", "dmo", "DMO", "", "", "not run", "the run stopped before this purpose ended", "", "", "", "0.000"},
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for reason, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", "  =1": "'  =1", "＝1": "'＝1",
		"\t=1": `\t=1`, "\r=1": `\r=1`, "a\n=1": `a\n=1`, "a;=1": "a;'=1", `a;"=1`: `a;'"=1`,
		"a=1": "a=1", "\x1b[2J": `\x1b[2J`,
	} {
		r := result("A", tp.Fail)
		r.Reason = reason
		if got := readCSV(t, Run{Results: []Result{r}})[1][6]; got != want {
			t.Errorf("%q: got %q, want %q", reason, got, want)
		}
	}
}
