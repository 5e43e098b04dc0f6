package rf

import (
	"fmt"
	"math"
	"slices"

	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/measure"
	"github.com/pmrbench/pmrbench/phy/modem"
)

const (
	symbolSamples = measure.SymbolSamples
	// slotTime is TETRA's, in seconds. It is also the most that is taken in at once.
	slotTime = float64(modem.SlotSamples) / modem.Rate
	// The modem reaches up to 18 slots back when it locks. The wide signal is kept
	// for less, as it can be large.
	channelSlots = 24
	wideSlots    = 6
)

// Input describes the samples that an Analyser is given.
type Input struct {
	Air         Air
	Rate        float64 // samples a second
	Offset      float64 // how many Hz the channel lies above the centre
	Calibration Calibration
}

// Detail is what costs too much to measure unasked.
type Detail struct {
	Adjacent bool // Record.Adjacent
	Plots    bool // Record.Constellation, Profile and Spectrum
}

// Clock is the slot timing against which bursts are early or late, in the input's
// samples. Start is where any slot of the measured direction starts, or for TETRAPOL
// any frame. A Length of 0 is the nominal one.
type Clock struct{ Start, Length float64 }

// Analyser finds and measures the bursts in a stream of samples. Its memory is
// bounded. It is for one goroutine, and since it allocates, not the radio's.
type Analyser struct {
	// Detail and Clock may be changed between calls. Without a Clock there is no timing error.
	Detail Detail
	Clock  *Clock

	input  Input
	ratio  float64 // input samples to one of the modem's
	tetra  *measure.TETRA
	gmsk   *measure.GMSK
	centre *dsp.Downconverter
	sides  []side

	// A run is a stretch of the input with no gap. Times count from its start.
	finder        finder // nil between runs
	origin, next  int64  // the indices of the run's first sample, and of the one expected
	wide, channel history
	waiting       []sighting

	piece, tuned []complex64
	powers       []float64
	spectrum     spectrum
}

// NewAnalyser returns an analyser that has heard nothing yet.
func NewAnalyser(in Input) (*Analyser, error) {
	if in.Air.newFinder() == nil {
		return nil, fmt.Errorf("%q is not an air interface that can be measured", in.Air)
	}
	centre, err := dsp.NewDownconverter(in.Rate, in.Air.rate(), in.Offset)
	if err != nil {
		return nil, err
	}
	a := &Analyser{input: in, ratio: in.Rate / in.Air.rate(), centre: centre}
	a.wide.keep, a.channel.keep = int(wideSlots*slotTime*in.Rate), int(channelSlots*slotTime*in.Air.rate())
	if in.Air.GMSK() {
		a.gmsk = measure.NewGMSK()
		return a, nil
	}
	a.tetra = measure.NewTETRA()
	a.sides, err = newSides(in)
	return a, err
}

// Write takes samples and the index of the first, and returns the bursts that they
// complete, in order. An index other than the one that follows is a gap, and a
// burst that a gap cuts is left out.
func (a *Analyser) Write(index int64, samples []complex64) (records []Record) {
	if len(samples) == 0 {
		return nil
	}
	if index != a.next {
		records = a.Flush()
	}
	if a.finder == nil {
		a.finder, a.origin = a.input.Air.newFinder(), index
	}
	a.next = index + int64(len(samples))
	for wide := range slices.Chunk(samples, int(slotTime*a.input.Rate)) {
		a.wide.write(wide)
		a.piece = a.centre.Process(a.piece[:0], wide)
		records = a.advance(records, false)
	}
	return records
}

// Flush returns the bursts that were waiting for the samples after them. The next
// Write is as after a gap.
func (a *Analyser) Flush() []Record {
	if a.finder == nil {
		return nil
	}
	a.piece = a.centre.Flush(a.piece[:0])
	records := a.advance(nil, true)
	a.finder = nil
	a.wide.reset()
	a.channel.reset()
	return records
}

// advance takes in a.piece, and measures the bursts whose surroundings are there.
func (a *Analyser) advance(records []Record, ended bool) []Record {
	a.channel.write(a.piece)
	a.waiting = a.finder.find(a.waiting, &a.channel, a.piece, ended)
	done := 0
	for _, s := range a.waiting {
		if !ended && a.symbolAt(s.SN1, s.symbols+a.lookAhead()) > a.channel.end() {
			break
		}
		if r, ok := a.measure(s); ok {
			records = append(records, r)
		}
		done++
	}
	a.waiting = slices.Delete(a.waiting, 0, done)
	return records
}

// lookAhead is how many symbols after a burst its measurements need.
func (a *Analyser) lookAhead() int {
	if a.input.Air.ramped() {
		return symbolsAfter + measure.Reach + 1
	}
	return rampDown + 2*measure.Reach + 1
}

// symbolAt is the time of symbol n, given that of SN1.
func (a *Analyser) symbolAt(sn1 float64, n int) float64 {
	return sn1 + float64(n-1)*a.input.Air.symbolSamples()
}

func (a *Analyser) measure(s sighting) (r Record, ok bool) {
	// The pulses of a burst's first and last symbols must be nearly whole.
	margin, meter := 5, a.measureTETRA
	if a.input.Air.GMSK() {
		margin, meter = 1, a.measureGMSK
	}
	if !a.channel.holds(a.symbolAt(s.SN1, 1-margin), a.symbolAt(s.SN1, s.symbols+margin)) {
		return r, false
	}
	r = Record{Air: a.input.Air, Burst: s.name, symbols: s.symbols}
	s.SN1 -= a.channel.first
	m, ok := meter(&r, s)
	if sum := m.SN1 + m.Frequency + m.Power + m.Peak + m.Carrier; !ok || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return r, false
	}
	m.SN1 += a.channel.first
	a.describe(&r, m)
	if a.Detail.Plots {
		a.plot(&r, m)
	}
	if !a.input.Air.GMSK() {
		a.surroundings(&r, m)
	}
	return r, true
}

func (a *Analyser) measureTETRA(r *Record, s sighting) (measure.Modulation, bool) {
	m := a.tetra.Modulation(a.channel.samples, s.Place, s.symbols)
	r.EsN0 = -decibels(m.RMS * m.RMS)
	return m, true
}

func (a *Analyser) measureGMSK(r *Record, s sighting) (measure.Modulation, bool) {
	p := a.gmsk.Phase(a.channel.samples, s.Place, s.symbols)
	r.PhaseRMS, r.PhasePeak, r.Deviation = new(round(p.PhaseRMS, 2)), new(round(p.PhasePeak, 2)), new(round(p.Deviation, 1))
	r.EsN0 = -decibels(p.RMS * p.RMS * 4 * measure.Deviation / measure.GMSKBandwidth)
	// With no frame to vouch for it, it may be noise, a bare carrier or the end of a burst.
	return p.Modulation, s.name == framed || steady(p.Points) && p.Deviation > measure.Deviation/2
}

// steady reports whether points lie near a circle.
func steady(points []complex128) bool {
	const kurtosis = 1.2 // a circle has 1, and noise 2
	var second, fourth float64
	lowest := math.Inf(1)
	for _, z := range points {
		p := real(z)*real(z) + imag(z)*imag(z)
		second, fourth, lowest = second+p, fourth+p*p, min(lowest, p)
	}
	n := float64(len(points))
	return fourth*n < kurtosis*second*second && lowest > second/n/10
}

// describe sets the figures that all air interfaces have.
func (a *Analyser) describe(r *Record, m measure.Modulation) {
	c, sn1 := a.input.Calibration, float64(a.origin)+m.SN1*a.ratio
	r.SN1, r.Time = round(sn1, 3), round(sn1/a.input.Rate, 7)
	r.Frequency = round(m.Frequency-c.Frequency, 2)
	r.EVMRMS, r.EVMPeak, r.Carrier = round(m.RMS, 5), round(m.Peak, 5), round(m.Carrier, 5)
	r.Power = decibels(m.Power)
	if c.HasPower() {
		r.PowerDBm = new(round(r.Power+c.Level-c.Reading, 2))
	}
	if a.Clock != nil && r.Burst != unframed {
		r.Timing = new(round(a.lateness(r.Burst, sn1-c.Delay.Seconds()*a.input.Rate), 4))
	}
}

// lateness is in symbols, from the nearest place where such a burst is due.
func (a *Analyser) lateness(name string, sn1 float64) float64 {
	air, period := a.input.Air, a.Clock.Length
	if period <= 0 {
		period = air.slotSamples() * a.ratio
	}
	if name == "CB" {
		period /= 2
	}
	symbol := air.symbolSamples() * a.ratio
	return math.Remainder(sn1-a.Clock.Start-air.nominalSN1()*symbol, period) / symbol
}
