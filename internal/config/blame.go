package config

import (
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"slices"

	"github.com/pmrbench/pmrbench/internal/rig"
	"github.com/pmrbench/pmrbench/internal/swmi"
	"github.com/pmrbench/pmrbench/internal/tomlfile"
)

func (c *Config) checkTables() error {
	_, errNetwork := c.Network.Directory(swmi.Directory{})
	return cmp.Or(c.Rig.Check(), c.Upper.Check(), c.checkFading(), errNetwork)
}

// checked runs check, and gives its error a line. If the error names no key that the
// file changed, that is the line of the last key without which it would not arise.
func (c *Config) checked(check func() error) error {
	err := check()
	if err == nil || slices.ContainsFunc(c.named(err), func(f *field) bool { return f.changed }) {
		return c.blame(err)
	}
	line := 0
	for _, t := range c.tables {
		for _, f := range t.fields {
			if f.changed && f.line > line && fmt.Sprint(f.without(check)) != err.Error() {
				line = f.line
			}
		}
	}
	if line == 0 {
		return c.blame(err)
	}
	return &tomlfile.Error{Path: c.path, Line: line, Cause: err}
}

// without runs check with f at its default.
func (f *field) without(check func() error) error {
	defer f.value.Set(reflect.ValueOf(f.value.Interface()))
	f.value.Set(reflect.ValueOf(f.initial))
	return check()
}

// blame gives err the file, and the line of the first key in it that the file changed, or else set.
func (c *Config) blame(err error) error {
	if c.path == "" || err == nil {
		return err
	}
	changed, set := 0, 0
	for _, f := range c.named(err) {
		if set = cmp.Or(set, f.line); f.changed {
			changed = cmp.Or(changed, f.line)
		}
	}
	return &tomlfile.Error{Path: c.path, Line: cmp.Or(changed, set), Cause: err}
}

var dottedKey = regexp.MustCompile(`\w+(\.\w+)+`)

func (c *Config) named(err error) (fields []*field) {
	for _, key := range dottedKey.FindAllString(err.Error(), -1) {
		if f := c.field(key); f != nil {
			fields = append(fields, f)
		}
	}
	return fields
}

// Idle words a warning for each key that the file changes, and that a run will not use.
func (c *Config) Idle() []string {
	onRig, external := c.Rig.Present(), c.externalClient()
	var warnings []string
	if c.path != "" && !slices.ContainsFunc(c.tables, table.isSet) {
		warnings = append(warnings, c.path+" sets no key")
	}
	for _, rule := range []struct {
		holds bool
		keys  string
		why   string
	}{
		{onRig, `radio\.(snr|delay|frequency_error)|dmo\.manners|tetrapol\.reference_profile`, "it is for the virtual air, and a rig is configured"},
		{!onRig, `rig\..*`, `rig.driver is "none"`},
		{c.TETRA.Cell.DuplexSpacing == 0, `cell\.duplex_code`, "cell.duplex_spacing is not set"},
		{!onRig && !external, `upper\..*`, "no real handset is configured"},
		{(onRig || external) && c.Upper.PEIPort == "", `upper\.pei_.*`, "upper.pei_port is not set"},
		{(onRig || external) && len(c.Upper.Program) == 0, `upper\.program_timeout`, "upper.program is not set"},
		{(onRig || external) && !c.Upper.Operator, `upper\.operator_.*`, "upper.operator is false"},
		{!external, `mcptt\..*`, `mcptt.client is "reference"`},
	} {
		if rule.holds {
			warnings = append(warnings, c.warn(rule.keys, rule.why)...)
		}
	}
	return warnings
}

// Simulate sets real handsets and the PICS aside, for a self-test. It words a warning
// for each key that then has no effect.
func (c *Config) Simulate() (warnings []string) {
	if !c.Rig.Present() && !c.externalClient() {
		warnings = c.Idle()
	}
	warnings = append(warnings, c.warn(`rig\.driver|mcptt\.client`, "a self-test is against the reference handsets")...)
	c.Rig, c.MCPTT.Network.Client = rig.DefaultConfig(), referenceClient
	for _, t := range c.tables {
		if t.picsOf == "" || !t.isSet() {
			continue
		}
		warnings = append(warnings, fmt.Sprintf("%s: [%s] has no effect: a self-test builds the handset that each purpose needs", c.path, t.name))
		for _, f := range t.fields {
			f.open = true
		}
	}
	return warnings
}

func (t table) isSet() bool {
	return slices.ContainsFunc(t.fields, func(f *field) bool { return f.line > 0 })
}

const referenceClient = "reference"

func (c *Config) externalClient() bool {
	return c.MCPTT.Network.Client != "" && c.MCPTT.Network.Client != referenceClient
}

func (c *Config) warn(keys, why string) (warnings []string) {
	pattern := regexp.MustCompile("^(" + keys + ")$")
	for _, t := range c.tables {
		for _, f := range t.fields {
			if f.changed && pattern.MatchString(t.path(f)) {
				warnings = append(warnings, fmt.Sprintf("%s:%d: %s has no effect: %s", c.path, f.line, t.path(f), why))
			}
		}
	}
	return warnings
}
