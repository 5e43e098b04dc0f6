package gmsk

import (
	"math"
	"math/cmplx"
)

// Measurement describes a run of bits more closely than demodulation needs to.
type Measurement struct {
	Sync
	Power float64 // dB above a sample power of 1
	SNR   float64 // Es/N0 in dB
}

// edgeBits at each end of a run depend on bits outside it.
const edgeBits = memory

// Measure compares the signal with a perfect one, made from the soft bits that
// Demodulate gave. Those start at s, and are at least two blocks.
func (d *Demodulator) Measure(soft []float32, x []complex64, s Sync) Measurement {
	work, start := d.centre(x, s, len(soft))
	modulator, perfect := NewModulator(false, start-math.Floor(start)), d.thin[:0]
	for _, v := range soft {
		perfect = modulator.Append(perfect, uint64(math.Float32bits(v)>>31), 1)
	}
	n := (len(soft) - 2*edgeBits) * BitSamples
	got := work[int(start)+edgeBits*BitSamples:][:n]
	perfect = perfect[(edgeBits+DelayBits)*BitSamples-1:][:n+2] // with a sample more at each end
	gain, slope, late := fit(got, perfect)

	residue := d.symbols[:(n-2*filterReach)/BitSamples-1]
	d.channel.Sample(residue, got, filterReach, BitSamples)
	noise := tiny
	for _, v := range residue {
		noise += power(complex128(v)) / float64(len(residue)) / d.noise
	}
	signal := power(gain) + tiny
	return Measurement{
		Sync:  Sync{s.Start + late, s.Offset + slope/(2*math.Pi)*Rate},
		Power: 10 * math.Log10(signal), SNR: 10 * math.Log10(signal*BitSamples/noise),
	}
}

// fit finds the gain, the phase slope and the small delay, both per sample, that
// turn perfect[1:] into got, and leaves in got what they do not explain.
func fit(got, perfect []complex64) (gain complex128, slope, late float64) {
	n := float64(len(got))
	ratio := func(i int) complex128 { return complex128(got[i]) * cmplx.Conj(complex128(perfect[i+1])) }
	speed := func(i int) float64 {
		return imag(complex128(perfect[i+2])*cmplx.Conj(complex128(perfect[i]))) / 2
	}
	var meanSpeed float64
	for i := range got {
		gain, meanSpeed = gain+ratio(i), meanSpeed+speed(i)/n
	}
	gain *= complex(1/n, 0)

	// A delay shows as a phase error in step with the signal's frequency.
	inverse := cmplx.Conj(gain) * complex(1/(power(gain)+tiny), 0)
	var tt, tv, vv, te, ve float64
	for i := range got {
		t, v, e := float64(i)-(n-1)/2, meanSpeed-speed(i), imag(ratio(i)*inverse)
		tt, tv, vv, te, ve = tt+t*t, tv+t*v, vv+v*v, te+t*e, ve+v*e
	}
	vv++ // a bare tone says nothing about timing
	slope, late = (te*vv-ve*tv)/(tt*vv-tv*tv), (ve*tt-te*tv)/(tt*vv-tv*tv)
	for i := range got {
		e := slope*(float64(i)-(n-1)/2) + late*(meanSpeed-speed(i))
		got[i] -= complex64(gain * complex(1-e*e/2, e) * complex128(perfect[i+1]))
	}
	return gain, slope, late
}
