package rxtest

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

// Conditions is a receiver's class, A, B or E, and the propagation model, which is
// empty for a static channel.
type Conditions struct{ Class, Model string }

func (c Conditions) byClass(a, b, e float64) float64 {
	return map[string]float64{"A": a, "B": b, "E": e}[c.Class]
}

// ownModel reports whether the model is the hardest that the class is built for.
func (c Conditions) ownModel() bool {
	return c.Model == map[string]string{"A": "HT200", "B": "TU50", "E": "EQ200"}[c.Class]
}

// Reference is the reference sensitivity in dBm (EN 300 392-2, 6.6.2), and whether
// it binds the receiver under this model.
func (c Conditions) Reference() (dBm float64, binds bool) {
	if c.Model == "" {
		return -112, true
	}
	return -103, c.Model == "TU50" || c.ownModel()
}

// Test is one error rate at one level.
type Test struct {
	Name    string
	Signal  t1.Type
	Channel lmac.Channel
	Blocks  bool    // it counts blocks and not bits
	Level   float64 // dBm
	// Specified is the rate in percent that a receiver must keep, or 0 for none. Limit
	// is higher, so that a sound one does not fail by chance (EN 300 394-1, 7.2.1).
	Specified, Limit float64
	Samples          int // the fewest that EN 300 394-1 allows; 0 if it has no such test
	// Optional is set on a level that few rigs can send.
	Optional bool
}

// Tests lists the measurements with T1. The first is the one that TT mode can make too.
// Static rates are from EN 300 392-2, 6.6.2, and the rest from EN 300 394-1 annex A.
func (c Conditions) Tests() []Test {
	level, _ := c.Reference()
	margin := 1.12
	test := func(signal t1.Type, ch lmac.Channel, level, specified, samples float64) Test {
		t := Test{Name: ch.String() + " BER", Signal: signal, Channel: ch, Level: level, Specified: specified, Samples: int(samples)}
		if t.Blocks = ch != lmac.TCH72 && ch != lmac.TCH24; t.Blocks {
			t.Name = ch.String() + " MER"
		}
		t.Limit = math.Round(specified*margin*1e4) / 1e4
		return t
	}
	if c.Model == "" {
		margin = 1.22
		strong := test(t1.TCH72, lmac.TCH72, -20, 0.1, 170_000)
		strong.Name, strong.Optional = "TCH/7.2 strong signal BER", true
		return []Test{
			test(t1.TCH72, lmac.TCH72, level, c.byClass(3.5, 4, 3.5), c.byClass(5000, 4500, 4500)), strong,
			test(t1.SCHF, lmac.SCHF, level, c.byClass(4.5, 9, 4.5), 0),
			test(t1.SCHF, lmac.AACH, level, c.byClass(28, 38, 28), 0),
			test(t1.BSCHAndSCHHD, lmac.BSCH, level, 3, 0),
			test(t1.BSCHAndSCHHD, lmac.SCHHD, level, c.byClass(2.5, 5, 2.5), 0),
			test(t1.TCH24, lmac.TCH24, level, 0.01, 0),
		}
	}
	var urban, own float64 // 1 where the limits apply
	if c.Model == "TU50" {
		urban = 1
	}
	aach := test(t1.SCHF, lmac.AACH, level, urban*c.byClass(10, 11, 10), 6600)
	if c.ownModel() {
		own, aach = 1, test(t1.TCH24, lmac.AACH, level, c.byClass(17, 11, 16), c.byClass(3000, 5000, 3000))
	}
	return []Test{
		test(t1.TCH72, lmac.TCH72, -85, urban*0.4, 3_600_000),
		test(t1.SCHF, lmac.SCHF, level, urban*8, 6600),
		test(t1.BSCHAndSCHHD, lmac.BSCH, level, own*c.byClass(11, 8, 22), c.byClass(4800, 6600, 2000)),
		test(t1.BSCHAndSCHHD, lmac.SCHHD, level, own*c.byClass(11, 8, 21), c.byClass(4800, 6600, 2000)),
		test(t1.TCH24, lmac.TCH24, level, own*c.byClass(1.1, 0.35, 0.82), c.byClass(1_290_000, 2_160_000, 1_290_000)),
		aach,
	}
}

// Of is the errors that the test looks at.
func (t Test) Of(c *Count) Tally {
	switch {
	case t.Blocks:
		return c.blocks[t.Channel]
	case t.Channel == lmac.TCHS && c.Missing <= c.Frames/2:
		return c.heard
	}
	return c.bits[t.Channel]
}

var identifier = strings.NewReplacer("/", "", ".", "", " ", "_")

// Unmeasured is the test's figure with no reading, and why.
func (t Test) Unmeasured(why string) rf.Figure {
	f := rf.Figure{Quantity: rf.Quantity(identifier.Replace(strings.ToLower(t.Name))), Name: t.Name, Unit: "%", Verdict: rf.NotMeasured, Note: why}
	if t.Specified > 0 {
		f.High = &t.Limit
	}
	return f
}

// Judge gives the figure for errors counted at a level. With fewer samples than the
// standard's, an excess must be three standard errors to fail.
func (t Test) Judge(tally Tally, level float64, d Downlink) rf.Figure {
	unit := "bits"
	if t.Blocks {
		unit = "blocks"
	}
	f := t.Unmeasured(fmt.Sprintf("%d in %d %s at %g %s", tally.Errors, tally.Samples, unit, level, d.Unit()))
	enough := t.Samples > 0 && tally.Samples >= t.Samples
	f.Bursts, f.Mean, f.Worst = tally.Frames, tally.Percent(), tally.Percent()
	switch {
	case !d.Calibrated:
		f.Verdict, f.High, f.Note = rf.NotJudged, nil, f.Note+"; "+uncalibrated
		return f
	case t.Specified == 0:
		f.Verdict, f.Note = rf.NotJudged, f.Note+"; "+noLimit
		return f
	case f.Mean <= t.Limit:
		f.Verdict = rf.Pass
	case enough || f.Mean-3*tally.spread() > t.Specified:
		f.Verdict = rf.Fail
	default:
		f.Note += "; too few to tell: raise check.frames"
	}
	if f.Indicative = !enough || d.Real; t.Samples > tally.Samples {
		f.Note += fmt.Sprintf("; the standard counts %d", t.Samples)
	} else if t.Samples == 0 {
		f.Note += "; the standard sets no count"
	}
	return f
}

// Threshold is the rate in percent at which the test puts a receiver's sensitivity.
func (t Test) Threshold() float64 { return cmp.Or(t.Limit, 5) }

const (
	uncalibrated = "dBm needs check.downlink_level"
	noLimit      = "the standard has no limit for this class and model"
)
