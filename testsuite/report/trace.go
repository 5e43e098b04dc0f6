package report

import (
	"bytes"
	"cmp"
	"io"
	"os"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/console"
	"github.com/pmrbench/pmrbench/internal/pcap"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// StartTrace writes the trace of the results so far, for ExtendTrace to add to. Like
// Publish, it keeps a trace whose logs are gone.
func (f *Folder) StartTrace(r Run) error {
	if f.missingLogs(r) > 0 && f.has(traceFile) {
		return nil
	}
	return f.replace(traceFile, func(w io.Writer) error { return f.writeTrace(w, r) })
}

// ExtendTrace appends a purpose's packets as a section of their own, so that a run
// that is killed has a trace. Publish puts them in the order of the list.
func (f *Folder) ExtendTrace(id string, packets []tp.Packet) error {
	if len(packets) == 0 {
		return nil
	}
	var section bytes.Buffer
	trace := pcap.NewWriter(&section)
	if err := cmp.Or(f.addToTrace(trace, id, slices.Clone(packets)), trace.Flush()); err != nil {
		return err
	}
	if err := appendWhole(f.file(traceFile), section.Bytes()); err != nil {
		return &WriteError{f.file(traceFile), err}
	}
	return nil
}

// appendWhole takes back what it has written if the rest does not fit.
func appendWhole(path string, data []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		if _, err = file.Write(data); err != nil {
			_ = file.Truncate(end) // the first error is the one to tell
		}
	}
	return cmp.Or(err, file.Close())
}

// writeTrace lays the purposes end to end, each starting on a whole second.
func (f *Folder) writeTrace(w io.Writer, r Run) error {
	trace := pcap.NewWriter(w)
	f.nextInTrace = 0
	for _, result := range r.Results {
		log, err := f.loadLog(result.ID)
		if err != nil {
			return err
		}
		if err := f.addToTrace(trace, result.ID, log.Packets); err != nil {
			return err
		}
	}
	return trace.Flush()
}

func (f *Folder) addToTrace(trace *pcap.Writer, id string, packets []tp.Packet) error {
	if len(packets) == 0 {
		return nil
	}
	// The tester works ahead of the air, so it logs a downlink packet before
	// the uplink packets that precede it.
	slices.SortStableFunc(packets, func(a, b tp.Packet) int { return cmp.Compare(a.At, b.At) })
	if first := &packets[0]; first.Comment == "" {
		first.Comment = id
	} else {
		first.Comment = id + ": " + first.Comment
	}
	var last time.Duration
	for _, p := range packets {
		last = max(p.At, 0)
		if err := trace.Write(f.nextInTrace+last, p.Data, console.Line(p.Comment)); err != nil {
			return err
		}
	}
	f.nextInTrace += last.Truncate(time.Second) + time.Second
	return nil
}
