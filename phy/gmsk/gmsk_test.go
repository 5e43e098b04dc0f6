package gmsk_test

import (
	"encoding/binary"
	"math"
	"math/cmplx"
	"testing"

	"github.com/pmrbench/pmrbench/internal/vectors"
	"github.com/pmrbench/pmrbench/phy/gmsk"
)

// The vector is another modulator's output at 4 samples a bit, with bit k centred
// on sample 4k + 11.5. Every fourth of its samples meets one of ours.
func TestModulatorAgreesWithAnother(t *testing.T) {
	m, raw := vectors.Read(t, "tetrapol/cch_uhf_scr67.bits")[:2000], vectors.Read(t, "tetrapol/cch_uhf_scr67_32k.cs16")
	for _, inverted := range []bool{false, true} {
		// Their sample 4k + 12 is 5/8 of a bit into bit k, and our sample 4 is once it is delayed by 7/8.
		modulator, f := gmsk.NewModulator(inverted, 0.875), byte(0)
		var ours []complex64
		for _, bit := range m {
			f ^= bit
			ours = modulator.Append(ours, uint64(f), 1)
		}
		var sum complex128
		const skip = 10
		for k := skip; k < len(m)-skip; k++ {
			sample := raw[4*(4*k+12):]
			i, q := float64(int16(binary.LittleEndian.Uint16(sample))), float64(int16(binary.LittleEndian.Uint16(sample[2:])))
			if !inverted {
				q = -q
			}
			sum += complex128(ours[(k+gmsk.DelayBits)*gmsk.BitSamples+4]) * cmplx.Rect(1, math.Atan2(q, i))
		}
		degrees := math.Sqrt(2-2*cmplx.Abs(sum)/float64(len(m)-2*skip)) * 180 / math.Pi
		if t.Logf("inverted %v: %.2f degrees RMS apart", inverted, degrees); !(degrees < 1) {
			t.Error("that is too far")
		}
	}
}

func TestDemodulatorFindsTimingAndFrequency(t *testing.T) {
	words := [...]uint64{0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb}
	modulator := gmsk.NewModulator(false, 0.5)
	var x []complex64
	for _, word := range words {
		x = modulator.Append(x, word, 64)
	}
	const offset, first = -2345.0, 16
	for i := range x {
		x[i] *= complex64(cmplx.Rect(1e-3, 2*math.Pi*offset/gmsk.Rate*float64(i)))
	}
	d, soft, start := gmsk.NewDemodulator(), make([]float32, 160), (first+gmsk.DelayBits)*gmsk.BitSamples+0.5
	found, likely := d.Acquire(x, start)
	s := d.Demodulate(soft, x, gmsk.Sync{Start: start + 2, Offset: found}, 1)
	if m := d.Measure(soft, x, s); !likely || math.Abs(m.Start-start) > 0.05 || math.Abs(m.Offset-offset) > 0.5 || math.Abs(m.Power+60) > 0.05 || m.SNR < 40 {
		t.Errorf("acquired %.0f Hz, then %+v, then %+v", found, s, m)
	}
	want := func(k int) float32 { return 1 - 2*float32(words[(first+k)/64]>>((first+k)%64)&1) }
	for k, v := range soft {
		if clean := v * want(k) * soft[0] * want(0); clean < 0.7 {
			t.Errorf("bit %d is %.2f", k, v)
		}
	}
}
