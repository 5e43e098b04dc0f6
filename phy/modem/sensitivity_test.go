package modem_test

import (
	"fmt"
	"testing"

	"github.com/pmrbench/pmrbench/internal/fading"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// A link returns the share of n signalling bursts that are lost, for whatever
// reason, at an Es/N0 in dB. The receivers are told neither timing nor frequency.
type link func(t testing.TB, n int, snr float64, model string) float64

func downlinkLoss(t testing.TB, n int, snr float64, model string) float64 {
	const clock = 1 + 20e-6
	rng := seeded(1)
	x, bursts := downlink(rng, n, burst.Downlink)
	x = shift(upconvert(t, x, modem.Rate*clock, 0), 60)
	for i := range bursts {
		bursts[i].sn1 *= clock
	}
	x = fader(t, model)(x, 0)
	return float64(len(lost(bursts, receiveAll(modem.NewDownlinkReceiver(), addNoise(rng, x, snr))))) / float64(n)
}

func uplinkLoss(kind burst.Kind, subslot int) link {
	return func(t testing.TB, n int, snr float64, model string) float64 {
		rng := seeded(2)
		rx := modem.NewUplinkReceiver()
		failed := 0
		fade := fader(t, model)
		for i := range n {
			x := make([]complex64, window)
			s := addUplink(rng, x, kind, subslot, modem.UplinkMargin+8*rng.Float64(), 60)
			x = fade(x, int64(i)*4*slot)
			var out [2]burst.Received
			if rx.Receive(addNoise(rng, x, snr), &out); !s.arrivedAs(out[0]) {
				failed++
			}
		}
		return float64(failed) / float64(n)
	}
}

// fader returns a function that sends samples through a propagation model.
func fader(t testing.TB, name string) func(x []complex64, at int64) []complex64 {
	if name == "static" {
		return func(x []complex64, _ int64) []complex64 { return x }
	}
	model, err := fading.Parse(name)
	if err != nil {
		t.Fatal(err)
	}
	channel := fading.New(model, 400e6, modem.Rate, 1)
	return func(x []complex64, at int64) []complex64 {
		x = append(x, make([]complex64, fading.Lag)...)
		channel.Apply(x, at)
		return x[fading.Lag:]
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
		for _, c := range []struct {
			snr   float64
			model string
			most  float64
		}{{7, "static", 0.03}, {11, "static", 0}, {19, "TU50", 0.07}, {19, "HT200", 0.095}} {
			if loss := l.loss(t, 1500, c.snr, c.model); loss > c.most {
				t.Errorf("%s at %v dB, %s: lost %.3f, want at most %v", l.name, c.snr, c.model, loss, c.most)
			}
		}
	}
}

// BenchmarkBlockErrorRate measures error rates, not time. Run it with -benchtime 1x.
func BenchmarkBlockErrorRate(b *testing.B) {
	for _, l := range links {
		for _, model := range []string{"static", "TU50", "HT200"} {
			levels := []float64{11, 13, 15, 17, 19, 21}
			if model == "static" {
				levels = []float64{4, 5, 6, 7, 8, 9}
			}
			for _, snr := range levels {
				b.Run(fmt.Sprintf("%s/%vdB/%s", l.name, snr, model), func(b *testing.B) {
					var loss float64
					for b.Loop() {
						loss = l.loss(b, 10_000, snr, model)
					}
					b.ReportMetric(100*loss, "%lost")
					b.ReportMetric(0, "ns/op")
				})
			}
		}
	}
}
