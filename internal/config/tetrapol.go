package config

import (
	"fmt"

	"github.com/pmrbench/pmrbench/internal/polprofile"
	"github.com/pmrbench/pmrbench/internal/tomlfile"
	"github.com/pmrbench/pmrbench/testsuite/tetrapol"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

var tetrapolSuite = Suite{
	Name:  "tetrapol",
	PIXIT: func(c *Config) any { return &c.TETRAPOL.PIXIT },
	Build: buildTETRAPOL,
	prepare: func(c *Config) []table {
		c.TETRAPOL = tetrapol.DefaultConfig()
		return []table{structTable("tetrapol", "The TETRAPOL cell that the tester plays, and the terminal under test.", &c.TETRAPOL.Network)}
	},
}

func buildTETRAPOL(c *Config) (_ tp.Suite, err error) {
	config := c.TETRAPOL
	config.Radio = c.TETRA.Radio
	if config.Profile, err = c.profile("tetrapol.profile", config.Network.Profile); err != nil {
		return tp.Suite{}, err
	}
	if config.ReferenceProfile, err = c.profile("tetrapol.reference_profile", config.Network.ReferenceProfile); err != nil {
		return tp.Suite{}, err
	}
	return tetrapol.Suite(config)
}

// profile reads the file that a key names, or gives nil if it names none.
func (c *Config) profile(key, path string) (*polprofile.Profile, error) {
	if path == "" {
		return nil, nil
	}
	p, err := LoadProfile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return p, nil
}

// LoadProfile reads a TETRAPOL profile. An empty path gives the built-in one.
func LoadProfile(path string) (*polprofile.Profile, error) {
	if path == "" {
		return polprofile.BuiltIn(), nil
	}
	text, err := tomlfile.ReadText(path)
	if err != nil {
		return nil, err
	}
	return polprofile.Parse(path, text)
}
