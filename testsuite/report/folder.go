package report

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"
)

// What a run's folder holds.
const (
	resultsFile = "results.json"
	junitFile   = "junit.xml"
	csvFile     = "results.csv"
	htmlFile    = "report.html"
	traceFile   = "trace.pcapng"
	logFolder   = "logs"
	recordings  = "*_*-*.sigmf-*" // a pattern for every RecordingPath
)

// ErrNoRun is what Load reports for a folder without results.
var ErrNoRun = errors.New("holds no run")

// Folder is the folder of one run. No other process can open it meanwhile.
type Folder struct {
	Path string
	lock *os.File
	// nextInTrace is where the next purpose starts in the trace.
	nextInTrace time.Duration
}

// Open opens a folder that exists.
func Open(path string) (*Folder, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is not a folder", path)
	}
	dir, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if !tryLock(dir) {
		dir.Close()
		return nil, fmt.Errorf("%s is in use by another pmrbench", path)
	}
	return &Folder{Path: path, lock: dir}, nil
}

// Create opens the folder at path, making it if need be. For an empty path it
// makes a fresh one under runs/, named for the time.
func Create(path string) (*Folder, error) {
	if path != "" {
		if err := os.MkdirAll(path, 0o777); err != nil {
			return nil, err
		}
		return Open(path)
	}
	if err := os.MkdirAll("runs", 0o777); err != nil {
		return nil, err
	}
	stem := filepath.Join("runs", time.Now().Format("2006-01-02-150405"))
	path = stem
	for n := 2; ; n++ {
		if err := os.Mkdir(path, 0o777); err == nil {
			return Open(path)
		} else if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		path = fmt.Sprintf("%s-%d", stem, n)
	}
}

// Close lets other processes open the folder.
func (f *Folder) Close() error { return f.lock.Close() }

// CheckVacant fails if a new run would overwrite something.
func (f *Folder) CheckVacant() error {
	if f.has(resultsFile) {
		return fmt.Errorf("%s already holds a run: add --resume to go on with it, or choose another --out", f.Path)
	}
	// What is left of a run whose results.json is gone may be all that there is of it.
	remains := slices.Concat(f.matching(logFolder, "*_*.json"), f.matching(".", recordings))
	for _, name := range append([]string{junitFile, csvFile, htmlFile, traceFile}, remains...) {
		if f.has(name) {
			return fmt.Errorf("%s would be overwritten: choose another --out", f.file(name))
		}
	}
	return nil
}

// Load reads results.json.
func (f *Folder) Load() (Run, error) { return Read(f.Path) }

// Read reads a results file, or that of a folder. It takes no lock, so the run may
// still be going on.
func Read(path string) (Run, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Run{}, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	file := path
	if info.IsDir() {
		file = filepath.Join(path, resultsFile)
	}
	data, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return Run{}, fmt.Errorf("%s %w: it has no %s", path, ErrNoRun, resultsFile)
	} else if err != nil {
		return Run{}, err
	}
	r, err := decodeRun(data)
	if err != nil {
		return Run{}, fmt.Errorf("%s %w", file, err)
	}
	return r, nil
}

// Save replaces results.json. The logs are in files of their own.
func (f *Folder) Save(r Run) error {
	return f.replace(resultsFile, func(w io.Writer) error {
		data, err := encodeRun(r)
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	})
}

// RecordingPath is where one direction of a purpose's samples goes, without
// the extension.
func (f *Folder) RecordingPath(id, direction string) string {
	return f.file(fileName(id + "-" + direction))
}

var unsafeInName = regexp.MustCompile(`[^A-Za-z0-9.-]`)

func fileName(id string) string { return unsafeInName.ReplaceAllString(id, "_") }

func (f *Folder) file(name string) string { return filepath.Join(f.Path, name) }

func (f *Folder) has(name string) bool {
	_, err := os.Lstat(f.file(name))
	return err == nil
}

// matching lists the files of a subfolder whose names fit a pattern.
func (f *Folder) matching(folder, pattern string) (names []string) {
	entries, _ := os.ReadDir(f.file(folder)) // one that is not there has none
	for _, entry := range entries {
		if fits, _ := filepath.Match(pattern, entry.Name()); fits {
			names = append(names, filepath.Join(folder, entry.Name()))
		}
	}
	return names
}

// WriteError says that a file of a run could not be written, as on a full disk. What
// was stored before is unharmed.
type WriteError struct {
	Path  string
	Cause error
}

func (e *WriteError) Error() string {
	cause := e.Cause
	for errors.Unwrap(cause) != nil {
		cause = errors.Unwrap(cause) // what wraps it names the file again, or its draft
	}
	return fmt.Sprintf("cannot write %s: %v", e.Path, cause)
}

func (e *WriteError) Unwrap() error { return e.Cause }

// replace writes a file so that a kill leaves the old one or the new one.
func (f *Folder) replace(name string, write func(io.Writer) error) error {
	// With the folder locked the name can be fixed, so that the next write takes
	// over what a kill left behind.
	draft, err := os.Create(f.file(".pmrbench.tmp"))
	if err != nil {
		return &WriteError{f.file(name), err}
	}
	defer os.Remove(draft.Name())
	defer draft.Close()
	buffered := bufio.NewWriter(draft)
	errContent := write(buffered)
	// The buffer keeps the disk's error, whatever write has made of it.
	if err := cmp.Or(buffered.Flush(), draft.Sync(), draft.Close()); err != nil {
		return &WriteError{f.file(name), err}
	} else if errContent != nil {
		return errContent
	}
	return os.Rename(draft.Name(), f.file(name))
}
