package modem

import (
	"math"
	"math/cmplx"

	"github.com/pmrbench/pmrbench/phy/burst"
)

const (
	// findStep is the distance in samples between the places that a finder tries.
	findStep  = 2
	findSteps = symbolSamples / findStep // in a symbol

	// maxOffset is the largest frequency error, in Hz, that is searched for. At
	// 4500 Hz every symbol would look like another.
	maxOffset = 3800
)

// pattern is the phase turns of the known symbols of a burst.
type pattern []knownTurn

type knownTurn struct {
	place   int        // in steps from SN0
	inverse complex128 // undoes the turn
}

func newPattern(fields ...burst.Field) (p pattern) {
	for _, f := range fields {
		for i := 0; i < len(f.Bits); i += 2 {
			turn := constellation[burst.Turn(f.Bits[i], f.Bits[i+1])]
			p = append(p, knownTurn{((f.Offset+i)/2 + 1) * findSteps, cmplx.Conj(turn)})
		}
	}
	return p
}

// correlate returns the mean of the turns that remain when the pattern's are
// undone. Its size is 1 for a perfect match, and its angle the frequency error.
func (p pattern) correlate(turns []complex128, sn0 int) complex128 {
	var sum complex128
	for _, k := range p {
		sum += turns[sn0+k.place] * k.inverse
	}
	return scale(sum, 1/float64(len(p)))
}

// candidate is a place where a burst may be.
type candidate struct {
	kind      burst.Kind
	sn0       float64
	frequency float64 // Hz
}

// finder looks for training sequences in the phase turns from symbol to symbol,
// which needs neither level nor frequency. It is quick and credulous: the
// demodulator has the last word.
type finder struct {
	kinds     []burst.Kind
	training  []pattern
	threshold float64
	// gate, if any, is known symbols that all the kinds share. Trying it first
	// saves most of the work.
	gate pattern
	// The patterns lie between these places.
	earliest, latest int

	turns      []complex128 // of size 1, one for each step
	firstTurn  int64        // the step of turns[0]
	samples    []complex64
	filtered   []complex64
	candidates []candidate
}

const gateThreshold = 0.55

func newFinder(threshold float64, gate pattern, kinds ...burst.Kind) *finder {
	f := &finder{kinds: kinds, threshold: threshold, gate: gate, earliest: math.MaxInt}
	for _, kind := range kinds {
		f.training = append(f.training, newPattern(kind.Fixed()[0]))
	}
	for _, p := range append([]pattern{gate}, f.training...) {
		for _, k := range p {
			f.earliest, f.latest = min(f.earliest, k.place), max(f.latest, k.place)
		}
	}
	// Room for a slot's worth of places.
	steps := SlotSamples/findStep + f.latest - f.earliest + 4*findSteps
	f.turns = make([]complex128, 0, steps)
	f.filtered = make([]complex64, steps)
	f.samples = make([]complex64, steps*findStep+2*pulseSamples)
	f.candidates = make([]candidate, 0, 16)
	return f
}

// find returns, in order, the candidates whose SN0 is from sample from to just
// before sample to, which is at most a slot later. They last until the next call.
func (f *finder) find(s *stream, from, to int64) []candidate {
	first, last := stepAt(from), stepAt(to)
	f.cover(s, first+int64(f.earliest)-1, last+int64(f.latest)+1)
	f.candidates = f.candidates[:0]
	for step := first; step < last; step++ {
		at := int(step - f.firstTurn)
		var gate complex128
		if f.gate != nil {
			if gate = f.gate.correlate(f.turns, at); norm(gate) < gateThreshold*gateThreshold {
				continue
			}
		}
		for i, p := range f.training {
			c := p.correlate(f.turns, at)
			if norm(c) < f.threshold*f.threshold {
				continue
			}
			offset, isPeak := vertex(norm(p.correlate(f.turns, at-1)), norm(c), norm(p.correlate(f.turns, at+1)))
			frequency := cmplx.Phase(c+gate) * symbolRate / (2 * math.Pi)
			if isPeak && math.Abs(frequency) <= maxOffset {
				f.candidates = append(f.candidates, candidate{f.kinds[i], (float64(step) + offset) * findStep, frequency})
			}
		}
	}
	return f.candidates
}

// forget must be called when samples that the finder has seen are replaced.
func (f *finder) forget() { f.turns = f.turns[:0] }

// cover makes turns hold the steps from first to just before last, keeping those
// that it has.
func (f *finder) cover(s *stream, first, last int64) {
	if stale := first - f.firstTurn; stale >= 0 && stale < int64(len(f.turns)) {
		f.turns = f.turns[:copy(f.turns, f.turns[stale:])]
	} else {
		f.forget()
	}
	f.firstTurn = first
	next := first + int64(len(f.turns))
	if next >= last {
		return
	}
	filtered := f.filtered[:last-next+findSteps]
	samples := f.samples[:len(filtered)*findStep+2*pulseSamples]
	s.read(samples, (next-findSteps)*findStep-pulseSamples)
	matched.Sample(filtered, samples, pulseSamples, findStep)
	for i, y := range filtered[findSteps:] {
		f.turns = append(f.turns, unit(complex128(y)*cmplx.Conj(complex128(filtered[i]))))
	}
}

// stepAt is the first step at or after a sample.
func stepAt(sample int64) int64 { return int64(math.Ceil(float64(sample) / findStep)) }

// vertex reports whether the middle of three values is their peak, and how far
// from it a parabola through them has its own.
func vertex(before, middle, after float64) (offset float64, isPeak bool) {
	if middle <= before || middle < after {
		return 0, false
	}
	return (after - before) / (2 * (2*middle - before - after)), true
}
