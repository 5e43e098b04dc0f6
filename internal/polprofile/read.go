package polprofile

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// mark is the key with which a table says that its values are invented.
const mark = "invented"

// reader walks a file's syntax tree, which knows the line of every key.
type reader struct {
	*Profile
	parser unstable.Parser
	line   int // of what is being read
}

// Parse overlays the built-in profile with a file's text. Errors begin with path and the line.
func Parse(path, text string) (*Profile, error) {
	r := reader{Profile: BuiltIn()}
	for _, step := range []func() error{func() error { return r.read([]byte(text)) }, r.validate, r.compile} {
		if err := step(); err != nil && r.line > 0 {
			return nil, fmt.Errorf("%s:%d: %w", path, r.line, err)
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return r.Profile, nil
}

func (r *reader) read(text []byte) (err error) {
	// The decoder checks what the parser alone does not, such as repeated keys.
	var document any
	if err := toml.Unmarshal(text, &document); err != nil {
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			r.line, _ = syntax.Position()
		}
		return fmt.Errorf("not valid TOML: %s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	r.parser.Reset(text)
	for prefix := ""; err == nil && r.parser.NextExpression(); {
		switch node := r.parser.Expression(); node.Kind {
		case unstable.KeyValue:
			err = r.keyValue(prefix, node)
		case unstable.ArrayTable:
			err = fmt.Errorf("got [[%s]], want [%[1]s]", r.key(node))
		default:
			name := r.key(node)
			if prefix = name + "."; prefix != valuesPrefix && prefix != messagePrefix {
				_, err = r.find(name)
			}
		}
	}
	return errors.Join(err, r.parser.Error())
}

// key returns a node's dotted key, and moves to its line.
func (r *reader) key(node *unstable.Node) string {
	var parts []string
	for keys := node.Key(); keys.Next(); {
		parts = append(parts, string(keys.Node().Data))
		r.line = r.parser.Shape(keys.Node().Raw).Start.Line
	}
	return strings.Join(parts, ".")
}

func (r *reader) find(name string) (*table, error) {
	if t := r.table(name); t != nil {
		return t, nil
	}
	for _, f := range fixed {
		if name == messagePrefix+f {
			return nil, fmt.Errorf("%s cannot be replaced: the lower layers read it as it is seen on air", f)
		}
	}
	var names []string
	for _, t := range r.tables {
		names = append(names, t.name)
	}
	return nil, fmt.Errorf("unknown table [%s]%s", name, suggest.Hint(name, names))
}

func (r *reader) keyValue(prefix string, node *unstable.Node) error {
	path, value := prefix+r.key(node), node.Value()
	if value.Kind == unstable.InlineTable {
		for members := value.Children(); members.Next(); {
			if err := r.keyValue(path+".", members.Node()); err != nil {
				return err
			}
		}
		return nil
	}
	dot := strings.LastIndex(path, ".")
	if dot < 0 {
		return fmt.Errorf("%s is in no table", path)
	}
	t, err := r.find(path[:dot])
	if err != nil {
		return err
	}
	key := path[dot+1:]
	e := t.entry(key)
	if key == mark {
		e = &entry{value: reflect.ValueOf(&t.marked).Elem()}
	} else if e == nil {
		keys := []string{mark}
		for _, e := range t.entries {
			keys = append(keys, e.key)
		}
		return fmt.Errorf("unknown key %s%s", path, suggest.Hint(key, keys))
	}
	if want := set(e.value, value.Kind, string(value.Data)); want != "" {
		return fmt.Errorf("%s: want %s", path, want)
	}
	e.line, t.line = r.line, r.line
	return nil
}

// set stores a TOML value, or says what it should have been.
func set(v reflect.Value, kind unstable.Kind, text string) (want string) {
	n, err := strconv.ParseInt(text, 0, 32)
	whole := err == nil && kind == unstable.Integer
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(text)
		if err != nil || d < time.Second || d > 24*time.Hour {
			return `a duration from "1s" to "24h"`
		}
		v.SetInt(int64(d))
	case v.Kind() == reflect.Bool:
		if kind != unstable.Bool {
			return "true or false"
		}
		v.SetBool(text == "true")
	case v.Kind() == reflect.String:
		if kind != unstable.String {
			return "a text in quotes"
		}
		v.SetString(text)
	case v.CanUint():
		if !whole || n < 0 || v.OverflowUint(uint64(n)) {
			return "a whole number from 0 to 255"
		}
		v.SetUint(uint64(n))
	case !whole:
		return "a whole number"
	default:
		v.SetInt(n)
	}
	return ""
}

func (r *reader) validate() error {
	for _, t := range r.tables {
		if t.validate == nil {
			continue
		}
		if err := t.validate(); err != nil {
			cause, _, _ := strings.Cut(err.Error(), "\n")
			key, _, _ := strings.Cut(cause, " ") // such errors mostly begin with their key
			if r.line = t.line; t.entry(key) != nil && t.entry(key).line > 0 {
				r.line = t.entry(key).line
			}
			return fmt.Errorf("[%s]: %s", t.name, cause)
		}
	}
	return nil
}

func (r *reader) compile() (err error) {
	r.Codec, err = tsdu.NewCodec(r.definitions)
	if bad, ok := errors.AsType[*tsdu.DefinitionError](err); ok {
		// Of two that clash, blame the one that the file set last.
		r.line = max(r.lineOf(messagePrefix+bad.Name, bad.Key), r.lineOf(valuesPrefix+bad.Name, bad.Key), r.lineOf(elementTable, bad.Name),
			r.lineOf(messagePrefix+bad.Other, "code"), r.lineOf(valuesPrefix+bad.Name, bad.Other))
		if r.line == 0 || bad.Key == "carrier" {
			r.line = max(r.lineOf(carrierTable, bad.Name), r.lineOf(carrierTable, bad.Other))
		}
	}
	if err != nil {
		return err
	}
	// The lower layers find their fields by position.
	want, _ := tsdu.Default().Encode(tsdu.DSystemInfo{SuperframeCpt: 1})
	if got, _ := r.Codec.Encode(tsdu.DSystemInfo{SuperframeCpt: 1}); !bytes.Equal(got, want) {
		r.line = r.lineOf(elementTable, "cell_id")
		return errors.New("cell_id: layout: D_SYSTEM_INFO needs it to have 12 bits")
	}
	return nil
}

// lineOf is 0 if the file did not set the key.
func (r *reader) lineOf(name, key string) int {
	if t := r.table(name); t != nil && t.entry(key) != nil {
		return t.entry(key).line
	}
	return 0
}
