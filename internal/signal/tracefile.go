package signal

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/pmrbench/pmrbench/internal/pcap"
)

// traceFile is the file of --pcap. It is nil if none is wanted.
type traceFile struct {
	file   *os.File
	writer *pcap.Writer
	err    error // the first
}

func openTrace(path string, inputs []string, stdin io.Reader) (*traceFile, error) {
	if path == "" {
		return nil, nil
	}
	if isInput(path, inputs, stdin) {
		return nil, fmt.Errorf("--pcap %s would overwrite the recording", path)
	}
	if holdsOther(path, "\n\r\r\n", ".pcap", ".pcapng") {
		return nil, fmt.Errorf("--pcap %s would overwrite a file that is no trace: remove it first, or choose another name", path)
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--pcap: %w", err)
	}
	return &traceFile{file: file, writer: pcap.NewWriter(file)}, nil
}

func (t *traceFile) write(at time.Duration, packet []byte, comment string) {
	t.err = cmp.Or(t.err, t.writer.Write(at, packet, comment))
}

func (t *traceFile) failure() error {
	if t == nil || t.err == nil {
		return nil
	}
	return fmt.Errorf("--pcap: %w", t.err)
}

func (t *traceFile) close() error {
	if t != nil {
		t.err = cmp.Or(t.err, t.writer.Flush(), t.file.Close())
	}
	return t.failure()
}
