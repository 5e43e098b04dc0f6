package signal

import (
	"math"

	"github.com/pmrbench/pmrbench/internal/rf"
)

// measureInput gives an analyser the whole width of a recording, for its adjacent channels.
type measureInput struct {
	*recording
	measurement Measurement
	steering    steering
	analyser    *rf.Analyser
	tuned       tuning // what the analyser was made for
	count       int64  // the recording's samples so far
	index       int64  // and the analyser's
}

func (m Measurement) open(j *job) (*measureInput, error) {
	j.cell = nil // a wrong one must not hide the bursts
	r, err := openRecording(m.Path, m.Stdin, m.Options, j)
	if err != nil {
		return nil, err
	}
	r.keepsCarrier = true
	in := &measureInput{recording: r, measurement: m}
	if err := in.tune(); err != nil {
		r.close()
		return nil, err
	}
	return in, nil
}

// tune makes an analyser for the recording's tuning. What that has taken out of
// the frequency error is put back, so that no search can pass a transmitter that is off.
func (in *measureInput) tune() (err error) {
	m := in.measurement
	in.tuned = in.tuning
	if in.steering, err = newSteering(in.job.air.waveform, in.file.Rate(), in.tuning.offset); err != nil {
		return err
	}
	s, calibration := &in.steering, m.Calibration
	calibration.Frequency -= in.errorOf(in.tuning)
	in.analyser, err = rf.NewAnalyser(rf.Input{Air: rf.Air(in.job.air.name), Rate: s.rate, Offset: s.home, Calibration: calibration})
	if err != nil {
		return err
	}
	in.index = in.count * int64(s.factor)
	in.analyser.Detail = rf.Detail{Adjacent: true, Plots: m.Plots || m.Summary != ""}
	if m.SlotStart != nil {
		in.analyser.Clock = &rf.Clock{Start: *m.SlotStart * s.factor}
	}
	if in.tuning.place() != in.nominal && !m.namesChannel() {
		m.note("frequency errors count from %s; if the channel is elsewhere, give --offset or --frequency", in.spell(in.reference(in.tuning)))
	}
	return nil
}

// measure takes the next piece. The last comes with io.EOF.
func (in *measureInput) measure() (records []rf.Record, err error) {
	x, err := in.read()
	if in.tuning != in.tuned {
		records = in.analyser.Flush()
		if err := in.tune(); err != nil {
			return nil, err
		}
	}
	in.count += int64(len(x))
	x = in.steering.steer(x, in.tuning.offset, err != nil)
	records = append(records, in.analyser.Write(in.index, x)...)
	if in.index += int64(len(x)); err != nil {
		records = append(records, in.analyser.Flush()...)
	}
	for i := range records {
		records[i].SN1 = math.Round(records[i].SN1/in.steering.factor*1000) / 1000
	}
	return records, err
}
