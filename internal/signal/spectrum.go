package signal

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/mjibson/go-dsp/fft"
	"github.com/mjibson/go-dsp/window"
)

const (
	binWidth     = 700   // Hz, at most
	smoothing    = 1000  // Hz to each side
	frameSeconds = 0.004 // from one transform to the next at most, so that no burst slips between
	groupFrames  = 6     // make a short-term spectrum
	mostCarriers = 8
	narrowest    = 4000 // Hz: anything less is a tone
)

// carrier is what stands out of a spectrum. Frequencies are in Hz.
type carrier struct {
	offset, width float64 // the width is 10 dB down
	power         float64 // relative to full scale
}

func (c carrier) resembles(w *waveform) bool {
	return c.width > max(w.width/2, narrowest) && c.width < w.width*1.6
}

// findCarriers lists those in x less dc, the strongest first. The mean spectrum
// shows steady ones best, and the highest short-term level shows rare bursts.
func findCarriers(x []complex64, dc complex64, rate float64) []carrier {
	mean, highest := spectra(x, dc, rate)
	carriers := pickCarriers(mean, rate)
	for _, c := range pickCarriers(highest, rate) {
		if !slices.ContainsFunc(carriers, func(known carrier) bool {
			return math.Abs(known.offset-c.offset) < (known.width+c.width)/2 && known.width > c.width/2
		}) {
			carriers = append(carriers, c)
		}
	}
	slices.SortStableFunc(carriers, func(a, b carrier) int { return cmp.Compare(b.power, a.power) })
	return carriers[:min(len(carriers), mostCarriers)]
}

// spectra gives the power in each bin, from -rate/2 up, or nil if x is too short.
func spectra(x []complex64, dc complex64, rate float64) (mean, highest []float64) {
	size := max(1<<bits.Len(uint(rate/binWidth)), 64)
	if len(x) < size {
		return nil, nil
	}
	hop := size / 2
	if len(x) > 1<<17 {
		hop = max(hop, int(frameSeconds*rate))
	}
	frames, reach := (len(x)-size)/hop+1, int(smoothing/rate*float64(size))
	taper, frame := window.Hann(size), make([]complex128, size)
	scale := 8 / (3 * float64(size) * float64(size)) // undoes the transform's gain and the taper's loss
	mean, highest = make([]float64, size), make([]float64, size)
	group := make([]float64, size)
	for n := range frames {
		for i, v := range x[n*hop:][:size] {
			frame[i] = complex(float64(real(v-dc))*taper[i], float64(imag(v-dc))*taper[i])
		}
		for i, v := range fft.FFT(frame) {
			group[i^size/2] += power(v) * scale
		}
		if n%groupFrames == groupFrames-1 || n == frames-1 {
			for i, p := range smooth(group, reach) {
				mean[i], highest[i] = mean[i]+p/float64(frames), max(highest[i], p/groupFrames)
			}
			clear(group)
		}
	}
	return mean, highest
}

func power(v complex128) float64 { return real(v)*real(v) + imag(v)*imag(v) }

func smooth(p []float64, reach int) []float64 {
	out := make([]float64, len(p))
	for i := range out {
		near := p[max(i-reach, 0):min(i+reach+1, len(p))]
		for _, v := range near {
			out[i] += v / float64(len(near))
		}
	}
	return out
}

// noiseFloor is low among the bins, since one carrier can fill most of a narrow recording.
func noiseFloor(p []float64, rate float64) float64 {
	sorted := slices.Sorted(slices.Values(p))
	if rate < 100e3 {
		return sorted[len(p)/8]
	}
	return sorted[len(p)/3]
}

// pickCarriers takes peak after peak out of a spectrum, which it changes.
func pickCarriers(p []float64, rate float64) (carriers []carrier) {
	const standsOut, dynamicRange = 2.5, 1e4
	if len(p) == 0 {
		return nil
	}
	floor, bin := noiseFloor(p, rate), rate/float64(len(p))
	least := max(standsOut*floor, slices.Max(p)/dynamicRange)
	for range 8 * mostCarriers {
		peak := slices.Max(p)
		if !(peak > least) || math.IsInf(peak, 0) {
			break
		}
		low, high := span(p, slices.Index(p, peak), floor+max((peak-floor)/10, floor/2))
		var sum, moment float64
		for i := low; i <= high; i++ {
			sum, moment = sum+p[i]-floor, moment+(p[i]-floor)*float64(i)
		}
		// What borders on a carrier already taken is only its skirt.
		if skirt := low > 0 && p[low-1] < 0 && p[low] > peak/3 || high+1 < len(p) && p[high+1] < 0 && p[high] > peak/3; !skirt {
			carriers = append(carriers, carrier{moment/sum*bin - rate/2, float64(high-low+1) * bin, sum})
		}
		for i := low; i <= high; i++ {
			p[i] = -1
		}
	}
	return carriers
}

// span is the bins around one that are all above a level.
func span(p []float64, around int, level float64) (low, high int) {
	for low = around; low > 0 && p[low-1] > level; {
		low--
	}
	for high = around; high+1 < len(p) && p[high+1] > level; {
		high++
	}
	return low, high
}
