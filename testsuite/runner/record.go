package runner

import (
	"os"
	"sync"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/iqfile"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// recording is the SigMF pairs of one case.
type recording struct {
	folder  *report.Folder
	id      string
	through string

	mu      sync.Mutex
	stems   []string
	failure error // the first write that failed
}

// open is the case's tp.Env.Record.
func (r *recording) open(direction string, rate, centre radio.Hz) (tp.SampleWriter, error) {
	stem := r.folder.RecordingPath(r.id, direction)
	w, err := iqfile.Create(stem+".sigmf-meta", iqfile.Options{
		Rate: float64(rate), Centre: centre, Description: r.id + ", " + direction + ", on " + r.through,
	})
	if err != nil {
		return nil, r.note(stem, err)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stems = append(r.stems, stem)
	return notedWriter{w, r, stem}, nil
}

// note passes err on. A full disk is the run's error, and not the case's verdict.
func (r *recording) note(stem string, err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil && r.failure == nil {
		r.failure = &report.WriteError{Path: stem + ".sigmf-data", Cause: err}
	}
	return err
}

func (r *recording) err() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.failure
}

type notedWriter struct {
	file      tp.SampleWriter
	recording *recording
	stem      string
}

func (w notedWriter) Write(samples []complex64) error {
	return w.recording.note(w.stem, w.file.Write(samples))
}
func (w notedWriter) Close() error { return w.recording.note(w.stem, w.file.Close()) }

// discard removes the files of a case that was cut short. Any that stay are
// replaced when the run is resumed.
func (r *recording) discard() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, stem := range r.stems {
		os.Remove(stem + ".sigmf-meta")
		os.Remove(stem + ".sigmf-data")
	}
}
