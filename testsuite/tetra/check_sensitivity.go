package tetra

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/rxtest"
	"github.com/pmrbench/pmrbench/llc"
	"github.com/pmrbench/pmrbench/testsuite/report"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var sensitivityPart = part{
	ID: CheckSensitivity, Ref: "7.2", Title: "Acknowledges messages down to the reference sensitivity",
	Initial: func(k *checker) {
		k.Postamble(k.tidyUp)
		registered(k.tester)
	},
	Body: (*checker).searchByAcknowledgement,
}

const (
	// mostUnanswered is in percent. A sound receiver may lose 11 % of its blocks at
	// the reference sensitivity, and chance must not fail it.
	mostUnanswered              = 20
	quickProbes, thoroughProbes = 5, 40
)

func (k *checker) searchByAcknowledgement() {
	k.steadyUplink()
	k.Postamble(func() { k.setLevel(k.downlink.Usual()) })
	sweep := k.downlink.Search(mostUnanswered, k.unanswered)
	k.regain()

	reference, binds := k.conditions.Reference()
	k.addSweep(sweep, "the share of unanswered messages", "unanswered, %", reference, binds)
	f := &k.result.Figures[0]
	f.Indicative = f.High != nil
	k.result.Shortcomings = append(k.result.Shortcomings, rf.Shortcoming{
		Demand: "error rates from a test mode", Reason: "this counts acknowledgements", Affects: []rf.Quantity{f.Quantity},
	})
	k.conclude(func(rf.Figure) bool { return k.downlink.Calibrated })
}

// unanswered is the percentage of BL-DATA that draws no acknowledgement at a level.
func (k *checker) unanswered(level float64, thorough bool) float64 {
	probes, lost := quickProbes, 0
	if thorough {
		probes = thoroughProbes
	}
	k.setLevel(level)
	k.wait(frames(2))
	for range probes {
		if !k.answers() {
			lost++
		}
	}
	k.result.Bursts += probes
	k.Log(tp.Tester, "level", fmt.Sprintf("%g %s: %d of %d unanswered", level, k.downlink.Unit(), lost, probes))
	if lost > probes/2 {
		k.regain()
	}
	return 100 * float64(lost) / float64(probes)
}

// answers sends one BL-DATA, and waits as long as the cell's link would.
func (k *checker) answers() bool {
	if k.demand != nil {
		k.finishRegistration()
	}
	k.probe(k.withGrant())
	_, ok := k.await(acknowledgement, frames(3*llc.T251).Duration())
	return ok
}

// regain waits at the usual level for a handset that may have lost the cell. It also
// shows that a silence came from the level, and not from a flat battery.
func (k *checker) regain() {
	k.setLevel(k.downlink.Usual())
	if !k.Until(k.pixit.StartupTime, k.answers) {
		k.Inconclusivef("the handset no longer answers at the usual level either")
	}
}

// addSweep adds a sensitivity, and its plot.
func (k *checker) addSweep(s rxtest.Sweep, what, axis string, reference float64, binds bool) {
	k.result.Figures = append(k.result.Figures, s.Figure(k.downlink, what, reference, binds))
	k.result.Series = append(k.result.Series, report.Series{
		Title: "Errors against level", X: "downlink, " + k.downlink.Unit(), Y: axis, Points: s.Points, Joined: true, Limits: []float64{s.Threshold},
	})
	if k.downlink.Real && k.downlink.Calibrated {
		k.result.Shortcomings = append(k.result.Shortcomings, rf.Shortcoming{
			Demand: "a signal generator with a vector error under 3 %", Affects: []rf.Quantity{rf.Sensitivity},
			Reason: fmt.Sprintf("the level is lowered by scaling samples of %d bits", k.check.Bits),
		})
	}
}
