package modem

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pmrbench/pmrbench/internal/vec"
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
type pattern struct {
	places  []int       // in steps from SN0
	weights []complex64 // each undoes its turn, and together they take the mean
}

func newPattern(fields ...burst.Field) *pattern {
	p := &pattern{}
	for _, f := range fields {
		for i := 0; i < len(f.Bits); i += 2 {
			p.places = append(p.places, ((f.Offset+i)/2+1)*findSteps)
			p.weights = append(p.weights, complex64(constellation[-burst.Turn(f.Bits[i], f.Bits[i+1])&7]))
		}
	}
	for i := range p.weights {
		p.weights[i] /= complex(float32(len(p.weights)), 0)
	}
	return p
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
	training  []*pattern
	threshold float64
	// gate, if any, is known symbols that all the kinds share, and that must fit too.
	gate *pattern
	// The patterns lie between these places.
	earliest, latest int

	turns              []complex64 // of size 1, one for each step
	firstTurn          int64       // the step of turns[0]
	scores, gateScores [SlotSamples/findStep + 3]complex64
	samples            []complex64
	filtered           []complex64
	candidates         []candidate
}

const gateThreshold = 0.55

func newFinder(threshold float64, gate *pattern, kinds ...burst.Kind) *finder {
	f := &finder{kinds: kinds, threshold: threshold, gate: gate, earliest: math.MaxInt}
	for _, kind := range kinds {
		f.training = append(f.training, newPattern(kind.Fixed()[0]))
	}
	for _, p := range append([]*pattern{cmp.Or(gate, &pattern{})}, f.training...) {
		for _, place := range p.places {
			f.earliest, f.latest = min(f.earliest, place), max(f.latest, place)
		}
	}
	// Room for a slot's worth of places.
	steps := SlotSamples/findStep + f.latest - f.earliest + 4*findSteps
	f.turns = make([]complex64, 0, steps)
	f.filtered = make([]complex64, steps)
	f.samples = make([]complex64, steps*findStep+2*pulseSamples)
	f.candidates = make([]candidate, 0, 16)
	return f
}

// find returns, in order, the candidates whose SN0 is from sample from to just
// before sample to, which is at most a slot later. They last until the next call.
func (f *finder) find(s *stream, from, to int64) []candidate {
	first, last := stepAt(from), stepAt(max(from, to))
	f.cover(s, first+int64(f.earliest)-1, last+int64(f.latest)+1)
	// Score k is for step first+k-1, so that each place has both its neighbours.
	n := int(last - first)
	if f.gate != nil {
		f.correlate(f.gateScores[:n+2], f.gate)
	}
	f.candidates = f.candidates[:0]
	for i, p := range f.training {
		scores := f.correlate(f.scores[:n+2], p)
		for k := 1; k <= n; k++ {
			c, gate := complex128(scores[k]), complex128(f.gateScores[k])
			if norm(c) < f.threshold*f.threshold || f.gate != nil && norm(gate) < gateThreshold*gateThreshold {
				continue
			}
			offset, isPeak := vertex(norm(complex128(scores[k-1])), norm(c), norm(complex128(scores[k+1])))
			frequency := cmplx.Phase(c+gate) * symbolRate / (2 * math.Pi)
			if isPeak && math.Abs(frequency) <= maxOffset {
				f.candidates = append(f.candidates, candidate{f.kinds[i], (float64(first+int64(k)-1) + offset) * findStep, frequency})
			}
		}
	}
	slices.SortStableFunc(f.candidates, func(a, b candidate) int { return cmp.Compare(a.sn0, b.sn0) })
	return f.candidates
}

// correlate gives, for each step, the mean of the turns that remain when the
// pattern's are undone. Its size is 1 for a perfect match, and its angle the
// frequency error.
func (f *finder) correlate(scores []complex64, p *pattern) []complex64 {
	var room [slotSymbols]int
	places := room[:len(p.places)]
	for i, place := range p.places {
		places[i] = place - f.earliest
	}
	vec.Correlate(scores, f.turns, places, p.weights)
	return scores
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
	f.turns = f.turns[:last-first]
	vec.Turns(f.turns[next-first:], filtered, findSteps)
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
