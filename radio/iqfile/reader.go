package iqfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pmrbench/pmrbench/radio"
)

const bufferSize = 64 << 10

// Reader streams the samples of a file in constant memory.
type Reader struct {
	path     string    // empty for a stream
	file     io.Closer // nil for a stream
	in       *bufio.Reader
	encoding encoding
	rate     float64
	centre   radio.Hz

	count     radio.Index // samples read
	notFinite int
	warnings  []string
	err       error
}

// Open opens a file. Of a SigMF pair, either file may be named.
func Open(path string, o Options) (*Reader, error) {
	r := &Reader{path: path}
	if err := r.open(o); err != nil {
		_ = r.Close()
		return nil, inFile(path, err)
	}
	return r, nil
}

// NewReader reads a stream, such as standard input, which Close leaves open.
// Only WAV can be detected there, and SigMF cannot be read.
func NewReader(in io.Reader, o Options) (*Reader, error) {
	r := new(Reader)
	if err := r.start(in, o); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Reader) open(o Options) error {
	if cmp.Or(o.Format, formatOf(r.path)) == SigMF {
		return r.openSigMF(o)
	}
	if hasExtension(r.path, metaExtension) {
		return fmt.Errorf("is SigMF metadata, not %v samples", o.Format)
	}
	file, err := openFile(r.path)
	if err != nil {
		return err
	}
	r.file = file
	return r.start(file, o)
}

// start finds the format of a single file and reads its header.
func (r *Reader) start(in io.Reader, o Options) error {
	r.in = bufio.NewReaderSize(in, bufferSize)
	head, err := r.in.Peek(wavMagicSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case len(head) == 0:
		return errors.New("the input is empty")
	case o.Format == 0 && isWAV(head):
		o.Format = WAV
	}
	switch format := cmp.Or(o.Format, formatOf(r.path)); format {
	case CS8, CU8, CS16, CF32:
		r.encoding = rawEncodings[format]
	case WAV:
		if err := r.startWAV(); err != nil {
			return err
		}
	case SigMF:
		return errSigMFStream
	default:
		return fmt.Errorf("%w: no header or extension names one of %s", ErrUnknownFormat, formatList)
	}
	return r.ready(o)
}

// ready makes sure that there is a sample, and a rate.
func (r *Reader) ready(o Options) error {
	if _, err := r.in.Peek(r.encoding.size()); errors.Is(err, io.EOF) {
		return errors.New("the input holds no whole sample")
	} else if err != nil {
		return err
	}
	r.rate = cmp.Or(o.Rate, r.rate)
	return checkRate(r.rate)
}

// Rate is the number of samples a second.
func (r *Reader) Rate() float64 { return r.rate }

// Centre is the frequency of a SigMF recording's first capture, or 0.
func (r *Reader) Centre() radio.Hz { return r.centre }

// Read waits for a sample, and puts as many in buf as it can without waiting
// again. After the last it returns 0 and io.EOF.
func (r *Reader) Read(buf []complex64) (int, error) {
	if r.err != nil || len(buf) == 0 {
		return 0, r.err
	}
	size := r.encoding.size()
	if rest, err := r.in.Peek(size); errors.Is(err, io.EOF) {
		if len(rest) > 0 {
			r.warn("the last sample is cut short (%d of %d bytes) and was left out", len(rest), size)
		}
		r.err = io.EOF
	} else {
		r.err = inFile(r.path, err)
	}
	if r.err != nil {
		return 0, r.err
	}
	n := min(len(buf), r.in.Buffered()/size)
	data, _ := r.in.Peek(n * size) // buffered, so it cannot fail
	r.notFinite += r.encoding.decode(buf[:n], data)
	_, _ = r.in.Discard(len(data))
	r.count += radio.Index(n)
	return n, nil
}

// Warnings describes, one line each, the defects that reading has got past, such
// as a partial sample at the end. The list is complete once Read gives io.EOF.
func (r *Reader) Warnings() []string {
	warnings := slices.Clone(r.warnings)
	if r.notFinite > 0 {
		warnings = append(warnings, fmt.Sprintf("samples that are not finite numbers were read as 0: %d", r.notFinite))
	}
	return warnings
}

func (r *Reader) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// Close closes the file that Open opened.
func (r *Reader) Close() error {
	if r.file == nil {
		return nil
	}
	return inFile(r.path, r.file.Close())
}
