package rf

import (
	"math"
	"slices"
)

// running is the mean and the extremes of a series.
type running struct {
	count          int
	sum, low, high float64
}

func (r *running) add(x float64) {
	if r.count == 0 {
		r.low, r.high = x, x
	}
	r.count, r.sum, r.low, r.high = r.count+1, r.sum+x, min(r.low, x), max(r.high, x)
}

func (r *running) addKnown(x *float64) {
	if x != nil {
		r.add(*x)
	}
}

// addLevel adds a level in dB as a power, since it is powers that are averaged.
func (r *running) addLevel(dB *float64) {
	if dB != nil {
		r.add(linear(*dB))
	}
}

func (r running) mean() float64 { return r.sum / float64(max(r.count, 1)) }

// farthest is the extreme that lies farther from a value.
func (r running) farthest(from float64) float64 {
	if from-r.low > r.high-from {
		return r.low
	}
	return r.high
}

// maxPoints bounds a summary's constellation.
const maxPoints = 4096

// Summary gathers the records of one air interface, in constant memory. The zero
// value is ready for use.
type Summary struct {
	air                            Air
	timing, frequency              running
	evmRMS, evmPeak, carrier       running
	phaseRMS, phasePeak, deviation running

	// These are of powers, and not of decibels.
	power, powerDBm, errors, noise, idle running
	adjacent                             [3][2]running // by distance, then below and above
	rampPeak                             [2]running

	profiles []*meanProfile
	points   [][2]float32
	axis     Curve // of spectrum
	spectrum []running
}

// Bursts is how many records have been added.
func (s *Summary) Bursts() int { return s.frequency.count }

// Add takes a record as an Analyser gave it.
func (s *Summary) Add(r Record) {
	s.air = r.Air
	s.timing.addKnown(r.Timing)
	s.frequency.add(r.Frequency)
	s.evmRMS.add(r.EVMRMS)
	s.evmPeak.add(r.EVMPeak)
	s.carrier.add(r.Carrier)
	s.phaseRMS.addKnown(r.PhaseRMS)
	s.phasePeak.addKnown(r.PhasePeak)
	s.deviation.addKnown(r.Deviation)
	s.power.addLevel(&r.Power)
	s.powerDBm.addLevel(r.PowerDBm)
	s.errors.add(r.EVMRMS * r.EVMRMS)
	s.noise.addLevel(r.Noise)
	s.idle.addLevel(r.Idle)
	s.addAdjacent(r.Adjacent)
	s.addPlots(r)
}

func (s *Summary) addAdjacent(channels []Channel) {
	for _, c := range channels {
		above := 0
		if c.Offset > 0 {
			above = 1
		}
		s.adjacent[int(math.Abs(c.Offset))/channelSpacing-1][above].addLevel(&c.Power)
		s.rampPeak[above].addLevel(c.RampPeak)
	}
}

func (s *Summary) addPlots(r Record) {
	if r.ramps != nil {
		i := slices.IndexFunc(s.profiles, func(p *meanProfile) bool { return p.burst == r.Burst })
		if i < 0 {
			i, s.profiles = len(s.profiles), append(s.profiles, &meanProfile{burst: r.Burst, symbols: r.symbols})
		}
		s.profiles[i].add(r.ramps)
	}
	s.points = append(s.points, r.Constellation[:min(len(r.Constellation), maxPoints-len(s.points))]...)
	if r.Spectrum == nil {
		return
	}
	if len(s.spectrum) != len(r.Spectrum.DB) {
		s.axis, s.spectrum = *r.Spectrum, make([]running, len(r.Spectrum.DB))
	}
	for i, dB := range r.Spectrum.DB {
		s.spectrum[i].add(linear(float64(dB)))
	}
}

func (s *Summary) meanSpectrum() *Curve {
	if s.spectrum == nil {
		return nil
	}
	powers := make([]float64, len(s.spectrum))
	for i, bin := range s.spectrum {
		powers[i] = bin.mean()
	}
	return newCurve(s.axis.First, s.axis.Step, powers, 1)
}
