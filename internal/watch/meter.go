package watch

import (
	"math"
	"time"

	"github.com/pmrbench/pmrbench/internal/live"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/radio"
)

// meter publishes the bursts in a stream whose sample 0 starts a slot.
type meter struct {
	feed     Feed
	analyser *rf.Analyser // nil for a signal that cannot be measured
	echoes   *echoes      // in direct mode
}

func newMeter(f Feed, air rf.Air, device radio.Info) meter {
	input := rf.Input{Air: air, Rate: float64(device.Rate)}
	start := f.RoundTrip.Seconds() * input.Rate
	if device.RealTime {
		input.Calibration, start = f.Calibration, 0
	}
	analyser, err := rf.NewAnalyser(input)
	if err != nil {
		return meter{}
	}
	m := meter{feed: f, analyser: analyser}
	switch air {
	case rf.Direct: // no clock: whoever is master sets the timing
		m.echoes = newEchoes()
	case rf.TETRAUplink:
		analyser.Clock = &rf.Clock{Start: start}
	case rf.TETRAPOLUplink:
		analyser.Clock = &rf.Clock{Start: start + float64(f.UplinkOffset)*input.Rate/gmsk.BitRate}
	}
	return m
}

func (m *meter) write(samples []complex64, at radio.Index) {
	if m.analyser == nil {
		return
	}
	// Once asked for, plots stay on until a burst has come.
	detail := &m.analyser.Detail
	detail.Plots = detail.Plots || m.feed.Hub.PlotsDue()
	m.publish(m.analyser.Write(int64(at), samples))
}

func (m *meter) flush() {
	if m.analyser != nil {
		m.publish(m.analyser.Flush())
	}
}

func (m *meter) publish(records []rf.Record) {
	m.echoes.collect()
	for _, r := range records {
		if m.echoes.cover(radio.Index(r.SN1)) {
			continue
		}
		b := live.Burst{
			ID: m.feed.ID, At: m.feed.Since + time.Duration(r.Time*float64(time.Second)), Kind: r.Burst, Untimed: r.Timing == nil,
			FrequencyError: r.Frequency, EVMRMS: r.EVMRMS, EVMPeak: r.EVMPeak, ResidualCarrier: r.Carrier, Level: r.Power,
		}
		if r.Timing != nil {
			b.TimingError = *r.Timing
		}
		if r.Constellation != nil {
			b.Plots, m.analyser.Detail.Plots = plots(r, m.feed.Limits), false
		}
		m.feed.Hub.Publish(b)
	}
}

func plots(r rf.Record, limits rf.Limits) *live.Plots {
	p := &live.Plots{Profile: curve(r.Profile), Spectrum: curve(r.Spectrum)}
	for _, point := range r.Constellation {
		p.Constellation = append(p.Constellation, complex(point[0], point[1]))
	}
	var summary rf.Summary
	summary.Add(r)
	for _, profile := range summary.Report(limits, rf.Rig{}).Profiles {
		p.Mask = mask(p.Profile, profile.Mask)
	}
	return p
}

func curve(c *rf.Curve) live.Curve {
	if c == nil {
		return live.Curve{}
	}
	out := live.Curve{X0: c.First, Step: c.Step, Y: make([]float64, len(c.DB))}
	for i, y := range c.DB {
		out.Y[i] = float64(y)
	}
	return out
}

// mask samples the ceilings where the profile has its values.
func mask(profile live.Curve, ceilings []rf.Ceiling) live.Curve {
	out := live.Curve{X0: profile.X0, Step: profile.Step, Y: make([]float64, len(profile.Y))}
	for i := range out.Y {
		x, limit := out.X0+float64(i)*out.Step, math.NaN()
		for _, c := range ceilings {
			if float64(c.From) <= x && x <= float64(c.To) && !(limit > c.DBc) {
				limit = c.DBc
			}
		}
		out.Y[i] = limit
	}
	return out
}
