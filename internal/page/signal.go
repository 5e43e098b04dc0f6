package page

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/view"
)

// signal is what the page shows of a handset's transmitter.
type signal struct {
	Bursts   int               `json:"bursts"`
	Readings []reading         `json:"readings"`
	Plots    map[string]figure `json:"plots"` // by the place on the page
}

type figure struct {
	view.Drawing
	Caption string `json:"caption"`
}

type reading struct {
	Name    string     `json:"name"`
	Mean    string     `json:"mean"`
	Worst   string     `json:"worst"`
	Limit   string     `json:"limit"`
	Verdict rf.Verdict `json:"verdict"`
}

// meter is one quantity of a burst.
type meter struct {
	name     string
	decimals int
	limit    float64 // on the magnitude
	relation string  // of a reading to the limit; empty if there is none
	of       func(live.Burst) float64
}

// isGMSK knows TETRAPOL's bursts by their names in package rf.
func isGMSK(b live.Burst) bool { return b.Kind == "frame" || b.Kind == "unframed" }

// meters has timing first.
func meters(l rf.Limits, gmsk bool) []meter {
	const percent = 100
	timing := meter{"Timing, symbols", 3, l.Timing, "±", timingError}
	frequency := meter{"Frequency, Hz", 1, l.Frequency, "±", func(b live.Burst) float64 { return b.FrequencyError }}
	level := meter{"Level, dBFS", 1, 0, "", func(b live.Burst) float64 { return b.Level }}
	if gmsk {
		timing.limit, frequency.limit = l.GMSKTiming, l.GMSKFrequency
		return []meter{timing, frequency, level}
	}
	return []meter{
		timing, frequency,
		{"RMS vector, %", 1, percent * l.EVMRMS, "≤ ", func(b live.Burst) float64 { return percent * b.EVMRMS }},
		{"Peak vector, %", 1, percent * l.EVMPeak, "≤ ", func(b live.Burst) float64 { return percent * b.EVMPeak }},
		{"Carrier, %", 1, percent * l.Carrier, "≤ ", func(b live.Burst) float64 { return percent * b.ResidualCarrier }},
		level,
	}
}

func timingError(b live.Burst) float64 {
	if b.Untimed {
		return math.NaN()
	}
	return b.TimingError
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (m meter) read(bursts []live.Burst) reading {
	r := reading{Name: m.name, Mean: "·", Worst: "·", Verdict: rf.NotJudged}
	if m.relation != "" {
		r.Limit = fmt.Sprintf("%s%.4g", m.relation, m.limit)
	}
	var values []float64
	for _, b := range bursts {
		if v := m.of(b); finite(v) {
			values = append(values, v)
		}
	}
	if len(values) == 0 {
		return r
	}
	worst := slices.Max(values)
	if low := slices.Min(values); -low > worst {
		worst = low
	}
	r.Mean, r.Worst = view.Number(stat.Mean(values, nil), m.decimals), view.Number(worst, m.decimals)
	if m.relation != "" {
		if r.Verdict = rf.Pass; math.Abs(worst) > m.limit {
			r.Verdict = rf.Fail
		}
	}
	return r
}

func (t track) signal(id string, limits rf.Limits) signal {
	all := meters(limits, slices.ContainsFunc(t.bursts, isGMSK))
	s := signal{Bursts: len(t.bursts), Plots: burstPlots(t.plotted, id)}
	for _, m := range all {
		s.Readings = append(s.Readings, m.read(t.bursts))
	}
	var points []view.Point
	for _, b := range t.bursts {
		points = append(points, view.Point{b.At.Seconds(), timingError(b)})
	}
	timing := figure{view.Series("Burst timing", "Air time, s", "Late, symbols", points, false, -all[0].limit, all[0].limit), "no burst yet"}
	if slices.ContainsFunc(t.bursts, func(b live.Burst) bool { return !b.Untimed }) {
		timing.Caption = fmt.Sprintf("last %d", len(points))
	} else if len(points) > 0 {
		timing.Caption = "no slot clock to compare with"
	}
	s.Plots["timing"] = timing
	return s
}

// burstPlots draws empty axes until there has been a burst.
func burstPlots(b live.Burst, shown string) map[string]figure {
	plots, caption := live.Plots{}, "no burst yet"
	if b.Plots != nil {
		plots, caption = *b.Plots, fmt.Sprintf("%s at %.1f s", b.Kind, b.At.Seconds())
		if b.ID != shown {
			caption = "from " + b.ID
		}
	}
	caption = view.Text(caption, maxText)
	var symbols []view.Point
	for _, z := range plots.Constellation {
		symbols = append(symbols, view.Point{float64(real(z)), float64(imag(z))})
	}
	profile := figure{view.Profile("Power profile", pointsOf(plots.Profile), pieces(pointsOf(plots.Mask))), caption}
	if b.Plots != nil && len(plots.Profile.Y) == 0 {
		profile.Caption = "not measured"
	}
	return map[string]figure{
		"constellation": {view.Constellation(symbols, !isGMSK(b)), caption},
		"profile":       profile,
		"spectrum":      {view.Spectrum(pointsOf(plots.Spectrum), "dBc in 1 kHz"), caption},
	}
}

func pointsOf(c live.Curve) []view.Point { return view.Curve(c.X0, c.Step, c.Y) }

// pieces breaks a mask where it sets no limit.
func pieces(mask []view.Point) (all [][]view.Point) {
	for i, p := range mask {
		if !finite(p[1]) {
			continue
		}
		if i == 0 || !finite(mask[i-1][1]) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], p)
	}
	return all
}
