package signal

import (
	"errors"
	"io"

	"github.com/pmrbench/pmrbench/internal/monitor"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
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

func openSource(path string, stdin io.Reader, d monitor.Direction, o Options) (source, error) {
	if !o.isBits(path) {
		file, err := openSamples(path, stdin, o, modem.Rate)
		if d == monitor.Uplink {
			return &iqSource{modem.NewUplinkScanner(), file}, err
		}
		return &iqSource{modem.NewDownlinkReceiver(), file}, err
	}
	if d == monitor.Uplink {
		return nil, errors.New("an uplink is no continuous bit stream: decode it from IQ samples")
	}
	file, err := openBits(path, stdin)
	return &bitSource{burst.NewFramer(), file}, err
}

type receiver interface {
	Write([]complex64)
	Next(*burst.Received) bool
	Flush()
}

type iqSource struct {
	receiver
	*sampleFile
}

func (s *iqSource) feed() error {
	samples, err := s.read()
	s.Write(samples)
	if err != nil {
		s.Flush()
	}
	return err
}

func (s *iqSource) place(r *burst.Received) place { return s.placeOf(r.SN1) }

type bitSource struct {
	*burst.Framer
	*bitFile
}

func (s *bitSource) feed() error {
	piece, err := s.read()
	s.Write(piece)
	if err != nil {
		s.Flush()
	}
	return err
}

func (s *bitSource) place(r *burst.Received) place { return placeOfBit(int64(r.SN1), bitRate) }

func (s *bitSource) warnings() []string { return nil }
