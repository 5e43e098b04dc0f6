package signal

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/mjibson/go-dsp/fft"
	"github.com/mjibson/go-dsp/window"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/radio/iqfile"
)

// wrongFormat reads the start of a raw file in each format. A wrong one turns a
// signal into noise, so the right one has the least even spectrum.
func (r *recording) wrongFormat() string {
	const clearly = 1.4
	given, head := r.file.Raw()
	if given == 0 {
		return ""
	}
	best, own := given, readAs(head, given)
	least := flatness(own) / clearly
	for _, format := range []iqfile.Format{iqfile.CS8, iqfile.CU8, iqfile.CS16, iqfile.CF32} {
		if f := flatness(readAs(head, format)); f < least {
			best, least = format, f
		}
	}
	switch {
	case best != given:
		return fmt.Sprintf("the samples look like %v, not %v: try --format %[1]v", best, given)
	case alike(own):
		return "I and Q are nearly the same, as when real samples or audio are read in pairs: record I and Q"
	}
	return ""
}

// wrongSign is asked of every recording, since bytes of the wrong signedness can
// still decode. They lie near full scale, where the right ones lie near 0.
func (r *recording) wrongSign() string {
	given, head := r.file.Raw()
	other := map[iqfile.Format]iqfile.Format{iqfile.CS8: iqfile.CU8, iqfile.CU8: iqfile.CS8}[given]
	nearEnds := 0 // if they are unsigned
	for _, b := range head {
		if b < 64 || b >= 192 {
			nearEnds++
		}
	}
	if given == iqfile.CS8 {
		nearEnds = len(head) - nearEnds
	}
	if other == 0 || nearEnds < len(head)*9/10 || isText(head) || !slices.ContainsFunc(head, func(b byte) bool { return b != head[0] }) {
		return ""
	}
	return fmt.Sprintf("the samples look like %v, not %v: try --format %[1]v", other, given)
}

func readAs(data []byte, format iqfile.Format) []complex64 {
	file, err := iqfile.NewReader(bytes.NewReader(data), iqfile.Options{Format: format, Rate: 1})
	x, count := make([]complex64, len(data)/2+1), 0
	for n := 0; err == nil; count += n {
		n, err = file.Read(x[count:])
	}
	// Integers that are read as floats range over all magnitudes.
	if slices.ContainsFunc(x, func(v complex64) bool { return power(complex128(v)) > 1e20 }) {
		return nil
	}
	return x[:count]
}

// flatness is the geometric mean of a spectrum over its mean: 1 for noise, or for nothing.
func flatness(x []complex64) float64 {
	const anyRate = 250e3
	p, _ := spectra(x, findConstant(x, anyRate).value, anyRate)
	var logs, sum float64
	for _, v := range p {
		logs, sum = logs+math.Log(v), sum+v
	}
	if f := math.Exp(logs/float64(len(p))) * float64(len(p)) / sum; f > 0 {
		return f
	}
	return 1
}

// alike reports whether I and Q are correlated, as they are in no modulated carrier.
func alike(x []complex64) bool {
	var i, q, both, squares float64
	for _, v := range x {
		z := complex128(v)
		i, q, both, squares = i+real(z), q+imag(z), both+real(z)*imag(z), squares+power(z)
	}
	n := float64(len(x))
	return 2*(both-i*q/n) > 0.5*(squares-(i*i+q*q)/n)
}

// wrongRate supposes that the strongest carrier is the one wanted. Its width gives
// the rate roughly, and the spectral line of its symbol rate exactly.
func (s *search) wrongRate() []string {
	w, rate, carriers := s.job.air.waveform, s.file.Rate(), s.carriers
	for range 3 { // a spectrum resolves the width better as the rate gets nearer
		if len(carriers) == 0 {
			return nil
		}
		rate = max(w.minRate, min(rate*w.width/carriers[0].width, dsp.MaxRate))
		carriers = findCarriers(s.samples, s.dc.value, rate)
	}
	if len(carriers) == 0 || !carriers[0].resembles(w) {
		return nil
	}
	c := carriers[0]
	exact := roundRate(rate * w.symbolRate / s.symbolRate(rate, c))
	for _, mirrored := range []bool{false, true} {
		t := tuning{dc: s.dc.value, mirrored: mirrored}
		t.offset = t.sign() * c.offset * exact / rate
		if exact != s.file.Rate() && s.job.trial(s.job.air, exact).try(s.samples, t).score() > 0 {
			return []string{fmt.Sprintf("the rate is not %.10g: the strongest carrier decodes with --rate %.10g", s.file.Rate(), exact)}
		}
	}
	if s.carriers[0].resembles(w) {
		return nil
	}
	return []string{fmt.Sprintf("if the strongest carrier is %s, its width puts the rate near %.0f, not %.10g", s.job.air.name, roundTo(rate, 2), s.file.Rate())}
}

// symbolRate measures that of a carrier, taking the samples to be at rate. The power of
// π/4-DQPSK has a line there, and the square of GMSK has two that are so far apart.
func (s *search) symbolRate(rate float64, c carrier) float64 {
	const low, high, most = 0.7, 1.4, 1 << 16
	w := s.job.air.waveform
	channel, err := newChannel(w, rate, 0)
	if err != nil {
		return w.symbolRate
	}
	x := slices.Clone(s.samples[:min(len(s.samples), int(2*most*rate/w.modemRate))])
	tuning{dc: s.dc.value}.correct(x)
	x = channel.take(x, c.offset, true).samples
	if x = x[:min(len(x), most)]; len(x) < 256 {
		return w.symbolRate
	}
	squared := make([]complex128, 2<<bits.Len(uint(len(x)-1)))
	for i, taper := range window.Hann(len(x)) {
		z := complex128(x[i])
		if squared[i] = complex(power(z)*taper, 0); w == gmskWaveform {
			squared[i] = z * z * complex(taper, 0)
		}
	}
	lines, bin := fft.FFT(squared), w.modemRate/float64(len(squared))
	strongest := func(from, to float64) float64 {
		at := func(i int) float64 { return power(lines[i&(len(lines)-1)]) }
		best := int(from / bin)
		for i := best; i < int(to/bin); i++ {
			if at(i) > at(best) {
				best = i
			}
		}
		return float64(best) * bin
	}
	if w == gmskWaveform {
		return strongest(w.symbolRate/4, w.symbolRate) - strongest(-w.symbolRate, -w.symbolRate/4)
	}
	return strongest(low*w.symbolRate, high*w.symbolRate)
}

// roundRate gives the roundest figure that is within a crystal's and the measurement's error.
func roundRate(rate float64) float64 {
	const tolerance = 3e-4
	for digits := 1; digits < 5; digits++ {
		if round := roundTo(rate, digits); math.Abs(round/rate-1) < tolerance {
			return round
		}
	}
	return math.Round(rate)
}

func roundTo(x float64, digits int) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))+1-float64(digits))
	return math.Round(x/unit) * unit
}
