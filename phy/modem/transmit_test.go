package modem_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/modem"
)

// The measurements here share no code with the modem. Their filter is built from
// its spectrum as the standard defines it, and is 64 symbols long.

const (
	meterReach      = 32  // symbols
	meterResolution = 512 // points a symbol
)

var meterPulse = func() (table [meterReach*meterResolution + 2]float64) {
	const rollOff, points = 0.35, 400
	const flat = (1 - rollOff) / 2
	for i := range table {
		t := max(float64(i)/meterResolution, 1e-9)
		table[i] = math.Sin(2*math.Pi*flat*t) / (math.Pi * t)
		for j := range points {
			u := (float64(j) + 0.5) / points
			table[i] += 2 * rollOff / points * math.Cos(math.Pi/2*u) * math.Cos(2*math.Pi*(flat+rollOff*u)*t)
		}
	}
	return table
}()

func power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

// meter is a signal seen through the measuring filter.
type meter struct {
	x    []complex64
	rate float64
}

// at is the output at a time in modem samples, with the filter tuned hz off
// centre. A Hann window on the outer half keeps the filter's own leakage down.
func (m meter) at(sample, hz float64) (sum complex128) {
	perSymbol := m.rate / 18000
	centre := sample * m.rate / modem.Rate
	first := max(0, int(math.Ceil(centre-meterReach*perSymbol)))
	turn, step := cmplx.Rect(1, -2*math.Pi*hz/m.rate*float64(first)), cmplx.Rect(1, -2*math.Pi*hz/m.rate)
	for k := first; k < len(m.x) && float64(k) <= centre+meterReach*perSymbol; k++ {
		t := math.Abs(float64(k)-centre) / perSymbol
		i, part := math.Modf(t * meterResolution)
		h := meterPulse[int(i)]*(1-part) + meterPulse[int(i)+1]*part
		if t > meterReach/2 {
			h *= (1 - math.Cos(2*math.Pi*t/meterReach)) / 2
		}
		sum += complex128(m.x[k]) * turn * complex(h/perSymbol, 0)
		turn *= step
	}
	return sum
}

// vectorError fits only a complex gain to the bursts, which follow on one another:
// timing and frequency must be right as they are.
func (m meter) vectorError(hz float64, bursts ...sent) (rms, peak, gain float64) {
	turns := [2][2]float64{{1, 3}, {-1, -3}}
	var ratios []complex128
	var mean complex128
	phase := 0.0
	for _, s := range bursts {
		for k := range len(s.bits) / 2 {
			phase += turns[s.bits[2*k]][s.bits[2*k+1]] * math.Pi / 4
			ratios = append(ratios, m.at(s.sn1+4*float64(k), hz)*cmplx.Rect(1, -phase))
			mean += ratios[len(ratios)-1]
		}
	}
	mean /= complex(float64(len(ratios)), 0)
	for _, r := range ratios {
		rms += power(r/mean - 1)
		peak = max(peak, cmplx.Abs(r/mean-1))
	}
	return math.Sqrt(rms / float64(len(ratios))), peak, cmplx.Abs(mean)
}

// level is the mean power in dB between two times.
func (m meter) level(from, to, hz float64) float64 {
	var sum, n float64
	for t := from; t <= to; t += 3 {
		sum, n = sum+power(m.at(t, hz)), n+1
	}
	return 10 * math.Log10(sum/n)
}

func checkModulation(t *testing.T, m meter, hz float64, bursts ...sent) {
	t.Helper()
	rms, peak, gain := m.vectorError(hz, bursts...)
	t.Logf("vector error %.2f %% RMS, %.2f %% peak", 100*rms, 100*peak)
	if !(rms < 0.01 && peak < 0.03) {
		t.Error("want under 1 % RMS and 3 % peak")
	}
	near(t, "gain", gain, 1, 0.01)

	last := bursts[len(bursts)-1]
	from, to := bursts[0].sn1-4, last.sn1+2*float64(len(last.bits))-4
	for i, limit := range []float64{-70, -80, -80} {
		away := 25000 * float64(i+1)
		if math.Abs(hz)+away+10000 > m.rate/2 {
			break
		}
		level := max(m.level(from, to, hz-away), m.level(from, to, hz+away)) - m.level(from, to, hz)
		t.Logf("%.1f dBc at %.0f kHz", level, away/1000)
		if !(level < limit) {
			t.Errorf("want under %.0f dBc", limit)
		}
	}
}

func TestTransmitterQuality(t *testing.T) {
	for _, c := range []struct{ rate, offset float64 }{{modem.Rate, 0}, {250_001, 12_345}, {2_048_000, -300_000}} {
		t.Run(fmt.Sprint("downlink at ", c.rate), func(t *testing.T) {
			x, bursts := downlink(seeded(1), 3, everyDownlinkKind...)
			checkModulation(t, meter{upconvert(t, x, c.rate, c.offset), c.rate}, c.offset, bursts...)
		})
		for subslot, kind := range []burst.Kind{burst.Uplink, burst.Control, burst.Control} {
			t.Run(fmt.Sprint("uplink subslot ", subslot, " at ", c.rate), func(t *testing.T) {
				const hz = 70
				x := make([]complex64, 2*slot)
				s := addUplink(seeded(2), x, kind, subslot, 300.37, hz)
				checkModulation(t, meter{upconvert(t, x, c.rate, c.offset), c.rate}, c.offset+hz, s)
			})
		}
	}
}

func TestDownlinkMeanPowerIsOne(t *testing.T) {
	x, _ := downlink(seeded(3), 21, burst.Downlink)
	var sum float64
	for _, v := range x[slot : 21*slot] {
		sum += power(complex128(v))
	}
	near(t, "mean power", sum/(20*slot), 1, 0.005)
}

// The mask is that of EN 300 392-2, 6.4.5.
func TestUplinkRamps(t *testing.T) {
	x := make([]complex64, 2*slot)
	s := addUplink(seeded(4), x, burst.Uplink, 0, 400.5, 0)
	m := meter{x, modem.Rate}
	sn0, snMax := s.sn1-4, s.sn1+4*230
	for at := sn0 - 200; at < snMax+200; at++ {
		limit := 3.0
		if at < sn0-16*4 || at > snMax+15*4 {
			limit = -70
		} else if at > sn0 && at < snMax {
			continue
		}
		if level := m.level(at, at, 0); level > limit {
			t.Errorf("%.0f samples from SN0: %.1f dBc, want at most %.0f", at-sn0, level, limit)
		}
		if level := max(m.level(at, at, -25000), m.level(at, at, 25000)); level > -70 {
			t.Errorf("%.0f samples from SN0: %.1f dBc in the adjacent channel", at-sn0, level)
		}
	}
}

func TestNeighbouringUplinkBurstsDoNotOverlap(t *testing.T) {
	tx := modem.NewUplinkTransmitter()
	var end int64
	for _, b := range []struct {
		kind    burst.Kind
		subslot int
		start   float64
	}{{burst.Control, 1, 0.9}, {burst.Control, 2, 0.9}, {burst.Uplink, 0, slot}, {burst.Uplink, 0, 2*slot - 7.5}} {
		samples, first := tx.Modulate(randomBurst(seeded(5), b.kind).bits, b.subslot, b.start, 0)
		if first < end {
			t.Errorf("%+v starts at %d, before %d", b, first, end)
		}
		end = first + int64(len(samples))
	}
}
