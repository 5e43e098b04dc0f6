package signal

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/pcap"
)

// traceFile is the file of --pcap.
type traceFile struct {
	file   *os.File
	writer *pcap.Writer
	err    error // the first
}

// openTrace returns nil if no trace is wanted.
func (d Decoding) openTrace() (*traceFile, error) {
	if d.Pcap == "" {
		return nil, nil
	}
	if err := sparesInput(d.Pcap, d.Path); err != nil {
		return nil, err
	}
	file, err := os.Create(d.Pcap)
	if err != nil {
		return nil, fmt.Errorf("--pcap: %w", err)
	}
	return &traceFile{file: file, writer: pcap.NewWriter(file)}, nil
}

func (t *traceFile) write(at time.Duration, packet []byte, comment string) {
	t.err = cmp.Or(t.err, t.writer.Write(at, packet, comment))
}

func (t *traceFile) close() error {
	if t == nil {
		return nil
	}
	return cmp.Or(t.err, t.writer.Flush(), t.file.Close())
}

// sparesInput keeps a slip of the hand from overwriting a recording.
func sparesInput(path, input string) error {
	target, err := os.Stat(path)
	if err != nil {
		return nil
	}
	recordings := []string{input}
	if ext := filepath.Ext(input); strings.HasPrefix(ext, ".sigmf-") {
		base := strings.TrimSuffix(input, ext)
		recordings = append(recordings, base+".sigmf-meta", base+".sigmf-data")
	}
	for _, name := range recordings {
		if source, err := os.Stat(name); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("--pcap %s would overwrite the recording", path)
		}
	}
	return nil
}
