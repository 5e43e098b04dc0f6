package site

import (
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/radio"
	"github.com/pmrbench/pmrbench/radio/virtual"
)

// loss ruins a share of what a radio writes, which is a burst or a slot at a time.
// Half of those vanish. The others keep their middle, where TETRA has its training
// sequence, so that they are found and fail their CRC.
type loss struct {
	share  float64
	symbol int // samples
	random *rand.Rand
	next   virtual.Channel // nil if there is none
	ruined []complex64
}

// lose gives a port of the virtual air losses of its own.
func (s *Site) lose(port virtual.Port) virtual.Port {
	if share := s.plan.Air.BlockLoss; share > 0 {
		s.lossy++
		port.Channel = &loss{
			share: share, symbol: max(int(float64(s.plan.Rate)/s.plan.SymbolRate), 1),
			random: rand.New(rand.NewPCG(s.plan.Seed, s.lossy)), next: port.Channel,
		}
	}
	return port
}

func (l *loss) Pass(samples []complex64, at radio.Index) ([]complex64, radio.Index) {
	if l.random.Float64() < l.share {
		l.ruined = append(l.ruined[:0], samples...)
		if samples = l.ruined; l.random.IntN(2) == 0 {
			clear(samples)
		} else {
			n := len(samples)
			l.garble(samples[n/10 : n*7/20])
			l.garble(samples[n*13/20 : n*9/10])
		}
	}
	if l.next == nil {
		return samples, at
	}
	return l.next.Pass(samples, at)
}

// garble turns each symbol by some right angles, which keeps its power.
func (l *loss) garble(samples []complex64) {
	var turn complex64
	for i := range samples {
		if i%l.symbol == 0 {
			turn = [...]complex64{1, 1i, -1, -1i}[l.random.IntN(4)]
		}
		samples[i] *= turn
	}
}

func (l *loss) Lead() radio.Index {
	if l.next == nil {
		return 0
	}
	return l.next.Lead()
}
