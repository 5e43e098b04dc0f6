package config

import (
	"cmp"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/freerun"
	"github.com/pmrbench/pmrbench/internal/polprofile"
)

// FreeCell describes the free-running cell of a suite, with so many reference handsets.
func (c *Config) FreeCell(suite string, handsets int, seed uint64) (n freerun.Network, err error) {
	if _, err := c.Build(); err != nil {
		return n, err
	}
	switch suite {
	case tetraSuite.Name:
		if n, err = freerun.TETRA(c.TETRA, c.Network, handsets); err != nil && len(c.named(err)) > 0 {
			err = c.blame(err)
		}
		return n, err
	case tetrapolSuite.Name:
		bench := c.TETRAPOL
		own, errOwn := c.profile("tetrapol.profile", bench.Network.Profile)
		reference, errReference := c.profile("tetrapol.reference_profile", bench.Network.ReferenceProfile)
		if err := cmp.Or(errOwn, errReference); err != nil {
			return n, c.blame(err)
		}
		bench.Radio, bench.Profile, bench.ReferenceProfile = c.TETRA.Radio, cmp.Or(own, polprofile.BuiltIn()), reference
		return freerun.TETRAPOL(bench, handsets, seed)
	}
	return n, fmt.Errorf("--suite: got %q, want tetra or tetrapol", suite)
}
