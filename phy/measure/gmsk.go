package measure

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/pmrbench/pmrbench/internal/vec"
	"github.com/pmrbench/pmrbench/phy/dsp"
	"github.com/pmrbench/pmrbench/phy/gmsk"
)

const (
	// Deviation is the nominal peak deviation of GMSK, in Hz.
	Deviation = gmsk.BitRate / 4
	// GMSKBandwidth is the noise bandwidth of the filter that GMSK is measured through, in Hz.
	GMSKBandwidth = 15300

	gmskReach  = 20 // samples
	bitSamples = gmsk.BitSamples
	// pulseBits is how many bits to each side are still turning the phase.
	pulseBits = 2
	// edgeBits at each end are left out, as they depend on bits outside the run.
	edgeBits = pulseBits + 1
)

// Phase is how well a run of GMSK bits is modulated. SN1 is the middle of the first.
type Phase struct {
	Modulation
	PhaseRMS, PhasePeak float64 // degrees
	Deviation           float64 // Hz
}

// GMSK measures TETRAPOL's modulation in a signal of gmsk.Rate samples a second.
type GMSK struct {
	filter *dsp.Filter
	// turned is the phase that a bit has added by each sample of the bits around it.
	turned [(2*pulseBits + 1) * bitSamples]float64
	work   excerpt

	filtered           []complex64
	phase, ideal, time []float64 // by sample
	bits               []float64 // ±1
	choices            [][4]uint8
	got, perfect       []complex128
}

// NewGMSK returns a meter.
func NewGMSK() *GMSK {
	// The filter is wide enough to leave the phase as it is.
	const width = 2 * 8000.0 / gmsk.Rate
	m := &GMSK{filter: dsp.NewFilter(gmskReach, 128, func(t float64) float64 {
		return width * vec.Sinc(width*t) * vec.Kaiser(t/gmskReach, 6)
	})}
	// The frequency pulse is a bit through a Gaussian filter with BT = 0.25.
	const steps = 64
	spread, sum := math.Sqrt(2*math.Ln2)/(2*math.Pi*0.25), 0.0
	for i := range len(m.turned) * steps {
		if i%steps == 0 {
			m.turned[i/steps] = sum
		}
		t := (float64(i)+0.5)/(steps*bitSamples) - pulseBits
		sum += (math.Erf(t/spread) - math.Erf((t-1)/spread)) / 2 * math.Pi / 2 / (steps * bitSamples)
	}
	return m
}

// Phase measures n bits, at least 32, that lie within 500 Hz of near. It takes the
// bit whose middle is closest to near as the first.
func (m *GMSK) Phase(x []complex64, near Place, n int) Phase {
	size := n*bitSamples + 1
	m.filtered, m.bits, m.choices = sized(m.filtered, size), sized(m.bits, n), sized(m.choices, n)
	m.phase, m.ideal, m.time = sized(m.phase, size), sized(m.ideal, size), sized(m.time, size)
	m.read(x, near)
	g := m.coarse()
	at, scale := Place{near.SN1 + float64(g.shift), near.Frequency + g.high}, g.scale
	for range passes - 1 {
		m.read(x, at)
		m.decide(guess{scale: scale})
		m.modulate()
		late, high, s := m.step()
		at.SN1, at.Frequency, scale = at.SN1+late, at.Frequency+high, s
	}
	m.read(x, at)
	result := Phase{Modulation: Modulation{Place: at}, Deviation: scale * Deviation}
	m.errors(&result)
	return result
}

// read filters the bits, and unwraps their phase.
func (m *GMSK) read(x []complex64, at Place) {
	start := at.SN1 - bitSamples/2.0
	m.work.cut(x, start, start+float64(len(m.filtered)), gmskReach, at.Frequency/gmsk.Rate)
	m.work.sample(m.filtered, m.filter, start, 1)
	sum, last := 0.0, complex128(1)
	for i, v := range m.filtered {
		sum += cmplx.Phase(complex128(v) * cmplx.Conj(last))
		m.phase[i], m.time[i], last = sum, float64(i), complex128(v)
	}
}

// guess is a timing in samples, a frequency in Hz and a share of the nominal deviation.
type guess struct {
	shift       int
	high, scale float64
}

// coarse is the guess with which some bits explain the phase best.
func (m *GMSK) coarse() (best guess) {
	const closeEnough = 0.005 // square radians a bit
	lowest := math.Inf(1)
	for _, scale := range [...]float64{1, 0.8, 1.2} {
		for _, high := range [...]float64{0, -125, 125, -250, 250, -375, 375, -500, 500} {
			for shift := -bitSamples / 2; shift <= bitSamples/2; shift++ {
				g := guess{shift, high, scale}
				if cost := m.decide(g); cost < lowest {
					lowest, best = cost, g
				}
			}
			if lowest < closeEnough*float64(len(m.bits)) {
				return best
			}
		}
	}
	return best
}

// decide finds the bits from the turn that each makes, by a Viterbi search whose
// paths forget their phase error. A coherent receiver would lose a signal whose
// deviation is wrong. A state is a bit and the next, the later one lowest.
func (m *GMSK) decide(g guess) (cost float64) {
	const memory = 0.6
	side := m.turned[pulseBits*bitSamples]
	own, sign := math.Pi/2-2*side, func(bit int) float64 { return float64(bit&1*2 - 1) }
	type path struct{ cost, lag float64 }
	var paths [4]path
	last := len(m.bits) - 2
	for k := 1; k <= last; k++ {
		turn := m.phase[(k+1)*bitSamples+g.shift] - m.phase[k*bitSamples+g.shift] - 2*math.Pi*g.high/gmsk.BitRate
		var next [4]path
		for three := range 8 {
			from, to := three>>1, three&3
			e := paths[from].lag + turn - g.scale*(own*sign(three>>1)+side*(sign(three)+sign(three>>2)))
			if c := paths[from].cost + e*e; three < 4 || c < next[to].cost {
				next[to], m.choices[k][to] = path{c, memory * e}, uint8(from)
			}
		}
		paths = next
	}
	state := 0
	for s, p := range paths {
		if p.cost < paths[state].cost {
			state = s
		}
	}
	cost = paths[state].cost
	for k := last; k >= 1; k-- {
		m.bits[k+1], state = sign(state), int(m.choices[k][state])
	}
	m.bits[0], m.bits[1] = sign(state>>1), sign(state)
	return cost
}

// modulate sets the ideal phase, for all but the first and last pulseBits.
func (m *GMSK) modulate() {
	done := 0.0
	for k := pulseBits; k < len(m.bits)-pulseBits; k++ {
		for i := range bitSamples {
			sum := done
			for j := range 2*pulseBits + 1 {
				sum += m.bits[k+pulseBits-j] * m.turned[j*bitSamples+i]
			}
			m.ideal[k*bitSamples+i] = sum
		}
		done += m.bits[k-pulseBits] * math.Pi / 2
	}
}

func (m *GMSK) measured() (from, to int) {
	return edgeBits * bitSamples, (len(m.bits) - edgeBits) * bitSamples
}

// step fits the phase by least squares: its timing in samples, its frequency in
// Hz, and its deviation as a share of the nominal.
func (m *GMSK) step() (late, high, scale float64) {
	const terms = 4
	var normal [terms * terms]float64
	var right [terms]float64
	from, to := m.measured()
	for i := from; i < to; i++ {
		row := [terms]float64{1, float64(i - from), m.ideal[i], (m.ideal[i-1] - m.ideal[i+1]) / 2}
		for a, u := range row {
			right[a] += u * (m.phase[i] - m.ideal[i])
			for b, v := range row {
				normal[a*terms+b] += u * v
			}
		}
	}
	// A bare tone says nothing about deviation or timing, which then stay as they are.
	normal[2*terms+2] += 0.01
	normal[3*terms+3] += 0.01
	var fit mat.VecDense
	if fit.SolveVec(mat.NewDense(terms, terms, normal[:]), mat.NewVecDense(terms, right[:])) != nil {
		return 0, 0, 1
	}
	scale = min(max(1+fit.AtVec(2), 0.25), 4)
	return min(max(fit.AtVec(3)/scale, -1), 1), fit.AtVec(1) / (2 * math.Pi) * gmsk.Rate, scale
}

// errors compares the signal with one of nominal deviation, less the straight line
// that fits their difference best. So a wrong deviation is phase error too.
func (m *GMSK) errors(result *Phase) {
	from, to := m.measured()
	for i := from; i < to; i++ {
		m.phase[i] -= m.ideal[i]
	}
	base, slope := stat.LinearRegression(m.time[from:to], m.phase[from:to], nil, false)
	m.got, m.perfect = m.got[:0], m.perfect[:0]
	n := float64(to - from)
	var sum, peak float64
	for i := from; i < to; i++ {
		e, p := m.phase[i]-base-slope*m.time[i], power(complex128(m.filtered[i]))
		sum, peak, result.Power = sum+e*e, max(peak, math.Abs(e)), result.Power+p/n
		if i%bitSamples == 0 {
			m.got = append(m.got, cmplx.Rect(math.Sqrt(p), m.ideal[i]+e))
			m.perfect = append(m.perfect, cmplx.Rect(1, m.ideal[i]))
		}
	}
	result.PhaseRMS, result.PhasePeak = math.Sqrt(sum/n)*180/math.Pi, peak*180/math.Pi
	result.compare(m.got, m.perfect)
}
