package modem_test

import (
	"fmt"
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// A link returns the share of n signalling bursts that are lost, for whatever
// reason, at an Es/N0 in dB. The receivers are told neither timing nor frequency.
type link func(t testing.TB, n int, snr, doppler float64) float64

func downlinkLoss(t testing.TB, n int, snr, doppler float64) float64 {
	const clock = 1 + 20e-6
	rng := seeded(1)
	x, bursts := downlink(rng, n, burst.Downlink)
	x = shift(upconvert(t, x, modem.Rate*clock, 0), 1000)
	for i := range bursts {
		bursts[i].sn1 *= clock
	}
	if doppler > 0 {
		fade(rng, x, doppler)
	}
	return float64(len(lost(bursts, receiveAll(modem.NewDownlinkReceiver(), addNoise(rng, x, snr))))) / float64(n)
}

func uplinkLoss(kind burst.Kind, subslot int) link {
	return func(_ testing.TB, n int, snr, doppler float64) float64 {
		rng := seeded(2)
		rx := modem.NewUplinkReceiver()
		failed := 0
		for range n {
			x := make([]complex64, window)
			s := addUplink(rng, x, kind, subslot, modem.UplinkMargin+8*rng.Float64(), 200*rng.Float64()-100)
			if doppler > 0 {
				fade(rng, x, doppler)
			}
			var out [2]burst.Received
			if rx.Receive(addNoise(rng, x, snr), &out); !s.arrivedAs(out[0]) {
				failed++
			}
		}
		return float64(failed) / float64(n)
	}
}

const window = slot + 2*modem.UplinkMargin

var links = []struct {
	name string
	loss link
}{
	{"downlink SCH-F", downlinkLoss},
	{"uplink SCH-F", uplinkLoss(burst.Uplink, 0)},
	{"uplink SCH-HU", uplinkLoss(burst.Control, 1)},
}

func TestSensitivity(t *testing.T) {
	for _, l := range links {
		for _, c := range []struct{ snr, doppler, most float64 }{{7, 0, 0.08}, {10, 0, 0}, {19, 20, 0.08}, {19, 80, 0.08}} {
			if loss := l.loss(t, 400, c.snr, c.doppler); loss > c.most {
				t.Errorf("%s at %v dB, Doppler %v Hz: lost %.3f, want at most %v", l.name, c.snr, c.doppler, loss, c.most)
			}
		}
	}
}

// BenchmarkBlockErrorRate measures error rates, not time. Run it with -benchtime 1x.
func BenchmarkBlockErrorRate(b *testing.B) {
	for _, l := range links {
		for _, c := range []struct{ snr, doppler float64 }{{5, 0}, {6, 0}, {7, 0}, {8, 0}, {9, 0}, {10, 0}, {19, 20}, {19, 80}} {
			b.Run(fmt.Sprintf("%s/%vdB/%vHz", l.name, c.snr, c.doppler), func(b *testing.B) {
				var loss float64
				for b.Loop() {
					loss = l.loss(b, 4000, c.snr, c.doppler)
				}
				b.ReportMetric(100*loss, "%lost")
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}
