package cell

import (
	"math"
	"testing"

	"github.com/pmrbench/pmrbench/phy/modem"
)

func TestAttenuateScalesTheDownlink(t *testing.T) {
	level := func(dB float64) float64 {
		c, _ := onAir(t)
		c.Attenuate(dB)
		var tx downlinkSlot
		out, power := make([]complex64, modem.SlotSamples), 0.0
		c.air.Idle(0, &tx)
		c.air.Modulate(0, &tx, out)
		for _, s := range out {
			power += float64(real(s)*real(s) + imag(s)*imag(s))
		}
		return 10 * math.Log10(power)
	}
	if got := level(0) - level(23); math.Abs(got-23) > 0.01 {
		t.Errorf("23 dB of attenuation gives %.2f", got)
	}
	if got := level(Off); !math.IsInf(got, -1) {
		t.Errorf("a cell that is off sends at %.1f dB", got)
	}
}
