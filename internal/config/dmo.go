package config

import (
	"github.com/pmrbench/pmrbench/testsuite/dmo"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var dmoSuite = Suite{
	Name:  "dmo",
	PIXIT: func(c *Config) any { return &c.DMO.PIXIT },
	Build: func(c *Config) (tp.Suite, error) {
		c.DMO.Radio, c.DMO.ISSI, c.DMO.GSSI = c.TETRA.Radio, c.TETRA.Handset.ISSI, c.TETRA.Handset.GSSI
		return dmo.Suite(c.DMO)
	},
	prepare: func(c *Config) []table {
		c.DMO = dmo.DefaultConfig()
		return []table{structTable("dmo", "The direct mode channel.", &c.DMO.Channel)}
	},
}
