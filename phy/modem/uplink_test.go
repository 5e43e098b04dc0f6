package modem_test

import (
	"math"
	"slices"
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// slotContents is what an uplink slot can hold, by subslot; 0 is the whole slot.
var slotContents = [][3]burst.Kind{
	{0: burst.Uplink}, {0: burst.UplinkSplit}, {1: burst.Control}, {2: burst.Control},
	{1: burst.Control, 2: burst.Control}, {},
}

func TestUplinkReceiver(t *testing.T) {
	rng := seeded(1)
	rx := modem.NewUplinkReceiver()
	for _, snr := range []float64{12, 20, 30} {
		var meanSNR, n float64
		for trial := range 300 {
			delay, hz := 56*rng.Float64()-28, 1600*rng.Float64()-800
			x := make([]complex64, window)
			var want [2]sent
			for subslot, kind := range slotContents[trial%len(slotContents)] {
				if kind != burst.None {
					want[subslot/2] = addUplink(rng, x, kind, subslot, modem.UplinkMargin+delay, hz)
				}
			}
			var got [2]burst.Received
			rx.Receive(amplify(addNoise(rng, x, snr), 1e-3), &got)
			for i, r := range got {
				if !want[i].arrivedAs(r) {
					t.Fatalf("%v dB, %.1f samples late, %.0f Hz: out[%d] is %v, want a good %v", snr, delay, hz, i, r.Kind, want[i].kind)
				}
				if r.Kind != burst.None {
					near(t, "SN1", r.SN1, want[i].sn1, 0.3)
					near(t, "frequency error", r.FrequencyError, hz, 15)
					near(t, "power", r.Power, -60, 0.8)
					meanSNR, n = meanSNR+r.SNR, n+1
				}
			}
		}
		near(t, "mean Es/N0", meanSNR/n, snr, 0.7)
	}
}

func TestUplinkSubslotsOfVeryDifferentPower(t *testing.T) {
	rng := seeded(2)
	x := make([]complex64, window)
	strong := addUplink(rng, x, burst.Control, 1, modem.UplinkMargin, 0)
	weak := addUplink(rng, amplify(x, 1000), burst.Control, 2, modem.UplinkMargin, 0)
	var got [2]burst.Received
	modem.NewUplinkReceiver().Receive(addNoise(rng, x, 15), &got)
	expectLost(t, []sent{strong, weak}, got[:])
}

func TestUplinkReceiverReportsPowerThatItCannotRead(t *testing.T) {
	rng := seeded(3)
	x := make([]complex64, window)
	addNoise(rng, x[window/2:], 10)
	x[window-100] = complex(float32(math.NaN()), 0)
	var got [2]burst.Received
	modem.NewUplinkReceiver().Receive(x, &got)
	if got[0].Kind != burst.None || got[1].Kind != burst.None {
		t.Errorf("found %v and %v in noise", got[0].Kind, got[1].Kind)
	}
	if got[0].Power > -60 {
		t.Errorf("silence has %.1f dB", got[0].Power)
	}
	near(t, "power of the noise", got[1].Power, -10, 1.5)
}

func TestUplinkIgnoresJunk(t *testing.T) {
	rx := modem.NewUplinkReceiver()
	for name, x := range junk(1000) {
		found := 0
		for ; len(x) >= window; x = x[slot/2:] {
			var got [2]burst.Received
			if rx.Receive(x[:window], &got); got[0].Kind != burst.None || got[1].Kind != burst.None {
				found++
			}
		}
		// Clean symbols do spell a training sequence now and then.
		if allowed := map[string]int{"random symbols": 8}[name]; found > allowed {
			t.Errorf("found %d bursts in 2000 windows of %s", found, name)
		}
	}
	for name, x := range junk(500) {
		if got := receiveAll(modem.NewUplinkScanner(), x); len(got) > 0 && name != "random symbols" {
			t.Errorf("the scanner found %d bursts in %s", len(got), name)
		}
	}
}

func TestUplinkScanner(t *testing.T) {
	for _, snr := range []float64{11, 20, 200} {
		rng := seeded(4)
		x := make([]complex64, 300*slot)
		var bursts []sent
		for i := range 300 {
			start, hz := float64(i*slot)+8*rng.Float64()-40, 6000*rng.Float64()-3000
			for subslot, kind := range slotContents[(i+1)%len(slotContents)] {
				if kind != burst.None {
					bursts = append(bursts, addUplink(rng, x, kind, subslot, start, hz))
				}
			}
		}
		got := receiveAll(modem.NewUplinkScanner(), addNoise(rng, x, snr))
		if len(got) != len(bursts) {
			t.Errorf("%v dB: got %d bursts, want %d", snr, len(got), len(bursts))
		}
		expectLost(t, bursts, got)
		if !slices.IsSortedFunc(got, func(a, b burst.Received) int { return int(a.SN1 - b.SN1) }) {
			t.Error("the bursts are out of order")
		}
	}
}
