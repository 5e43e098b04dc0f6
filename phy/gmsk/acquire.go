package gmsk

import "math"

const (
	fftSize = 512
	// AcquireBits is how long a stretch Present and Acquire look at.
	AcquireBits = 10 * BlockBits
	// MaxOffset is the largest frequency error that Acquire is sure to find, in Hz.
	MaxOffset = 3000
)

// Present is a quick test for a signal in the channel, from s.Start on. Noise has
// an uneven envelope, and passes about one time in two hundred.
func (d *Demodulator) Present(x []complex64, s Sync) bool {
	const noiseLike = 1.72 // the kurtosis of noise is 2, and that of GMSK 1
	work, start := d.centre(x, s, AcquireBits)
	z := d.narrow(work, start, AcquireBits)
	var second, fourth float64
	for _, v := range z {
		p := power(complex128(v))
		second, fourth = second+p, fourth+p*p
	}
	return fourth*float64(len(z)) < noiseLike*second*second
}

// Acquire finds the frequency of a signal, from sample start on. It tries three
// narrow parts of the range, since one wide filter would let a neighbour in. Likely is
// a rough guide: noise passes at times, and a signal near the limit may not.
func (d *Demodulator) Acquire(x []complex64, start float64) (offset float64, likely bool) {
	const (
		part      = 2 * MaxOffset / 3
		threshold = 6 // how far the two lines must stand above the rest
	)
	best := 0.0
	for _, centre := range [...]float64{0, -part, part} {
		work, from := d.centre(x, Sync{start, centre}, AcquireBits)
		if rest, height := d.findLines(d.narrow(work, from, AcquireBits), part/2+150); height > best {
			best, offset = height, centre+rest
		}
	}
	return offset, best > threshold
}

// findLines looks within span Hz for the frequency at which the square of z has both its lines.
func (d *Demodulator) findLines(z []complex64, span float64) (offset, height float64) {
	const (
		binWidth = float64(Rate) / thinning / fftSize
		apart    = fftSize * BitRate * thinning / Rate // bins, a little too few
	)
	spectrum, total := d.spectrum[:], 0.0
	clear(spectrum)
	for i, v := range z {
		spectrum[i] = complex128(v) * complex128(v)
		total += power(spectrum[i])
	}
	d.fft.Coefficients(spectrum, spectrum)
	at := func(bin int) float64 { return power(spectrum[(bin+fftSize)%fftSize]) }
	for bin := -int(2 * span / binWidth); bin <= int(2*span/binWidth); bin++ {
		if h := at(bin-apart/2) * at(bin+apart/2+1); h > height {
			height, offset = h, (float64(bin)+0.5)*binWidth/2
		}
	}
	return offset, math.Sqrt(height) / (total + tiny)
}

// Power is the mean power in the channel, in dB, from s.Start on.
func (d *Demodulator) Power(x []complex64, s Sync) float64 {
	work, from := d.centre(x, s, AcquireBits)
	z, sum := d.narrow(work, from, AcquireBits), tiny
	for _, v := range z {
		sum += power(complex128(v))
	}
	return 10 * math.Log10(sum/float64(len(z)))
}
