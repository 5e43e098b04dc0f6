package rf

import (
	"math"
	"math/cmplx"
	"strings"

	"github.com/pmrbench/pmrbench/phy/burst"
	"github.com/pmrbench/pmrbench/phy/gmsk"
	"github.com/pmrbench/pmrbench/phy/measure"
	"github.com/pmrbench/pmrbench/phy/polframe"
)

// sighting is a burst that has been found and not yet measured.
type sighting struct {
	measure.Place
	name    string
	symbols int
}

// finder finds bursts in a stream at the modem's rate.
type finder interface {
	// find takes the piece that was last written to h, and appends what it completes.
	find(dst []sighting, h *history, piece []complex64, ended bool) []sighting
}

// tetraFinder leaves the search to the modem, which needs no slot clock for it.
type tetraFinder struct {
	receiver interface {
		Write([]complex64)
		Next(*burst.Received) bool
		Flush()
	}
	got burst.Received
}

func (f *tetraFinder) find(dst []sighting, _ *history, piece []complex64, ended bool) []sighting {
	if f.receiver.Write(piece); ended {
		f.receiver.Flush()
	}
	for r := &f.got; f.receiver.Next(r); {
		if r.Kind != burst.None {
			name := strings.TrimPrefix(r.Kind.String(), "split ")
			dst = append(dst, sighting{measure.Place{SN1: r.SN1, Frequency: r.FrequencyError}, name, r.Kind.Bits() / 2})
		}
	}
	return dst
}

// The names of TETRAPOL's bursts.
const (
	framed   = "frame"
	unframed = "unframed"
)

// gmskFinder finds TETRAPOL's frames. Where it can read none, as with a wrong
// deviation or a test pattern, it takes any frame's worth of signal.
type gmskFinder struct {
	receiver *polframe.Receiver
	detector *gmsk.Demodulator
	searched float64 // in bits
	locked   bool    // due is the frame after one that was read
	due      polframe.Lock
	got      polframe.Received
}

func newGMSKFinder() *gmskFinder {
	return &gmskFinder{receiver: polframe.NewReceiver(), detector: gmsk.NewDemodulator()}
}

func (f *gmskFinder) find(dst []sighting, h *history, piece []complex64, ended bool) []sighting {
	f.receiver.Write(piece)
	ahead := float64(polframe.FindSpan)
	if ended {
		ahead = polframe.Length - gmsk.BlockBits
	}
	for f.searched+ahead <= f.receiver.End() {
		if s, ok := f.step(h); ok {
			dst = append(dst, s)
		}
		f.receiver.Discard(f.searched - gmsk.BlockBits)
	}
	return dst
}

// step looks for a burst that starts within a frame's time, and moves on.
func (f *gmskFinder) step(h *history) (sighting, bool) {
	const convincing = 40 // evidence that random bits do not give
	if f.locked && f.read(f.due) {
		return f.frame(), true
	}
	f.locked = false
	from := f.searched
	f.searched += polframe.Length
	if !f.present(h, from) {
		return sighting{}, false
	}
	if lock, evidence := f.receiver.Find(from); evidence >= convincing && f.read(lock) {
		return f.frame(), true
	}
	start, ok := onset(h, from*gmsk.BitSamples)
	if !ok {
		return sighting{}, false
	}
	if bit := start / gmsk.BitSamples; bit > from+gmsk.BlockBits {
		f.searched = bit - gmsk.BlockBits/2 // a frame may yet follow the ramp
		return sighting{}, false
	}
	f.searched = start/gmsk.BitSamples + polframe.Length
	frequency := meanFrequency(h.between(start, start+polframe.Samples))
	return sighting{measure.Place{SN1: start + gmsk.BitSamples/2.0, Frequency: frequency}, unframed, polframe.Length}, true
}

func meanFrequency(x []complex64) float64 {
	var turn complex64
	for ; len(x) > 1; x = x[1:] {
		turn += x[1] * complex(real(x[0]), -imag(x[0]))
	}
	return cmplx.Phase(complex128(turn)) / (2 * math.Pi) * gmsk.Rate
}

func (f *gmskFinder) read(l polframe.Lock) bool {
	f.receiver.Read(l, &f.got)
	return f.got.Sound()
}

// frame is the one just read. The search goes on from its end.
func (f *gmskFinder) frame() sighting {
	f.due, f.locked = f.got.Lock, true
	f.due.Start += polframe.Length
	f.searched = f.due.Start - 2
	return sighting{measure.Place{SN1: (f.got.Start + 0.5) * gmsk.BitSamples, Frequency: f.got.Offset}, framed, polframe.Length}
}

// present spares the search in silence. A frame that starts within a frame's time
// after from fills at least three quarters of one of the stretches tried.
func (f *gmskFinder) present(h *history, from float64) bool {
	for half := range 3 {
		if f.detector.Present(h.samples, gmsk.Sync{Start: from*gmsk.BitSamples + float64(half*polframe.Samples/2) - h.first}) {
			return true
		}
	}
	return false
}

// onset is the sample from which a signal is steady up to a frame's time after from.
// It is not ok if there is none at that time.
func onset(h *history, from float64) (start float64, ok bool) {
	const (
		window   = 2 * gmsk.BitSamples
		settling = 4 * gmsk.BitSamples
	)
	level := func(t float64) (sum float32) {
		for _, v := range h.between(t-window, t) {
			sum += real(v)*real(v) + imag(v)*imag(v)
		}
		return sum
	}
	end, threshold := from+polframe.Samples, float32(0)
	for t := from; t < end+polframe.Samples; t += window {
		threshold = max(threshold, level(t)/4)
	}
	for t := end; t > from; t -= gmsk.BitSamples {
		if level(t) < threshold {
			return t + settling, t < end
		}
	}
	return from, true
}
