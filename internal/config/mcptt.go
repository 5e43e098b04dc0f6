package config

import (
	"github.com/pmrbench/pmrbench/testsuite/mcptt"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var mcpttSuite = Suite{
	Name:  "mcptt",
	PIXIT: func(c *Config) any { return &c.MCPTT.PIXIT },
	Build: func(c *Config) (tp.Suite, error) { return mcptt.Suite(c.MCPTT) },
	prepare: func(c *Config) []table {
		c.MCPTT = mcptt.DefaultConfig()
		return []table{
			structTable("mcptt", "The MCPTT server that the tester plays, and the lab's LTE network.", &c.MCPTT.Network),
			structTable("mcptt_reference", "The reference MCPTT client.", &c.MCPTT.Reference),
		}
	},
}
