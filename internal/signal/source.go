package signal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/phy/bits"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// source finds the bursts of a recording, a piece of the file at a time.
type source interface {
	// feed reads the next piece. With the last it returns io.EOF.
	feed() error
	// Next gives the bursts found so far, one a call.
	Next(*burst.Received) bool
	place(*burst.Received) place
	warnings() []string
	Close() error
}

// place is where in its file a burst is: at a bit, or at a sample.
type place struct {
	Offset    *int64   `json:"offset,omitempty"`
	SN1Sample *float64 `json:"sn1_sample,omitempty"`
	at        time.Duration
}

const pieceSize = 1 << 14

func openSource(path string, stdin io.Reader, d monitor.Direction, o Options) (source, error) {
	if o.isBits(path) {
		return openBits(path, stdin, d)
	}
	options, err := o.iq()
	if err != nil {
		return nil, err
	}
	s := &iqSource{receiver: modem.NewDownlinkReceiver(), raw: make([]complex64, pieceSize)}
	if d == monitor.Uplink {
		s.receiver = modem.NewUplinkScanner()
	}
	if path == stdio {
		s.file, err = iqfile.NewReader(stdin, options)
	} else {
		s.file, err = iqfile.Open(path, options)
	}
	if err != nil {
		return nil, withRemedy(err)
	}
	if s.converter, err = dsp.NewDownconverter(s.file.Rate(), modem.Rate, o.Offset); err != nil {
		_ = s.file.Close()
		return nil, err
	}
	return s, nil
}

type receiver interface {
	Write([]complex64)
	Next(*burst.Received) bool
	Flush()
}

type iqSource struct {
	receiver
	file         *iqfile.Reader
	converter    *dsp.Downconverter
	raw, channel []complex64
}

func (s *iqSource) feed() error {
	n, err := s.file.Read(s.raw)
	s.channel = s.converter.Process(s.channel[:0], s.raw[:n])
	if err != nil {
		s.channel = s.converter.Flush(s.channel)
		defer s.Flush()
	}
	s.Write(s.channel)
	return err
}

func (s *iqSource) place(r *burst.Received) place {
	seconds := r.SN1 / modem.Rate
	hundredths := float64(int64(seconds * s.file.Rate() * 100))
	return place{SN1Sample: new(hundredths / 100), at: time.Duration(seconds * float64(time.Second))}
}

func (s *iqSource) warnings() []string { return s.file.Warnings() }

func (s *iqSource) Close() error { return s.file.Close() }

type bitSource struct {
	*burst.Framer
	io.ReadCloser
	name  string
	piece bits.String
	read  int64
}

func openBits(path string, stdin io.Reader, d monitor.Direction) (source, error) {
	if d == monitor.Uplink {
		return nil, errors.New("an uplink is no continuous bit stream: decode it from IQ samples")
	}
	s := &bitSource{Framer: burst.NewFramer(), ReadCloser: io.NopCloser(stdin), name: "standard input", piece: make(bits.String, pieceSize)}
	if path != stdio {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		s.ReadCloser, s.name = file, path
	}
	return s, nil
}

func (s *bitSource) feed() error {
	n, err := s.Read(s.piece)
	if i := slices.IndexFunc(s.piece[:n], func(b byte) bool { return b > 1 }); i >= 0 {
		n, err = i, fmt.Errorf("%s: byte %d is 0x%02X, but a .bits file has only the bytes 0 and 1", s.name, s.read+int64(i), s.piece[i])
	}
	s.read += int64(n)
	if s.read == 0 && errors.Is(err, io.EOF) {
		return fmt.Errorf("%s is empty", s.name)
	}
	s.Write(s.piece[:n])
	if err != nil {
		s.Flush()
	}
	return err
}

func (s *bitSource) place(r *burst.Received) place {
	return place{Offset: new(int64(r.SN1)), at: time.Duration(r.SN1 / bitRate * float64(time.Second))}
}

func (s *bitSource) warnings() []string { return nil }
