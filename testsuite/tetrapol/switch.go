package tetrapol

import (
	"math/rand/v2"

	"github.com/pmrbench/pmrbench/internal/polswitch"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// Switch describes this bench's network for use outside a purpose, and gives the
// address of the other party. Profile must be set.
func (c Config) Switch(seed uint64) (network polswitch.Config, peer tsdu.RFSI, err error) {
	p, err := c.check()
	cell, info := c.cell(rand.New(rand.NewPCG(seed, 1)))
	return polswitch.Config{Profile: c.Profile, Cell: cell, Info: info, Served: []tsdu.RFSI{p.terminal}, TuningTime: c.PIXIT.TuningTime}, p.peer, err
}
