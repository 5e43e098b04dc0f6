package signal

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/polframe"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// polSource is a TETRAPOL recording, a piece of the file at a time.
type polSource interface {
	polframe.Source
	// feed reads the next piece. With the last it returns io.EOF.
	feed() error
	place(bit float64) polPlace
	warnings() []string
	Close() error
}

// polPlace is where in its file a frame starts.
type polPlace struct {
	member string // of the JSON line: the unit of index
	index  float64
	at     time.Duration
}

func polTime(bit float64) time.Duration {
	return time.Duration(bit * float64(time.Second/gmsk.BitRate))
}

func openPolSource(path string, stdin io.Reader, o Options, access *polframe.Parameters) (polSource, error) {
	if o.isBits(path) {
		file, err := openBits(path, stdin)
		return &polBits{new(polframe.BitReceiver), file}, err
	}
	s := &polSamples{Receiver: polframe.NewReceiver(), raw: make([]complex64, pieceSize)}
	s.Access = access
	return s, s.open(path, stdin, o)
}

type polBits struct {
	*polframe.BitReceiver
	file *bitFile
}

func (s *polBits) feed() error {
	piece, err := s.file.read()
	s.Write(piece)
	return err
}

func (s *polBits) place(bit float64) polPlace { return polPlace{"offset", bit, polTime(bit)} }
func (s *polBits) warnings() []string         { return nil }
func (s *polBits) Close() error               { return s.file.Close() }

// A TETRAPOL channel is narrow, and is often recorded at a rate below what the
// converters take. Such a file is interpolated first.
const (
	polMinRate      = 12_000
	polInterpolated = 4
	polReach        = 12
)

type polSamples struct {
	*polframe.Receiver
	file         *iqfile.Reader
	converter    *dsp.Downconverter
	interpolator *dsp.Filter // nil at the converters' rates

	raw, slow, fast, channel []complex64
}

func (s *polSamples) open(path string, stdin io.Reader, o Options) error {
	rate := o.Rate
	o.Rate = 0 // its range is checked below
	options, err := o.iq()
	if err != nil {
		return err
	}
	if options.Rate = rate; path == stdio {
		s.file, err = iqfile.NewReader(stdin, options)
	} else {
		s.file, err = iqfile.Open(path, options)
	}
	if err != nil {
		return withRemedy(err)
	}
	if err = s.convertFrom(s.file.Rate(), o.Offset); err != nil {
		_ = s.file.Close()
	}
	return err
}

func (s *polSamples) convertFrom(rate, offset float64) (err error) {
	switch {
	case rate < polMinRate || rate > dsp.MaxRate:
		return fmt.Errorf("a rate of %v is outside %d to %.0f samples a second", rate, polMinRate, dsp.MaxRate)
	case math.Abs(offset) > rate/2:
		return fmt.Errorf("--offset %v lies outside a recording at %v samples a second", offset, rate)
	case rate < dsp.MinRate:
		rate, s.slow = rate*polInterpolated, make([]complex64, polReach)
		s.interpolator = dsp.NewFilter(polReach, polInterpolated, func(t float64) float64 {
			return vec.Sinc(t) * vec.Kaiser(min(math.Abs(t)/polReach, 1), 6)
		})
	}
	s.converter, err = dsp.NewDownconverter(rate, gmsk.Rate, offset)
	return err
}

func (s *polSamples) feed() error {
	n, err := s.file.Read(s.raw)
	piece := s.raw[:n]
	if s.interpolator != nil {
		piece = s.interpolate(piece, err != nil)
	}
	if s.channel = s.converter.Process(s.channel[:0], piece); err != nil {
		s.channel = s.converter.Flush(s.channel)
	}
	s.Write(s.channel)
	return err
}

func (s *polSamples) interpolate(piece []complex64, last bool) []complex64 {
	if s.slow = dsp.AppendFinite(s.slow, piece); last {
		s.slow = append(s.slow, make([]complex64, polReach+1)...)
	}
	n := len(s.slow) - 2*polReach - 1
	if n <= 0 {
		return nil
	}
	s.fast = append(s.fast[:0], make([]complex64, n*polInterpolated)...)
	s.interpolator.Interpolate(s.fast, s.slow, polReach, polInterpolated)
	s.slow = s.slow[:copy(s.slow, s.slow[n:])]
	return s.fast
}

func (s *polSamples) place(bit float64) polPlace {
	return polPlace{"sample", math.Round(bit/gmsk.BitRate*s.file.Rate()*100) / 100, polTime(bit)}
}

func (s *polSamples) warnings() []string { return s.file.Warnings() }
func (s *polSamples) Close() error       { return s.file.Close() }
