package signal

import (
	"math"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/phy/modem"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// measureInput gives an analyser the whole width of a recording, for its adjacent channels.
type measureInput struct {
	file     *iqfile.Reader
	narrow   *polSamples // not nil for a recording that must be interpolated
	analyser *rf.Analyser
	raw      []complex64
	index    int64
	factor   float64 // the analyser's samples to one of the file's
}

func (m Measurement) open(air rf.Air) (*measureInput, error) {
	in := &measureInput{raw: make([]complex64, pieceSize), factor: 1}
	if air.GMSK() {
		s := &polSamples{}
		if err := s.open(m.Path, m.Stdin, m.Options); err != nil {
			return nil, err
		}
		if in.file = s.file; s.interpolator != nil {
			in.narrow, in.factor = s, polInterpolated
		}
	} else {
		s, err := openSamples(m.Path, m.Stdin, m.Options, modem.Rate)
		if err != nil {
			return nil, err
		}
		in.file = s.file
	}
	var err error
	in.analyser, err = rf.NewAnalyser(rf.Input{Air: air, Rate: in.file.Rate() * in.factor, Offset: m.Offset, Calibration: m.Calibration})
	if err != nil {
		_ = in.file.Close()
		return nil, err
	}
	in.analyser.Detail = rf.Detail{Adjacent: true, Plots: m.Plots || m.Summary != ""}
	if m.SlotStart != nil {
		in.analyser.Clock = &rf.Clock{Start: *m.SlotStart * in.factor}
	}
	return in, nil
}

// read measures the next piece. The last comes with io.EOF.
func (in *measureInput) read() ([]rf.Record, error) {
	n, err := in.file.Read(in.raw)
	piece := in.raw[:n]
	if in.narrow != nil {
		piece = in.narrow.interpolate(piece, err != nil)
	}
	records := in.analyser.Write(in.index, piece)
	if in.index += int64(len(piece)); err != nil {
		records = append(records, in.analyser.Flush()...)
	}
	for i := range records {
		records[i].SN1 = math.Round(records[i].SN1/in.factor*1000) / 1000
	}
	return records, err
}

func (in *measureInput) warnings() []string { return in.file.Warnings() }
