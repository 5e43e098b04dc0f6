package tetra

import (
	"fmt"
	"slices"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/rxtest"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/tdma"
	"github.com/pmrbench/pmrbench/testsuite/tp"
	"github.com/pmrbench/pmrbench/testsuite/upper"
)

// loopBack is a handset that returns what it decodes.
type loopBack struct {
	*checker
	*rxtest.Loop
	counted map[condition]rxtest.Count
	spared  []rf.Quantity // the figures that the part can pass without
	reclose func()        // if not nil, it mends a loop that a weak signal has broken
}

// condition is what the tests have in common that one count serves.
type condition struct {
	signal t1.Type
	level  float64
}

func (k *checker) newLoopBack() *loopBack {
	return &loopBack{checker: k, Loop: new(rxtest.Loop), counted: map[condition]rxtest.Count{}}
}

// lock waits at the usual level until the loop is seen to be closed.
func (l *loopBack) lock() {
	l.setLevel(l.downlink.Usual())
	*l.Loop = rxtest.Loop{}
	if !l.Until(l.pixit.StartupTime, func() bool { _, found := l.Delay(); return found }) {
		l.Inconclusivef("the handset did not loop the signal back within %v", l.pixit.StartupTime)
	}
}

// count counts errors at a level, over so many frames and samples of the test.
func (l *loopBack) count(test rxtest.Test, level float64, leastFrames, leastSamples int) rxtest.Count {
	const settling = 6 // frames, for the scheduler's lead and the handset's gain control
	delay, _ := l.Delay()
	l.setLevel(level)
	l.wait(frames(settling + delay))
	for l.Count = (rxtest.Count{}); l.Frames < leastFrames || test.Of(&l.Count).Samples < leastSamples; {
		if before := l.Frames; !l.Until(l.pixit.ResponseTime, func() bool { return l.Frames > before }) {
			l.Inconclusivef("the test signal has stopped")
		}
	}
	count, tally := l.Count, test.Of(&l.Count)
	l.result.Bursts += count.Frames - count.Missing
	l.Log(tp.Handset, test.Name, fmt.Sprintf("%g %s: %d in %d; %d of %d frames not returned",
		level, l.downlink.Unit(), tally.Errors, tally.Samples, count.Missing, count.Frames))
	if count.Missing > count.Frames/2 {
		if l.setLevel(l.downlink.Usual()); l.reclose != nil {
			l.reclose()
		}
		l.lock() // which also shows that it was the level
	}
	return count
}

// measure adds a test's figure.
func (l *loopBack) measure(test rxtest.Test) {
	at, d := condition{test.Signal, test.Level}, l.downlink
	if test.Optional {
		l.spared = append(l.spared, test.Unmeasured("").Quantity)
	}
	if !d.Calibrated {
		if at.level = d.Full; test.Optional {
			return
		}
	} else if why := d.Lacks(test.Level); why != "" {
		l.result.Figures = append(l.result.Figures, test.Unmeasured(why))
		return
	}
	samples := 0
	if l.check.FullCounts && test.Specified > 0 {
		samples = test.Samples
	}
	count := l.counted[at]
	if count.Frames == 0 || test.Of(&count).Samples < samples {
		count = l.count(test, at.level, l.check.Frames, samples)
		l.counted[at] = count
	}
	l.result.Figures = append(l.result.Figures, test.Judge(test.Of(&count), at.level, d))
}

// search adds the level at which a test's rate reaches its limit.
func (l *loopBack) search(test rxtest.Test) {
	const quickFrames = 17
	sweep := l.downlink.Search(test.Threshold(), func(level float64, thorough bool) float64 {
		n := quickFrames
		if thorough {
			n = max(n, l.check.Frames/2)
		}
		count := l.count(test, level, n, 0)
		return test.Of(&count).Percent()
	})
	l.setLevel(l.downlink.Usual())
	l.addSweep(sweep, "the "+test.Name, test.Name+", %", test.Level, test.Specified > 0)
	// The standard judges the rate at its level, and asks for no search.
	f := &l.result.Figures[len(l.result.Figures)-1]
	if f.High, f.Indicative = nil, false; sweep.Beyond == 0 || f.Verdict != rf.NotMeasured {
		f.Verdict = rf.NotJudged
	}
	l.spared = append(l.spared, f.Quantity)
}

func (l *loopBack) finish() {
	l.conclude(func(f rf.Figure) bool { return !slices.Contains(l.spared, f.Quantity) })
}

var t1Part = part{
	ID: CheckT1, Ref: "7.2 and D.8", Title: "Loops T1 back within the limits on bit and block errors",
	Initial: func(k *checker) {
		k.Postamble(func() { k.do(upper.PowerOff{}) })
		k.powerOff()
	},
	Body: (*checker).loopT1,
}

func (k *checker) loopT1() {
	l, network := k.newLoopBack(), k.cell.Network()
	var kind t1.Type
	send := func(next t1.Type) {
		signal, err := t1.NewSignal(network.Cell, t1.Info{Carrier: network.Carrier, MaxTxPower: 2, AccessParameter: 7, Type: next, LoopBack: true})
		if err != nil {
			panic(err)
		}
		kind = next
		k.Log(tp.Tester, "T1", fmt.Sprintf("type %d, with Loop_back set", kind))
		k.bench.stepT1 = func() error {
			return k.cell.StepT1(signal, func(t tdma.Time, r *burst.Received) {
				if t1.UnderTest(t) {
					slot := signal.Slot(t)
					if kind != t1.TCH72 {
						slot.Blocks = append(slot.Blocks, slot.AACH)
					}
					l.Sent(t1.Number(t), slot.Blocks)
					l.Returned(t1.Number(t), t1.Unloop(r, network.Cell, kind))
				}
			})
		}
	}
	tests := k.conditions.Tests()
	send(tests[0].Signal)
	k.do(upper.EnterT1Mode{})
	k.steadyUplink()
	l.lock()
	l.search(tests[0])
	for _, test := range tests {
		if test.Signal != kind {
			send(test.Signal)
			l.lock()
		}
		l.measure(test)
	}
	l.finish()
}
