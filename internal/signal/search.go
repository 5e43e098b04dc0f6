package signal

import (
	"math"
	"math/cmplx"
	"slices"
)

const (
	// pullIn is the frequency error, in Hz, that every receiver takes in its stride.
	pullIn = 2000
	// crystalError is how far off a cheap receiver may be: 30 ppm at 1 GHz.
	crystalError = 32_000
)

// tuning is what is done to a recording's samples, in this order.
type tuning struct {
	dc       complex64 // is taken off
	mirrored bool      // they are conjugated
	offset   float64   // the channel then lies this many Hz above the centre
}

func (t tuning) correct(x []complex64) {
	if t.dc == 0 && !t.mirrored {
		return
	}
	sign := float32(t.sign())
	for i, v := range x {
		v -= t.dc
		x[i] = complex(real(v), sign*imag(v))
	}
}

func (t tuning) sign() float64 {
	if t.mirrored {
		return -1
	}
	return 1
}

// place is where the channel is in the file's own spectrum.
func (t tuning) place() float64 { return t.sign() * t.offset }

// outcome is how well a tuning did.
type outcome struct {
	tuning
	score    int
	residual float64 // the frequency error that was left
}

// beats asks for more than the luck of a weak signal.
func (o outcome) beats(other outcome) bool { return o.score > other.score+other.score/10 }

// search tries tunings on a window of a recording. What the flags say is tried
// first, and stands unless something else does better.
type search struct {
	*recording
	samples  []complex64
	dc       constant
	carriers []carrier
}

func (r *recording) newSearch(samples []complex64) *search {
	s := &search{recording: r, samples: samples}
	s.dc = findConstant(samples, r.file.Rate())
	s.carriers = findCarriers(samples, s.dc.value, r.file.Rate())
	for _, c := range s.candidates() {
		s.dc.weigh(c, r.job.air.waveform)
	}
	return s
}

// candidates is the carriers of about the right width.
func (s *search) candidates() []carrier {
	return slices.DeleteFunc(slices.Clone(s.carriers), func(c carrier) bool { return !c.resembles(s.job.air.waveform) })
}

func (s *search) try(t tuning) outcome {
	trial := s.job.trial(s.job.air, s.file.Rate()).try(s.samples, t)
	return outcome{t, trial.score(), trial.meanFrequency()}
}

// at tries the channel at a place in the file's spectrum, both ways round.
func (s *search) at(place float64) outcome {
	best := s.try(tuning{offset: place})
	var dc complex64
	if s.dc.matters && math.Abs(place) < s.job.air.width {
		dc = s.dc.value
		without, ambiguous := s.try(tuning{dc: dc, offset: place}), s.keepsCarrier && !s.dc.bare
		if without.beats(best) || !ambiguous && !best.beats(without) {
			best = without
		}
	}
	if mirrored := s.try(tuning{dc, true, -place}); mirrored.beats(best) {
		best = mirrored
	}
	return best
}

// on tries a carrier. The spectrum places it roughly, and the receiver exactly.
func (s *search) on(c carrier) outcome {
	best := s.at(c.offset)
	if best.score == 0 {
		return best
	}
	exact := best.tuning
	exact.offset = math.Round(exact.offset + best.residual)
	if o := s.try(exact); !best.beats(o) {
		return o
	}
	return best
}

// isFar reports whether a place is another channel than the nominal one.
func (s *search) isFar(place float64) bool {
	return s.distance(place) > 0.8*s.job.air.spacings[0]
}

// distance is from the nominal channel. A mirrored file has that on the other side.
func (s *search) distance(place float64) float64 {
	return math.Abs(math.Abs(place) - math.Abs(s.nominal))
}

// nearby is the best tuning for the nominal channel.
func (s *search) nearby() outcome {
	best := s.at(s.nominal)
	for _, c := range s.candidates() {
		if off := math.Abs(c.offset - s.nominal); off > pullIn && !s.isFar(c.offset) && off == s.distance(c.offset) {
			if o := s.on(c); o.beats(best) {
				best = o
			}
		}
	}
	return best
}

// anywhere also takes a carrier further off, if the nominal channel is empty and
// only one decodes. Rivals is how many of those do.
func (s *search) anywhere() (best outcome, rivals int) {
	candidates := s.candidates()
	occupied := slices.ContainsFunc(candidates, func(c carrier) bool { return math.Abs(c.offset-s.nominal) < pullIn })
	if best = s.nearby(); best.score > 0 || occupied {
		return best, 0
	}
	for _, c := range candidates {
		if !s.allows(c.offset) && !s.allows(-c.offset) {
			continue
		}
		if o := s.on(c); o.score > 0 && (s.allows(o.offset) || s.allows(o.place())) {
			best = o
			rivals++
		}
	}
	if rivals != 1 {
		return outcome{}, rivals
	}
	return best, rivals
}

// allows reports whether the flags leave room for the channel to be at an offset.
// One that they name may be off by a crystal's error, but not be its neighbour.
func (s *search) allows(offset float64) bool {
	const onRaster = 1000
	off := math.Abs(offset - s.nominal)
	return !s.options.namesChannel() || off <= crystalError && !slices.ContainsFunc(s.job.air.spacings, func(spacing float64) bool {
		return off > spacing/2 && math.Abs(math.Remainder(off, spacing)) < onRaster
	})
}

// report says what was done to the recording.
func (s *search) report(o outcome) {
	note := s.options.note
	level := 20 * math.Log10(cmplx.Abs(complex128(s.dc.value)))
	switch {
	case o.dc != 0:
		note("a DC spike of %.0f dBFS was taken off", level)
	case s.dc.matters && s.keepsCarrier && math.Abs(o.offset) < s.job.air.width:
		note("a DC spike of %.0f dBFS is measured with the signal, as it may be the transmitter's own; record off centre to tell", level)
	}
	switch {
	case o.mirrored && s.job.air.waveform == gmskWaveform:
		note("the spectrum is mirrored, and was turned round; or else this is the other direction, and --air is wrong")
	case o.mirrored:
		note("the spectrum is mirrored (I and Q are swapped), and was turned round")
	}
	switch {
	case o.place() == s.nominal:
	case s.options.namesChannel():
		note("the carrier was found at %s, %+.1f kHz from where it should be", s.spell(o.offset), s.errorOf(o.tuning)/1000)
	default:
		note("the carrier is not on the centre: using the one at %s", s.spell(o.offset))
	}
}

// reference is where the carrier of a tuning should have been. With no flag, that
// is the centre if a crystal can explain the rest, or else the nearest channel.
func (r *recording) reference(t tuning) float64 {
	const raster = 6250
	switch centre := float64(r.file.Centre()); {
	case !r.options.namesChannel() && math.Abs(t.offset) > crystalError:
		return t.offset - math.Remainder(centre+t.offset, raster)
	case t.mirrored && t.offset*r.nominal < 0:
		return -r.nominal // the flag gave its place in the mirror image
	}
	return r.nominal
}

// errorOf is how many Hz a tuning lies above its reference.
func (r *recording) errorOf(t tuning) float64 { return t.offset - r.reference(t) }
