package rxtest

import (
	"math"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/mac"
	"github.com/pmrbench/pmrbench/mac/t1"
	"github.com/pmrbench/pmrbench/phy/lmac"
)

func TestLoopFindsTheDelayAndCounts(t *testing.T) {
	frame := func(n int64) []mac.Block { return []mac.Block{{Channel: lmac.SCHF, Bits: t1.PRBS(268*n, 268)}} }
	for _, delay := range []int64{0, 3, MaxDelay} {
		var l Loop
		for n := range int64(200) {
			l.Sent(n, frame(n))
			back := frame(n - delay)
			switch n {
			case 100:
				l.Count = Count{}
			case 110:
				back[0].Bad = true
			case 120: // errors that the handset does not own up to
				back[0].Bits[0] ^= 1
				back[0].Bits[9] ^= 1
			case 130:
				back = nil
			}
			l.Returned(n, back)
		}
		ones := differences(frame(130 - delay)[0].Bits, make([]byte, 268))
		blocks, bits := l.blocks[lmac.SCHF], l.bits[lmac.SCHF]
		if got, found := l.Delay(); !found || int64(got) != delay || l.Missing != 1 || blocks.Percent() != 3 || bits.Errors != 2+ones || bits.Samples != 26800 {
			t.Errorf("delay %d: got %d, %+v, %+v", delay, got, blocks, bits)
		}
	}
}

func TestLoopDoesNotLockOnOtherData(t *testing.T) {
	var l Loop
	for n := range int64(600) {
		l.Sent(n, []mac.Block{{Bits: t1.PRBS(432*n, 432)}})
		l.Returned(n, []mac.Block{{Bits: make([]byte, 432)}})
	}
	if _, found := l.Delay(); found {
		t.Error("it locked on zeros")
	}
}

func TestSearch(t *testing.T) {
	calibrated := Downlink{Full: -90, Least: -120, Calibrated: true}
	for name, c := range map[string]struct {
		d           Downlink
		knee, level float64
		verdict     rf.Verdict
	}{
		"sound":                {calibrated, -115.4, -115.4, rf.Pass},
		"deaf":                 {calibrated, -111.5, -111.5, rf.Fail},
		"deaf at every level":  {calibrated, -60, -90, rf.Fail},
		"better than we reach": {calibrated, -125, -120, rf.Pass},
		"too strong to tell":   {Downlink{Full: -70, Least: -100, Calibrated: true}, -115, -100, rf.NotMeasured},
		"too weak to tell":     {Downlink{Full: -118, Least: -148, Calibrated: true}, -115, -118, rf.NotMeasured},
		"relative":             {Downlink{Least: -30}, -17.2, -17.2, rf.NotJudged},
		"relative, no end":     {Downlink{Least: -30}, -50, -30, rf.NotMeasured},
	} {
		s := c.d.Search(20, func(level float64, _ bool) float64 {
			if level < c.d.Least || level > c.d.Full {
				t.Errorf("%s: it tried %v", name, level)
			}
			return min(max(20+15*(c.knee-level), 0), 100)
		})
		if f := s.Figure(c.d, "rate", -112, true); math.Abs(f.Mean-c.level) > 1e-9 || f.Verdict != c.verdict || (f.Unit == "dBm") != c.d.Calibrated {
			t.Errorf("%s: got %+v", name, f)
		}
	}
}

func TestLimitsAreTheStandards(t *testing.T) {
	for c, want := range map[Conditions][]float64{
		{"A", ""}:      {4.27, 0.122, 5.49, 34.16, 3.66, 3.05, 0.0122},
		{"A", "TU50"}:  {0.448, 8.96, 0, 0, 0, 11.2},
		{"B", "TU50"}:  {0.448, 8.96, 8.96, 8.96, 0.392, 12.32},
		{"A", "HT200"}: {0, 0, 12.32, 12.32, 1.232, 19.04},
		{"E", "EQ200"}: {0, 0, 24.64, 23.52, 0.9184, 17.92},
		{"B", "HT200"}: {0, 0, 0, 0, 0, 0},
	} {
		var got []float64
		for _, test := range c.Tests() {
			got = append(got, test.Limit)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%v: got %v, want %v", c, got, want)
		}
	}
}

func TestFewSamplesFailOnlyBeyondDoubt(t *testing.T) {
	test := Conditions{"A", "TU50"}.Tests()[1] // 8 %, passing up to 8.96 % of 6600 blocks
	for _, c := range []struct {
		lost, blocks int
		verdict      rf.Verdict
		indicative   bool
	}{
		{17, 200, rf.Pass, true}, {20, 200, rf.NotMeasured, true}, {40, 200, rf.Fail, true},
		{591, 6600, rf.Pass, false}, {592, 6600, rf.Fail, false},
	} {
		var tally Tally
		for i := range c.blocks {
			tally.Add(min(max(c.lost-i, 0), 1), 1)
		}
		if f := test.Judge(tally, -103, Downlink{Calibrated: true}); f.Verdict != c.verdict || f.Indicative != c.indicative {
			t.Errorf("%d in %d: got %+v", c.lost, c.blocks, f)
		}
		if f := test.Judge(tally, 0, Downlink{}); f.Verdict != rf.NotJudged {
			t.Errorf("with no calibration: got %+v", f)
		}
	}
}
