package tetra

import (
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/nwk/cmce"
	"github.com/pmrbench/pmrbench/testsuite/report"
)

var transmitterPart = part{
	ID: CheckTransmitter, Ref: "7.1 and 7.3", Title: "Registers, calls, and transmits within the limits", Static: true,
	Initial: func(k *checker) {
		k.Postamble(k.tidyUp)
		k.allowPower()
		if k.pics.Has(outgoingGroup) {
			inGroupCall(cmce.Granted, cmce.CallInfinite)(k.tester)
		} else {
			talkingInCall(k.tester)
		}
	},
	Body: (*checker).measureTransmitter,
}

// allowPower asks for the power that is to be judged. Otherwise the cell's usual
// ceiling stays, which is kinder to the rig.
func (k *checker) allowPower() {
	if want := k.check.Limits.Power; want != 0 {
		info := &k.cell.MAC.Broadcast.SysInfo
		// The highest ACCESS_PARAMETER keeps open loop control from lowering it.
		info.MaxTxPower, info.AccessParameter = uint8(min(max(math.Ceil((want-10)/5), 1), 7)), 15
	}
}

func (k *checker) measureTransmitter() {
	c := k.check
	k.steadyUplink()
	wide, _ := k.rig.Radio.(rf.Wideband)
	meter, err := rf.NewMeter(k.rig.Probe, wide, k.cell.Network().Frequencies().RX, c.Calibration, c.Bursts)
	if err != nil {
		k.Inconclusivef("%v", err)
	}
	defer meter.Stop()
	for got := 0; got < c.Bursts; got = meter.Bursts() {
		if !k.Until(k.pixit.ResponseTime, func() bool { return meter.Bursts() > got }) {
			k.Inconclusivef("the handset stopped transmitting after %d of the %d bursts", got, c.Bursts)
		}
	}
	summary, timing := meter.Stop()
	k.result.Report = summary.Report(c.Limits, rf.Rig{
		Simulated: k.simulation != nil, Bits: c.Bits, Reference: c.Locked, LoopDelay: true, Calibration: c.Calibration,
	})
	k.result.Series = []report.Series{{
		Title: "Timing error", X: "time, s", Y: "symbols", Points: timing, Limits: []float64{-c.Limits.Timing, c.Limits.Timing},
	}}
	// Few rigs are quiet enough for the idle and adjacent powers.
	k.conclude(func(f rf.Figure) bool {
		return slices.Contains([]rf.Quantity{rf.Timing, rf.Frequency, rf.EVMRMS, rf.EVMPeak, rf.Carrier}, f.Quantity)
	})
}
