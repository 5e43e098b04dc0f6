package gmsk

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/pmrbench/pmrbench/internal/vec"
)

const (
	// BlockBits is the unit of what is demodulated at once.
	BlockBits = 16
	// MaxBits is the most.
	MaxBits = 22 * BlockBits
	// Reach is how many samples the demodulator looks beyond each end of its bits.
	Reach = filterReach + 2*BitSamples

	maxBlocks = MaxBits / BlockBits
	// Synchronisation works on every second sample.
	thinning     = 2
	blockSamples = BlockBits * BitSamples / thinning
	blockRate    = BitRate / BlockBits
)

// Sync places a run of bits in a signal.
type Sync struct {
	Start  float64 // the sample at which the first bit starts
	Offset float64 // how many Hz the signal lies above the centre
}

// Demodulator is a coherent receiver. It finds timing and phase afresh in each
// run of bits, so it keeps no lock to lose, and suits bursts and streams alike.
// It allocates nothing. Samples outside the signal that it is given count as zero.
type Demodulator struct {
	*filters
	fft      *fourier.CmplxFFT
	work     [MaxBits*BitSamples + 2*Reach]complex64
	thin     [MaxBits * BitSamples]complex64
	symbols  [MaxBits]complex64
	spectrum [fftSize]complex128
}

// NewDemodulator returns a demodulator.
func NewDemodulator() *Demodulator {
	allShapes() // for Measure
	return &Demodulator{filters: designedFilters(), fft: fourier.NewCmplxFFT(fftSize)}
}

// centre copies the samples of some bits, moves them to 0 Hz, and gives the place of s.Start among them.
func (d *Demodulator) centre(x []complex64, s Sync, bits int) (work []complex64, start float64) {
	first := int(math.Floor(s.Start)) - Reach
	work = d.work[:bits*BitSamples+2*Reach]
	clear(work)
	if from, to := max(first, 0), min(first+len(work), len(x)); from < to {
		vec.CopyFinite(work[from-first:to-first], x[from:to])
	}
	vec.Rotate(work, 1, -s.Offset/Rate)
	return work, s.Start - float64(first)
}

// narrow gives the channel alone, at every second sample.
func (d *Demodulator) narrow(work []complex64, start float64, bits int) []complex64 {
	z := d.thin[:bits*BitSamples/thinning]
	d.channel.Sample(z, work, start, thinning)
	return z
}

// Demodulate fills soft, a whole number of blocks, with the bits f: about +1 for
// 0 and -1 for 1, or all the other way round. In an inverted signal every second
// one is negated.
//
// The signal must lie within half a bit and 60 Hz of s. Trust, from 0 to 1, is how
// far the result moves from s towards what these bits say by themselves.
func (d *Demodulator) Demodulate(soft []float32, x []complex64, s Sync, trust float64) Sync {
	work, start := d.centre(x, s, len(soft))
	upper, lower, spin := lines(d.narrow(work, start, len(soft)))
	late := trust * cmplx.Phase(lower*cmplx.Conj(upper)) / (2 * math.Pi) // bits
	shift := cmplx.Rect(1, math.Pi*late)
	phase := cmplx.Phase(upper*shift+lower/shift) / 2

	// Bit k has made its turn at time k+1. A quarter turn a bit brings each to the real axis.
	y, turn := d.symbols[:len(soft)], 0.25-spin/2/BlockBits
	d.detector.Sample(y, work, start+(late+1)*BitSamples, BitSamples)
	vec.Rotate(y, cmplx.Rect(1, 2*math.Pi*turn-phase), turn)
	drift := d.decide(soft, y)
	return Sync{s.Start + late*BitSamples, s.Offset + trust*(spin/2+drift)*blockRate}
}

// lines finds the two spectral lines, half the bit rate to each side, that the
// square of the signal has. Their phases at the start hold carrier and timing.
// Spin is how many circles they turn in a block.
func lines(z []complex64) (upper, lower complex128, spin float64) {
	const period = 2 * BitSamples / thinning
	var uppers, lowers [maxBlocks]complex128
	blocks := len(z) / blockSamples
	for b := range blocks {
		var sums [period]complex64
		for part := z[b*blockSamples:][:blockSamples]; len(part) > 0; part = part[period:] {
			for i, v := range part[:period] {
				sums[i] += complex(real(v)*real(v)-imag(v)*imag(v), 2*real(v)*imag(v))
			}
		}
		for i, sum := range sums {
			uppers[b] += complex128(sum) * cmplx.Conj(fifths[i])
			lowers[b] += complex128(sum) * fifths[i]
		}
	}
	const limit = 0.3
	best, step := -1.0, 1/float64(4*blocks)
	half, nudge := cmplx.Rect(1, math.Pi*limit), cmplx.Rect(1, -math.Pi*step)
	for try := -limit; try <= limit; try, half = try+step, half*nudge {
		var u, l complex128
		for b, turn, whole := 0, half, half*half; b < blocks; b, turn = b+1, turn*whole {
			u, l = u+uppers[b]*turn, l+lowers[b]*turn
		}
		if p := power(u) + power(l); p > best {
			best, upper, lower, spin = p, u, l, try
		}
	}
	return upper, lower, spin
}

var fifths = func() (w [2 * BitSamples / thinning]complex128) {
	for i := range w {
		w[i] = cmplx.Rect(1, 2*math.Pi*float64(i)/float64(len(w)))
	}
	return w
}()

// decide follows what is left of the phase by first decisions on y, and gives the
// soft bits. Drift is in circles a block.
func (d *Demodulator) decide(soft []float32, y []complex64) (drift float64) {
	const smoothing = 2 // blocks to each side
	var gains [maxBlocks]complex128
	for k := 1; k < len(y)-1; k++ {
		want := complex(sign(y[k]), d.crosstalk*(sign(y[k+1])-sign(y[k-1]))) // conjugated
		gains[k/BlockBits] += complex128(y[k]) * complex128(want)
	}
	blocks := len(y) / BlockBits
	var size float32
	var halves [2]complex128
	for b := range blocks {
		halves[2*b/blocks] += gains[b]
		var gain complex128
		for _, g := range gains[max(b-smoothing, 0):min(b+smoothing+1, blocks)] {
			gain += g
		}
		unit := complex64(gain * complex(1/(math.Sqrt(power(gain))+tiny), 0))
		for k := b * BlockBits; k < (b+1)*BlockBits; k++ {
			soft[k] = real(y[k])*real(unit) + imag(y[k])*imag(unit)
			size += soft[k] * sign(complex(soft[k], 0))
		}
	}
	scale := float32(len(y)) / (size + tiny)
	for k := range soft {
		soft[k] *= scale
	}
	return cmplx.Phase(halves[1]*cmplx.Conj(halves[0])) / (math.Pi * float64(blocks))
}

// tiny keeps silence from dividing by zero.
const tiny = 1e-30

// sign is that of the real part.
func sign(v complex64) float32 {
	return math.Float32frombits(math.Float32bits(real(v))&(1<<31) | math.Float32bits(1))
}

func power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }
