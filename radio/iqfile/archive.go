package iqfile

import (
	"archive/tar"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"
)

const (
	tarMagicEnd = 262 // "ustar" ends here
	maxMembers  = 1000
)

func isTar(head []byte) bool {
	return len(head) >= tarMagicEnd && string(head[tarMagicEnd-5:tarMagicEnd]) == "ustar"
}

// archive is the search of a SigMF archive for its first recording.
type archive struct {
	in   *tar.Reader
	file *os.File // nil if the input cannot seek

	metaName, dataName string
	meta               *metadata
	data               io.Reader
	size               int64
}

// startArchive reads up to the first sample. A file is searched to its end, so
// that a second recording does not go unnoticed.
func (r *Reader) startArchive(file *os.File) error {
	a := &archive{in: tar.NewReader(r.in), file: file}
	if file != nil {
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		a.in = tar.NewReader(file)
	}
	for n := 0; file != nil || !a.complete(); n++ {
		h, err := a.in.Next()
		if errors.Is(err, io.EOF) || err != nil && a.complete() {
			break
		} else if err != nil {
			return fmt.Errorf("the SigMF archive is damaged or cut short: %w", err)
		}
		if n == maxMembers {
			return fmt.Errorf("the SigMF archive has more than %d members", maxMembers)
		}
		if err := r.takeMember(a, h); err != nil {
			return fmt.Errorf("member %q: %w", h.Name, err)
		}
	}
	switch {
	case a.meta == nil:
		return errors.New("the archive holds no " + metaExtension + " file")
	case a.data == nil:
		return fmt.Errorf("the archive holds no data file for %q", a.metaName)
	}
	samples, err := a.meta.samples(&member{a.data, a.size, r.warn}, a.size)
	if err != nil {
		return err
	}
	r.in = bufio.NewReaderSize(samples, bufferSize)
	return r.describe(a.meta)
}

func (a *archive) complete() bool { return a.meta != nil && a.data != nil }

func (r *Reader) takeMember(a *archive, h *tar.Header) (err error) {
	name := path.Base(h.Name)
	isMeta := hasExtension(name, metaExtension)
	isData := hasExtension(name, dataExtension) || a.meta != nil && name == a.meta.Global.Dataset
	first := cmp.Or(a.metaName, a.dataName, h.Name)
	switch {
	case h.Typeflag != tar.TypeReg && h.Typeflag != tar.TypeGNUSparse, strings.HasPrefix(name, "._"): // macOS adds such twins
	case !isMeta && !isData:
	case isSparse(h):
		err = errors.New("it is stored sparse: unpack the archive to read it")
	case (isMeta || hasExtension(name, dataExtension)) && !strings.EqualFold(stem(h.Name), stem(first)):
		if isMeta {
			r.warn("the archive's recording %q was left out: unpack the archive to read it", stem(h.Name))
		}
	case isMeta && a.meta == nil:
		a.metaName = h.Name
		a.meta, err = parseMetadata(a.in)
	case isData && a.data == nil:
		a.dataName, a.size = h.Name, h.Size
		a.data, err = r.holdMember(a)
	}
	return err
}

// isSparse finds a member whose bytes in the archive are not its content, which can be of any size.
func isSparse(h *tar.Header) bool {
	for key := range h.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return true
		}
	}
	return h.Typeflag == tar.TypeGNUSparse
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// holdMember keeps the data member readable while the search goes on.
func (r *Reader) holdMember(a *archive) (io.Reader, error) {
	switch {
	case a.file != nil:
		at, err := a.file.Seek(0, io.SeekCurrent)
		return io.NewSectionReader(a.file, at, a.size), err
	case a.meta != nil:
		return a.in, nil
	}
	// The samples come down a pipe before the metadata that says what they are.
	spool, err := os.CreateTemp("", "pmrbench-*"+dataExtension)
	if err != nil {
		return nil, err
	}
	r.closers = append(r.closers, spool.Close)
	if os.Remove(spool.Name()) != nil { // not every system can remove an open file
		r.closers = append(r.closers, func() error { return os.Remove(spool.Name()) })
	}
	if _, err := io.Copy(spool, a.in); err != nil {
		return nil, fmt.Errorf("holding the samples until their metadata comes: %w", err)
	}
	return io.NewSectionReader(spool, 0, a.size), nil
}

// member reads an archive's member, and makes a warning of an early end.
type member struct {
	in   io.Reader
	left int64
	warn func(format string, args ...any)
}

func (m *member) Read(p []byte) (int, error) {
	n, err := m.in.Read(p)
	m.left -= int64(n)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	if errors.Is(err, io.EOF) && m.left > 0 {
		m.warn("the archive ends %d bytes before the end of its samples", m.left)
		m.left = 0
	}
	return n, err
}
