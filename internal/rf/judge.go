package rf

import (
	"fmt"
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/phy/measure"
)

// Verdict is how a figure compares with its limit.
type Verdict string

// The verdicts. Only Fail counts against a transmitter, and only Pass for it.
const (
	Pass        Verdict = "pass"
	Fail        Verdict = "fail"
	NotJudged   Verdict = "not judged"   // there is no limit
	NotMeasured Verdict = "not measured" // there is no reading, or noise hides it
)

// Quantity names a figure for programs.
type Quantity string

// The quantities.
const (
	Timing       Quantity = "timing"
	Frequency    Quantity = "frequency"
	EVMRMS       Quantity = "evm_rms"
	EVMPeak      Quantity = "evm_peak"
	Carrier      Quantity = "residual_carrier"
	PhaseRMS     Quantity = "phase_rms"
	PhasePeak    Quantity = "phase_peak"
	Deviation    Quantity = "deviation"
	Power        Quantity = "power"
	RampUp       Quantity = "ramp_up"
	RampDown     Quantity = "ramp_down"
	Idle         Quantity = "idle"
	Adjacent25   Quantity = "adjacent_25"
	Adjacent50   Quantity = "adjacent_50"
	Adjacent75   Quantity = "adjacent_75"
	AdjacentRamp Quantity = "adjacent_ramp"
	Sensitivity  Quantity = "sensitivity" // of a receiver, whose error rates end in _ber and _mer
)

// Figure is one quantity over many bursts.
type Figure struct {
	Quantity Quantity `json:"quantity"`
	Name     string   `json:"name"`
	Unit     string   `json:"unit"`
	Bursts   int      `json:"bursts"` // with 0, Mean and Worst mean nothing
	Mean     float64  `json:"mean"`
	Worst    float64  `json:"worst"`
	Low      *float64 `json:"low,omitempty"` // the limits
	High     *float64 `json:"high,omitempty"`
	Verdict  Verdict  `json:"verdict"`
	Note     string   `json:"note,omitempty"` // why it was not measured or not judged
	// Indicative is set if the rig falls short of the standard for this figure.
	Indicative bool `json:"indicative"`
}

// Report is a summary, judged.
type Report struct {
	Air    Air `json:"air"`
	Bursts int `json:"bursts"`
	// Verdict is Fail if a figure failed, NotMeasured with no burst, and else Pass.
	Verdict      Verdict       `json:"verdict"`
	Figures      []Figure      `json:"figures"`
	Shortcomings []Shortcoming `json:"shortcomings"`

	Profiles      []Profile    `json:"profiles,omitempty"`
	Constellation [][2]float32 `json:"constellation,omitempty"`
	Spectrum      *Curve       `json:"spectrum,omitempty"`
}

// Report judges the bursts so far. It shares no memory with the summary.
func (s *Summary) Report(l Limits, rig Rig) Report {
	r := Report{Air: s.air, Bursts: s.Bursts(), Verdict: NotMeasured}
	if r.Bursts == 0 {
		return r
	}
	if r.Verdict = Pass; s.air.GMSK() {
		r.Figures = s.gmskFigures(l)
	} else {
		r.Figures = s.tetraFigures(l)
	}
	r.Shortcomings = s.shortcomings(rig, r.Figures)
	for i, f := range r.Figures {
		r.Figures[i].Indicative = slices.ContainsFunc(r.Shortcomings, func(c Shortcoming) bool { return slices.Contains(c.Affects, f.Quantity) })
		if f.Verdict == Fail {
			r.Verdict = Fail
		}
	}
	for _, p := range s.profiles {
		r.Profiles = append(r.Profiles, p.profile(l, s.relaxed(l.Idle, l)))
	}
	r.Constellation, r.Spectrum = slices.Clone(s.points), s.meanSpectrum()
	return r
}

const (
	noClock   = "there is no slot clock to compare with"
	tooNarrow = "the sample rate does not take in that channel, or too little surrounds the bursts"
	tooNoisy  = "the noise could account for what is over the limit"
)

func (s *Summary) gmskFigures(l Limits) []Figure {
	return []Figure{
		Figure{Quantity: Timing, Name: "timing error", Unit: "bits"}.within(s.timing, 0, l.GMSKTiming).lacking(noClock + ", or no frame"),
		Figure{Quantity: Frequency, Name: "frequency error", Unit: "Hz"}.within(s.frequency, 0, l.GMSKFrequency),
		Figure{Quantity: PhaseRMS, Name: "RMS phase error", Unit: "°"}.below(s.phaseRMS, 1, l.PhaseRMS, 0),
		Figure{Quantity: PhasePeak, Name: "peak phase error", Unit: "°"}.below(s.phasePeak, 1, l.PhasePeak, 0),
		Figure{Quantity: Deviation, Name: "deviation", Unit: "Hz"}.within(s.deviation, measure.Deviation, l.Deviation),
		s.powerFigure(l),
	}
}

func (s *Summary) tetraFigures(l Limits) []Figure {
	const percent = 100
	// A burst's noise may be a little over the mean, and a symbol's far over.
	noise := math.Sqrt(s.noise.mean())
	figures := []Figure{
		Figure{Quantity: Timing, Name: "timing error", Unit: "symbols"}.within(s.timing, 0, l.Timing).lacking(noClock),
		Figure{Quantity: Frequency, Name: "frequency error", Unit: "Hz"}.within(s.frequency, 0, l.Frequency),
		Figure{Quantity: EVMRMS, Name: "RMS vector error", Unit: "%"}.below(s.evmRMS, percent, l.EVMRMS, math.Hypot(l.EVMRMS, 1.4*noise)),
		Figure{Quantity: EVMPeak, Name: "peak vector error", Unit: "%"}.below(s.evmPeak, percent, l.EVMPeak, l.EVMPeak+3.5*noise),
		Figure{Quantity: Carrier, Name: "residual carrier", Unit: "%"}.below(s.carrier, percent, l.Carrier, l.Carrier+noise/3),
		s.powerFigure(l),
	}
	if s.air.ramped() {
		figures = append(figures, s.maskFigures(l)...)
	}
	return append(figures, s.adjacentFigures(l)...)
}

func (s *Summary) powerFigure(l Limits) Figure {
	f, series := Figure{Quantity: Power, Name: "power", Unit: "dBm", Note: "limits.power is not set"}, s.powerDBm
	if series.count == 0 {
		f.Unit, f.Note, series = "dBFS", "dBm needs a calibration", s.power
	}
	f.Bursts, f.Mean, f.Verdict = series.count, decibels(series.mean()), NotJudged
	extremes := running{low: decibels(series.low), high: decibels(series.high)}
	if f.Worst = extremes.farthest(f.Mean); s.powerDBm.count == 0 || l.Power == 0 {
		return f
	}
	f.Worst, f.Low, f.High, f.Note = extremes.farthest(l.Power), new(l.Power-l.PowerTolerance), new(l.Power+l.PowerTolerance), ""
	return f.judge(math.Abs(f.Mean-l.Power) <= l.PowerTolerance, false)
}

func (s *Summary) maskFigures(l Limits) []Figure {
	const cutOff = "too little surrounds the bursts"
	var up, down running
	for _, p := range s.profiles {
		// The mask is on the mean profile, so each kind of burst has one reading.
		before, after := p.peaks()
		up = running{count: up.count + p.bursts, high: max(up.high, before)}
		down = running{count: up.count, high: max(down.high, after)}
	}
	up.sum, down.sum = up.high*float64(up.count), down.high*float64(down.count)
	return []Figure{
		Figure{Quantity: RampUp, Name: "mask, ramp up"}.level(up, l.RampUp, 0).lacking(cutOff),
		Figure{Quantity: RampDown, Name: "mask, ramp down"}.level(down, l.RampDown, 0).lacking(cutOff),
		Figure{Quantity: Idle, Name: "mask, idle"}.level(s.idle, s.relaxed(l.Idle, l), meanMargin*s.floor()).lacking("no burst has silence beside it"),
	}
}

// How many times the noise floor a mean and a peak can read from noise alone.
const meanMargin, peakMargin = 4, 12

func (s *Summary) adjacentFigures(l Limits) (figures []Figure) {
	worse := func(sides [2]running) running {
		if sides[0].mean() > sides[1].mean() {
			return sides[0]
		}
		return sides[1]
	}
	limits := [...]float64{l.Adjacent25, l.Adjacent50, l.Adjacent75}
	for i, q := range [...]Quantity{Adjacent25, Adjacent50, Adjacent75} {
		f := Figure{Quantity: q, Name: fmt.Sprintf("adjacent, %d kHz", 25*(i+1))}.level(worse(s.adjacent[i]), s.relaxed(limits[i], l), meanMargin*s.floor())
		if f.Verdict == Pass && min(s.adjacent[i][0].count, s.adjacent[i][1].count) == 0 {
			f.Verdict, f.Note = NotMeasured, "the sample rate takes in only one side"
		}
		figures = append(figures, f.lacking(tooNarrow))
	}
	if !s.air.ramped() {
		return figures
	}
	f := Figure{Quantity: AdjacentRamp, Name: "adjacent, ramps"}.level(worse(s.rampPeak), s.relaxed(l.AdjacentRamp, l), peakMargin*s.floor())
	if f.Verdict == Pass && min(s.rampPeak[0].count, s.rampPeak[1].count) == 0 {
		f.Verdict, f.Note = NotMeasured, figures[0].Note
	}
	return append(figures, f.lacking(tooNarrow))
}

// floor is the most that the receiver's noise can be, as a share of a burst's power:
// it is part of the vector error, of every silence, and of every adjacent channel.
func (s *Summary) floor() float64 {
	floor := s.errors.mean()
	for _, r := range slices.Concat([]running{s.noise}, s.adjacent[0][:], s.adjacent[1][:], s.adjacent[2][:]) {
		if r.count > 0 {
			floor = min(floor, r.mean())
		}
	}
	return floor
}

// relaxed raises a limit in dBc to the absolute floor, if the power is known.
func (s *Summary) relaxed(dBc float64, l Limits) float64 {
	if s.powerDBm.count == 0 {
		return dBc
	}
	return max(dBc, round(l.Floor-decibels(s.powerDBm.mean()), 2))
}

// within judges every burst against a tolerance around a value.
func (f Figure) within(r running, nominal, tolerance float64) Figure {
	f.Bursts, f.Mean, f.Worst = r.count, r.mean(), r.farthest(nominal)
	f.Low, f.High = new(nominal-tolerance), new(nominal+tolerance)
	return f.judge(math.Abs(f.Worst-nominal) <= tolerance, false)
}

// below judges every burst against a ceiling. Noise could make a sound burst read up to doubtful.
func (f Figure) below(r running, scale, limit, doubtful float64) Figure {
	f.Bursts, f.Mean, f.Worst, f.High = r.count, r.mean()*scale, r.high*scale, new(round(limit*scale, 6))
	return f.judge(r.high <= limit, r.high <= doubtful)
}

// level judges the mean of some powers against a ceiling in dBc. Noise could add to it.
func (f Figure) level(r running, limit, noise float64) Figure {
	f.Unit, f.Bursts, f.High = "dBc", r.count, &limit
	if r.count > 0 {
		f.Mean, f.Worst = decibels(r.mean()), decibels(r.high)
	}
	return f.judge(f.Mean <= limit, r.mean() <= linear(limit)+noise)
}

func (f Figure) judge(met, doubtful bool) Figure {
	switch {
	case f.Bursts == 0:
		f.Verdict = NotMeasured
	case met:
		f.Verdict = Pass
	case doubtful:
		f.Verdict, f.Note = NotMeasured, tooNoisy
	default:
		f.Verdict = Fail
	}
	return f
}

// lacking says why a figure has no reading, if it has none.
func (f Figure) lacking(note string) Figure {
	if f.Bursts == 0 {
		f.Note = note
	}
	return f
}
