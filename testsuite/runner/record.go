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

	mu    sync.Mutex
	stems []string
}

// open is the case's tp.Env.Record.
func (r *recording) open(direction string, rate, centre radio.Hz) (tp.SampleWriter, error) {
	stem := r.folder.RecordingPath(r.id, direction)
	w, err := iqfile.Create(stem+".sigmf-meta", iqfile.Options{
		Rate: float64(rate), Centre: centre, Description: r.id + ", " + direction + ", on " + r.through,
	})
	if err != nil {
		return nil, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stems = append(r.stems, stem)
	return w, nil
}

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
