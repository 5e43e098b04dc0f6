// Package config reads and writes the configuration file. The suites' own
// structs describe it: their toml, range, help and example tags give each key.
package config

import (
	"encoding/json"
	"fmt"

	"github.com/pmrbench/pmrbench/internal/control"
	"github.com/pmrbench/pmrbench/internal/rf"
	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/internal/swmi"
	"github.com/pmrbench/pmrbench/testsuite/dmo"
	"github.com/pmrbench/pmrbench/testsuite/mcptt"
	"github.com/pmrbench/pmrbench/testsuite/tetra"
	"github.com/pmrbench/pmrbench/testsuite/tetrapol"
	"github.com/pmrbench/pmrbench/testsuite/tp"
)

// Suite says how one suite is made from a configuration.
type Suite struct {
	Name string
	// PIXIT returns a pointer to the struct behind the table [pixit.Name].
	PIXIT func(*Config) any
	// Build is nil for a suite that has no purposes yet.
	Build func(*Config) (tp.Suite, error)
	// prepare, if not nil, sets the suite's defaults and lists its other tables.
	prepare func(*Config) []table
}

// Suites returns pmrbench's suites in the order of the list. A new one needs an
// entry here, and a field of Config.
func Suites() []Suite { return []Suite{tetraSuite, dmoSuite, tetrapolSuite, mcpttSuite} }

var tetraSuite = Suite{
	Name:  "tetra",
	PIXIT: func(c *Config) any { return &c.TETRA.PIXIT },
	Build: func(c *Config) (tp.Suite, error) { return tetra.Suite(c.TETRA) },
}

// Config is the defaults, overlaid with what a file says.
type Config struct {
	Rig      rig.Config
	Upper    control.Config
	TETRA    tetra.Config
	DMO      dmo.Config
	TETRAPOL tetrapol.Config
	MCPTT    mcptt.Config
	Network  swmi.Config

	Limits      rf.Limits
	Calibration rf.Calibration
	Check       tetra.CheckSettings

	path   string
	suites []Suite
	tables []table // their fields point into this Config
}

// Load reads the file at path. An empty path gives the defaults.
func Load(path string, suites []Suite) (*Config, error) {
	c := &Config{Rig: rig.DefaultConfig(), Upper: control.DefaultConfig(), TETRA: tetra.DefaultConfig(), Limits: rf.DefaultLimits(), path: path, suites: suites}
	c.Network, c.Check = swmi.DefaultConfig(), tetra.DefaultCheckSettings()
	if err := c.describe(); err != nil {
		return nil, err
	}
	if path != "" {
		if err := c.read(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// describe lists the tables that a file may have.
func (c *Config) describe() error {
	c.tables = []table{
		structTable("radio", "The virtual air between the tester and the reference handset.", &c.TETRA.Radio),
		structTable("rig", "The radios that lead to a real handset.", &c.Rig),
		structTable("upper", "The upper tester: who or what works a real handset.", &c.Upper),
		structTable("cell", "The cell that the tester plays.", &c.TETRA.Cell),
		structTable("handset", "The handset under test.", &c.TETRA.Handset),
		structTable("network", "Whom \"pmrbench cell\" serves, and how.", &c.Network),
		structTable("limits", "What a transmitter's measurements are judged against.", &c.Limits),
		structTable("calibration", "The path from the handset to the receiver's samples.", &c.Calibration),
		structTable("check", "What \"pmrbench check\" measures, and what it may take the rig for.", &c.Check),
	}
	for _, s := range c.suites {
		if s.prepare != nil {
			c.tables = append(c.tables, s.prepare(c)...)
		}
		if s.Build == nil {
			continue
		}
		// Only a built suite knows its options.
		suite, err := s.Build(c)
		if err != nil {
			return fmt.Errorf("suite %s: %w", s.Name, err)
		}
		c.tables = append(c.tables, picsTable(s.Name, suite.Options),
			structTable("pixit."+s.Name, "What the handset's maker declares, and the tolerances of the tests.", s.PIXIT(c)))
	}
	return nil
}

// SetSNR overrides radio.snr, within the same range as in a file.
func (c *Config) SetSNR(dB float64) error {
	return c.field("radio.snr").override(dB)
}

// Build makes every suite for this configuration.
func (c *Config) Build() ([]tp.Suite, error) {
	built := make([]tp.Suite, len(c.suites))
	for i, s := range c.suites {
		built[i].Name = s.Name
		if s.Build == nil {
			continue
		}
		err := c.checked(func() (err error) {
			built[i], err = s.Build(c)
			return err
		})
		if err != nil {
			return nil, err
		}
		c.allowForFading(&built[i])
	}
	return built, nil
}

// CheckFrequency fails if the file gives a suite no frequency. There is no default,
// since these bands carry public-safety traffic.
func (c *Config) CheckFrequency(suite string) error {
	key := suite + ".frequency"
	if suite == tetraSuite.Name {
		key = "cell.frequency"
	}
	if f := c.field(key); f != nil && f.value.IsZero() {
		return c.blame(fmt.Errorf("%s is not set, and a rig has no default frequency", key))
	}
	return nil
}

// PICS returns the answers that the file declares, by suite.
func (c *Config) PICS() map[string]tp.PICS {
	declared := map[string]tp.PICS{}
	for _, t := range c.tables {
		if t.picsOf == "" {
			continue
		}
		declared[t.picsOf] = tp.PICS{}
		for _, f := range t.fields {
			if !f.open {
				declared[t.picsOf][f.name] = f.value.Bool()
			}
		}
	}
	return declared
}

// Values returns every value in force except the PICS and secrets, by dotted key. Each is
// spelled so that it is both JSON and TOML.
func (c *Config) Values() map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for _, t := range c.tables {
		for _, f := range t.fields {
			if t.picsOf == "" && !f.open && !f.secret {
				values[t.path(f)] = json.RawMessage(literal(f.stored()))
			}
		}
	}
	return values
}

// field finds the field with a dotted key, or returns nil.
func (c *Config) field(path string) *field {
	_, f := c.find(path)
	return f
}
