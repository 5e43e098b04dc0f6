package config

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/internal/tomlfile"
)

// read overlays the defaults with the file, and checks the tables that need no suite.
func (c *Config) read() error {
	text, err := tomlfile.ReadText(c.path)
	if err != nil {
		return err
	}
	return c.parse(text)
}

func (c *Config) parse(text string) error {
	entries, err := tomlfile.Parse(c.path, text)
	if err != nil {
		return err
	}
	for _, e := range entries {
		if err := c.apply(e); err != nil {
			return &tomlfile.Error{Path: c.path, Line: e.Line, Cause: err}
		}
	}
	return c.checked(c.checkTables)
}

func (c *Config) apply(e tomlfile.Entry) error {
	t, f := c.find(e.Key)
	switch header := e.Value.Kind == tomlfile.Table; {
	case f != nil:
		if err := c.assign(t.path(f), f, e); err != nil {
			return fmt.Errorf("%s: %w", t.path(f), err)
		}
	case !c.isTable(e.Key) && header:
		return fmt.Errorf("unknown table [%s]%s", tomlfile.Show(e.Key), suggest.Hint(e.Key, c.tableNames()))
	case !c.isTable(e.Key):
		return fmt.Errorf("unknown key %s%s", tomlfile.Show(e.Key), c.keyHint(strings.ToLower(e.Key)))
	case !header:
		return fmt.Errorf("%s: got a value, want the table [%[1]s]", e.Key)
	}
	return nil
}

func (c *Config) assign(key string, f *field, e tomlfile.Entry) error {
	before := literal(f.get())
	if err := f.set(e.Value, paths[key] != notPath); err != nil {
		return err
	}
	f.line, f.changed = e.Line, literal(f.get()) != before
	return c.resolve(f, paths[key])
}

// find looks up a dotted key in any letter case. The field is nil if there is none.
func (c *Config) find(key string) (table, *field) {
	for _, t := range c.tables {
		for _, f := range t.fields {
			if len(key) == len(t.name)+1+len(f.name) && strings.EqualFold(t.name+"."+f.name, key) {
				return t, f
			}
		}
	}
	return table{}, nil
}

// isTable is also true for a table of tables, such as "pics".
func (c *Config) isTable(path string) bool {
	return slices.ContainsFunc(c.tables, func(t table) bool { return strings.HasPrefix(t.name+".", strings.ToLower(path)+".") })
}

func (c *Config) tableNames() []string {
	var names []string
	for _, t := range c.tables {
		names = append(names, t.name)
	}
	return names
}

// keyHint suggests the right tables for a misplaced key, or else a near key: of the
// same table if it has one.
func (c *Config) keyHint(path string) string {
	name := path[strings.LastIndex(path, ".")+1:]
	var homes, siblings, all []string
	for _, t := range c.tables {
		for _, f := range t.fields {
			if all = append(all, t.path(f)); f.name == name {
				homes = append(homes, "["+t.name+"]")
			}
			if path == t.name+"."+name {
				siblings = append(siblings, quoteKey(f.name))
			}
		}
	}
	if len(homes) > 0 {
		return fmt.Sprintf("; %s belongs in %s", name, strings.Join(homes, " or "))
	}
	return cmp.Or(suggest.Hint(name, siblings), suggest.Hint(path, all), `; "pmrbench init" prints them all`)
}
