package mac

import (
	"github.com/pmrbench/pmrbench/phy/ident"
	"github.com/pmrbench/pmrbench/phy/tdma"
)

// T210 is how long a handset in energy economy stays awake after signalling.
const T210 = 18 * tdma.Frame

// Economy is a handset's cycle of sleep (23.7.6). The zero value stays alive.
type Economy struct {
	Group uint8     // 1 to 7
	Start tdma.Time // a slot of a frame in which it listens
}

// period is the time from one frame in which the handset listens to the next.
// Each divides the hyperframe.
func (e Economy) period() tdma.Span {
	return [...]tdma.Span{1, 2, 3, 6, 9, 18, 72, 360}[e.Group%8] * tdma.Frame
}

// Listens reports whether the slot t is in such a frame.
func (e Economy) Listens(t tdma.Time) bool {
	return (t.Sub(e.Start)-tdma.Span(t.TN())+tdma.Span(e.Start.TN()))%e.period() == 0
}

// SetEconomy holds back what the MCCH has for a handset until it listens.
func (b *BS) SetEconomy(ssi ident.SSI, e Economy) {
	if term := b.terminal(ssi); term != nil {
		term.economy = e
	}
}

// awake reports whether an address can be reached in the slot t. It relies on only
// half of T.210, since the handset's may have started before the BS heard it.
func (b *BS) awake(to Address, t tdma.Time) bool {
	term := b.terminal(to.SSI)
	return term == nil || t.TN() != MCCH || term.economy.Listens(t) || t.Sub(term.heard) < T210/2
}

func (m *MS) asleep(t tdma.Time) bool {
	busy := m.Busy || m.channel.assigned || len(m.queue) > 0 || len(m.grants) > 0
	return !busy && !m.Economy.Listens(t) && t.Sub(m.active) > T210
}
