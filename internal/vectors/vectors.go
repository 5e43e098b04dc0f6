// Package vectors gives tests the off-air captures and the output of
// independent implementations, which are kept outside the repository.
package vectors

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// Path is the file name inside $PMRBENCH_VECTORS, by default ../shared/vectors
// beside the module. Without that folder the test is skipped.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("PMRBENCH_VECTORS")
	if dir == "" {
		dir = filepath.Join(moduleRoot(t), "..", "shared", "vectors")
	}
	if _, err := os.Stat(dir); err != nil {
		t.Skipf("no test vectors: set PMRBENCH_VECTORS (%v)", err)
	}
	return filepath.Join(dir, name)
}

// Read returns a whole vector file.
func Read(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Rows decodes a JSON Lines vector file, which must not be empty.
func Rows[R any](t testing.TB, name string) []R {
	t.Helper()
	f, err := os.Open(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()

	var rows []R
	for dec := json.NewDecoder(f); dec.More(); {
		var row R
		if err := dec.Decode(&row); err != nil {
			t.Fatalf("%s, row %d: %v", name, len(rows)+1, err)
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		t.Fatalf("%s has no rows", name)
	}
	return rows
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working directory")
	return ""
}
