package signal

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/pmrbench/pmrbench/phy/bits"
)

// bitsKept is how much of a file's start is kept, to try other air interfaces on.
const bitsKept = 1 << 18

// bitFile is a file of one byte a bit.
type bitFile struct {
	in          io.ReadCloser
	name        string
	paths       []string
	job         *job
	piece, head bits.String
	count       int64
}

func openBits(path string, stdin io.Reader, j *job) (*bitFile, error) {
	f := &bitFile{in: io.NopCloser(stdin), name: "standard input", job: j, piece: make(bits.String, pieceSize)}
	if path != stdio {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		f.in, f.name, f.paths = file, path, []string{path}
	}
	return f, nil
}

func (f *bitFile) next() (piece, error) {
	n, err := f.in.Read(f.piece)
	if read := f.piece[:n]; bytes.Count(read, []byte{0})+bytes.Count(read, []byte{1}) < n { // far faster than the search
		i := slices.IndexFunc(read, func(b byte) bool { return b > 1 })
		n, err = i, fmt.Errorf("%s: byte %d is 0x%02X, but a .bits file has only the bytes 0 and 1", f.name, f.count+int64(i), f.piece[i])
		if f.piece[i] == '0' || f.piece[i] == '1' {
			err = fmt.Errorf(`%w; convert text with tr -cd 01 | tr 01 '\0\1'`, err)
		}
	}
	f.count += int64(n)
	if f.count == 0 && errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s is empty", f.name)
	}
	f.head = append(f.head, f.piece[:min(n, bitsKept-len(f.head))]...)
	return piece{bits: f.piece[:n], last: err != nil}, err
}

func (f *bitFile) diagnose() (lines []string) {
	most := 0
	for _, a := range airs() {
		if !a.recorded() || a.tetraUplink() || a.name == f.job.air.name {
			continue
		}
		trial := f.job.trial(a, 0)
		if a.decoder(trial).take(piece{bits: f.head, last: true}); trial.good-trial.inverted > most {
			most, lines = trial.good-trial.inverted, []string{"the bits decode with --air " + a.name}
		}
	}
	return lines
}

func (f *bitFile) files() []string    { return f.paths }
func (f *bitFile) warnings() []string { return nil }
func (f *bitFile) close()             { _ = f.in.Close() }
