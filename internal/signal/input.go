package signal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

const pieceSize = 1 << 14

// place is where in its file a burst is: at a bit, or at a sample.
type place struct {
	Offset    *int64   `json:"offset,omitempty"`
	SN1Sample *float64 `json:"sn1_sample,omitempty"`
	at        time.Duration
}

// sampleFile is one channel of an IQ file, at a modem's rate.
type sampleFile struct {
	file         *iqfile.Reader
	rate         float64 // the modem's
	converter    *dsp.Downconverter
	raw, channel []complex64
}

func openSamples(path string, stdin io.Reader, o Options, modemRate float64) (*sampleFile, error) {
	options, err := o.iq()
	if err != nil {
		return nil, err
	}
	s := &sampleFile{rate: modemRate, raw: make([]complex64, pieceSize)}
	if path == stdio {
		s.file, err = iqfile.NewReader(stdin, options)
	} else {
		s.file, err = iqfile.Open(path, options)
	}
	if err != nil {
		return nil, withRemedy(err)
	}
	if s.converter, err = dsp.NewDownconverter(s.file.Rate(), modemRate, o.Offset); err != nil {
		_ = s.file.Close()
		return nil, err
	}
	return s, nil
}

// read gives the next piece, which is valid until the next call. The last comes with io.EOF.
func (s *sampleFile) read() ([]complex64, error) {
	n, err := s.file.Read(s.raw)
	s.channel = s.converter.Process(s.channel[:0], s.raw[:n])
	if err != nil {
		s.channel = s.converter.Flush(s.channel)
	}
	return s.channel, err
}

// placeOf takes a sample at the modem's rate.
func (s *sampleFile) placeOf(sample float64) place {
	seconds := sample / s.rate
	hundredths := float64(int64(seconds * s.file.Rate() * 100))
	return place{SN1Sample: new(hundredths / 100), at: time.Duration(seconds * float64(time.Second))}
}

func (s *sampleFile) warnings() []string { return s.file.Warnings() }

func (s *sampleFile) Close() error { return s.file.Close() }

// bitFile is a file of one byte a bit.
type bitFile struct {
	io.ReadCloser
	name  string
	piece bits.String
	count int64
}

func openBits(path string, stdin io.Reader) (*bitFile, error) {
	f := &bitFile{ReadCloser: io.NopCloser(stdin), name: "standard input", piece: make(bits.String, pieceSize)}
	if path != stdio {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		f.ReadCloser, f.name = file, path
	}
	return f, nil
}

// read gives the next piece, which is valid until the next call. The last comes with io.EOF.
func (f *bitFile) read() (bits.String, error) {
	n, err := f.Read(f.piece)
	if i := slices.IndexFunc(f.piece[:n], func(b byte) bool { return b > 1 }); i >= 0 {
		n, err = i, fmt.Errorf("%s: byte %d is 0x%02X, but a .bits file has only the bytes 0 and 1", f.name, f.count+int64(i), f.piece[i])
	}
	f.count += int64(n)
	if f.count == 0 && errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s is empty", f.name)
	}
	return f.piece[:n], err
}

func placeOfBit(offset int64, bitRate float64) place {
	return place{Offset: &offset, at: time.Duration(float64(offset) / bitRate * float64(time.Second))}
}
