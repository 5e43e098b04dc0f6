package report

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// FuzzStoredRun writes every report from a results file and a log, or else refuses them.
func FuzzStoredRun(f *testing.F) {
	failed := result("A", tp.Fail)
	failed.Steps = []tp.Step{{Number: "1", Title: "step", Outcome: "fail"}}
	results, err := encodeRun(Run{Results: []Result{failed, result("B", tp.Pass)}, Pending: []Purpose{{ID: "C"}}, RF: []Measurement{{}}})
	check(f, err)
	log := longLog(3, "a=1")
	log.Packets = []tp.Packet{{At: 5, Data: []byte{0x45, 0}, Comment: "comment"}}
	logged, err := json.Marshal(log)
	check(f, err)
	babble.Add(f, results, logged)
	folder := &Folder{Path: f.TempDir()}
	check(f, os.MkdirAll(filepath.Dir(folder.file(logName("A"))), 0o777))
	f.Fuzz(func(t *testing.T, results, log []byte) {
		r, err := decodeRun(results)
		if err != nil {
			return
		}
		check(t, os.WriteFile(folder.file(logName("A")), log, 0o666))
		_, _, _ = folder.writeHTML(io.Discard, r), folder.writeTrace(io.Discard, r), writeCSV(io.Discard, r) // the log may be refused
		var junit bytes.Buffer
		check(t, writeJUnit(&junit, r))
		for tokens := xml.NewDecoder(&junit); err == nil; {
			_, err = tokens.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("the JUnit file is not XML: %v", err)
		}
	})
}
