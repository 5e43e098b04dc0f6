package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Log is the bulky part of one purpose's result.
type Log struct {
	PICS    tp.PICS // what the handset was built with
	Entries []tp.Entry
	Packets []tp.Packet
}

func logName(id string) string { return filepath.Join(logFolder, fileName(id)+".json") }

// SaveLog stores a purpose's log. Call it before the result is saved, so that
// no stored result lacks its log.
func (f *Folder) SaveLog(id string, log Log) error {
	if err := os.MkdirAll(f.file(logFolder), 0o777); err != nil {
		return &WriteError{f.file(logFolder), err}
	}
	return f.replace(logName(id), func(w io.Writer) error { return json.NewEncoder(w).Encode(log) })
}

// loadLog returns an empty log if the file is missing.
func (f *Folder) loadLog(id string) (Log, error) {
	path := f.file(logName(id))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Log{}, nil
	} else if err != nil {
		return Log{}, err
	}
	var log Log
	if err := json.Unmarshal(data, &log); err != nil {
		return Log{}, fmt.Errorf("%s %w; remove it to get reports without that log", path, damaged(err))
	}
	return log, nil
}
