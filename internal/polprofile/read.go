package polprofile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"

	"github.com/pmrbench/pmrbench/internal/suggest"
	"github.com/pmrbench/pmrbench/internal/tomlfile"
	"github.com/pmrbench/pmrbench/nwk/tsdu"
)

// mark is the key with which a table says that its values are invented.
const mark = "invented"

type reader struct {
	*Profile
	line int // of what is being read
}

// Parse overlays the built-in profile with a file's text. Errors begin with path and the line.
func Parse(path, text string) (*Profile, error) {
	entries, err := tomlfile.Parse(path, text)
	if err != nil {
		return nil, err
	}
	r := reader{Profile: BuiltIn()}
	for _, step := range []func() error{func() error { return r.read(entries) }, r.validate, r.compile} {
		if err := step(); err != nil {
			return nil, &tomlfile.Error{Path: path, Line: r.line, Cause: err}
		}
	}
	return r.Profile, nil
}

func (r *reader) read(entries []tomlfile.Entry) (err error) {
	for _, e := range entries {
		r.line = e.Line
		if e.Value.Kind != tomlfile.Table {
			err = r.keyValue(e.Key, e.Value)
		} else if prefix := strings.ToLower(e.Key) + "."; prefix != valuesPrefix && prefix != messagePrefix {
			_, err = r.find(e.Key)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) find(name string) (*table, error) {
	var names []string
	for _, t := range r.tables {
		if strings.EqualFold(t.name, name) {
			return t, nil
		}
		names = append(names, t.name)
	}
	for _, f := range fixed {
		if strings.EqualFold(name, messagePrefix+f) {
			return nil, fmt.Errorf("%s cannot be replaced: the lower layers read it as it is seen on air", f)
		}
	}
	return nil, fmt.Errorf("unknown table [%s]%s", tomlfile.Show(name), suggest.Hint(name, names))
}

func (r *reader) keyValue(path string, value tomlfile.Value) error {
	dot := strings.LastIndex(path, ".")
	if dot < 0 {
		return fmt.Errorf("%s is in no table", tomlfile.Show(path))
	}
	t, err := r.find(path[:dot])
	if err != nil {
		return err
	}
	var keys []string
	for _, e := range append([]*entry{{key: mark, value: reflect.ValueOf(&t.marked).Elem()}}, t.entries...) {
		if keys = append(keys, e.key); !strings.EqualFold(e.key, path[dot+1:]) {
			continue
		}
		if want, err := set(e.value, value); errors.Is(err, tomlfile.ErrKind) {
			return fmt.Errorf("%s: want %s", path, want)
		} else if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if t.name == carrierTable && e.key != mark {
			e.value.SetString(strings.ToUpper(e.value.String()))
		}
		e.line, t.line = r.line, r.line
		return nil
	}
	return fmt.Errorf("unknown key %s%s", tomlfile.Show(path), suggest.Hint(path[dot+1:], keys))
}

// set stores a value. It also says what is wanted, for an error that is an ErrKind.
func set(v reflect.Value, given tomlfile.Value) (want string, err error) {
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := given.Duration()
		v.SetInt(int64(d))
		return `a duration from "1s" to "24h"`, within(d, time.Second, 24*time.Hour, err)
	case v.Kind() == reflect.Bool:
		b, err := given.Bool()
		v.SetBool(b)
		return "true or false", err
	case v.Kind() == reflect.String:
		text, err := given.AsText()
		v.SetString(text)
		return "a text in quotes", err
	case v.CanUint():
		n, err := given.Whole("")
		v.SetUint(uint64(n))
		return "a whole number from 0 to 255", within(n, 0, math.MaxUint8, err)
	}
	n, err := given.Whole("")
	v.SetInt(n)
	return "a whole number", within(n, math.MinInt32, math.MaxInt32, err)
}

func within[T ~int64](x, low, high T, err error) error {
	if err == nil && (x < low || x > high) {
		return tomlfile.ErrKind
	}
	return err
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
