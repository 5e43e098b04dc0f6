package polframe

import (
	"math"

	"github.com/pmrbench/pmrbench/phy/gmsk"
)

// Lock is all that is needed to read a frame of a stream.
type Lock struct {
	Start    float64 // when the frame starts, in bits from the start of the stream
	Offset   float64 // how many Hz the signal lies above the centre
	Inverted bool    // as the uplink is
	Coding
}

// Received is a frame of a stream.
type Received struct {
	Lock
	Decoded
	Access bool // it is a random access burst, with a Word and no Frame
	Word   uint16
	silent bool
}

// Receiver finds and reads frames in a stream of samples at the modem's rate.
type Receiver struct {
	// Access, if not nil, makes Read try an uplink's unreadable frames as random access bursts.
	Access *Parameters

	demodulator *gmsk.Demodulator
	samples     window[complex64]
	soft        [2*Length + gmsk.BlockBits]float32
	symbols     Symbols
}

// NewReceiver returns a receiver at the start of its stream.
func NewReceiver() *Receiver { return &Receiver{demodulator: gmsk.NewDemodulator()} }

// Write adds samples.
func (r *Receiver) Write(samples []complex64) { r.samples.write(samples) }

// Skip leaves a gap of n samples, and forgets all before it.
func (r *Receiver) Skip(n int64) { r.samples.skip(n) }

// End is the time up to which there are samples enough to read bits.
func (r *Receiver) End() float64 { return float64(r.samples.end()-gmsk.Reach) / gmsk.BitSamples }

// Discard frees what lies before a time.
func (r *Receiver) Discard(before float64) {
	r.samples.discard(int64(before*gmsk.BitSamples) - gmsk.Reach)
}

func (r *Receiver) sample(bit float64) float64 { return bit*gmsk.BitSamples - float64(r.samples.first) }

func (r *Receiver) bit(sample float64) float64 {
	return (sample + float64(r.samples.first)) / gmsk.BitSamples
}

// FindSpan is how many bits Find looks at.
const FindSpan = 2*Length + gmsk.BlockBits

// Find looks for a frame that starts within a frame's time after from, in either
// polarity and any coding. Its evidence is for that one frame, and noise reaches 30 at times.
func (r *Receiver) Find(from float64) (best Lock, evidence int) {
	x := r.samples.held
	offset, ok := r.demodulator.Acquire(x, r.sample(from+Length/2))
	if !ok {
		return best, 0
	}
	s := r.demodulator.Demodulate(r.soft[:], x, gmsk.Sync{Start: r.sample(from - 1), Offset: offset}, 1)
	for k := range Length + 2 {
		for _, inverted := range [...]bool{false, true} {
			const likely = headerBits / 2
			if math.Abs(float64(agreement(r.soft[k:][:headerBits], header^alternate(inverted)))) < likely {
				continue
			}
			r.symbols.setFrame(r.soft[k:], inverted)
			if coding, e := identify(&r.symbols); e > evidence {
				best, evidence = Lock{r.bit(s.Start) + float64(k), s.Offset, inverted, coding}, e
			}
		}
	}
	return best, evidence
}

// Read reads the frame at l. If that is good, its own Lock has followed the signal.
func (r *Receiver) Read(l Lock, out *Received) {
	const trust = 0.3
	x, soft, due := r.samples.held, r.soft[:Length], gmsk.Sync{Start: r.sample(l.Start), Offset: l.Offset}
	s := r.demodulator.Demodulate(soft, x, due, trust)
	r.symbols.setFrame(soft, l.Inverted)
	out.Lock, out.Access, out.silent = l, false, false
	if l.Decode(&r.symbols, &out.Decoded); out.Evidence >= soundEvidence {
		out.Start, out.Offset = r.bit(s.Start), s.Offset
		return
	}
	if !l.Inverted {
		return
	}
	if r.Access != nil {
		if out.Word, out.Access = r.Access.decodeAccess(soft, l.Scrambling); out.Access {
			out.Decoded = Decoded{OK: true, Evidence: lockEvidence}
			return
		}
	}
	out.silent = !r.demodulator.Present(x, due) || r.demodulator.Measure(soft, x, s).SNR < noiseSNR
}

// Power is the mean power, in dB, of the signal in the frame at l.
func (r *Receiver) Power(l Lock) float64 {
	return r.demodulator.Power(r.samples.held, gmsk.Sync{Start: r.sample(l.Start), Offset: l.Offset})
}

// window is the latest part of a stream.
type window[T any] struct {
	held  []T
	first int64 // the index of held[0]
	store []T
}

func (w *window[T]) end() int64 { return w.first + int64(len(w.held)) }

func (w *window[T]) write(values []T) {
	if need := len(w.held) + len(values); need > cap(w.held) {
		if 2*need > len(w.store) {
			w.store = make([]T, 4*need)
		}
		w.held = w.store[:copy(w.store, w.held)]
	}
	w.held = append(w.held, values...)
}

func (w *window[T]) skip(n int64) { w.first, w.held = w.end()+n, w.store[:0] }

func (w *window[T]) discard(before int64) {
	n := min(max(before-w.first, 0), int64(len(w.held)))
	w.first, w.held = w.first+n, w.held[n:]
}
