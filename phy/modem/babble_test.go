package modem_test

import (
	"math"
	"testing"

	"github.com/pmrbench/pmrbench/internal/babble"
	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// FuzzReceivers spoils a good signal: each three octets give a place, a length and what goes there.
func FuzzReceivers(f *testing.F) {
	babble.Add(f, []byte{10, 200, 0, 90, 3, 1, 150, 255, 4, 200, 40, 6})
	gains := []float32{0, float32(math.NaN()), float32(math.Inf(1)), 1e38, 1e18, 1e-30, -1, 100}
	f.Fuzz(func(t *testing.T, damage []byte) {
		rng := seeded(1)
		x, _ := downlink(rng, 6, everyDownlinkKind...)
		x = append(x, make([]complex64, 2*window)...)
		addUplink(rng, x[len(x)-window:], burst.Uplink, 0, modem.UplinkMargin, 0)
		for ; len(damage) >= 3; damage = damage[3:] {
			from := int(damage[0]) * len(x) / 256
			amplify(x[from:min(from+8*int(damage[1]), len(x))], gains[int(damage[2])%len(gains)])
		}
		var uplink [2]burst.Received
		modem.NewUplinkReceiver().Receive(x[len(x)-window:], &uplink)
		got := append(receiveAll(modem.NewDownlinkReceiver(), x), feed(modem.NewDirectReceiver(), x)...)
		for _, r := range append(got, uplink[:]...) {
			if sum := r.SN1 + r.SNR + r.FrequencyError + r.Power; math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Fatalf("%v at %v: Es/N0 %v dB, %v Hz off, power %v dB", r.Kind, r.SN1, r.SNR, r.FrequencyError, r.Power)
			}
		}
	})
}
