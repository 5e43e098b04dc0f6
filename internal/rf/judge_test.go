package rf

import (
	"encoding/json"
	"math"
	"slices"
	"testing"
	"time"
)

func (r Report) with(keep func(Figure) bool) (list []Quantity) {
	for _, f := range r.Figures {
		if keep(f) {
			list = append(list, f.Quantity)
		}
	}
	return list
}

func (r Report) judged(v Verdict) []Quantity {
	return r.with(func(f Figure) bool { return f.Verdict == v })
}

func wantQuantities(t *testing.T, what string, got []Quantity, want ...Quantity) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func overshoot(at int) func(int) float64 {
	return func(away int) float64 {
		if away == at {
			return 2.2
		}
		return quickRamp(away)
	}
}

func TestEachFaultFailsItsOwnLimit(t *testing.T) {
	const rate = 180000
	faulty := func(f flaws) *scene { return handset(rate, 1, 0, f) }
	splatter := func(symbols int, sn1, frequency, gain float64) *scene {
		s := faulty(flaws{})
		s.dqpsk(s.bits(2*symbols), 255+sn1, flaws{frequency: frequency, gain: gain})
		return s
	}
	limits := DefaultLimits()
	limits.Power = 35
	for want, s := range map[Quantity]*scene{
		"":           faulty(flaws{}),
		Timing:       handset(rate, 1, -0.3, flaws{}),
		Frequency:    faulty(flaws{frequency: -110}),
		EVMRMS:       faulty(flaws{evm: 0.11}),
		EVMPeak:      faulty(flaws{spike: 0.33}),
		Carrier:      faulty(flaws{carrier: 0.06i}),
		Power:        faulty(flaws{gain: -2.5}),
		RampUp:       faulty(flaws{ramp: overshoot(-5)}),
		RampDown:     faulty(flaws{ramp: overshoot(5)}),
		Idle:         faulty(flaws{ramp: func(away int) float64 { return math.Exp(-math.Abs(float64(away)) / 4) }}),
		Adjacent25:   splatter(231, 18, -25000, -58),
		Adjacent50:   splatter(231, 18, 50000, -68),
		Adjacent75:   splatter(231, 18, -75000, -68),
		AdjacentRamp: splatter(0, 10, 25000, -47),
	} {
		records := s.analyse(t, Input{Air: TETRAUplink, Calibration: Calibration{Level: 25, Reading: -30}}, 1)
		report := summarise(records).Report(limits, Rig{})
		if want == "" {
			wantQuantities(t, "not passed by a sound handset", report.with(func(f Figure) bool { return f.Verdict != Pass }))
			continue
		}
		if wantQuantities(t, "failed", report.judged(Fail), want); report.Verdict != Fail || len(report.Failures()) != 1 {
			t.Errorf("%s: got %s, %q", want, report.Verdict, report.Failures())
		}
	}
}

func TestGMSKLimits(t *testing.T) {
	for _, c := range []struct {
		late, frequency, deviation, wobble float64
		want                               []Quantity
	}{
		{0, 0, 2000, 0, nil},
		{3, 0, 2000, 0, []Quantity{Timing}},
		{0, 250, 2000, 0, []Quantity{Frequency}},
		{0, 0, 2000, 10, []Quantity{PhaseRMS}},
		{0, 0, 1700, 0, []Quantity{PhaseRMS, PhasePeak, Deviation}},
	} {
		s := newScene(40000, 0.08)
		s.gmsk(s.frames(2), 160.5+c.late, c.frequency, c.deviation, c.wobble)
		a := newTestAnalyser(t, Input{Air: TETRAPOLDownlink, Rate: s.rate})
		report := summarise(append(a.Write(0, s.noise(30, 8000).samples()), a.Flush()...)).Report(DefaultLimits(), Rig{})
		if wantQuantities(t, "failed", report.judged(Fail), c.want...); report.Bursts == 0 {
			t.Errorf("%v: no burst", c)
		}
	}
}

func TestWhatCannotBeMeasuredNeitherPassesNorFails(t *testing.T) {
	judge := func(s *scene, offset float64) Report {
		return summarise(s.analyse(t, Input{Air: TETRAUplink, Offset: offset}, 3)).Report(DefaultLimits(), Rig{Simulated: true})
	}
	for name, c := range map[string]struct {
		report Report
		want   []Quantity
	}{
		"narrow":     {judge(handset(72000, 3, 0, flaws{}), 0), emission[1:]},
		"one-sided":  {judge(handset(100000, 3, 0, flaws{frequency: 30000}), 30000), emission[1:]},
		"noisy":      {judge(handset(180000, 3, 0, flaws{}).noise(30, 18000), 0), emission},
		"very noisy": {judge(handset(72000, 3, 0, flaws{}).noise(17, 18000), 0), append([]Quantity{EVMRMS, EVMPeak}, emission...)},
	} {
		wantQuantities(t, name+", not measured", c.report.judged(NotMeasured), c.want...)
		wantQuantities(t, name+", failed", c.report.judged(Fail))
	}
	slow := flaws{evm: 0.15, ramp: func(away int) float64 { return max(0, 1-math.Abs(float64(away))/28) }}
	failed := judge(handset(72000, 3, 0, slow).noise(30, 18000), 0).judged(Fail)
	wantQuantities(t, "clear of the noise", failed, EVMRMS, Idle)

	if empty := new(Summary).Report(DefaultLimits(), Rig{}); empty.Verdict != NotMeasured {
		t.Errorf("no burst: got %s", empty.Verdict)
	}
}

func TestCalibration(t *testing.T) {
	s := handset(72000, 1, 1.8, flaws{frequency: 400})
	if r := s.analyse(t, Input{Air: TETRAUplink}, 1)[0]; r.PowerDBm != nil {
		t.Errorf("got %v dBm with no calibration", *r.PowerDBm)
	}
	c := Calibration{Frequency: 390, Delay: 100 * time.Microsecond}.WithFullScale(35)
	records := s.analyse(t, Input{Air: TETRAUplink, Calibration: c}, 1)
	near(t, "power", *records[0].PowerDBm, 15, 0.02)
	near(t, "frequency", records[0].Frequency, 10, 0.1)
	near(t, "timing", *records[0].Timing, 0, 0.002)
	near(t, "the idle limit at 15 dBm", summarise(records).Report(DefaultLimits(), Rig{}).Profiles[0].Mask[0].DBc, -51, 0.02)
}

func TestShortcomingsMakeFiguresIndicative(t *testing.T) {
	r := handset(180000, 1, 0, flaws{}).analyse(t, Input{Air: TETRAUplink}, 1)
	indicative := func(bursts int, rig Rig) []Quantity {
		report := summarise(slices.Repeat(r, bursts)).Report(DefaultLimits(), rig)
		if _, err := json.Marshal(report); err != nil {
			t.Error(err)
		}
		return report.with(func(f Figure) bool { return f.Indicative })
	}
	c := Calibration{Level: 30, Reading: -20}
	wantQuantities(t, "a good rig", indicative(200, Rig{Bits: 16, Reference: true, LoopDelay: true, Calibration: c}))
	wantQuantities(t, "bare", indicative(200, Rig{Bits: 16}), Timing, Frequency, Power)
	wantQuantities(t, "8 bits", indicative(200, Rig{Bits: 8, Reference: true, LoopDelay: true, Calibration: c}), append([]Quantity{EVMRMS, EVMPeak, Carrier}, emission...)...)
	wantQuantities(t, "few bursts", indicative(199, Rig{Simulated: true}), averaged...)
}
