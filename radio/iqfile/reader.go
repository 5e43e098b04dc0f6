package iqfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/pmrbench/pmrbench/radio"
)

const (
	bufferSize = 64 << 10
	headSize   = 256 << 10
)

// Reader streams the samples of a file in constant memory.
type Reader struct {
	path     string // empty for a stream
	files    []string
	closers  []func() error
	in       *bufio.Reader
	encoding encoding
	rate     float64
	centre   radio.Hz
	assumed  []string
	raw      Format // 0 if a header gave the encoding
	head     []byte // of a raw file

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
// Only WAV and a SigMF archive can be detected there.
func NewReader(in io.Reader, o Options) (*Reader, error) {
	r := new(Reader)
	if err := r.start(in, nil, o); err != nil {
		_ = r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Reader) open(o Options) error {
	if isPair(r.path, cmp.Or(o.Format, formatOf(r.path))) {
		if err := r.openPair(); err != nil {
			return err
		}
		return r.ready(o)
	}
	if hasExtension(r.path, metaExtension) {
		return fmt.Errorf("is SigMF metadata, not %v samples", o.Format)
	}
	file, info, err := r.openFile(r.path)
	switch {
	case err != nil:
		return err
	case info.Mode().IsRegular():
		return r.start(file, file, o)
	}
	return r.start(file, nil, o)
}

// openFile opens a file that Close will close.
func (r *Reader) openFile(path string) (*os.File, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	r.files, r.closers = append(r.files, path), append(r.closers, file.Close)
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("is a directory, not a file")
	}
	return file, info, err
}

// start reads the header of a single file. Seekable is that file, or nil for a pipe.
func (r *Reader) start(in io.Reader, seekable *os.File, o Options) error {
	r.in = bufio.NewReaderSize(in, bufferSize)
	format, err := r.detect(o.Format)
	switch {
	case err != nil:
	case format == WAV:
		err = r.startWAV()
	case format == SigMF:
		err = r.startArchive(seekable)
	default:
		r.encoding, r.raw = rawEncodings[format], format
	}
	if err != nil {
		return err
	}
	return r.ready(o)
}

// detect goes by the format given, else the first bytes, else the name.
func (r *Reader) detect(given Format) (Format, error) {
	need := tarMagicEnd
	if given != 0 && given != SigMF {
		need = 1
	}
	head, err := r.in.Peek(need)
	format := cmp.Or(given, formatOf(r.path))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return 0, err
	case len(head) == 0:
		return 0, errors.New("the input is empty")
	case given == 0 && isWAV(head):
		return WAV, nil
	case given == 0 && isTar(head):
		return SigMF, nil
	case (format == 0 || format == SigMF) && isCompressed(head):
		return 0, errors.New("the input is compressed: unpack it first, or into a pipe")
	case format == SigMF && !isTar(head):
		return 0, errors.New("not a SigMF archive, which is a tar file; of a SigMF pair, name the " + metaExtension + " file")
	case format != 0:
		return format, nil
	}
	if format = parseName(r.path).format; format == 0 {
		return 0, fmt.Errorf("%w: no header or extension names one of %s", ErrUnknownFormat, formatList)
	}
	r.assumed = append(r.assumed, "format "+format.String())
	return format, nil
}

// isCompressed knows gzip, xz, zip and zstd.
func isCompressed(head []byte) bool {
	return slices.ContainsFunc([]string{"\x1f\x8b\x08", "\xfd7zXZ", "PK\x03\x04", "\x28\xb5\x2f\xfd"},
		func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) })
}

// ready makes sure that there is a sample, and a rate.
func (r *Reader) ready(o Options) error {
	if _, err := r.in.Peek(r.encoding.size()); errors.Is(err, io.EOF) {
		return errors.New("the input holds no whole sample")
	} else if err != nil {
		return err
	}
	r.rate, r.centre = cmp.Or(o.Rate, r.rate), cmp.Or(o.Centre, r.centre)
	r.assume(parseName(r.path))
	return checkRate(r.rate)
}

// Rate is the number of samples a second.
func (r *Reader) Rate() float64 { return r.rate }

// Centre is the frequency of the recording's centre, or 0 if nothing gives it.
func (r *Reader) Centre() radio.Hz { return r.centre }

// Files names the files that the reader reads. A stream has none.
func (r *Reader) Files() []string { return slices.Clone(r.files) }

// Assumed lists what was taken from the file's name, such as "rate 250000".
func (r *Reader) Assumed() []string { return slices.Clone(r.assumed) }

// Raw gives the format of a file with no header, and up to 256 KiB of what has
// been read of its start, so that other formats can be tried. Otherwise it gives 0.
func (r *Reader) Raw() (Format, []byte) { return r.raw, slices.Clone(r.head) }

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
	if r.raw != 0 {
		r.head = append(r.head, data[:min(len(data), headSize-len(r.head))]...)
	}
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

// Close closes the files that the reader opened.
func (r *Reader) Close() (err error) {
	for _, closeFile := range r.closers {
		err = cmp.Or(err, closeFile())
	}
	r.closers = nil
	return inFile(r.path, err)
}
