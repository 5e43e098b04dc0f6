package config

import (
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// SuitesWith is Suites with other TETRA purposes. The rest stay, so that any file
// that pmrbench accepts is accepted.
func SuitesWith(build func(tetra.Config) (tp.Suite, error)) []Suite {
	suites := Suites()
	suites[0].Build = func(c *Config) (tp.Suite, error) { return build(c.TETRA) }
	return suites
}
