package iqfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
)

// Writer streams samples into a file. WAV is written as 16-bit PCM and SigMF as
// cf32_le. A file that was never closed can be read, up to the last 64 KiB.
type Writer struct {
	path     string   // empty for a stream
	file     *os.File // nil for a stream
	out      *bufio.Writer
	options  Options
	encoding encoding
	scratch  []byte
	size     int64 // of the samples, in bytes
	clipped  uint64
	closed   bool
}

// Create creates or replaces a file, or both files of a SigMF pair. The raw
// formats need no rate.
func Create(path string, o Options) (*Writer, error) {
	o.Format = cmp.Or(o.Format, formatOf(path))
	w, err := newWriter(o) // first, so that bad options destroy no file
	if err != nil {
		return nil, inFile(path, err)
	}
	w.path = path
	if o.Format == SigMF {
		var metaPath string
		metaPath, w.path = pair(path)
		if err := writeMetadata(metaPath, o); err != nil {
			return nil, inFile(metaPath, err)
		}
	}
	// Write-only, so that a named pipe waits for its reader and notices its end.
	if w.file, err = os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666); err != nil {
		return nil, inFile(w.path, err)
	}
	w.start(w.file)
	return w, nil
}

// Targets names the files that Create would write, or gives its error for these options.
func Targets(path string, o Options) ([]string, error) {
	o.Format = cmp.Or(o.Format, formatOf(path))
	if _, err := newWriter(o); err != nil || o.Format != SigMF {
		return []string{path}, inFile(path, err)
	}
	meta, data := pair(path)
	return []string{meta, data}, nil
}

// NewWriter writes to a stream, such as standard output, which Close leaves
// open. The format must be given, and cannot be SigMF.
func NewWriter(out io.Writer, o Options) (*Writer, error) {
	if o.Format == SigMF {
		return nil, errSigMFStream
	}
	w, err := newWriter(o)
	if err != nil {
		return nil, err
	}
	w.start(out)
	return w, nil
}

func newWriter(o Options) (*Writer, error) {
	switch o.Format {
	case CS8, CU8, CS16, CF32:
		return &Writer{options: o, encoding: rawEncodings[o.Format]}, nil
	case WAV:
		if o.Rate > math.MaxUint32/4 || o.Rate > math.Floor(o.Rate) {
			return nil, fmt.Errorf("WAV cannot hold the sample rate %v: it takes whole numbers below 2^30", o.Rate)
		}
		return &Writer{options: o, encoding: rawEncodings[CS16]}, checkRate(o.Rate)
	case SigMF:
		return &Writer{options: o, encoding: rawEncodings[CF32]}, checkRate(o.Rate)
	}
	return nil, fmt.Errorf("%w: no extension names one of %s", ErrUnknownFormat, formatList)
}

func (w *Writer) start(out io.Writer) {
	w.out = bufio.NewWriterSize(out, bufferSize)
	if w.options.Format == WAV {
		_, _ = w.out.Write(wavHeader(uint32(w.options.Rate), -1)) // it fits the buffer
	}
}

// Write appends samples. In an integer format, those beyond full scale saturate.
func (w *Writer) Write(samples []complex64) error {
	if w.closed {
		return inFile(w.path, fs.ErrClosed)
	}
	for piece := range slices.Chunk(samples, 1024) {
		var clipped uint64
		w.scratch, clipped = w.encoding.encode(w.scratch[:0], piece)
		w.clipped += clipped
		w.size += int64(len(w.scratch))
		if _, err := w.out.Write(w.scratch); err != nil {
			return inFile(w.path, err)
		}
	}
	return nil
}

// Clipped counts the samples that saturated, in I or Q.
func (w *Writer) Clipped() uint64 { return w.clipped }

// Close completes the output. Later calls do nothing.
func (w *Writer) Close() error {
	if w.closed {
		return nil
	}
	w.closed = true
	err := w.out.Flush()
	if w.file == nil {
		return err
	}
	if err == nil && w.options.Format == WAV {
		err = w.fillInSizes()
	}
	return inFile(w.path, cmp.Or(err, w.file.Close()))
}

// fillInSizes writes the WAV header again, unless the file is a pipe or a device.
func (w *Writer) fillInSizes() error {
	info, err := w.file.Stat()
	if err == nil && info.Mode().IsRegular() {
		_, err = w.file.WriteAt(wavHeader(uint32(w.options.Rate), w.size), 0)
	}
	return err
}
