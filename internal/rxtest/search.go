package rxtest

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pmrbench/pmrbench/internal/rf"
)

// Downlink is the levels that the tester can put on the handset's connector: in dBm
// if it is calibrated, and else in dB from its full level.
type Downlink struct {
	Full, Least float64
	Calibrated  bool
	Real        bool // a rig, and no simulation
}

// Range is how many dB a converter's samples can be scaled down. The signal's RMS is
// then two steps of the converter; some 10 dB lower it rounds to nothing.
func Range(bits int) float64 { return 6 * float64(bits-3) }

// Unit is that of the levels.
func (d Downlink) Unit() string {
	if d.Calibrated {
		return "dBm"
	}
	return "dB"
}

// Usual is the level for signalling, which any sound receiver hears well.
func (d Downlink) Usual() float64 {
	if !d.Calibrated {
		return d.Full
	}
	return min(max(-70, d.Least), d.Full)
}

// Lacks says why a level in dBm cannot be sent, or is empty.
func (d Downlink) Lacks(level float64) string {
	if level < d.Least || level > d.Full {
		return fmt.Sprintf("%g dBm is outside the %g to %g dBm that the transmitter can send: change the attenuators", level, d.Least, d.Full)
	}
	return ""
}

// Sweep is the outcome of a search.
type Sweep struct {
	// Points is the error rate in percent against the level, from the lowest up.
	Points    [][2]float64
	Threshold float64
	// Level is where the rate crosses the threshold, or the end of the range.
	Level float64
	// Beyond is -1 if the receiver did well at the lowest level, +1 if it did badly at
	// the highest, and else 0.
	Beyond int
}

// Search steps the level down from the usual one: by 3 dB with quick looks, and near
// the threshold by 1 dB with thorough ones. rate is in percent.
func (d Downlink) Search(threshold float64, rate func(level float64, thorough bool) float64) Sweep {
	const coarse = 3
	s, top, rates := Sweep{Threshold: threshold}, d.Usual(), map[float64]float64{}
	look := func(level float64, thorough bool) (bad bool) {
		rates[level] = rate(level, thorough)
		return rates[level] > threshold
	}
	level := top
	for level > d.Least && !look(level, false) {
		level = max(level-coarse, d.Least)
	}
	level = min(level+coarse-1, top)
	bad, step, end := look(level, true), -1.0, d.Least
	if bad {
		step, end = 1, top
	}
	for s.Level, s.Beyond = end, int(step); level != end; {
		next := min(max(level+step, d.Least), top)
		if look(next, true) != bad {
			s.Level, s.Beyond = level+(next-level)*(threshold-rates[level])/(rates[next]-rates[level]), 0
			break
		}
		level = next
	}
	for _, level := range slices.Sorted(maps.Keys(rates)) {
		s.Points = append(s.Points, [2]float64{level, rates[level]})
	}
	return s
}

// Figure judges the sweep against a level in dBm, if that binds. what names the rate.
func (s Sweep) Figure(d Downlink, what string, reference float64, binds bool) rf.Figure {
	f := rf.Figure{
		Quantity: rf.Sensitivity, Name: "sensitivity", Unit: d.Unit(), Bursts: len(s.Points), Mean: s.Level, Worst: s.Level,
		Verdict: rf.NotMeasured, Note: fmt.Sprintf("where %s reaches %g %%", what, s.Threshold), Indicative: d.Real,
	}
	if s.Beyond != 0 {
		f.Note = fmt.Sprintf("or worse: %s is over %g %% at every level tried", what, s.Threshold)
	}
	if s.Beyond < 0 {
		f.Note = "or better: the transmitter's converter can go no lower, so add attenuation"
	}
	if !d.Calibrated || !binds {
		if s.Beyond == 0 || d.Calibrated {
			f.Verdict = rf.NotJudged
		}
		why := uncalibrated
		if d.Calibrated {
			why = noLimit
		}
		f.Note, f.Indicative = f.Note+"; "+why, false
		return f
	}
	switch f.High = &reference; {
	case s.Level <= reference && s.Beyond <= 0:
		f.Verdict = rf.Pass
	case s.Level >= reference && s.Beyond >= 0:
		f.Verdict = rf.Fail
	}
	return f
}
