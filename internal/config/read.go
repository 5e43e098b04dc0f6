package config

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pmrbench/pmrbench/internal/suggest"
)

// reader walks a file's syntax tree, which unlike a decoded struct knows the
// line of every key.
type reader struct {
	*Config
	parser unstable.Parser
}

func (c *Config) read() error {
	text, err := readText(c.path)
	if err != nil {
		return err
	}
	// The decoder checks what the parser alone does not, such as repeated keys.
	var document any
	if err := toml.Unmarshal([]byte(text), &document); err != nil {
		return c.syntaxError(text, err)
	}
	r := reader{Config: c}
	r.parser.Reset([]byte(text))
	prefix := ""
	for r.parser.NextExpression() {
		if node := r.parser.Expression(); node.Kind == unstable.KeyValue {
			err = r.keyValue(prefix, node)
		} else {
			prefix, err = r.header(node)
		}
		if err != nil {
			return err
		}
	}
	return r.parser.Error()
}

func (c *Config) syntaxError(text string, err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := syntax.Position()
		if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) {
			return fmt.Errorf("%s:%d: not valid TOML: %s, in: %.60s", c.path, line, cause, strings.TrimSpace(lines[line-1]))
		}
	}
	return fmt.Errorf("%s: not valid TOML: %s", c.path, cause)
}

// header checks a [table] line and returns the prefix of the keys below it.
func (r *reader) header(node *unstable.Node) (string, error) {
	path, place := r.key("", node)
	switch {
	case !r.isTable(path):
		return "", fmt.Errorf("%s: unknown table [%s]%s", place, path, suggest.Hint(path, r.tableNames()))
	case node.Kind == unstable.ArrayTable:
		return "", fmt.Errorf("%s: got [[%s]], want [%[2]s]", place, path)
	}
	return path + ".", nil
}

func (r *reader) keyValue(prefix string, node *unstable.Node) error {
	path, place := r.key(prefix, node)
	value := node.Value()
	if f := r.field(path); f != nil {
		if err := assign(f, value); err != nil {
			return fmt.Errorf("%s: %s: %w", place, path, err)
		}
		return nil
	}
	switch {
	case !r.isTable(path):
		return fmt.Errorf("%s: unknown key %s%s", place, path, r.keyHint(path))
	case value.Kind != unstable.InlineTable:
		return fmt.Errorf("%s: %s: got a value, want the table [%[2]s]", place, path)
	}
	for members := value.Children(); members.Next(); {
		if err := r.keyValue(path+".", members.Node()); err != nil {
			return err
		}
	}
	return nil
}

func assign(f *field, value *unstable.Node) error {
	switch value.Kind {
	case unstable.String:
		return f.set(string(value.Data))
	case unstable.Bool, unstable.Integer, unstable.Float:
		var decoded struct{ V any }
		if err := toml.Unmarshal(append([]byte("V = "), value.Data...), &decoded); err != nil {
			return err
		}
		return f.set(decoded.V)
	case unstable.Array:
		list := []string{}
		for items := value.Children(); items.Next(); {
			if items.Node().Kind != unstable.String {
				return fmt.Errorf("got an array, want %s", f.want())
			}
			list = append(list, string(items.Node().Data))
		}
		return f.set(list)
	case unstable.InlineTable:
		return fmt.Errorf("got a table, want %s", f.want())
	default:
		return fmt.Errorf("got a date or time, want %s", f.want())
	}
}

// key returns a node's dotted key, and its place as "file:line".
func (r *reader) key(prefix string, node *unstable.Node) (path, place string) {
	var parts []string
	for keys := node.Key(); keys.Next(); {
		parts = append(parts, quoteKey(string(keys.Node().Data)))
		place = fmt.Sprintf("%s:%d", r.path, r.parser.Shape(keys.Node().Raw).Start.Line)
	}
	return prefix + strings.Join(parts, "."), place
}

// isTable is also true for a table of tables, such as "pics".
func (c *Config) isTable(path string) bool {
	return slices.ContainsFunc(c.tables, func(t table) bool { return strings.HasPrefix(t.name+".", path+".") })
}

func (c *Config) tableNames() []string {
	var names []string
	for _, t := range c.tables {
		names = append(names, t.name)
	}
	return names
}

// keyHint suggests the right table for a misplaced key, or else a near key.
func (c *Config) keyHint(path string) string {
	name := path[strings.LastIndex(path, ".")+1:]
	var siblings []string
	for _, t := range c.tables {
		for _, f := range t.fields {
			if f.name == name {
				return fmt.Sprintf("; %s belongs in [%s]", name, t.name)
			}
			if path == t.name+"."+name {
				siblings = append(siblings, quoteKey(f.name))
			}
		}
	}
	return suggest.Hint(name, siblings)
}
