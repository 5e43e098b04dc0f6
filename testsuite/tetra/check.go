package tetra

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/cabled"
	"github.com/pmrbench/pmrbench/internal/cell"
	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/internal/fault"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/rxtest"
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/testsuite/internal/site"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// CheckSettings is the table [check].
type CheckSettings struct {
	Bursts        int     `toml:"bursts" range:"1,10000" help:"How many bursts of the transmitter are measured. The standard takes 200."`
	Frames        int     `toml:"frames" range:"17,100000" help:"Over how many frames an error rate is counted, 17 a second."`
	FullCounts    bool    `toml:"full_counts" help:"Go on until the standard's sample count. With fading, that takes up to 15 minutes a rate."`
	Class         string  `toml:"receiver_class" choices:"A B E" help:"The handset's receiver class."`
	DownlinkLevel float64 `toml:"downlink_level" range:"-130,0" help:"The rig's full downlink in dBm at the handset's connector. With 0, levels are relative and the receiver is not judged."`
	Bits          int     `toml:"converter_bits" range:"0,16" help:"The bits of the rig's converters. 0 is 8 for hackrf and 12 for soapy."`
	Locked        bool    `toml:"external_reference" help:"The rig is locked to a frequency standard."`
}

// DefaultCheckSettings is the table with no key set.
func DefaultCheckSettings() CheckSettings { return CheckSettings{Bursts: 200, Frames: 200, Class: "A"} }

// Check is the bench check: the RF measurements, as a suite of their own.
type Check struct {
	Config
	CheckSettings
	Limits      rf.Limits
	Calibration rf.Calibration
	// Measured takes what a part has measured, if it came that far.
	Measured func(id string, m report.Measurement)
}

// The identifiers of the check's parts.
const (
	CheckTransmitter = "CHECK/TRANSMITTER"
	CheckSensitivity = "CHECK/SENSITIVITY"
	CheckT1          = "CHECK/T1"
	CheckTT          = "CHECK/TT"
)

// part is a purpose that measures.
type part struct {
	ID, Ref, Title string
	Static         bool       // it is measured with no fading, whatever the configuration says
	Network        *ident.MNI // that the cell must send, if not its own
	Initial, Body  func(*checker)
}

var parts = []part{transmitterPart, sensitivityPart, t1Part, ttPart}

// Suite returns the parts. It has the name of the suite whose cell and PICS it uses.
func (c Check) Suite() (tp.Suite, error) {
	suite, err := Suite(c.Config)
	suite.Cases, suite.Faults = nil, site.Faults(fault.RF())
	for _, p := range parts {
		suite.Cases = append(suite.Cases, tp.Case{
			ID: p.ID, Ref: "EN 300 394-1, " + p.Ref, Title: p.Title,
			Run: func(ctx context.Context, env tp.Env) tp.Outcome { return p.run(ctx, c, env) },
		})
	}
	return suite, err
}

// checker is a tester with instruments.
type checker struct {
	*tester
	check      Check
	env        tp.Env
	rig        probedRig
	simulation *cabled.Rig // nil with a real handset
	downlink   rxtest.Downlink
	conditions rxtest.Conditions
	result     report.Measurement
}

// probedRig puts a probe on a rig's carrier.
type probedRig struct {
	tp.Radio
	*rf.Probe
}

func (r probedRig) Open(ctx context.Context, rate radio.Hz, carriers ...radio.Carrier) ([]radio.Device, error) {
	devices, err := r.Radio.Open(ctx, rate, carriers...)
	if err == nil {
		r.Device, devices[0] = devices[0], r.Probe
	}
	return devices, err
}

// checkGuard ends only a defect: every wait of a part has a limit of its own.
const checkGuard = 24 * time.Hour

func (p part) run(ctx context.Context, c Check, env tp.Env) tp.Outcome {
	k, err := p.open(ctx, c, env)
	if err != nil {
		return site.Unopened(env, err)
	}
	outcome := k.Execute(ctx, checkGuard, tp.Script{
		Preamble: func() { p.Initial(k) },
		Body:     func() { p.Body(k) },
	})
	outcome = site.Closed(outcome, k.bench.close())
	if outcome.Verdict == tp.Pass && !k.has(rf.Pass) {
		outcome.Verdict, outcome.Reason = tp.Skipped, "none of its figures could be judged"
	}
	if len(k.result.Figures) > 0 {
		k.result.Name = strings.ToLower(strings.TrimPrefix(p.ID, "CHECK/"))
		c.Measured(p.ID, k.result)
	}
	return outcome
}

func (p part) open(ctx context.Context, c Check, env tp.Env) (k *checker, err error) {
	if p.Static {
		c.Radio.Fading, c.Radio.FadeRig = tp.Static, false
	}
	k = &checker{check: c, env: env, conditions: rxtest.Conditions{Class: c.Class}}
	if env.Radio == nil {
		k.simulate()
	} else {
		k.useRig()
	}
	bench := k.check.Config
	if p.Network != nil {
		bench.Cell.MCC, bench.Cell.MNC = p.Network.MCC, p.Network.MNC
	}
	env.Radio = k.rig
	if k.tester, err = newTester(ctx, bench, env, purpose{}, nil); err != nil {
		return nil, err
	}
	if k.simulation != nil {
		if err := k.addHandset(); err != nil {
			return nil, errors.Join(err, k.bench.close())
		}
	}
	k.setLevel(k.downlink.Usual())
	// Nothing but its receiver is to make the handset leave a weak cell.
	info := &k.cell.MAC.Broadcast.SysInfo
	info.MinRxLevel, info.DownlinkTimeout = 0, 0
	return k, nil
}

func (k *checker) useRig() {
	c := &k.check
	k.rig = probedRig{k.env.Radio, new(rf.Probe)}
	k.downlink = rxtest.Downlink{Full: c.DownlinkLevel, Least: c.DownlinkLevel - rxtest.Range(c.Bits), Calibrated: c.DownlinkLevel != 0, Real: true}
	if model, fades := site.Fading(c.Radio); fades && c.Radio.FadeRig {
		k.conditions.Model = model.Name
		k.downlink.Full -= fading.Headroom
		k.downlink.Least = min(k.downlink.Least, k.downlink.Full)
	}
}

// simulate puts a simulated cable in the rig's place, with its own calibration.
func (k *checker) simulate() {
	c := &k.check
	cable := cabled.Config{Seed: k.env.Seed, Delay: c.Radio.Delay, FrequencyError: c.Radio.FrequencyError, Fault: fault.Fault(k.env.Fault)}
	if model, fades := site.Fading(c.Radio); fades {
		cable.Fading, k.conditions.Model = &model, model.Name
	}
	k.simulation = cabled.New(cable)
	k.rig = probedRig{k.simulation, new(rf.Probe)}
	k.downlink = rxtest.Downlink{Full: cabled.Downlink, Least: -130, Calibrated: true}
	c.Cell.Frequency, c.Radio.FadeRig = cmp.Or(c.Cell.Frequency, cell.StandInFrequency), false
	c.Calibration, c.Limits.Power = rf.Calibration{}.WithFullScale(cabled.FullScale), cmp.Or(c.Limits.Power, cabled.Uplink)
}

func (k *checker) addHandset() error {
	device, err := k.simulation.Handset()
	if err == nil {
		k.bench.handset, k.bench.user, err = k.check.Reference(k.env, device)
	}
	return err
}

func (k *checker) setLevel(level float64) { k.cell.Attenuate(k.downlink.Full - level) }

// steadyUplink starts a measurement. Only what is heard from now on casts doubt on it.
func (k *checker) steadyUplink() {
	if k.simulation != nil {
		k.simulation.SteadyUplink = true
		k.wait(frames(2))
	}
	k.cell.Quality = cell.Quality{}
}

func (k *checker) has(v rf.Verdict) bool {
	return slices.ContainsFunc(k.result.Figures, func(f rf.Figure) bool { return f.Verdict == v })
}

// conclude gives the part the verdict of its figures. It cannot pass without those
// that it needs.
func (k *checker) conclude(needs func(rf.Figure) bool) {
	if failures := k.result.Failures(); failures != nil {
		k.result.Verdict = rf.Fail
		k.Failf("%s", strings.Join(failures, "; "))
	}
	k.result.Verdict = rf.NotMeasured
	for _, f := range k.result.Figures {
		if f.Verdict == rf.NotMeasured && needs(f) {
			k.Inconclusivef("%s: %s", f.Name, f.Note)
		}
	}
	if k.result.Verdict = rf.NotJudged; k.has(rf.Pass) {
		k.result.Verdict = rf.Pass
	}
}
