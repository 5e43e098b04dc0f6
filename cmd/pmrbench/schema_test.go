package main

import (
	"archive/zip"
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pmrbench/pmrbench/internal/config"
)

// storedRun holds the two shards of a run that an earlier pmrbench made. Labs keep
// such folders for years, so it must never be regenerated or edited: if a test of it
// fails, mend the reader.
const storedRun = "testdata/schema1.zip"

func exitsWith(t *testing.T, want exitStatus, args ...string) string {
	t.Helper()
	var out strings.Builder
	root := newRootCommand(config.Suites())
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&out)
	if status := execute(root); status != want || strings.Contains(out.String(), "lacks") {
		t.Fatalf("pmrbench %v exits with %d, want %d:\n%s", args, status, want, &out)
	}
	return out.String()
}

func readJSON(t *testing.T, path string, into any) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// keeps checks that got has every field of want. It may have gained others.
func keeps(t *testing.T, got, want map[string]any) {
	t.Helper()
	for name := range want {
		if diff := cmp.Diff(want[name], got[name]); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestARunOfSchema1OpensWhole(t *testing.T) {
	dir := t.TempDir()
	archive, err := zip.OpenReader(storedRun)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	if err := os.CopyFS(dir, archive); err != nil {
		t.Fatal(err)
	}
	shards, merged := []string{filepath.Join(dir, "1"), filepath.Join(dir, "2")}, filepath.Join(dir, "merged")
	if out := exitsWith(t, exitFailed, "report", shards[0], shards[1], "--out", merged); !strings.Contains(out, "7 passed, 1 failed") {
		t.Error(out)
	}
	if out := exitsWith(t, exitFailed, "compare", shards[1], merged); !strings.Contains(out, "4 new") {
		t.Error(out)
	}
	exitsWith(t, exitFailed, "report", shards[0])
	exitsWith(t, 0, "report", shards[1])

	var whole map[string]any
	readJSON(t, filepath.Join(merged, "results.json"), &whole)
	for i, shard := range shards {
		var stored map[string]any
		readJSON(t, filepath.Join(shard, "results.json"), &stored)
		for n, result := range stored["results"].([]any) {
			keeps(t, whole["results"].([]any)[2*n+i].(map[string]any), result.(map[string]any))
		}
		delete(stored, "results")
		delete(stored, "shard")
		keeps(t, whole, stored)
		checkLogsAreShown(t, shard, merged)
	}
}

func checkLogsAreShown(t *testing.T, shard, merged string) {
	t.Helper()
	page, errPage := os.ReadFile(filepath.Join(merged, "report.html"))
	trace, errTrace := os.ReadFile(filepath.Join(merged, "trace.pcapng"))
	logs, _ := filepath.Glob(filepath.Join(shard, "logs", "*.json"))
	if errPage != nil || errTrace != nil || len(logs) != 4 {
		t.Fatal(errPage, errTrace, logs)
	}
	for _, path := range logs {
		var log struct {
			Entries []struct{ Name string }
			Packets []struct{ Data []byte }
		}
		readJSON(t, path, &log)
		for _, e := range log.Entries {
			if !strings.Contains(html.UnescapeString(string(page)), e.Name) {
				t.Errorf("%s: the report lacks %s", path, e.Name)
			}
		}
		for i, p := range log.Packets {
			if len(p.Data) == 0 || !strings.Contains(string(trace), string(p.Data)) {
				t.Errorf("%s: the trace lacks packet %d", path, i)
			}
		}
	}
}
